"""The rack tool, and the root that it cuts.

The tool's tip is round in the normal section, and so elliptic in the transverse one. A point of that round is named by
its slope: the normal pressure angle where it leaves the flank, a right angle at the tip line.
"""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.schema import Floats

# In modules, so that a full round given to four digits is not refused, and leaves no sliver of root circle.
ROUND_TOLERANCE = 1e-4


@dataclass(frozen=True)
class RackTool:
    """A rack tool's addendum and tip radius, both in normal modules."""

    addendum: float = 1.25
    tip_radius: float = 0.38


def full_tip_radius(addendum: float, pressure_angle_deg: float) -> float:
    """Return the radius in modules at which the tool's two rounds meet. It is negative if its flanks meet first."""
    alpha_rad = math.radians(pressure_angle_deg)
    return (math.pi / 4 - addendum * math.tan(alpha_rad)) * math.cos(alpha_rad) / (1 - math.sin(alpha_rad))


def root_diameter_mm(gear: Gear, tool: RackTool) -> float:
    return gear.reference_diameter_mm + 2 * gear.module_mm * (gear.profile_shift - tool.addendum)


def undercut_free_shift(gear: Gear, tool: RackTool) -> float:
    """Return the least shift without undercut: the tool's straight flank then ends at the base tangent point."""
    flank_depth = tool.addendum - tool.tip_radius * (1 - math.sin(math.radians(gear.pressure_angle_deg)))
    radius = gear.reference_diameter_mm / 2 / gear.module_mm
    return flank_depth - radius * math.sin(gear.transverse_pressure_angle_rad) ** 2


def trochoid(gear: Gear, tool: RackTool, slope_rad: Floats) -> tuple[Floats, Floats]:
    """Return the radius in mm, and the angle from the tooth's middle, that the tip round cuts at these slopes."""
    alpha_rad, cos_beta = math.radians(gear.pressure_angle_deg), math.cos(math.radians(gear.helix_angle_deg))
    reference_mm, round_mm = gear.reference_diameter_mm / 2, tool.tip_radius * gear.module_mm
    spare_radius = full_tip_radius(tool.addendum, gear.pressure_angle_deg) - tool.tip_radius
    half_land_mm = spare_radius * gear.module_mm * (1 - math.sin(alpha_rad)) / math.cos(alpha_rad)
    along_rack_mm = (half_land_mm + round_mm * np.cos(slope_rad)) / cos_beta
    depth_mm = reference_mm - root_diameter_mm(gear, tool) / 2 - round_mm * (1 - np.sin(slope_rad))
    # A point cuts when its normal passes through the pitch point.
    across_mm, up_mm = depth_mm * cos_beta / np.tan(slope_rad), reference_mm - depth_mm
    from_gap_rad = np.arctan2(across_mm, up_mm) - (across_mm - along_rack_mm) / reference_mm
    return np.hypot(across_mm, up_mm), math.pi / gear.teeth - from_gap_rad


def form_slope_rad(gear: Gear, tool: RackTool) -> float:
    """Return the slope at which the root meets the involute: tangent to it, or across it on an undercut tooth."""
    whole_rad, cut_rad = math.radians(gear.pressure_angle_deg), math.pi / 2
    if gear.profile_shift >= undercut_free_shift(gear, tool):
        return whole_rad
    for _ in range(8):  # Each pass narrows the bracket 64 times.
        slope_rad = np.linspace(whole_rad, cut_rad, 65)
        radius_mm, angle_rad = trochoid(gear, tool, slope_rad)
        pressure_rad = np.arccos(np.minimum(gear.base_radius_mm / radius_mm, 1))
        flank_rad = gear.base_half_thickness_rad - (np.tan(pressure_rad) - pressure_rad)
        is_cut = (radius_mm < gear.base_radius_mm) | (angle_rad < flank_rad)
        is_cut[0], is_cut[-1] = False, True
        first = int(np.argmax(is_cut))
        whole_rad, cut_rad = float(slope_rad[first - 1]), float(slope_rad[first])
    return whole_rad


def root_form_roll_mm(gear: Gear, tool: RackTool) -> float:
    """Return the roll length at which the involute starts, which is that of the root form diameter."""
    spare_shift = gear.profile_shift - undercut_free_shift(gear, tool)
    if spare_shift >= 0:
        return spare_shift * gear.module_mm / math.sin(gear.transverse_pressure_angle_rad)
    radius_mm, _ = trochoid(gear, tool, np.array([form_slope_rad(gear, tool)]))
    return gear.roll_mm(2 * float(radius_mm[0]))
