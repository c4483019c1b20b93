import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flanklab.geometry.gear import Gear, inverse_involute, involute
from flanklab.geometry.pair import Pair, tight_centre_distance_mm
from flanklab.geometry.untraced_teeth import fill_holes, fill_weights
from flanklab.standards.standard import eighth_of_the_teeth


@given(st.floats(0.01, 1.4))
def test_inverse_involute_undoes_the_involute(angle_rad):
    assert inverse_involute(involute(angle_rad)) == pytest.approx(angle_rad, abs=1e-10)


def test_a_published_helical_pair():
    """The 44/56 car gearbox pair with both contact ratios just above 2."""
    pinion, wheel = Gear(44, 1.06, 15, 35, 11.71, 0.3373, 60.61849), Gear(56, 1.06, 15, -35, 11.71, -0.0493, 75.44646)
    pair = Pair(pinion, wheel, 65)
    assert 2 * pinion.base_radius_mm == pytest.approx(54.11537, abs=1e-5)
    assert math.degrees(pair.working_pressure_angle_rad) == pytest.approx(18.90222, abs=1e-5)
    assert pair.transverse_contact_ratio == pytest.approx(2.07042, abs=1e-4)
    assert pair.overlap_ratio == pytest.approx(2.01694, abs=1e-4)
    assert tight_centre_distance_mm(pinion, wheel) == pytest.approx(65, abs=1e-3)


@pytest.mark.parametrize("teeth", [10, 12, 14])
def test_start_of_an_undercut_involute_is_where_the_rack_corner_crosses_it(teeth):
    gear = Gear(teeth, 1, 20, 0, 10)
    radius_mm, base_mm, alpha = teeth / 2, gear.base_radius_mm, math.radians(20)
    turn = np.linspace(0, 1.2, 200_001)
    up_mm = radius_mm - 1
    crossing = np.zeros(0)
    for side in (1, -1):
        across_mm = side * radius_mm * turn + math.tan(alpha)
        roll_mm = np.sqrt(np.maximum(across_mm**2 + up_mm**2 - base_mm**2, 0))
        flank_rad = involute(alpha) - (roll_mm / base_mm - np.arctan(roll_mm / base_mm))
        cuts = (np.arctan2(across_mm, up_mm) - side * turn < flank_rad - 1e-9) & (roll_mm > 0)
        crossing = np.append(crossing, roll_mm[cuts])
    assert gear.rack_start_roll_mm == pytest.approx(crossing.max(), abs=0.001)


@pytest.mark.parametrize(("teeth", "pitches"), [(3, 1), (19, 2), (20, 3), (51, 6), (52, 7)])
def test_a_sector_is_an_eighth_rounded_half_up(teeth, pitches):
    assert eighth_of_the_teeth(teeth) == pitches


@pytest.mark.parametrize("measured", [[1, 18, 35], [1, 12, 22, 33, 44], [3, 16, 29, 41]])
def test_mean_and_first_harmonic_are_recovered(measured):
    truth = 2 + 3 * np.cos(2 * np.pi * np.arange(51) / 51 - 0.7)
    np.testing.assert_allclose(fill_weights(tuple(measured), 51) @ truth[np.array(measured) - 1], truth, atol=1e-12)


def test_neighbouring_teeth_give_their_mean_and_keep_their_own_values():
    filled = fill_weights((1, 2, 3), 51) @ [1.0, 5.0, 0.0]
    np.testing.assert_allclose(filled, [1, 5, 0] + [2] * 48)


def test_holes_are_filled_across_the_last_tooth():
    np.testing.assert_allclose(fill_holes(np.array([np.nan, 4, 1, 0])), [2, 4, 1, 0])
