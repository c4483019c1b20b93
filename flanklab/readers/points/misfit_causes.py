"""Points that do not fit the part, and the likely cause. Other gears are tried only to word the refusal."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear
from flanklab.model.inches import MM_PER_INCH
from flanklab.model.measurement import Trace
from flanklab.model.part import Part
from flanklab.readers.points.alignment import aligned, clear_of_ends, evenly_spread
from flanklab.readers.points.helicoid import Unwound, band_mm
from flanklab.schema import Floats
from flanklab.vocabulary import TraceKind

# The rise that a whole gear's traces may share, as a gradient and in µm: well beyond the coarsest class.
_MOST_SLOPE: dict[TraceKind, tuple[float, float]] = {"profile": (0.008, 60.0), "helix": (0.005, 100.0)}
_TRIED_POINTS = 1500


@dataclass(frozen=True)
class _Guess:
    cause: str
    xyz_mm: Floats
    gear: Gear


def misfit_error(xyz_mm: Floats, part: Part, stylus_diameter_mm: float, finding: str) -> InputError:
    gear = part.gear
    sample_mm = xyz_mm[evenly_spread(xyz_mm, max(float(np.ptp(xyz_mm, axis=0).max()), 1e-3) / 400, _TRIED_POINTS)]
    cause = (
        "Check the tooth count, module, pressure angle and helix angle, that the unit is mm, and that z is the gear's "
        "axis, through x = y = 0"
    )
    to_beat = max(_share_on_flanks(sample_mm, gear, stylus_diameter_mm) + 0.04, 0.4)
    for guess in itertools.chain(_other_frames(sample_mm, gear), _other_gears(sample_mm, gear)):
        if (share := _share_on_flanks(guess.xyz_mm, guess.gear, stylus_diameter_mm)) > to_beat:
            # The guesses come in the order of their likelihood, so a later one must be clearly better.
            cause, to_beat = f"Likely cause: {guess.cause}", share + 0.02
    return InputError(f"the points do not fit the part: {finding}. {cause}")


def thickness_error(excess_mm: float, stylus_diameter_mm: float) -> InputError:
    if stylus_diameter_mm:
        cause = f"the stylus diameter of {stylus_diameter_mm:g} mm is wrong, or these are surface points and need none"
    else:
        cause = "these are stylus centres: give the stylus diameter"
    return InputError(
        f"the points do not fit the part: its teeth would be {abs(excess_mm):.2f} mm too "
        f"{'thick' if excess_mm > 0 else 'thin'}. Likely cause: {cause}. Else check the part's module and profile_shift"
    )


def shared_slope(traces: Sequence[Trace], part: Part) -> str | None:
    """Describe a slope that the traces of both flanks share, if it is too steep for a fault of manufacture."""
    gear = part.gear
    for kind, (most_gradient, most_um) in _MOST_SLOPE.items():
        length_mm = gear.tip_roll_mm - gear.rack_start_roll_mm if kind == "profile" else gear.face_width_mm
        rises_um = [_rise_um(trace, part, length_mm) for trace in traces if trace.kind == kind]
        # The gentlest trace decides, so that a few bad teeth are evaluated, and fail.
        if rises_um and (rise_um := min(rises_um)) > max(1000 * most_gradient * length_mm, most_um):
            return f"every {kind} slopes by {rise_um:.0f} µm or more"
    return None


def _rise_um(trace: Trace, part: Part, length_mm: float) -> float:
    """Return the rise over `length_mm` beyond the design's, taken from the middle of the trace, where no relief is."""
    along_mm = np.interp([0.25, 0.6], [0, 1], trace.along_mm[[0, -1]])
    rise_um = np.diff(np.interp(along_mm, trace.along_mm, trace.deviation_um))[0] * length_mm / np.ptp(along_mm)
    designed_um = getattr(part.modifications.on(trace.flank), f"{trace.kind}_slope_um") or 0
    return float(abs(rise_um) - abs(designed_um))


