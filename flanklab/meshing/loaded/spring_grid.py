"""Where the springs lie at each sample of a pitch. That is the same for every pitch; only their leads differ."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flanklab.geometry.pair import Pair
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.flank_model import FlankModel
from flanklab.meshing.gaps import NO_CONTACT_UM, GapTable
from flanklab.meshing.kinematic import slice_leads_um, slices_across_face, steps_ahead
from flanklab.schema import Floats, Integers

_LEADS_AT_ONCE = 5_000_000


@dataclass(frozen=True, eq=False)
class SpringGrid:
    """The springs, as arrays of samples × springs. A spring is one slice of a pair that the gap table reaches."""

    model: FlankModel
    mate: FlankModel | None
    pair: Pair
    gaps: GapTable
    face_mm: Floats

    @property
    def samples(self) -> int:
        return self.gaps.samples_per_pitch

    @property
    def size(self) -> int:
        return self.samples * len(self.face_mm) * self._pairs_per_slice

    @property
    def pairs_in_reach(self) -> int:
        """Return an upper bound on the number of tooth pairs that have a spring in one pitch."""
        return self._pairs_per_slice + int(self.pair.overlap_ratio) + 2

    def held_leads(self, pitches: int) -> int:
        """Return an upper bound on the number of leads that are in memory at once."""
        return self.size * (min(pitches, self.pitches_at_once) + self.pairs_in_reach)

    @cached_property
    def slice(self) -> Integers:
        """Return each spring's slice across the face, which is the same at every sample."""
        return np.tile(np.arange(len(self.face_mm)), self._pairs_per_slice)

    @cached_property
    def width_mm(self) -> Floats:
        """Return each spring's width, the same at every sample. The slices at the faces are half as wide."""
        is_outer = (self.slice == 0) | (self.slice == len(self.face_mm) - 1)
        return np.where(is_outer, 0.5, 1.0) * float(self.face_mm[1] - self.face_mm[0])

    @cached_property
    def row(self) -> Integers:
        """Return each spring's row in the gap table, which may lie past the table's end."""
        first_row = (np.arange(self.samples)[:, None] - self.gaps.first_step + self._ahead[0]) % self.samples
        return first_row + self.samples * (np.arange(len(self.slice)) // len(self.face_mm))

    @cached_property
    def mid_face_step(self) -> Integers:
        """Return how many steps the mid-face section of each spring's pair is past the pitch point."""
        return self.row + self.gaps.first_step - self._ahead[0]

    @cached_property
    def pair_position(self) -> Integers:
        """Return `mid_face_step`, counted from the earliest position instead of the pitch point."""
        return self.mid_face_step - int(self.mid_face_step.min())

    @cached_property
    def pair_positions(self) -> int:
        return int(self.pair_position.max()) + 1

    @cached_property
    def pitches_past(self) -> Integers:
        return self.mid_face_step // self.samples

    @cached_property
    def position_mm(self) -> Floats:
        return self.roll_mm(self.row + self.gaps.first_step + self._ahead[1])

    @cached_property
    def is_on_path(self) -> np.typing.NDArray[np.bool_]:
        """Say whether each spring lies on the path of contact. Elsewhere only a tip corner can touch."""
        return (self.position_mm >= self.pair.start_roll_mm) & (self.position_mm <= self.pair.gear.tip_roll_mm)

    @cached_property
    def off_path(self) -> Integers:
        """Return the flat indices of the springs that lie in the gap table, but off the path of contact."""
        return np.flatnonzero(~self.is_on_path & (self.row < len(self.gaps.position_mm)))

    @cached_property
    def at_table_end(self) -> Integers:
        """Return the flat indices of the springs at either end of the gap table's rows that can touch."""
        touchable = np.flatnonzero(np.minimum(self.gaps.gap_um.min(axis=1), self.gaps.corner_gap_um) < NO_CONTACT_UM)
        return np.flatnonzero((self.row == touchable[0]) | (self.row == touchable[-1] - 1))

    def roll_mm(self, steps: Floats | Integers) -> Floats:
        return self.pair.pitch_point_roll_mm + steps * (self.pair.gear.base_pitch_mm / self.samples)

    def tooth(self, engagement: int) -> int:
        return int(Engagements(self.model, None, engagement, 1).teeth[0]) + 1

    def leads_um(self, pitches: int) -> Iterator[Floats]:
        """Yield how far each spring's unloaded slice leads, pitch by pitch from tooth 1 at the pitch point."""
        oldest, youngest = int(self.pitches_past.max()), int(self.pitches_past.min())
        index = (oldest - self.pitches_past) * self.size + self.slice * (self.size // len(self.face_mm)) + self.row
        for first in range(0, pitches, self.pitches_at_once):
            count = min(self.pitches_at_once, pitches - first)
            table_um = self._table_um(Engagements(self.model, self.mate, first - oldest, count + oldest - youngest))
            for pitch in range(count):
                yield table_um[pitch:].take(index)
            del table_um

    def _table_um(self, engaged: Engagements) -> Floats:
        """Tabulate the leads as engagements × slices × rows of the gap table."""
        slices = slices_across_face(engaged, self.pair, len(self.face_mm))
        table_um = np.full((engaged.count, len(self.face_mm), self.samples * self._pairs_per_slice), -NO_CONTACT_UM)
        for index, lead_um in enumerate(slice_leads_um(engaged, self.pair, self.gaps, *slices)):
            table_um[:, index, : len(lead_um)] = lead_um.T
        return table_um

    @property
    def pitches_at_once(self) -> int:
        return max(_LEADS_AT_ONCE // self.size, self.pairs_in_reach)

    @property
    def _pairs_per_slice(self) -> int:
        return -(-(len(self.gaps.position_mm) - 1) // self.samples)

    @cached_property
    def _ahead(self) -> tuple[Integers, Floats]:
        return steps_ahead(self.model, self.gaps, self.face_mm[self.slice])
