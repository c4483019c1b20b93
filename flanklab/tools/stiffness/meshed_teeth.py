"""From a case to two teeth that can run together."""

import math
from dataclasses import dataclass, replace

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear, involute
from flanklab.geometry.pair import Pair, tight_centre_distance_mm
from flanklab.geometry.rack import RackTool, full_tip_radius, root_diameter_mm
from flanklab.meshing.stiffness.tooth import Tooth
from flanklab.tools.stiffness.documents import StiffnessCase

_ORDINALS = ("first", "second")
# These four are in modules.
_ROUNDING = 1e-3
_THINNEST_TIP = 0.02
_LEAST_ROOT_DIAMETER = 2.0
_THINNEST_RIM = 1.0
_BORE_RANGE_PER_ROOT_DIAMETER = (0.1, 0.95)


@dataclass(frozen=True)
class MeshedTeeth:
    pair: Pair
    teeth: tuple[Tooth, Tooth]
    # The path of contact, in roll lengths of the first gear. Undercut can make it shorter than the pair's.
    start_mm: float
    end_mm: float

    @property
    def contact_ratio(self) -> float:
        return (self.end_mm - self.start_mm) / self.pair.gear.base_pitch_mm


def meshed_teeth(case: StiffnessCase) -> MeshedTeeth:
    """Build both teeth and their path of contact, and refuse a pair that cannot run."""
    tool = _tool(case)
    gears = _gear(case, 0, tool), _gear(case, 1, tool)
    teeth = _tooth(case, 0, gears[0], tool), _tooth(case, 1, gears[1], tool)
    pair = Pair(*gears, _centre_distance_mm(case, *gears))
    start_mm = _lowest_contact_mm(pair, teeth[0], teeth[1], 0)
    end_mm = pair.line_of_action_mm - _lowest_contact_mm(Pair(*gears[::-1], pair.centre_distance_mm), *teeth[::-1], 1)
    meshed = MeshedTeeth(pair, teeth, start_mm, end_mm)
    if meshed.contact_ratio < 1:
        raise InputError(f"the contact ratio is {max(meshed.contact_ratio, 0):.3f}: below 1, the teeth lose contact")
    return meshed


def _tool(case: StiffnessCase) -> RackTool:
    largest = full_tip_radius(case.dedendum, case.pressure_angle_deg)
    if largest < 0.1:
        raise InputError("too deep for this pressure angle: no root radius of 0.1 fits", field="dedendum")
    if (case.root_radius or 0) > largest + _ROUNDING:
        raise InputError(f"at most {largest:.3f} fits into this gap", field="root_radius")
    return RackTool(case.dedendum, min(case.root_radius or RackTool.tip_radius, largest))


def _gear(case: StiffnessCase, index: int, tool: RackTool) -> Gear:
    shift, tip_mm, which = case.profile_shift[index], case.tip_diameter_mm[index], _ORDINALS[index]
    gear = Gear(case.teeth[index], case.module_mm, case.pressure_angle_deg, 0.0, 1.0, shift, tip_mm)
    field = "tip_diameter_mm" if tip_mm else "profile_shift" if shift else "teeth"
    tip_mm, root_mm = tip_mm or gear.standard_tip_diameter_mm, root_diameter_mm(gear, tool)
    if root_mm < _LEAST_ROOT_DIAMETER * case.module_mm:
        raise InputError(f"the {which} gear's root circle leaves no body", field="profile_shift" if shift else "teeth")
    if tip_mm <= max(root_mm, 2 * gear.base_radius_mm):
        raise InputError(f"the {which} gear has no involute: its tip is inside its root or base circle", field=field)
    tip_half_rad = gear.base_half_thickness_rad - involute(math.acos(2 * gear.base_radius_mm / tip_mm))
    if tip_half_rad * tip_mm < _THINNEST_TIP * case.module_mm:
        raise InputError(f"the {which} gear's teeth are pointed: lower its shift or its tip diameter", field=field)
    return gear


def _tooth(case: StiffnessCase, index: int, gear: Gear, tool: RackTool) -> Tooth:
    tooth, bore_mm = Tooth.of(gear, case.tooth_form, tool), case.bore_diameter_mm[index]
    if bore_mm is None:
        return tooth
    root_mm = root_diameter_mm(gear, tool)
    least_mm, most_mm = (share * root_mm for share in _BORE_RANGE_PER_ROOT_DIAMETER)
    most_mm = min(most_mm, root_mm - 2 * _THINNEST_RIM * case.module_mm)
    if not least_mm <= bore_mm <= most_mm:
        cause = f"the {_ORDINALS[index]} gear's bore must be from {least_mm:.4g} to {most_mm:.4g} mm"
        raise InputError(cause, field="bore_diameter_mm")
    return replace(tooth, bore_per_root_diameter=bore_mm / root_mm)


def _centre_distance_mm(case: StiffnessCase, gear: Gear, mate: Gear) -> float:
    tight_mm = tight_centre_distance_mm(gear, mate)
    if tight_mm is None:
        raise InputError("the sum of the shifts is so low that the gears cannot mesh", field="profile_shift")
    if case.centre_distance_mm is None:
        return tight_mm
    if case.centre_distance_mm < tight_mm - _ROUNDING * case.module_mm:
        raise InputError(f"the teeth jam below {tight_mm:.4f} mm", field="centre_distance_mm")
    return max(case.centre_distance_mm, tight_mm)


def _lowest_contact_mm(pair: Pair, tooth: Tooth, mate: Tooth, index: int) -> float:
    """Return the roll length at which contact begins on `tooth`, which belongs to the pair's first gear."""
    module_mm, own, other = pair.gear.module_mm, _ORDINALS[index], _ORDINALS[1 - index]
    if (tooth.root_radius + mate.tip_radius - _ROUNDING) * module_mm > pair.centre_distance_mm:
        raise InputError(f"interference: the {other} gear's tip strikes the {own} gear's root circle; shorten that tip")
    form_mm = tooth.form_roll * module_mm
    # An undercut leaves room for the tip. A fillet does not.
    if pair.start_roll_mm <= 0 or (pair.start_roll_mm < form_mm - _ROUNDING * module_mm and not tooth.is_undercut):
        raise InputError(
            f"interference: the {other} gear's tip reaches below the {own} gear's involute; "
            f"give the {own} gear more teeth or more shift, or shorten that tip"
        )
    return max(pair.start_roll_mm, form_mm)
