"""The table of one pair, or the reason why it cannot run."""

import math
from dataclasses import replace

from flanklab.errors import InputError
from flanklab.geometry.pair import Pair
from flanklab.geometry.shift_plane import Meshes, single_mesh
from flanklab.model.results import Notice
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.gear_table import gear_table
from flanklab.tools.pair_design.gears import CutGears, checked_tight_distance_mm
from flanklab.tools.pair_design.labels import as_sentence
from flanklab.tools.pair_design.limits import broken_limits
from flanklab.tools.pair_design.result import BrokenLimit, PairResult

# In modules: the backlash that rounding both shifts to three places can make or take.
_ROUNDING_BACKLASH = 0.001
# No shifts are proposed beyond these hard limits, but a pair that breaks them runs as long as εγ is 1 or more.
_SURVIVABLE = ("transverse_contact_ratio", "undercut_shortens_contact")


def pair_table(case: PairCase, gears: CutGears) -> PairResult:
    """Compute the pair's angles, contact ratios and backlash, and both gears' sizes, or refuse the pair."""
    gear, mate = (replace(cut.gear, face_width_mm=cut.flank_width_mm) for cut in gears)
    tight_mm = checked_tight_distance_mm(gears)
    pair = Pair(gear, mate, case.centre_distance_mm or tight_mm)
    warnings = _check_centre_distance(case, pair, tight_mm)
    broken = broken_limits(gears, pair.centre_distance_mm)
    mesh = single_mesh(gears, pair.centre_distance_mm)
    _refuse_impossible(mesh, broken)
    # Where undercut shortens the path of contact, the other gear's flank is not used up to its tip.
    gear, mate = (
        replace(each, tip_form_diameter_mm=each.diameter_mm(float(mesh.active_end_roll_mm(side))))
        for side, each in enumerate((gear, mate))
    )
    pair = Pair(gear, mate, pair.centre_distance_mm)
    warnings += [Notice(code=limit.name, message=as_sentence(limit.message)) for limit in broken]
    rows = [gear_table(given, mesh, side) for side, given in enumerate(case.gears)]
    shortest_mm, longest_mm = pair.contact_length_range_mm
    return PairResult(
        centre_distance_mm=pair.centre_distance_mm,
        tight_centre_distance_mm=tight_mm,
        backlash_mm=round(case.cut_backlash_mm + pair.normal_backlash_mm, 9) + 0.0,
        active_face_width_mm=min(gear.face_width_mm, mate.face_width_mm),
        transverse_module_mm=gear.reference_diameter_mm / gear.teeth,
        transverse_pressure_angle_deg=math.degrees(gear.transverse_pressure_angle_rad),
        working_pressure_angle_deg=math.degrees(pair.working_pressure_angle_rad),
        base_helix_angle_deg=math.degrees(gear.base_helix_angle_rad),
        transverse_base_pitch_mm=gear.base_pitch_mm,
        transverse_contact_ratio=pair.transverse_contact_ratio,
        overlap_ratio=pair.overlap_ratio,
        total_contact_ratio=pair.transverse_contact_ratio + pair.overlap_ratio,
        contact_length_min_mm=shortest_mm,
        contact_length_max_mm=longest_mm,
        gears=[row for row, _ in rows],
        broken_limits=broken,
        warnings=[*warnings, *(notice for _, notices in rows for notice in notices)],
    )


def _check_centre_distance(case: PairCase, pair: Pair, tight_mm: float) -> list[Notice]:
    shift_sum = pair.gear.profile_shift + pair.mate.profile_shift
    own = f"shifts that add up to {shift_sum:.4f} give a centre distance of {tight_mm:.4f} mm"
    if pair.centre_distance_mm <= pair.gear.base_radius_mm + pair.mate.base_radius_mm:
        raise InputError(f"the base circles overlap; {own}", field="centre_distance_mm")
    mismatch = f"{own}, and {pair.centre_distance_mm:g} mm needs a sum of {pair.tight_shift_sum:.4f}"
    backlash_mm, rounding_mm = case.cut_backlash_mm + pair.normal_backlash_mm, _ROUNDING_BACKLASH * case.module_mm
    if backlash_mm < -rounding_mm:
        raise InputError(f"the teeth jam by {-backlash_mm:.4f} mm: {mismatch}", field="centre_distance_mm")
    if abs(pair.normal_backlash_mm) <= rounding_mm and backlash_mm > -rounding_mm / 10:
        return []
    message = f"The backlash is {backlash_mm:.4f} mm, not {case.cut_backlash_mm:.4g}: {mismatch}."
    return [Notice(code="centre_distance_differs", message=message)]


def _refuse_impossible(mesh: Meshes, broken: list[BrokenLimit]) -> None:
    if fatal := [limit for limit in broken if limit.hard and limit.name not in _SURVIVABLE]:
        tool = ".tool" if fatal[0].name == "tool_tip" else ""
        raise InputError("; ".join(limit.message for limit in fatal), field=f"gears[{fatal[0].gear}]{tool}")
    if mesh.tip_to_tip_contact_ratio <= 0:
        raise InputError(f"the flanks do not reach each other at a centre distance of {mesh.centre_distance_mm:g} mm")
    undercuts = "".join(f"; {limit.message}" for limit in broken if limit.name == "undercut_shortens_contact")
    if mesh.transverse_contact_ratio <= 0:
        raise InputError(f"no path of contact is left{undercuts}")
    if (total := float(mesh.total_contact_ratio)) < 1 - 1e-9:
        cause = f"the total contact ratio is {min(total, 0.9999):.4f}, below 1"
        raise InputError(f"{cause}: one pair lets go before the next takes over{undercuts}")
