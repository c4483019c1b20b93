"""The rows at the ends of a tester's curve in which the flanks do not touch. Lengths are arcs on the gear."""

import numpy as np

from flanklab.schema import Floats

# Θ changes by the whole of the driver's travel while the other gear stands. No flank has half that slope.
_STEEPEST_FLANK = 0.5
_STANDING = 0.8
_TIMES_THE_OTHER_STEPS = 3
_LEAST_BACKLASH_UM = 0.5


def rows_in_contact(travel_um: Floats, deviation_um: Floats, turn_um: float, teeth: int) -> slice:
    """Return the rows between the taking up of the backlash and its release. The travel rises, in measuring order."""
    start = _first_in_contact(travel_um, deviation_um, turn_um, teeth)
    after_end = _first_in_contact(-travel_um[start:][::-1], deviation_um[start:][::-1], turn_um, teeth)
    return slice(start, len(travel_um) - after_end)


def _first_in_contact(travel_um: Floats, deviation_um: Floats, turn_um: float, teeth: int) -> int:
    # Whichever gear drives, one of these two sums falls until the flanks meet, and both rise from there on.
    last_free = max(int(np.argmin(_STEEPEST_FLANK * travel_um + sign * deviation_um)) for sign in (-1, 1))
    if len(travel_um) - last_free <= 2 * teeth or np.ptp(travel_um[: last_free + 1]) > turn_um / teeth:
        return 0
    steps_um = np.abs(np.diff(deviation_um))
    noise_um = max(2 * float(np.quantile(steps_um[last_free + 1 :], 0.95)), _LEAST_BACKLASH_UM)
    # Once both gears have gone forward together, whatever follows is the flank's.
    together = _STEEPEST_FLANK * np.diff(travel_um[: last_free + 1]) - steps_um[:last_free] > noise_um
    last_free = int(together.argmax()) if together.any() else last_free
    # The flanks meet somewhere within the next step.
    start = last_free + 1
    shift_um = np.abs(deviation_um[: start + 1] - deviation_um[0])
    one_gear_stood = shift_um[:start].max() > max(_STANDING * (travel_um[last_free] - travel_um[0]), noise_um)
    # After a nick the curve comes back.
    if one_gear_stood and shift_um[start] >= shift_um[last_free] / 2:
        return start
    # A jump within one step may be a flank's, unless the tester passes that place again and finds none.
    comes_round_again = travel_um[-1] >= travel_um[start] + turn_um
    is_unique = shift_um.max() > max(_TIMES_THE_OTHER_STEPS * steps_um[start:].max(), _LEAST_BACKLASH_UM)
    return start if comes_round_again and is_unique else 0
