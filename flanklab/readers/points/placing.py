"""Each point's tooth, flank, place on the flank and deviation."""

from dataclasses import dataclass, replace

import numpy as np

from flanklab.errors import InputError
from flanklab.readers.points.alignment import Alignment
from flanklab.readers.points.helicoid import Unwound, band_mm
from flanklab.readers.points.zones import Mask
from flanklab.readers.text.words import flank_of
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import Numbering


@dataclass(frozen=True, eq=False)
class Placed:
    # Counted from 0.
    tooth: Integers
    side: Integers
    roll_mm: Floats
    face_mm: Floats
    deviation_um: Floats
    # 1 where the tooth numbers run clockwise, else −1.
    direction: int = 1

    @property
    def numbering(self) -> Numbering:
        return "clockwise" if self.direction > 0 else "counterclockwise"

    def gap(self, teeth: int) -> Integers:
        """Return the gap that each point is in; gap k follows tooth k."""
        return np.where(self.side == self.direction, self.tooth, self.tooth - 1) % teeth


def placed(points: Unwound, alignment: Alignment, flanks: Integers | None) -> Placed:
    """Assign every point to its nearest flank, however far off that is. Tooth 0 is the first point's."""
    gear = points.gear
    sides = np.where(alignment.off_mid_gap_mm(points) < 0, 1, -1)
    # A stylus that nearly fills the gap is close to both flanks, and on a poor gear it may be past mid-gap.
    nearest_mm = np.full(len(sides), band_mm(gear))
    for side in alignment.feet_mm:
        distance_mm = alignment.distance_mm(points, side)
        if flanks is not None:
            distance_mm[(flanks == side) & (distance_mm < band_mm(gear))] = 0
        sides[distance_mm < nearest_mm] = side
        nearest_mm = np.minimum(nearest_mm, distance_mm)
    from_first_mm = points.foot_mm(sides) - alignment.middle_mm - sides * alignment.half_thickness_mm
    pitches = np.rint(from_first_mm / gear.base_pitch_mm)
    excess_mm = sides * (from_first_mm - pitches * gear.base_pitch_mm)
    tooth = (pitches - pitches[0]).astype(np.intp) % gear.teeth
    return Placed(tooth, sides, points.roll_mm, points.face_mm(sides), 1000 * excess_mm)


def contradicted_label_count(
    places: Placed, sure: Mask, teeth: Integers | None, flanks: Integers | None, count: int
) -> int:
    """Count the labels of the `sure` points that go against the geometry."""
    wrong = 0 if flanks is None else int((sure & (flanks == -places.side)).sum())
    if teeth is not None and (labelled := sure & (teeth > 0)).any():
        wrong += int(labelled.sum()) - _best_numbering(places.tooth[labelled], teeth[labelled], count)[0]
    return wrong


def numbered(places: Placed, sure: Mask, teeth: Integers, lines: Integers, count: int) -> Placed:
    """Return the places with the file's own tooth numbers, and refuse a label that contradicts the others."""
    labelled = sure & (teeth > 0)
    if not labelled.any():
        return places
    _, direction, first = _best_numbering(places.tooth[labelled], teeth[labelled], count)
    tooth = (first + direction * places.tooth) % count
    if len(wrong := np.flatnonzero(labelled & (tooth + 1 != teeth))):
        at = wrong[0]
        raise InputError(
            f"this point is labelled tooth {teeth[at]}, but by the other labels it lies on tooth {tooth[at] + 1}: "
            "check the labels and the part's tooth count, or leave the tooth column out",
            line=int(lines[at]),
        )
    return replace(places, tooth=tooth, direction=direction)


def check_flank_labels(places: Placed, sure: Mask, flanks: Integers, lines: Integers) -> None:
    if len(wrong := np.flatnonzero(sure & (flanks == -places.side))):
        side = int(places.side[wrong[0]])
        raise InputError(
            f"this point is labelled {flank_of(-side)}, but lies on a {flank_of(side)} flank. Left and right are as "
            "seen from above (+z) with the tooth pointing up: correct the labels, or leave the flank column out",
            line=int(lines[wrong[0]]),
        )


def _best_numbering(clockwise: Integers, labels: Integers, count: int) -> tuple[int, int, int]:
    """Return how many labels agree, the direction and the offset. Clockwise wins where both directions fit."""
    votes = {direction: np.bincount((labels - 1 - direction * clockwise) % count) for direction in (1, -1)}
    return max((int(each.max()), direction, int(each.argmax())) for direction, each in votes.items())
