"""The perfect gear to roll against."""

from dataclasses import replace

from flanklab.geometry.pair import Pair, tight_centre_distance_mm
from flanklab.model.part import Part
from flanklab.model.results import MasterUsed
from flanklab.vocabulary import FLANKS

# More teeth are tried only where fewer would interfere.
_TEETH_TO_TRY = (40, 60, 100, 200, 400, 1000)
# This keeps the master's tip off the base circle, where an involute's radius of curvature is zero.
_LEAST_START_SHARE = 0.05


def default_pair(part: Part) -> Pair | None:
    """Pair the gear with an unshifted master, without backlash, that reaches the start of the profile's range."""
    gear = part.gear
    starts_mm = [gear.roll_mm(ends[0]) for flank in FLANKS if (ends := part.evaluation.on(flank).profile_diameters_mm)]
    for teeth in _TEETH_TO_TRY:
        mate = replace(
            gear, teeth=teeth, helix_angle_deg=-gear.helix_angle_deg, profile_shift=0.0, tip_form_diameter_mm=None
        )
        centre_distance_mm = tight_centre_distance_mm(gear, mate)
        if centre_distance_mm is None:
            continue
        pair = Pair(gear, mate, centre_distance_mm)
        start_mm = min(starts_mm) if starts_mm else max(pair.start_roll_mm, gear.rack_start_roll_mm)
        # However short the evaluation range, a perfect gear must roll without a gap.
        start_mm = min(start_mm, gear.tip_roll_mm - gear.base_pitch_mm)
        start_mm = max(start_mm, _LEAST_START_SHARE * gear.tip_roll_mm)
        mate = replace(mate, tip_form_diameter_mm=mate.diameter_mm(pair.line_of_action_mm - start_mm))
        pair = replace(pair, mate=mate)
        if pair.line_of_action_mm > (1 + _LEAST_START_SHARE) * gear.tip_roll_mm:
            return pair
    return None


def master_used(pair: Pair, *, from_part: bool) -> MasterUsed:
    return MasterUsed(
        source="part" if from_part else "default",
        teeth=pair.mate.teeth,
        profile_shift=pair.mate.profile_shift,
        tip_diameter_mm=pair.mate.diameter_mm(pair.mate.tip_roll_mm),
        centre_distance_mm=pair.centre_distance_mm,
        transverse_contact_ratio=pair.transverse_contact_ratio,
        overlap_ratio=pair.overlap_ratio,
    )
