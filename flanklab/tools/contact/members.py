"""The two gears of a case, as flank models in mesh."""

import math
from dataclasses import dataclass
from typing import Literal

from flanklab.errors import InputError
from flanklab.geometry.gear import involute
from flanklab.geometry.pair import Pair
from flanklab.meshing.assumptions import assumption_notices
from flanklab.meshing.contact_pattern import misaligned
from flanklab.meshing.flank_model import FlankModel
from flanklab.meshing.flank_surface import Surface
from flanklab.meshing.gear_flanks import GearFlanks, master_pair, with_design
from flanklab.meshing.mating_pair import checked_pair, mating_pair
from flanklab.meshing.simulation import simulate
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.model.sources import Sources
from flanklab.tools.contact.case import ContactCase
from flanklab.vocabulary import FLANKS, Flank

# This is in modules. Real teeth are thinned by an amount that a part does not state, but hardly by more.
_MOST_THINNING = 0.1


@dataclass(frozen=True, eq=False)
class Member:
    """One gear of the pair: a measured one, or without a measurement the part as drawn."""

    part: Part
    measured: GearFlanks | None = None

    @property
    def distinct_teeth(self) -> int:
        return self.part.teeth if self.measured else 1

    def has(self, flank: Flank) -> bool:
        return self.measured is None or flank in self.measured.models

    def model(self, flank: Flank) -> FlankModel:
        if self.measured:
            return self.measured.models[flank]
        return with_design(Surface.perfect(self.part.gear, flank), self.part).model()

    def notices(self, flank: Flank) -> list[Notice]:
        return self._shift_notices() + self._measurement_notices(flank)

    def _shift_notices(self) -> list[Notice]:
        part, standard_mm = self.part, self.part.gear.standard_tip_diameter_mm
        has_standard_tip = abs((part.tip_diameter_mm or standard_mm) - standard_mm) < part.module_mm / 5
        if part.profile_shift is not None or has_standard_tip:
            return []
        message = (
            "The part states no profile shift, so 0 was taken, though its tip diameter suggests another. "
            "The stiffness and the centre distance depend on it."
        )
        return [Notice(code="shift_assumed", message=message)]

    def _measurement_notices(self, flank: Flank) -> list[Notice]:
        if self.measured is None:
            return []
        measurement, planes = self.measured.measurement, self.measured.planes
        burrs = [
            notice
            for notice in simulate(measurement, planes).notices
            if notice.code == "contact_outside_range" and f"{flank} flanks" in notice.message
        ]
        return [*measurement.notices, *assumption_notices(measurement, planes, [flank]), *burrs]


@dataclass(frozen=True, eq=False)
class Members:
    gear: Member
    model: FlankModel
    mate_model: FlankModel | None
    mate_kind: Literal["master", "default_master", "drawn", "measured"]
    pair: Pair
    # Teeth as drawn are all alike, so they do not lengthen the cycle.
    cycle_pitches: int
    notices: list[Notice]


def members_of(case: ContactCase, sources: Sources) -> Members:
    """Load both gears, choose the flank, and put them in mesh. Refuses a pair that cannot run."""
    gear = _member(case.part, case.measurement, sources, "measurement")
    mate = _member(case.mate_part, case.mate, sources, "mate") if case.mate or case.mate_part else None
    flanks = [flank for flank in FLANKS if gear.has(flank) and (mate is None or mate.has(flank))]
    if not flanks:
        raise InputError("left flanks mesh with left ones and right with right, and no such pair was measured")
    flank = case.flank or flanks[0]
    if flank not in flanks:
        raise InputError(f"the {flank} flanks were not measured", field="flank")
    model = misaligned(gear.model(flank), case.misalignment_um)
    pair = mating_pair(gear.part, mate.part, case.centre_distance_mm) if mate else checked_pair(master_pair(gear.part))
    _check_flanks_exist(pair)
    notices = gear.notices(flank) + _backlash_notices(pair)
    if mate is None:
        if gear.part.master is None:
            message = (
                f"No mate or master was given, so a perfect, unshifted gear of {pair.mate.teeth} teeth stands in. "
                "Stiffness, pressure and the quietest torque will differ with the real mate."
            )
            notices.append(Notice(code="default_master", message=message))
        kind: Literal["master", "default_master"] = "master" if gear.part.master else "default_master"
        return Members(gear, model, None, kind, pair, gear.distinct_teeth, notices)
    notices += [Notice(code=each.code, message=f"The mate: {each.message}") for each in mate.notices(flank)]
    cycle_pitches = math.lcm(gear.distinct_teeth, mate.distinct_teeth)
    return Members(
        gear, model, mate.model(flank), "measured" if mate.measured else "drawn", pair, cycle_pitches, notices
    )


def _member(given: Part | str | None, name: str | None, sources: Sources, field: str) -> Member:
    part = sources.part(given) if isinstance(given, str) else given
    if name is None:
        if part is None:
            raise InputError("give a part or a measurement", field=field)
        return Member(part)
    try:
        measured = GearFlanks.of(sources.measurement(name, part))
    except InputError as error:
        raise error if error.file or error.field else InputError(error.cause, field=field) from None
    return Member(measured.part, measured)


def _check_flanks_exist(pair: Pair) -> None:
    """Refuse pointed teeth and contact in an undercut, since the gaps are those of whole involutes."""
    for name, own, other in (("gear", pair.gear, pair.mate), ("mate", pair.mate, pair.gear)):
        if own.base_half_thickness_rad <= involute(math.atan(own.tip_roll_mm / own.base_radius_mm)):
            raise InputError(f"the {name}'s teeth are pointed: check its profile shift and its tip diameter")
        undercut_depth_mm = own.reference_diameter_mm / 2 * math.sin(own.transverse_pressure_angle_rad) ** 2
        is_undercut = (1 - own.profile_shift) * own.module_mm > undercut_depth_mm
        if is_undercut and pair.line_of_action_mm - other.tip_roll_mm < own.rack_start_roll_mm:
            raise InputError(
                f"contact reaches into the {name}'s undercut: check its profile shift, and the other's tip"
            )


def _backlash_notices(pair: Pair) -> list[Notice]:
    lacking_mm, module_mm = -pair.normal_backlash_mm, pair.gear.module_mm
    cause = f"at {pair.centre_distance_mm:g} mm, teeth with these profile shifts are {lacking_mm:.3f} mm too thick"
    if lacking_mm > _MOST_THINNING * module_mm:
        raise InputError(f"the gears jam: {cause}. Check the centre distance, and state both shifts")
    if lacking_mm > 0.001 * module_mm:
        return [Notice(code="no_backlash", message=f"The teeth were taken to be thinned: {cause}.")]
    return []
