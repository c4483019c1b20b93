"""Which stretch of a flank exists, and which stretch a standard or the drawing may judge."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flanklab.part import Part
from flanklab.schema import Floats
from flanklab.vocabulary import Flank, TraceKind

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Zone:
    """In roll length or in face height. `judged_mm` holds the evaluation range of either standard."""

    flank_mm: tuple[float, float]
    judged_mm: tuple[float, float]
    # How far a scan across this direction may wander in it, and still be one trace.
    wander_mm: float

    def judges(self, along_mm: Floats) -> Mask:
        return (along_mm >= self.judged_mm[0]) & (along_mm <= self.judged_mm[1])


def zones_of(part: Part, flank: Flank) -> dict[TraceKind, Zone]:
    return {"profile": _profile_zone(part, flank), "helix": _helix_zone(part, flank)}


def _profile_zone(part: Part, flank: Flank) -> Zone:
    gear, given, pair = part.gear, part.evaluation.on(flank), part.master_pair
    active_mm = pair.start_roll_mm if pair else gear.rack_start_roll_mm
    start_mm, end_mm = active_mm, active_mm + 0.95 * (gear.tip_roll_mm - active_mm)
    if given.profile_diameters_mm:
        start_mm, end_mm = map(gear.roll_mm, given.profile_diameters_mm)
    designed = part.modifications.on(flank).tip_relief
    if relief_mm := given.tip_relief_diameters_mm or (designed and designed.diameters_mm):
        end_mm = max(end_mm, gear.roll_mm(relief_mm[1]))
    lowest_mm, highest_mm = min(start_mm, active_mm, gear.rack_start_roll_mm), max(end_mm, gear.tip_roll_mm)
    return Zone((lowest_mm, highest_mm), (start_mm, end_mm), 0.04 * (highest_mm - lowest_mm))


def _helix_zone(part: Part, flank: Flank) -> Zone:
    width_mm = part.face_width_mm
    margin_mm = min(0.05 * width_mm, part.module_mm)
    judged_mm = part.evaluation.on(flank).helix_mm or (margin_mm, width_mm - margin_mm)
    return Zone((0, width_mm), judged_mm, min(max(0.02 * width_mm, 0.04), 0.6))