def _share_on_flanks(xyz_mm: Floats, gear: Gear, stylus_diameter_mm: float) -> float:
    points = Unwound.of(xyz_mm, gear, stylus_diameter_mm)
    clear = clear_of_ends(points)
    if clear.mean() < 0.3:
        return 0.0
    points, within_mm = Unwound.of(xyz_mm[clear], gear, stylus_diameter_mm), band_mm(gear) / 2
    alignment = aligned(points, within_mm)
    distance_mm = np.min([alignment.distance_mm(points, side) for side in alignment.feet_mm], axis=0)
    return float(np.maximum(1 - distance_mm / within_mm, 0).sum() / len(xyz_mm))


def _other_frames(xyz_mm: Floats, gear: Gear) -> Iterator[_Guess]:
    for unit, factor in (("inches", MM_PER_INCH), ("metres", 1000), ("centimetres", 10), ("µm", 0.001)):
        yield _Guess(f"the coordinates are in {unit}; export them in mm", xyz_mm * factor, gear)
    for axis, order in (("x", [1, 2, 0]), ("y", [2, 0, 1])):
        yield _Guess(f"the gear's axis is {axis}, and it must be z", xyz_mm[:, order], gear)
    if gear.helix_angle_deg:
        hand = "left" if gear.helix_angle_deg > 0 else "right"
        cause = f"the wrong hand. The points are {hand}-handed, and a positive helix_angle_deg is right-handed"
        yield _Guess(cause, xyz_mm, replace(gear, helix_angle_deg=-gear.helix_angle_deg))


def _other_gears(xyz_mm: Floats, gear: Gear) -> Iterator[_Guess]:
    gear = replace(gear, tip_form_diameter_mm=None)
    size = 2 * float(np.median(np.hypot(xyz_mm[:, 0], xyz_mm[:, 1]))) / gear.reference_diameter_mm
    step_mm = 0.25 if size * gear.module_mm > 1.1 else 0.05
    usual_mm = [step_mm * (round(size * gear.module_mm / step_mm) + step) for step in (0, -1, 1)]
    for module_mm in (*usual_mm, MM_PER_INCH / max(round(MM_PER_INCH / max(size * gear.module_mm, 0.05)), 1)):
        if 0.05 <= module_mm <= 100:
            yield _Guess(f"the module is {module_mm:.4g} mm", xyz_mm, replace(gear, module_mm=module_mm))
    for teeth in range(max(round(size * gear.teeth) - 3, 5), round(size * gear.teeth) + 3):
        yield _Guess(f"the gear has {teeth} teeth", xyz_mm, replace(gear, teeth=teeth))
    for angle_deg in (20, 25, 22.5, 17.5, 15, 14.5, 30, 16, 18, 19, 21, 24):
        cause = f"the pressure angle is about {angle_deg:g}°"
        yield _Guess(cause, xyz_mm, replace(gear, pressure_angle_deg=angle_deg))
    for half_degrees in sorted(range(-90, 91), key=lambda half_degrees: half_degrees % 2):
        cause = f"the helix angle is about {half_degrees / 2:g}°"
        yield _Guess(cause, xyz_mm, replace(gear, helix_angle_deg=half_degrees / 2))
    for x_mm, y_mm in _centres_mm(xyz_mm, gear):
        if math.hypot(x_mm, y_mm) > band_mm(gear) / 2:
            cause = f"the gear's axis is off-centre, near x = {x_mm:.1f}, y = {y_mm:.1f} mm; align the machine to it"
            yield _Guess(cause, xyz_mm - [x_mm, y_mm, 0], gear)


def _centres_mm(xyz_mm: Floats, gear: Gear) -> Iterator[tuple[float, float]]:
    """Yield a grid of centres around that of the least-squares circle through the points."""
    plane_mm = xyz_mm[:, :2]
    design = np.column_stack([2 * plane_mm, np.ones(len(plane_mm))])
    x_mm, y_mm, _ = np.linalg.lstsq(design, (plane_mm**2).sum(axis=1))[0].tolist()
    for across, up in itertools.product(range(-4, 5), repeat=2):
        yield x_mm + across * band_mm(gear) / 2, y_mm + up * band_mm(gear) / 2
