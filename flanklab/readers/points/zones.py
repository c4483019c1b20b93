"""Which stretch of a flank exists, and which stretch a standard or the drawing may judge."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flanklab.model.part import Part
from flanklab.model.ranges import EvaluationRange, evaluation_range
from flanklab.schema import Floats
from flanklab.standards import STANDARDS
from flanklab.vocabulary import Flank, TraceKind

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Zone:
    """A stretch of roll length or face height. `judged_mm` holds the evaluation range of every standard."""

    flank_mm: tuple[float, float]
    judged_mm: tuple[float, float]
    # How far a scan across this direction may wander in it, and still be one trace.
    wander_mm: float

    def judges(self, along_mm: Floats) -> Mask:
        return (along_mm >= self.judged_mm[0]) & (along_mm <= self.judged_mm[1])


def zones_of(part: Part, flank: Flank) -> dict[TraceKind, Zone]:
    return {"profile": _profile_zone(part, flank), "helix": _helix_zone(part, flank)}


def _longest_range(part: Part, kind: TraceKind, flank: Flank) -> EvaluationRange:
    """A file is read before its standard is chosen. All standards start a range at the same place."""
    return max((evaluation_range(part, kind, flank, each.recipe) for each in STANDARDS), key=lambda each: each.end_mm)


def _profile_zone(part: Part, flank: Flank) -> Zone:
    extent, gear, pair = _longest_range(part, "profile", flank), part.gear, part.master_pair
    end_mm = max(extent.end_mm, extent.relief_mm[1]) if extent.relief_mm else extent.end_mm
    lowest_mm = min(extent.start_mm, gear.rack_start_roll_mm, pair.start_roll_mm if pair else extent.start_mm)
    highest_mm = max(end_mm, gear.tip_roll_mm)
    return Zone((lowest_mm, highest_mm), (extent.start_mm, end_mm), 0.04 * (highest_mm - lowest_mm))


def _helix_zone(part: Part, flank: Flank) -> Zone:
    extent, width_mm = _longest_range(part, "helix", flank), part.face_width_mm
    return Zone((0, width_mm), (extent.start_mm, extent.end_mm), min(max(0.02 * width_mm, 0.04), 0.6))
