"""Inspection sizes: the span over several teeth, and the size over two balls in one transverse plane."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import inverse_involute
from flanklab.geometry.outline import Outline

Fault = Literal["below_flank", "above_flank", "on_root", "face_too_narrow", "not_proud"]


@dataclass(frozen=True)
class Size:
    """An inspection size. It has no value off the involute, but keeps it where it is only out of reach."""

    value_mm: float | None = None
    contact_diameter_mm: float | None = None
    fault: Fault | None = None


def span_width_mm(cut: CutGear, span_mm: float) -> float:
    """Return W sin βb, the distance along the axis between the points at which the two anvils touch."""
    return span_mm * abs(math.sin(cut.gear.base_helix_angle_rad))


def span(cut: CutGear, teeth: int) -> Size:
    """Return the base tangent length W over this many teeth, and the diameter at which the anvils touch."""
    gear, cos_base_helix = cut.gear, math.cos(cut.gear.base_helix_angle_rad)
    transverse_mm = (teeth - 1) * gear.base_pitch_mm + 2 * gear.base_radius_mm * cut.base_half_thickness_rad
    span_mm = transverse_mm * cos_base_helix
    contact_roll_mm = span_mm * cos_base_helix / 2
    if fault := _off_flank(cut, contact_roll_mm):
        return Size(fault=fault)
    fits = span_width_mm(cut, span_mm) < cut.flank_width_mm
    return Size(span_mm, gear.diameter_mm(contact_roll_mm), None if fits else "face_too_narrow")


def best_span_teeth(cut: CutGear) -> int:
    """Choose the count that touches nearest to the diameter d + 2xm, among those that fit if any does."""
    gear = cut.gear
    aim_mm = gear.reference_diameter_mm + 2 * gear.profile_shift * gear.module_mm

    def badness(teeth: int) -> tuple[bool, bool, float]:
        size = span(cut, teeth)
        return size.value_mm is None, size.fault is not None, abs((size.contact_diameter_mm or 0) - aim_mm)

    return min(range(2, gear.teeth), key=badness)


def over_balls(cut: CutGear, outline: Outline, ball_diameter_mm: float) -> Size:
    """Return the size over two balls in opposite gaps, and the diameter at which they touch the flanks."""
    gear, cos_base_helix = cut.gear, math.cos(cut.gear.base_helix_angle_rad)
    ball_rad = ball_diameter_mm / (2 * gear.base_radius_mm * cos_base_helix)
    centre_involute = cut.base_half_thickness_rad + ball_rad - math.pi / gear.teeth
    if centre_involute <= 0:
        return Size(fault="below_flank")
    centre_roll_mm = gear.base_radius_mm * math.tan(inverse_involute(centre_involute))
    contact_roll_mm = centre_roll_mm - ball_diameter_mm / 2 * cos_base_helix
    if fault := _off_flank(cut, contact_roll_mm):
        return Size(fault=fault)
    centres_mm = gear.diameter_mm(centre_roll_mm)
    if _ball_hits_root(cut, outline, centres_mm / 2, ball_diameter_mm / 2):
        return Size(fault="on_root")
    # With an odd count, the gaps lie half a pitch off a diameter.
    size_mm = centres_mm * (math.cos(math.pi / 2 / gear.teeth) if gear.teeth % 2 else 1) + ball_diameter_mm
    if span_width_mm(cut, ball_diameter_mm) >= cut.flank_width_mm:
        fault = "face_too_narrow"
    elif size_mm <= cut.tip_diameter_mm:
        fault = "not_proud"
    return Size(size_mm, gear.diameter_mm(contact_roll_mm), fault)


def best_ball_diameter_mm(cut: CutGear, outline: Outline) -> float:
    """Choose the round ball size nearest to 1.75 modules that can be measured over, or else the nearest of all."""
    module_mm = cut.gear.module_mm
    step_mm = next(step for step in (1, 0.5, 0.25, 0.1, 0.05, 0.01, 0.001) if step <= module_mm / 4)
    steps = range(math.ceil(1.2 * module_mm / step_mm), math.floor(3.5 * module_mm / step_mm) + 1)
    balls_mm = sorted((round(count * step_mm, 3) for count in steps), key=lambda ball: abs(ball - 1.75 * module_mm))
    return float(next((ball for ball in balls_mm if over_balls(cut, outline, ball).fault is None), balls_mm[0]))


def _off_flank(cut: CutGear, roll_mm: float) -> Fault | None:
    if roll_mm < cut.gear.roll_mm(cut.root_form_diameter_mm):
        return "below_flank"
    return "above_flank" if roll_mm > cut.gear.roll_mm(cut.tip_form_diameter_mm) else None


def _ball_hits_root(cut: CutGear, outline: Outline, centre_mm: float, ball_radius_mm: float) -> bool:
    """Say whether a point of the root, screwed along the helix, lies inside the ball."""
    gear, root = cut.gear, slice(outline.fillet.stop)
    axial_mm = np.linspace(-ball_radius_mm, ball_radius_mm, 41)[:, None]
    twist_rad = axial_mm * gear.base_helix_tangent / gear.base_radius_mm
    points_mm = outline.radius_mm[root] * np.exp(1j * (math.pi / gear.teeth - outline.angle_rad[root] + twist_rad))
    return bool(np.hypot(np.abs(points_mm - centre_mm), axial_mm).min() < ball_radius_mm * (1 - 1e-9))
