"""Excess material on one flank of every tooth, in µm along the transverse line of action."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.schema import Floats
from flanklab.vocabulary import Flank

# A function of roll length or face height, for every tooth: positions → (positions × teeth).
Term = Callable[[Floats], Floats]


def numbering_sign(flank: Flank, clockwise_sign: int) -> int:
    """Return 1 for the left flank of teeth numbered clockwise. The other flank, or numbering, turns the sign."""
    return clockwise_sign * (1 if flank == "left" else -1)


@dataclass(frozen=True, eq=False)
class FlankModel:
    """A flank's excess material is pitch + profile(roll) + helix(face) + twist · (roll − roll₀)(face − face₀)."""

    gear: Gear
    flank: Flank
    # 1 where the teeth are numbered clockwise, −1 where not.
    clockwise_sign: int
    pitch_um: Floats
    profile_terms: Sequence[Term] = ()
    helix_terms: Sequence[Term] = ()
    twist_um_per_mm2: Floats | None = None
    twist_centre_mm: tuple[float, float] = (0.0, 0.0)

    def section_um(self, roll_mm: Floats) -> Floats:
        """Return the excess material from pitch and profile (positions × teeth)."""
        return self._summed_um(self.profile_terms, roll_mm) + self.pitch_um

    def helix_um(self, face_mm: Floats) -> Floats:
        return self._summed_um(self.helix_terms, face_mm)

    def twist_um(self, roll_mm: Floats, face_mm: float) -> Floats:
        twist = np.zeros(self.gear.teeth) if self.twist_um_per_mm2 is None else self.twist_um_per_mm2
        return np.outer((roll_mm - self.twist_centre_mm[0]) * (face_mm - self.twist_centre_mm[1]), twist)

    def _summed_um(self, terms: Sequence[Term], at_mm: Floats) -> Floats:
        shape = (len(at_mm), self.gear.teeth)
        sum_um = terms[0](at_mm) if terms else np.zeros(shape)
        for term in terms[1:]:
            sum_um = sum_um + term(at_mm)
        # A term may give one column for all the teeth.
        return sum_um if sum_um.shape == shape else sum_um + np.zeros(shape)
