"""Hertz's line contact, and the materials in it."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.geometry.pair import Pair
from flanklab.schema import Floats


@dataclass(frozen=True)
class Material:
    youngs_modulus_mpa: float = 210_000.0
    poisson_ratio: float = 0.3

    @property
    def plane_strain_modulus_mpa(self) -> float:
        return self.youngs_modulus_mpa / (1 - self.poisson_ratio**2)


STEEL = Material()


def strip_half_width_mm(
    pair: Pair, roll_mm: Floats, normal_load_n_per_mm: float | Floats, materials: tuple[Material, Material]
) -> Floats:
    """Return Hertz's half-width of the contact strip. An involute's radius of curvature is its roll length."""
    relative_radius_mm = np.maximum(roll_mm * (1 - roll_mm / pair.line_of_action_mm), 1e-6 * pair.gear.module_mm)
    softness_per_mpa = sum(1 / material.plane_strain_modulus_mpa for material in materials)
    return np.asarray(np.sqrt(4 / math.pi * normal_load_n_per_mm * relative_radius_mm * softness_per_mpa))
