import math

import numpy as np
import pytest
from scipy.optimize import minimize

from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import Gear
from flanklab.geometry.outline import RackTool, outline_of
from flanklab.geometry.sizes import best_ball_diameter_mm, best_span_teeth, over_balls, span


def standard(teeth, helix_deg=0, shift=0, width_mm=20, tool=None):
    gear = Gear(teeth, 1, 20, helix_deg, width_mm, shift)
    return CutGear(gear, gear.standard_tip_diameter_mm, tool or RackTool())


def balls(cut, diameter_mm):
    return over_balls(cut, outline_of(cut), diameter_mm)


@pytest.mark.parametrize(("teeth", "spanned"), [(20, 3), (31, 4), (100, 12)])
def test_a_spur_span_is_the_closed_form(teeth, spanned):
    alpha = math.radians(20)
    expected_mm = math.cos(alpha) * (math.pi * (spanned - 0.5) + teeth * (math.tan(alpha) - alpha))
    assert best_span_teeth(standard(teeth)) == spanned
    assert span(standard(teeth), spanned).value_mm == pytest.approx(expected_mm, abs=1e-12)


@pytest.mark.parametrize(("teeth", "helix_deg"), [(24, 0), (25, 0), (24, 30), (17, -30)])
def test_balls_placed_by_their_size_just_touch_the_helicoid(teeth, helix_deg):
    cut = standard(teeth, helix_deg, 0.2)
    size = balls(cut, 1.8)
    opposite = np.exp(2j * math.pi * (teeth // 2) / teeth)
    centre_mm = (size.value_mm - 1.8) / abs(1 - opposite)

    def distance_mm(place):
        twist_rad = place[1] * math.tan(math.radians(helix_deg)) / (cut.gear.reference_diameter_mm / 2)
        point = place[0] / 2 * np.exp(1j * (math.pi / teeth - cut.flank_rad(place[0]) + twist_rad))
        return math.hypot(abs(point - centre_mm), place[1])

    nearest = minimize(distance_mm, [cut.gear.reference_diameter_mm, 0], tol=1e-10)
    assert nearest.fun == pytest.approx(0.9, abs=1e-9)
    assert nearest.x[0] == pytest.approx(size.contact_diameter_mm, abs=1e-5)


@pytest.mark.parametrize(
    ("size", "fault", "has_value"),
    [
        (span(standard(60), 2), "below_flank", False),
        (span(standard(60), 12), "above_flank", False),
        (span(standard(60, 30, width_mm=5), 10), "face_too_narrow", True),
        (balls(standard(30), 0.3), "below_flank", False),
        (balls(standard(30), 6), "above_flank", False),
        (balls(standard(30), 1.45), "not_proud", True),
        (balls(standard(30, tool=RackTool(0.7, 0)), 1.5), "on_root", False),
    ],
)
def test_a_size_that_cannot_be_taken_says_why(size, fault, has_value):
    assert (size.fault, size.value_mm is not None) == (fault, has_value)


def test_the_chosen_ball_can_be_measured_over():
    for teeth, shift in ((9, 0.4), (17, 0), (50, -0.5), (300, 0.8)):
        cut = standard(teeth, shift=shift)
        assert balls(cut, best_ball_diameter_mm(cut, outline_of(cut))).fault is None
