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
    """Arrays are samples × springs. A spring is one slice of one of the pairs that the gap table reaches."""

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
        """At most."""
        return self._pairs_per_slice + int(self.pair.overlap_ratio) + 2

    def held_leads(self, pitches: int) -> int:
        """At most this many are in memory at once."""
        return self.size * (min(pitches, self.pitches_at_once) + self.pairs_in_reach)

    @cached_property
    def slice(self) -> Integers:
        """By spring alone."""
        return np.tile(np.arange(len(self.face_mm)), self._pairs_per_slice)

    @cached_property
    def width_mm(self) -> Floats:
        """By spring alone. The slices at the faces are half as wide."""
        is_outer = (self.slice == 0) | (self.slice == len(self.face_mm) - 1)
        return np.where(is_outer, 0.5, 1.0) * float(self.face_mm[1] - self.face_mm[0])

    @cached_property
    def row(self) -> Integers:
        """In the gap table, or past its end."""
        first_row = (np.arange(self.samples)[:, None] - self.gaps.first_step + self._ahead[0]) % self.samples
        return first_row + self.samples * (np.arange(len(self.slice)) // len(self.face_mm))

    @cached_property
    def mid_face_step(self) -> Integers:
        """How far the spring's pair is past the pitch point."""
        return self.row + self.gaps.first_step - self._ahead[0]

    @cached_property
    def pair_position(self) -> Integers:
        """The same, counted from the earliest."""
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
        """Elsewhere a tip corner touches."""
        return (self.position_mm >= self.pair.start_roll_mm) & (self.position_mm <= self.pair.gear.tip_roll_mm)

    @cached_property
    def off_path(self) -> Integers:
        """Flat indices."""
        return np.flatnonzero(~self.is_on_path & (self.row < len(self.gaps.position_mm)))

    @cached_property
    def at_table_end(self) -> Integers:
        """Flat indices."""
        touchable = np.flatnonzero(np.minimum(self.gaps.gap_um.min(axis=1), self.gaps.corner_gap_um) < NO_CONTACT_UM)
        return np.flatnonzero((self.row == touchable[0]) | (self.row == touchable[-1] - 1))

    def roll_mm(self, steps: Floats | Integers) -> Floats:
        return self.pair.pitch_point_roll_mm + steps * (self.pair.gear.base_pitch_mm / self.samples)

    def tooth(self, engagement: int) -> int:
        return int(Engagements(self.model, None, engagement, 1).teeth[0]) + 1

    def leads_um(self, pitches: int) -> Iterator[Floats]:
        """Pitch by pitch, from tooth 1 at the pitch point."""
        oldest, youngest = int(self.pitches_past.max()), int(self.pitches_past.min())
        index = (oldest - self.pitches_past) * self.size + self.slice * (self.size // len(self.face_mm)) + self.row
        for first in range(0, pitches, self.pitches_at_once):
            count = min(self.pitches_at_once, pitches - first)
            table_um = self._table_um(Engagements(self.model, self.mate, first - oldest, count + oldest - youngest))
            for pitch in range(count):
                yield table_um[pitch:].take(index)
            del table_um

    def _table_um(self, engaged: Engagements) -> Floats:
        """Engagements × slices × rows."""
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
