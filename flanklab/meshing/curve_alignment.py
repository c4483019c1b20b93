"""A measured curve over a simulated one. A tester starts at any tooth, and has its own direction and sign."""

import numpy as np

from flanklab.model.curves import AlignedCurves
from flanklab.schema import Floats

# Another direction or sign must leave clearly less difference to be believed.
_CLEARLY_LESS = 0.7


def align_curves(measured_um: Floats, simulated_um: Floats) -> AlignedCurves:
    """Shift the measured turn onto the simulated one by cross-correlation. Both are one turn in even steps."""
    samples = len(simulated_um)
    turn = np.arange(samples) / samples
    measured_um = np.interp(turn, np.arange(len(measured_um)) / len(measured_um), measured_um, period=1)
    measured_um, simulated_um = measured_um - measured_um.mean(), simulated_um - simulated_um.mean()
    plain, *others = (
        _best_shift(measured_um, simulated_um, is_reversed, is_inverted)
        for is_reversed in (False, True)
        for is_inverted in (False, True)
    )
    best = min(others, key=lambda each: each.difference_rms_um)
    return best if best.difference_rms_um < _CLEARLY_LESS * plain.difference_rms_um - 1e-9 else plain


def _best_shift(measured_um: Floats, simulated_um: Floats, is_reversed: bool, is_inverted: bool) -> AlignedCurves:
    samples = len(simulated_um)
    turned_um = (np.roll(measured_um[::-1], 1) if is_reversed else measured_um) * (-1 if is_inverted else 1)
    agreement = np.fft.irfft(np.fft.rfft(simulated_um) * np.fft.rfft(turned_um).conj(), samples)
    shift = int(agreement.argmax())
    shifted_um = np.roll(turned_um, shift)
    difference_um = shifted_um - simulated_um
    sizes = float(np.linalg.norm(shifted_um) * np.linalg.norm(simulated_um))
    return AlignedCurves(
        shift_deg=360 * shift / samples,
        reversed=is_reversed,
        inverted=is_inverted,
        correlation=float(agreement[shift]) / sizes if sizes > 1e-9 else 0.0,
        difference_rms_um=float(difference_um.std()),
        difference_range_um=float(np.ptp(difference_um)),
        measured_total_um=float(np.ptp(shifted_um)),
        simulated_total_um=float(np.ptp(simulated_um)),
        angle_step_deg=360 / samples,
        measured_um=shifted_um,
        simulated_um=simulated_um,
        difference_um=difference_um,
    )
