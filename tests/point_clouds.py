"""Points of a made-up gear, built from the taut string that draws an involute and not from the reader's formulas."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import flanklab
from flanklab.readers.consistency import check_consistent
from flanklab.readers.points import measurement_from_points

PART = {"teeth": 24, "module_mm": 3, "face_width_mm": 20, "profile_shift": 0.2}


@dataclass
class Cloud:
    """Tooth 1 points along `turn_rad`, counterclockwise from x. `excess_um(tooth, side, roll, face)` is transverse."""

    helix_deg: float = 0.0
    stylus_mm: float = 0.0
    turn_rad: float = 0.7
    thinning_mm: float = 0.06
    excess_um: Callable = lambda tooth, side, roll, face: 0.0
    teeth: int = 24
    shift: float = 0.2

    def __post_init__(self):
        beta = np.radians(self.helix_deg)
        self.alpha = np.arctan(np.tan(np.radians(20)) / np.cos(beta))
        self.radius = self.teeth * 3 / np.cos(beta) / 2
        self.base = self.radius * np.cos(self.alpha)
        self.twist = np.tan(beta) / self.radius
        self.middle_roll = np.sqrt((self.radius + 3 * self.shift) ** 2 - self.base**2)
        self.tip_roll = np.sqrt((self.radius + 3 + 3 * self.shift) ** 2 - self.base**2)
        self.start_roll = self.radius * np.sin(self.alpha) - 3 * (1 - self.shift) / np.sin(self.alpha)
        self.half = (np.pi / 2 + 2 * self.shift * np.tan(np.radians(20))) / self.teeth + np.tan(self.alpha) - self.alpha
        self.half -= self.thinning_mm / 2 / self.base

    def part(self, **changes):
        sizes = {"teeth": self.teeth, "helix_angle_deg": self.helix_deg, "profile_shift": self.shift}
        return flanklab.Part(**PART | sizes | changes)

    def tooth_rad(self, tooth, face):
        return self.turn_rad - 2 * np.pi * (tooth - 1) / self.teeth + self.twist * face

    def at(self, tooth, side, roll, face):
        tooth, roll, face = np.broadcast_arrays(tooth, np.atleast_1d(roll).astype(float), face)
        unwound = roll - self.excess_um(tooth, side, roll, face) / 1000
        leaves = self.tooth_rad(tooth, face) - side * self.half + side * unwound / self.base
        outward = np.column_stack([np.cos(leaves), np.sin(leaves), 0 * roll])
        string = side * np.column_stack([np.sin(leaves), -np.cos(leaves), 0 * roll])
        surface = self.base * outward + roll[:, None] * string + face[:, None] * [0, 0, 1]
        normal = string + np.array([0, 0, side * self.twist * self.base])
        return surface + self.stylus_mm / 2 * normal / np.linalg.norm(normal, axis=1, keepdims=True)

    def profile(self, tooth, side, face=10.0, count=200):
        return self.at(tooth, side, np.linspace(self.start_roll, self.tip_roll - 0.01, count), face)

    def helix(self, tooth, side, roll=None, count=200):
        return self.at(tooth, side, roll or self.middle_roll, np.linspace(0.2, 19.8, count))

    def probes(self, side):
        return self.at(np.arange(1, self.teeth + 1), side, self.middle_roll, 10.0)

    def polar(self, radius, angle, face=10.0):
        return np.column_stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle), face))

    def balls(self, ball_mm):
        """By the formula for the size over balls."""
        across = ball_mm / 2 * np.hypot(1, self.twist * self.base) / self.base
        angles = np.linspace(0.01, 1, 200_001)
        angle = np.interp(self.half + across - np.pi / self.teeth, np.tan(angles) - angles, angles)
        return self.polar(self.base / np.cos(angle), self.tooth_rad(np.arange(self.teeth) + 1.5, 10.0))

    def whole(self, count=200):
        flanks = [(tooth, side) for tooth in (1, 9, 17) for side in (-1, 1)]
        scans = [scan(*flank, count=count) for flank in flanks for scan in (self.profile, self.helix)]
        return np.vstack([self.probes(-1), self.probes(1), *scans])

    def read(self, xyz_mm, *, teeth=None, flanks=None, part=None):
        measurement = measurement_from_points(
            xyz_mm,
            teeth=teeth,
            flanks=flanks,
            lines=np.arange(len(xyz_mm)) + 2,
            part=part or self.part(),
            stylus_diameter_mm=self.stylus_mm or None,
        )
        check_consistent(measurement)
        return measurement


def as_csv(xyz_mm):
    return ("x_mm,y_mm,z_mm\n" + "%.5f,%.5f,%.5f\n" * len(xyz_mm) % tuple(xyz_mm.ravel().tolist())).encode()
