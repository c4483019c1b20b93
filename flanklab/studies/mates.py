"""Two measured gears in mesh, over their whole hunting cycle."""

import math

from pydantic import Field

from flanklab.errors import InputError
from flanklab.meshing.contact_pattern import ContactPattern, Marking, contact_pattern, misaligned
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.gear_flanks import Figures, GearFlanks, count_assumptions, figures_of
from flanklab.meshing.kinematic import kinematic_deviation_um
from flanklab.meshing.mating_pair import mating_pair
from flanklab.model.results import Notice
from flanklab.schema import OutputDocument
from flanklab.vocabulary import Flank


class MatedFlank(Figures):
    contact_pattern: ContactPattern


class Mating(OutputDocument):
    mate: str = Field(description="As the case names it")
    serial: str | None = None
    turns: int | None = Field(None, description="Of the driving gear, until the same teeth meet again")
    centre_distance_mm: float | None = None
    flanks: dict[Flank, MatedFlank] = {}
    warnings: list[Notice] = []
    error: str | None = Field(None, description="Why this one could not be rolled")


def roll_with_mate(gear: GearFlanks, mate: GearFlanks, centre_distance_mm: float | None, marking: Marking) -> Mating:
    """Roll two measured gears through their hunting cycle, on each flank that both have."""
    pair, settings = mating_pair(gear.part, mate.part, centre_distance_mm), gear.part.single_flank
    flanks = {}
    for flank in (flank for flank in gear.models if flank in mate.models):
        model, mate_model = misaligned(gear.models[flank], marking.misalignment_um), mate.models[flank]
        kinematic_um = kinematic_deviation_um(model, pair, settings.samples_per_pitch, mate_model)
        pattern = contact_pattern(Engagements(model, mate_model), pair, kinematic_um, marking.compound_um)
        flanks[flank] = MatedFlank(**dict(figures_of(kinematic_um, gear.part.teeth, settings)), contact_pattern=pattern)
    if not flanks:
        raise InputError("left flanks mesh with left ones and right with right, and no such pair was measured")
    turns = math.lcm(gear.part.teeth, mate.part.teeth) // gear.part.teeth
    return Mating(
        mate="", turns=turns, centre_distance_mm=pair.centre_distance_mm, flanks=flanks, warnings=mate.notices
    )


def ranked_by_noise(matings: list[Mating]) -> list[Mating]:
    """Sort by the louder flank's dynamic deviation, but put mates with less measured after the others."""

    def rank(mating: Mating) -> tuple[int, int, float]:
        loudest = max((each.dynamic_um_per_rad2 for each in mating.flanks.values()), default=0)
        return -len(mating.flanks), count_assumptions(mating.warnings), loudest

    return sorted(matings, key=rank)
