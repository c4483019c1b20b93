"""One flank of every tooth, sampled on fixed grids, so that deviations can be added up and taken apart."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.meshing.flank_model import FlankModel, Term, numbering_sign
from flanklab.meshing.runout import Runout
from flanklab.schema import Floats
from flanklab.vocabulary import Flank

_ROLL_SAMPLES = 600
_FACE_SAMPLES = 241


@dataclass(frozen=True, eq=False)
class Surface:
    """A flank's excess material in µm. Traces are zero where pitch is taken: at `probe_roll_mm` and mid-face."""

    gear: Gear
    flank: Flank
    clockwise_sign: int
    probe_roll_mm: float
    pitch_um: Floats
    profile_um: Floats
    helix_um: Floats
    twist_um_per_mm2: Floats

    @classmethod
    def perfect(cls, gear: Gear, flank: Flank, clockwise_sign: int = 1, probe_roll_mm: float | None = None) -> Self:
        probe_roll_mm = min(probe_roll_mm or gear.roll_mm(gear.reference_diameter_mm), gear.tip_roll_mm)
        shapes = ((gear.teeth,), (_ROLL_SAMPLES, gear.teeth), (_FACE_SAMPLES, gear.teeth), (gear.teeth,))
        return cls(gear, flank, clockwise_sign, probe_roll_mm, *map(np.zeros, shapes))

    @classmethod
    def of(cls, model: FlankModel, probe_roll_mm: float | None) -> Self:
        """Sample a flank model on the fixed grids."""
        blank = cls.perfect(model.gear, model.flank, model.clockwise_sign, probe_roll_mm)
        probe_mm, middle_mm = np.array([blank.probe_roll_mm]), model.gear.face_width_mm / 2
        twist_um_per_mm2 = blank.twist_um_per_mm2 if model.twist_um_per_mm2 is None else model.twist_um_per_mm2
        # The twist is counted from our own centre, which leaves its share along the two lines to the traces.
        across_um = np.outer(
            (blank.probe_roll_mm - model.twist_centre_mm[0]) * (blank.face_mm - middle_mm), twist_um_per_mm2
        )
        return blank.plus(
            pitch_um=(
                model.section_um(probe_mm) + model.helix_um(np.array([middle_mm])) + model.twist_um(probe_mm, middle_mm)
            )[0],
            profile_um=model.section_um(blank.roll_mm) + model.twist_um(blank.roll_mm, middle_mm),
            helix_um=model.helix_um(blank.face_mm) + across_um,
            twist_um_per_mm2=twist_um_per_mm2,
        )

    @property
    def roll_mm(self) -> Floats:
        return np.linspace(0, self.gear.tip_roll_mm, _ROLL_SAMPLES)

    @property
    def face_mm(self) -> Floats:
        return np.linspace(0, self.gear.face_width_mm, _FACE_SAMPLES)

    @property
    def pitch_sign(self) -> float:
        """Return the factor, ±cos αt, from cumulative pitch deviation to excess material."""
        side = -numbering_sign(self.flank, self.clockwise_sign)
        return side * float(np.cos(self.gear.transverse_pressure_angle_rad))

    def blank(self) -> Self:
        return self.perfect(self.gear, self.flank, self.clockwise_sign, self.probe_roll_mm)

    def plus(
        self,
        pitch_um: Floats | float = 0.0,
        profile_um: Floats | None = None,
        helix_um: Floats | None = None,
        twist_um_per_mm2: Floats | float = 0.0,
    ) -> Self:
        """Add deviations. Traces have a column for each tooth or one for all, and their offsets are dropped."""

        def added(own_um: Floats, more_um: Floats | None, along_mm: Floats, zero_at_mm: float) -> Floats:
            return own_um if more_um is None else own_um + more_um - _term(along_mm, more_um)(np.array([zero_at_mm]))

        return replace(
            self,
            pitch_um=self.pitch_um + pitch_um,
            profile_um=added(self.profile_um, profile_um, self.roll_mm, self.probe_roll_mm),
            helix_um=added(self.helix_um, helix_um, self.face_mm, self.gear.face_width_mm / 2),
            twist_um_per_mm2=self.twist_um_per_mm2 + twist_um_per_mm2,
        )

    def __add__(self, other: Self) -> Self:
        return self.plus(other.pitch_um, other.profile_um, other.helix_um, other.twist_um_per_mm2)

    def __sub__(self, other: Self) -> Self:
        return self.plus(-other.pitch_um, -other.profile_um, -other.helix_um, -other.twist_um_per_mm2)

    def with_runout(self, runout_um: Floats) -> Self:
        """Add the pitch, profile and helix deviations that this runout by gap stands for."""
        runout = Runout.of(
            runout_um, self.gear, self.flank, self.clockwise_sign, self.probe_roll_mm, self.gear.face_width_mm / 2
        )
        return self.plus(runout.at_probe_um(), runout.profile_um(self.roll_mm), runout.helix_um(self.face_mm))

    def model(self) -> FlankModel:
        """Return a flank model that interpolates linearly between the samples."""
        return FlankModel(
            self.gear,
            self.flank,
            self.clockwise_sign,
            self.pitch_um,
            [_term(self.roll_mm, self.profile_um)],
            [_term(self.face_mm, self.helix_um)],
            self.twist_um_per_mm2 if self.twist_um_per_mm2.any() else None,
            (self.probe_roll_mm, self.gear.face_width_mm / 2),
        )


def _term(along_mm: Floats, values_um: Floats) -> Term:
    def term(at_mm: Floats) -> Floats:
        place = np.clip(at_mm / along_mm[-1], 0, 1) * (len(along_mm) - 1)
        below = np.minimum(place.astype(np.intp), len(along_mm) - 2)
        lower_um = values_um[below]
        return np.asarray(lower_um + (place - below)[:, None] * (values_um[below + 1] - lower_um))

    return term
