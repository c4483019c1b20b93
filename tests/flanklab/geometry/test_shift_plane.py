import math

import numpy as np
import pytest

from flanklab.geometry.curve_crossings import crossings
from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import Pair, tight_centre_distance_mm
from flanklab.geometry.rack import RackTool
from flanklab.geometry.shift_plane import ShiftPlane


def plane_of(*gears, shorten_tips=False):
    return ShiftPlane(tuple(CutGear(gear, gear.standard_tip_diameter_mm, RackTool()) for gear in gears), shorten_tips)


def test_every_point_of_the_plane_is_the_pair_with_those_shifts():
    random = np.random.default_rng(1)
    for _ in range(100):
        teeth, shifts = random.integers(20, 200, 2), random.uniform(-0.2, 1.5, 2)
        angles = random.uniform(18, 30), random.uniform(-45, 45)
        mesh = plane_of(*(Gear(count, 2, *angles, 20, 0.1) for count in teeth)).at(*map(np.array, shifts))
        gears = [Gear(count, 2, *angles, 20, shift) for count, shift in zip(teeth, shifts, strict=True)]
        pair = Pair(*gears, tight_centre_distance_mm(*gears))
        assert mesh.centre_distance_mm == pytest.approx(pair.centre_distance_mm, abs=1e-10)
        assert mesh.total_contact_ratio == pytest.approx(pair.transverse_contact_ratio + pair.overlap_ratio, abs=1e-10)
        assert pair.tight_shift_sum == pytest.approx(shifts.sum(), abs=1e-10)


def test_shortened_tips_keep_their_clearance_all_over_the_plane():
    plane = plane_of(Gear(15, 2, 20, 0, 20), Gear(31, 2, 20, 0, 20), shorten_tips=True)
    assert plane.at(*np.meshgrid([-0.3, 0.5, 1.2], [0, 1])).tip_clearance_mm(0) == pytest.approx(0.5)


@pytest.mark.parametrize("width_mm", [1, 9, 14, 22, 40])
def test_counting_the_contact_lines_converges_on_their_least_and_greatest_length(width_mm):
    gears = Gear(23, 2, 20, 25, width_mm), Gear(41, 2, 20, -25, width_mm)
    pair, pitch_mm = Pair(*gears, tight_centre_distance_mm(*gears)), gears[0].base_pitch_mm
    line_mm = width_mm / math.cos(gears[0].base_helix_angle_rad)
    for slices in (100, 1000):
        ahead = (np.arange(slices) + 0.5) / slices * width_mm * gears[0].base_helix_tangent / pitch_mm
        phase = (np.linspace(0, 1, 1000)[:, None] + ahead) % 1
        lengths_mm = line_mm * np.ceil(pair.transverse_contact_ratio - phase).mean(axis=1)
        assert (lengths_mm.min(), lengths_mm.max()) == pytest.approx(
            pair.contact_length_range_mm, abs=3 * line_mm / slices
        )


@pytest.mark.parametrize(
    ("height", "expected"), [(0.6, [-0.8, 0.8]), (0.9999, [-0.0141, 0.0141]), (1, [0]), (1.01, [])]
)
def test_a_line_crosses_a_circle_twice_touches_it_or_misses_it(height, expected):
    def residuals(at):
        return np.stack([(at**2).sum(axis=-1) - 1, at[..., 1] - height], axis=-1)

    points = crossings(residuals, [np.linspace(-2, 2, 9)] * 2)
    assert sorted(points[:, 0]) == pytest.approx(expected, abs=1e-4)
