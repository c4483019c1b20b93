"""Two parts in mesh, or the reason why they cannot run together."""

from flanklab.errors import InputError
from flanklab.geometry.pair import Pair, tight_centre_distance_mm
from flanklab.model.part import Part


def mating_pair(part: Part, other: Part, centre_distance_mm: float | None) -> Pair:
    """Put two parts in mesh, by default without backlash, and refuse them if they cannot run together."""
    gear, mate = part.gear, other.gear
    for what, own, theirs, leeway in (
        ("module", gear.module_mm, mate.module_mm, 0.001 * gear.module_mm),
        ("pressure angle", gear.pressure_angle_deg, mate.pressure_angle_deg, 0.02),
        ("helix angle", -gear.helix_angle_deg + 0.0, mate.helix_angle_deg, 0.02),
    ):
        if abs(own - theirs) > leeway:
            raise InputError(f"the gears do not mesh: the mate's {what} would have to be {own:g}, and is {theirs:g}")
    centre_distance_mm = centre_distance_mm or tight_centre_distance_mm(gear, mate)
    if centre_distance_mm is None or centre_distance_mm <= gear.base_radius_mm + mate.base_radius_mm:
        raise InputError("the base circles overlap at this centre distance")
    return checked_pair(Pair(gear, mate, centre_distance_mm))


def checked_pair(pair: Pair) -> Pair:
    """Return the pair, unless it interferes or its total contact ratio is below 1."""
    if pair.interferes:
        raise InputError("interference: a tip reaches inside the other gear's base circle")
    if pair.transverse_contact_ratio <= 0 or pair.transverse_contact_ratio + pair.overlap_ratio < 1:
        raise InputError(f"the contact ratio is below 1 at a centre distance of {pair.centre_distance_mm:g} mm")
    return pair
