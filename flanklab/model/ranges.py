"""The stretch of a trace that is evaluated."""

from dataclasses import dataclass

from flanklab.model.part import Part
from flanklab.standards.standard import Recipe
from flanklab.vocabulary import Flank, TraceKind


@dataclass(frozen=True)
class EvaluationRange:
    """The evaluated stretch of a trace, in roll length for a profile and in face height for a helix."""

    start_mm: float
    end_mm: float
    # The length that the slope is stated over.
    reference_length_mm: float
    # Where the flank itself ends: at the tip, or at the top face.
    flank_end_mm: float
    relief_mm: tuple[float, float] | None = None

    @property
    def length_mm(self) -> float:
        return self.end_mm - self.start_mm


def evaluation_range(part: Part, kind: TraceKind, flank: Flank, recipe: Recipe) -> EvaluationRange:
    """Return the range that the part states for this trace, or else the default of the standard's recipe."""
    return _profile_range(part, flank, recipe) if kind == "profile" else _helix_range(part, flank, recipe)


def _profile_range(part: Part, flank: Flank, recipe: Recipe) -> EvaluationRange:
    gear, given = part.gear, part.evaluation.on(flank)
    if given.profile_diameters_mm:
        start_mm, end_mm = map(gear.roll_mm, given.profile_diameters_mm)
    else:
        pair = part.master_pair
        start_mm = pair.start_roll_mm if pair else gear.rack_start_roll_mm
        end_mm = start_mm + recipe.profile_share * (gear.tip_roll_mm - start_mm)
    designed = part.modifications.on(flank).tip_relief
    zone = given.tip_relief_diameters_mm or (designed and designed.diameters_mm)
    tip_mm = gear.roll_mm(part.tip_diameter_mm) if part.tip_diameter_mm else gear.tip_roll_mm
    return EvaluationRange(
        start_mm,
        end_mm,
        reference_length_mm=(tip_mm if "profile" in recipe.slopes_over_whole_flank else end_mm) - start_mm,
        flank_end_mm=gear.tip_roll_mm,
        relief_mm=(gear.roll_mm(zone[0]), gear.roll_mm(zone[1])) if zone else None,
    )


def _helix_range(part: Part, flank: Flank, recipe: Recipe) -> EvaluationRange:
    width_mm = part.face_width_mm
    margin_mm = min(0.05 * width_mm, part.module_mm)
    start_mm, end_mm = part.evaluation.on(flank).helix_mm or (margin_mm, width_mm - margin_mm)
    length_mm = width_mm if "helix" in recipe.slopes_over_whole_flank else end_mm - start_mm
    return EvaluationRange(start_mm, end_mm, reference_length_mm=length_mm, flank_end_mm=width_mm)
