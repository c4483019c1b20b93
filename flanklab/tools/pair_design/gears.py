"""From a case to its two gears, with the defaults filled in."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import tight_centre_distance_mm
from flanklab.geometry.rack import RackTool, full_tip_radius
from flanklab.geometry.shift_plane import ShiftPlane
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.result import GearSizes, ToolSizes

CutGears = tuple[CutGear, CutGear]
_STANDARD_CLEARANCE = 0.25


def cut_gears(case: PairCase) -> CutGears:
    """Build both gears with their defaults and any tip shortening, and refuse one that cannot exist."""
    plane = ShiftPlane((_cut_gear(case, 0), _cut_gear(case, 1)), case.shorten_tips)
    checked_tight_distance_mm(plane.gears)
    shortening = float(plane.shortening(np.array(sum(cut.gear.profile_shift for cut in plane.gears))))
    return _checked(_cut_gear(case, 0, shortening), 0), _checked(_cut_gear(case, 1, shortening), 1)


def checked_tight_distance_mm(gears: CutGears) -> float:
    """Return the centre distance without backlash. Refuses shifts that leave no working pressure angle."""
    first, second = (cut.gear for cut in gears)
    if (tight_mm := tight_centre_distance_mm(first, second)) is None:
        shift_sum, least_sum = first.profile_shift + second.profile_shift, ShiftPlane(gears).least_shift_sum
        cause = f"the shifts add up to {shift_sum:.4f}; the working pressure angle is zero at {least_sum:.4f}"
        raise InputError(cause, field="gears")
    return tight_mm


def tool_for(case: PairCase, side: int, extra_addendum: float = 0.0) -> RackTool:
    """Return a gear's rack tool. What the case does not say of it follows the other gear's addendum."""
    given, mate_addendum = case.gears[side].tool, case.gears[1 - side].addendum
    addendum, radius = given.addendum, given.tip_radius
    if addendum is None:
        addendum = (1 if mate_addendum is None else mate_addendum) + extra_addendum + _STANDARD_CLEARANCE
    if radius is None:
        # Below 20°, a round of 0.38 would rise above the clearance and into the working depth.
        within_clearance = _STANDARD_CLEARANCE / (1 - math.sin(math.radians(case.pressure_angle_deg)))
        usual = RackTool().tip_radius if case.pressure_angle_deg >= 20 else within_clearance
        radius = min(max(full_tip_radius(addendum, case.pressure_angle_deg), 0), usual)
    return RackTool(addendum, radius)


def sizes_of(cut: CutGear) -> GearSizes:
    return GearSizes(
        teeth=cut.gear.teeth,
        profile_shift=cut.gear.profile_shift,
        tip_diameter_mm=cut.tip_diameter_mm,
        tip_form_diameter_mm=cut.tip_form_diameter_mm,
        tool=ToolSizes(addendum=cut.tool.addendum, tip_radius=cut.tool.tip_radius),
    )


def sized_gears(case: PairCase, sizes: Sequence[GearSizes]) -> CutGears:
    """Return the case's gears with the shifts, tips and tools of a result or a solution."""
    first, second = (
        cut.resized(size.profile_shift, size.tip_diameter_mm, size.tip_form_diameter_mm, RackTool(**dict(size.tool)))
        for cut, size in zip(cut_gears(case), sizes, strict=True)
    )
    return first, second


def _cut_gear(case: PairCase, side: int, shortening: float = 0.0) -> CutGear:
    given = case.gears[side]
    if (width_mm := given.face_width_mm or case.face_width_mm) is None:
        raise InputError("this is missing; give it for the pair, or for each gear", field="face_width_mm")
    helix_deg = 0.0 - case.helix_angle_deg if side else case.helix_angle_deg
    gear = Gear(given.teeth, case.module_mm, case.pressure_angle_deg, helix_deg, width_mm, given.profile_shift or 0.0)
    above_standard = (0 if given.addendum is None else given.addendum - 1) - shortening
    tip_mm = given.tip_diameter_mm or gear.standard_tip_diameter_mm + 2 * case.module_mm * above_standard
    return CutGear(
        replace(gear, tip_form_diameter_mm=given.tip_form_diameter_mm or tip_mm - 2 * (given.tip_chamfer_mm or 0)),
        tip_mm,
        tool_for(case, side),
        thinning_mm=case.thinnings_mm[side],
        chamfer_angle_deg=given.tool.chamfer_angle_deg,
        face_chamfer_mm=given.face_chamfer_mm,
        is_fed_deeper=case.thinning_by == "infeed",
    )


def _checked(cut: CutGear, side: int) -> CutGear:
    gear, place = cut.gear, f"gears[{side}]"
    end_mm, base_mm = gear.tip_form_diameter_mm or 0.0, 2 * gear.base_radius_mm
    if end_mm > cut.tip_diameter_mm + 1e-9:
        cause = f"must not be above the tip diameter of {cut.tip_diameter_mm:.4f} mm"
        raise InputError(cause, field=f"{place}.tip_form_diameter_mm")
    if end_mm <= base_mm:
        cause = f"the flank ends at a diameter of {end_mm:.4f} mm, inside the base circle of {base_mm:.4f} mm"
        raise InputError(cause, field=place)
    if end_mm < cut.tip_diameter_mm and cut.chamfer_angle_deg <= gear.pressure_angle_deg:
        raise InputError("must be above the pressure angle", field=f"{place}.tool.chamfer_angle_deg")
    if cut.flank_width_mm <= 0:
        raise InputError("the two chamfers leave nothing of the face", field=f"{place}.face_chamfer_mm")
    return cut
