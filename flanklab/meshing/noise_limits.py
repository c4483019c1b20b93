"""Ghost orders, and a part's limits on single orders and on the dynamic deviation."""

from collections.abc import Iterator

import numpy as np

from flanklab.inspection.least_squares import Line
from flanklab.inspection.prepared_traces import Planes, PreparedTrace
from flanklab.inspection.smoothing import cutoff_mm
from flanklab.meshing.flank_model import numbering_sign
from flanklab.meshing.measured_flank import middle_traces
from flanklab.meshing.orders import Evidence, amplitudes_um
from flanklab.meshing.tester_curve import is_coarse
from flanklab.model.curves import RollCurve
from flanklab.model.measurement import CurveMeasurement, Shortfall
from flanklab.model.part import Part
from flanklab.model.results import FlankRoll, Notice, OtherResult
from flanklab.model.tolerance import NoiseLimit
from flanklab.vocabulary import FLANKS, Flank

_SHARE_OF_TEETH = 0.9
_NO_CURVE = "a single-flank curve"


def _has_every_tooth(measurement: CurveMeasurement, planes: list[Planes], flank: Flank) -> bool:
    """Say whether pitch and 90% of the profiles were measured. Filled-in teeth hide a ghost, and can feign one."""
    traced = len(middle_traces(planes, "profile", flank))
    return flank in measurement.pitch and traced >= _SHARE_OF_TEETH * measurement.part.teeth


def ghost_evidence(measurement: CurveMeasurement, planes: list[Planes], flank: Flank) -> Evidence:
    """Return a function that fits an order's wave to the profiles' form, or None where too few teeth are traced."""
    # Pitch and slopes that vary around the gear give sidebands too, but only a true wave bends the profiles.
    if not _has_every_tooth(measurement, planes, flank):
        return None
    gear, direction = measurement.part.gear, numbering_sign(flank, measurement.clockwise_sign)

    def in_profiles_um(order: int) -> float:
        bases, forms_um = [], []
        for trace in middle_traces(planes, "profile", flank):
            roll_mm = trace.along_mm[trace.inside]
            turn_rad = direction * 2 * np.pi * trace.source.tooth / gear.teeth + roll_mm / gear.base_radius_mm
            waves = np.cos(order * turn_rad), np.sin(order * turn_rad)
            bases.append([wave - Line.through(roll_mm, wave).over(roll_mm) for wave in waves])
            forms_um.append(trace.form_um[trace.inside])
        return float(np.linalg.norm(np.linalg.lstsq(np.hstack(bases).T, np.concatenate(forms_um))[0]))

    return in_profiles_um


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
    measurement: CurveMeasurement, planes: list[Planes], figures: dict[Flank, FlankRoll], curves: dict[Flank, RollCurve]
) -> tuple[list[OtherResult], list[Shortfall]]:
    """Hold each flank against the part's noise limits, and say where the data cannot show that one is kept."""
    results, shortfalls = [], []
    for limit, flank, label in _noise_limits(measurement.part):
        lack = _missing_data(measurement, planes, flank, limit.order) if flank in figures else _NO_CURVE
        if (roll := measurement.rolls.get(flank)) and is_coarse(roll, figures[flank].tooth_to_tooth_um):
            lack = f"a curve with a finer resolution than {roll.resolution_um:.1f} µm"
        elif flank in figures:
            spectrum_um = amplitudes_um(curves[flank].kinematic_um)
            if limit.order and limit.order >= len(spectrum_um):
                lack = "more samples a pitch"
            else:
                value = float(spectrum_um[limit.order]) if limit.order else figures[flank].dynamic_um_per_rad2
                name, unit = ("order_amplitude", "µm") if limit.order else ("dynamic_deviation", "µm/rad²")
                ok = value <= limit.upper
                results.append(
                    OtherResult(label=label, name=name, flank=flank, value=value, unit=unit, upper=limit.upper, ok=ok)
                )
        if lack:
            shortfalls.append(_needing(label, lack))
    return results, shortfalls


def unjudged_noise(part: Part) -> list[Shortfall]:
    """Say of each of the part's noise limits that a measurement without curves cannot show it."""
    return [_needing(label, _NO_CURVE) for _, _, label in _noise_limits(part)]


def _noise_limits(part: Part) -> Iterator[tuple[NoiseLimit, Flank, str]]:
    for limit in part.tolerance.noise:
        for flank in [limit.flank] if limit.flank else FLANKS:
            yield limit, flank, f"Order {limit.order} {flank}" if limit.order else f"Dynamic deviation {flank}"


def _needing(label: str, lack: str) -> Shortfall:
    return Shortfall((), None, f"{label} has a limit, and needs {lack}.")


def _missing_data(measurement: CurveMeasurement, planes: list[Planes], flank: Flank, order: int | None) -> str | None:
    teeth = measurement.part.teeth
    if roll := measurement.rolls.get(flank):
        # A wave needs four samples, since the resampling flattens one that has fewer.
        return "a curve with more samples" if 4 * (order or 0) * roll.whole_turns(teeth) > len(roll.angle_rad) else None
    if flank not in measurement.pitch:
        return "measured pitch"
    if order and order <= teeth / 2:
        return None
    profiles = middle_traces(planes, "profile", flank)
    if not profiles:
        return "profile traces"
    # The dynamic deviation lives on the first mesh harmonics.
    wave_mm = measurement.part.gear.base_pitch_mm * teeth / (order or 2 * teeth)
    if not all(_resolves(trace, wave_mm) for trace in profiles):
        return f"profiles that resolve a wave of {wave_mm:.2f} mm"
    if order is None or order % teeth == 0:
        return None
    if measurement.part.helix_angle_deg:
        # A profile and a helix do not tell whether a wave runs along the contact line, where it counts in full.
        return "a tester's curve, as this is a helical gear"
    return None if _has_every_tooth(measurement, planes, flank) else "a profile trace of every tooth"


def _resolves(trace: PreparedTrace, wave_mm: float) -> bool:
    """Say whether both the sample step and our filter take no more than about 5% off a wave of this length."""
    step_mm = trace.extent.length_mm / (trace.inside.stop - trace.inside.start)
    return wave_mm >= 8 * step_mm and (trace.source.filtered or wave_mm >= 3.5 * cutoff_mm(trace.extent.length_mm))
