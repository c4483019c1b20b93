import math

import numpy as np
import pytest

from flanklab import InputError
from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import Gear
from flanklab.geometry.outline import outline_of
from flanklab.geometry.rack import RackTool, full_tip_radius, undercut_free_shift


def rack_mm(gear, tool):
    """Half a tooth of the tool in the transverse section: along the rack, and up from the gear's axis."""
    alpha = math.radians(gear.pressure_angle_deg)
    centre_up = tool.tip_radius - tool.addendum
    centre = math.pi / 4 + centre_up * math.tan(alpha) - tool.tip_radius / math.cos(alpha) + 1j * centre_up
    rounded = centre + tool.tip_radius * np.exp(-1j * np.linspace(math.pi / 2, alpha, 300))
    up = np.linspace(rounded[-1].imag, 2.5, 100)
    points = gear.module_mm * np.concatenate([rounded, math.pi / 4 + up * math.tan(alpha) + 1j * up])
    datum_mm = gear.reference_diameter_mm / 2 + gear.profile_shift * gear.module_mm
    return points.real / math.cos(math.radians(gear.helix_angle_deg)), points.imag + datum_mm


def cut_by_rolling_rad(gear, tool, radius_mm, steps):
    """The furthest from the gap's middle that the rolling tool reaches on a circle. It uses no envelope."""
    along_mm, up_mm = rack_mm(gear, tool)
    angle_rad = math.acos(up_mm[0] / radius_mm) * np.linspace(-1, 1, steps)
    rolled_mm = radius_mm * np.sin(angle_rad) - np.interp(radius_mm * np.cos(angle_rad), up_mm, along_mm)
    return (angle_rad - rolled_mm / (gear.reference_diameter_mm / 2)).max()


def worst_miss_mm(gear, tool, steps):
    outline = outline_of(CutGear(gear, gear.standard_tip_diameter_mm, tool), points=20)
    part = slice(outline.fillet.start + 3, outline.flank.stop)
    return max(
        radius_mm * abs(math.pi / gear.teeth - angle_rad - cut_by_rolling_rad(gear, tool, radius_mm, steps))
        for radius_mm, angle_rad in zip(outline.radius_mm[part], outline.angle_rad[part], strict=True)
    )


@pytest.mark.parametrize(
    ("gear", "tool"),
    [
        (Gear(20, 1, 20, 0, 10), RackTool()),
        (Gear(8, 1, 20, 0, 10, -0.3), RackTool()),
        (Gear(9, 1, 15, -30, 10), RackTool(1.5, 0.3)),
        (Gear(44, 1, 15, 35, 10, 0.3373), RackTool(1.95, 0.3373)),
        (Gear(60, 1, 20, 0, 10, 1.4), RackTool()),
        (Gear(12, 1, 20, 0, 10), RackTool(1.25, 0)),
    ],
)
def test_the_outline_is_what_a_rolling_rack_leaves(gear, tool):
    assert worst_miss_mm(gear, tool, 20_000) < 2e-5


def test_rolling_in_finer_steps_converges_on_the_outline():
    coarse, fine = (worst_miss_mm(Gear(10, 1, 20, 0, 10), RackTool(), steps) for steps in (40, 160))
    assert fine < coarse / 8


def form_diameter_mm(gear, tip_diameter_mm):
    """Return where the involute starts on the outline that a sharp rack cuts."""
    outline = outline_of(CutGear(gear, tip_diameter_mm, RackTool(1, 0)))
    return 2 * outline.radius_mm[outline.flank.start]


def test_a_sharp_rack_undercuts_up_to_where_the_gear_says_contact_starts():
    gear = Gear(10, 2, 20, 0, 10)
    assert form_diameter_mm(gear, 24) == pytest.approx(gear.diameter_mm(gear.rack_start_roll_mm), abs=1e-9)


def test_at_the_undercut_limit_the_involute_starts_on_the_base_circle_from_either_side():
    limit = undercut_free_shift(Gear(12, 1, 20, 0, 10), RackTool(1, 0))
    assert limit == pytest.approx(1 - 6 * math.sin(math.radians(20)) ** 2)
    for shift in (limit - 1e-5, limit + 1e-5):
        gear = Gear(12, 1, 20, 0, 10, shift)
        assert form_diameter_mm(gear, 14) == pytest.approx(2 * gear.base_radius_mm)


@pytest.mark.parametrize("tip_radius", [0, 0.38, full_tip_radius(1.25, 20)])
def test_the_outline_runs_from_gap_to_tooth_and_repeats_no_point(tip_radius):
    outline = outline_of(CutGear(Gear(15, 2, 20, 0, 10, 0, 33.6), 34, RackTool(1.25, tip_radius)))
    assert (outline.angle_rad[0], outline.angle_rad[-1]) == (pytest.approx(math.pi / 15), 0)
    assert (outline.radius_mm[0], outline.radius_mm[-1]) == pytest.approx((12.5, 17))
    assert np.hypot(np.diff(outline.x_mm), np.diff(outline.y_mm)).min() > 1e-4


@pytest.mark.parametrize(
    ("gear", "tool", "cause"),
    [
        (Gear(10, 1, 20, 0, 10, 1), RackTool(), "pointed"),
        (Gear(4, 1, 20, 0, 10, -0.5), RackTool(), "cuts the tooth off"),
        (Gear(20, 1, 25, 0, 10), RackTool(), "does not fit"),
        (Gear(3, 1, 20, 0, 10, -0.5), RackTool(), "axis"),
    ],
)
def test_a_tooth_that_cannot_be_cut_is_refused(gear, tool, cause):
    with pytest.raises(InputError, match=cause):
        outline_of(CutGear(gear, gear.standard_tip_diameter_mm, tool))
