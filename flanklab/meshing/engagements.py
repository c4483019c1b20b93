"""The tooth pairs that come into mesh, one after another, until the gear and its mate are back where they began."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from flanklab.meshing.flank_model import FlankModel, numbering_sign
from flanklab.schema import Floats, Integers


@dataclass(frozen=True, eq=False)
class Engagements:
    """Tooth pairs in mesh order; no mate is a perfect master. Like flanks touch, top faces up and faces centred."""

    model: FlankModel
    mate: FlankModel | None = None
    # A stretch of the cycle: `length` engagements from number `first` on. By default it is the whole cycle.
    first: int = 0
    length: int | None = None

    @property
    def count(self) -> int:
        return self.length or math.lcm(self.model.gear.teeth, self.mate.gear.teeth if self.mate else 1)

    @cached_property
    def teeth(self) -> Integers:
        """Index the teeth from tooth 1 on. Driving left flanks mesh clockwise, and right ones counterclockwise."""
        return self._in_order(self.model, 1)

    @cached_property
    def mate_teeth(self) -> Integers:
        return self._in_order(self.mate or self.model, -1)

    @property
    def common_face_mm(self) -> tuple[float, float]:
        margin_mm = max(-self._mate_offset_mm, 0)
        return margin_mm, self.model.gear.face_width_mm - margin_mm

    @property
    def is_twisted(self) -> bool:
        return any(each and each.twist_um_per_mm2 is not None for each in (self.model, self.mate))

    def section_um(self, roll_mm: Floats, mate_roll_mm: Floats) -> Floats:
        """Return both gears' excess material from pitch and profile (positions × engagements)."""
        own_um = self.model.section_um(roll_mm)[:, self.teeth]
        return own_um + self.mate.section_um(mate_roll_mm)[:, self.mate_teeth] if self.mate else own_um

    def helix_um(self, face_mm: Floats) -> Floats:
        own_um = self.model.helix_um(face_mm)[:, self.teeth]
        return own_um + self.mate.helix_um(face_mm + self._mate_offset_mm)[:, self.mate_teeth] if self.mate else own_um

    def highest_helix_um(self, face_mm: Floats) -> Floats:
        """Return the largest of `helix_um` across the face, for each engagement."""
        if self.mate:
            return np.asarray(self.helix_um(face_mm).max(axis=0))
        return np.asarray(self.model.helix_um(face_mm).max(axis=0)[self.teeth])

    def twist_um(self, roll_mm: Floats, mate_roll_mm: Floats, face_mm: float) -> Floats:
        own_um = self.model.twist_um(roll_mm, face_mm)[:, self.teeth]
        if self.mate is None:
            return own_um
        return own_um + self.mate.twist_um(mate_roll_mm, face_mm + self._mate_offset_mm)[:, self.mate_teeth]

    @property
    def _mate_offset_mm(self) -> float:
        return (self.mate.gear.face_width_mm - self.model.gear.face_width_mm) / 2 if self.mate else 0.0

    def _in_order(self, model: FlankModel, sense: int) -> Integers:
        direction = sense * numbering_sign(model.flank, model.clockwise_sign)
        return direction * (self.first + np.arange(self.count)) % model.gear.teeth
