import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from flanklab.meshing.roll_figures import analyse_roll, largest_range_within_a_pitch, spline_second_derivative
from flanklab.model.part import SingleFlankSettings

TEETH = 20
ANGLE_RAD = np.linspace(0, 2 * np.pi, TEETH * 128, endpoint=False)


def figures(kinematic_um, **settings):
    return analyse_roll(kinematic_um, TEETH, SingleFlankSettings(**settings))[0]


def test_the_mesh_order():
    roll = figures(3 * np.cos(TEETH * ANGLE_RAD))
    assert (roll.total_um, roll.tooth_to_tooth_um, roll.short_wave_um) == pytest.approx((6, 6, 6))
    assert roll.long_wave_um == pytest.approx(0, abs=1e-9)
    assert roll.dynamic_um_per_rad2 == pytest.approx(6 * TEETH**2 * 0.5 ** (1 / 16))


def test_the_first_order():
    roll = figures(5 * np.sin(ANGLE_RAD))
    assert roll.tooth_to_tooth_um == pytest.approx(10 * np.sin(np.pi / TEETH))
    assert roll.long_wave_um == pytest.approx(10 * np.sinc(1 / TEETH), abs=1e-4)
    assert roll.short_wave_um == pytest.approx(10 * (1 - np.sinc(1 / TEETH)), abs=1e-4)


def test_orders_list_the_first_the_mesh_harmonics_and_the_strongest_others():
    roll = figures(np.sin(2 * ANGLE_RAD) + 0.5 * np.cos(40 * ANGLE_RAD) + 0.25 * np.sin(137 * ANGLE_RAD + 1))
    expected = dict.fromkeys([1, 3, 4, 5, 20, 60, 80, 100, 120], 0) | {2: 1, 40: 0.5, 137: 0.25}
    assert {each.order: each.amplitude_um for each in roll.orders} == pytest.approx(expected, abs=1e-9)


def test_the_spline_figure_converges_on_a_smooth_curve_in_second_order():
    errors = [
        figures(np.cos(TEETH * ANGLE_RAD), spline_samples_per_pitch=knots).dynamic_spline_um_per_rad2 - 2 * TEETH**2
        for knots in (16, 32, 64)
    ]
    assert [errors[0] / errors[1], errors[1] / errors[2]] == pytest.approx([4, 4], rel=0.01)


def test_the_spline_is_scipys():
    knots = np.random.default_rng(0).normal(size=96)
    angle_rad = np.linspace(0, 2 * np.pi, 97)
    spline = CubicSpline(angle_rad, np.append(knots, knots[0]), bc_type="periodic")
    np.testing.assert_allclose(spline_second_derivative(knots), spline(angle_rad[:-1], 2), atol=1e-8)


@given(st.lists(st.floats(-100, 100), min_size=20, max_size=20))
def test_the_sliding_window_finds_what_a_search_finds(values):
    searched = max(np.ptp((values * 2)[start : start + 5]) for start in range(20))
    assert largest_range_within_a_pitch(np.array(values), 5) == searched
