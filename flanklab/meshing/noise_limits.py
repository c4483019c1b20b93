"""Ghost orders, and a part's limits on single orders and on the dynamic deviation."""

from flanklab.curves import RollCurve
from flanklab.inspection.prepared import Planes
from flanklab.measurement import Measurement
from flanklab.meshing.measured_flank import middle_traces
from flanklab.meshing.orders import amplitudes_um
from flanklab.results import FlankRoll, Notice, OtherResult
from flanklab.vocabulary import FLANKS, Flank

_SHARE_OF_TEETH = 0.9


def shows_ghosts(measurement: Measurement, planes: list[Planes], flank: Flank) -> bool:
    """A ghost lies differently on every tooth. Teeth that were filled in cannot show it, and can feign one."""
    traced = len(middle_traces(planes, "profile", flank))
    return flank in measurement.pitch and traced >= _SHARE_OF_TEETH * measurement.drawing.teeth


def ghost_notices(figures: dict[Flank, FlankRoll]) -> list[Notice]:
    ghosts = [
        f"order {order.order} with {order.amplitude_um:.2f} µm on the {flank}"
        for flank, roll in figures.items()
        for order in roll.orders
        if order.kind == "ghost"
    ]
    message = (
        f"A wave that is no multiple of the tooth count: {', '.join(ghosts)}. It is heard as a tone of its own, and "
        "usually comes from the drive of the machine that finished the gear."
    )
    return [Notice(code="ghost_order", message=message)] if ghosts else []


def judged_noise(
    measurement: Measurement, planes: list[Planes], figures: dict[Flank, FlankRoll], curves: dict[Flank, RollCurve]
) -> tuple[list[OtherResult], list[str]]:
    """The part's noise limits on each flank, and the reasons why the data cannot show that they are kept."""
    results, reasons = [], []
    for limit in measurement.part.tolerance.noise if measurement.part else ():
        for flank in [limit.flank] if limit.flank else FLANKS:
            label = f"Order {limit.order} {flank}" if limit.order else f"Dynamic deviation {flank}"
            lack = _lack(measurement, planes, flank, limit.order) if flank in figures else "a single-flank curve"
            if flank in figures:
                spectrum_um = amplitudes_um(curves[flank].kinematic_um)
                if limit.order and limit.order >= len(spectrum_um):
                    lack = "more samples a pitch"
                else:
                    value = float(spectrum_um[limit.order]) if limit.order else figures[flank].dynamic_um_per_rad2
                    name, unit = ("order_amplitude", "µm") if limit.order else ("dynamic_deviation", "µm/rad²")
                    ok = value <= limit.upper
                    results.append(
                        OtherResult(
                            label=label, name=name, flank=flank, value=value, unit=unit, upper=limit.upper, ok=ok
                        )
                    )
            if lack:
                reasons.append(f"{label} has a limit, and needs {lack}.")
    return results, reasons


def _lack(measurement: Measurement, planes: list[Planes], flank: Flank, order: int | None) -> str | None:
    teeth = measurement.drawing.teeth
    if roll := measurement.rolls.get(flank):
        # Four samples to a wave, since the resampling flattens what has fewer.
        return "a curve with more samples" if 4 * (order or 0) * roll.whole_turns(teeth) > len(roll.angle_rad) else None
    if flank not in measurement.pitch:
        return "measured pitch"
    if order is None or order <= teeth / 2:
        return None
    if order % teeth == 0:
        return None if middle_traces(planes, "profile", flank) else "profile traces"
    if measurement.drawing.helix_angle_deg:
        # A profile and a helix do not tell whether a wave runs along the contact line, where it counts in full.
        return "a tester's curve, as this is a helical gear"
    return None if shows_ghosts(measurement, planes, flank) else "a profile trace of every tooth"
