"""Cartesian points in the terms of a gear's flanks. Side 1 is the right flank, and side −1 the left."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.schema import Floats, Integers

SIDES = (-1, 1)


def wrapped(values: Floats, period: float) -> Floats:
    """Return the remainder that is nearest to zero."""
    return values - period * np.rint(values / period)


def band_mm(gear: Gear) -> float:
    """Return how far the flanks of a poor gear, mounted with care, may lie from where they should."""
    return min(max(0.1 * gear.module_mm, 0.06), 0.2 * gear.module_mm)


def base_helix_cosine(gear: Gear) -> float:
    return 1 / math.hypot(1, gear.base_helix_tangent)


def nominal_thickness_mm(gear: Gear) -> float:
    """Return a tooth's arc on the base circle."""
    return 2 * gear.base_radius_mm * gear.base_half_thickness_rad


@dataclass(frozen=True, eq=False)
class Unwound:
    """Points with the helix and the involute taken out, so that each flank has one constant `foot_mm`."""

    gear: Gear
    stylus_radius_mm: float
    radius_mm: Floats
    height_mm: Floats
    # The clockwise angle, followed along the helix to the bottom face, as an arc of the base circle.
    arc_mm: Floats
    # The arc from there to the foot of the touched involute.
    lean_mm: Floats
    # Of the contact. It is negative or zero inside the base circle.
    roll_mm: Floats

    @classmethod
    def of(cls, xyz_mm: Floats, gear: Gear, stylus_diameter_mm: float) -> "Unwound":
        x_mm, y_mm, z_mm = xyz_mm.T
        base_mm, ball_mm, cosine = gear.base_radius_mm, stylus_diameter_mm / 2, base_helix_cosine(gear)
        radius_mm = np.hypot(x_mm, y_mm)
        roll_mm = np.sqrt(np.maximum(radius_mm**2 - base_mm**2, 0))
        arc_mm = base_mm * np.arctan2(x_mm, y_mm) + gear.base_helix_tangent * z_mm
        lean_mm = roll_mm - base_mm * np.arctan(roll_mm / base_mm) - ball_mm / cosine
        return cls(gear, ball_mm, radius_mm, z_mm, arc_mm, lean_mm, roll_mm - ball_mm * cosine)

    def foot_mm(self, side: int | Integers) -> Floats:
        """Return where the flank through each point meets the base circle on the bottom face."""
        return self.arc_mm + side * self.lean_mm

    def face_mm(self, side: Integers) -> Floats:
        """Return the contact's height: the normal of a helical flank is not level."""
        sine = self.gear.base_helix_tangent * base_helix_cosine(self.gear)
        return self.height_mm - side * (self.stylus_radius_mm * sine)
