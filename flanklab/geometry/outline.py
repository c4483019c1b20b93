"""The transverse outline of a tooth as a rack tool cuts it: root circle, trochoid, involute, chamfer and tip."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear
from flanklab.geometry.rack import (
    RackTool,
    form_slope_rad,
    full_tip_radius,
    root_diameter_mm,
    root_form_roll_mm,
    trochoid,
)
from flanklab.schema import Floats

__all__ = ["Outline", "RackTool", "tooth_outline"]

_STANDARD_TOOL = RackTool()
# A full round given to four digits must not be refused, nor leave a sliver of root circle.
_ROUND_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Outline:
    """Half a tooth, from the gap's middle to the tooth's. The tooth points along +y, and this half has x ≥ 0.

    No point is repeated. The slices name the parts, and neighbouring parts share their end point.
    """

    radius_mm: Floats
    angle_rad: Floats  # From the tooth's middle: π/z first, 0 last.
    fillet: slice
    flank: slice
    root_diameter_mm: float
    root_form_diameter_mm: float

    @property
    def x_mm(self) -> Floats:
        return self.radius_mm * np.sin(self.angle_rad)

    @property
    def y_mm(self) -> Floats:
        return self.radius_mm * np.cos(self.angle_rad)


def tooth_outline(
    gear: Gear,
    tip_diameter_mm: float,
    tool: RackTool = _STANDARD_TOOL,
    *,
    points: int = 60,
    thinning_mm: float = 0.0,
    chamfer_angle_deg: float = 45.0,
) -> Outline:
    """`points` lie on the fillet, and as many on the involute. `thinning_mm` comes off the normal tooth thickness.

    Where the gear's tip form diameter is below the tip, a straight chamfer leans from the radius by the given angle.
    """
    if tool.tip_radius > full_tip_radius(tool.addendum, gear.pressure_angle_deg) + _ROUND_TOLERANCE:
        raise InputError("the tool's tip radius does not fit on its tip")
    root_mm = root_diameter_mm(gear, tool) / 2
    if root_mm <= 0:
        raise InputError("the tool cuts past the gear's axis")
    form_roll_mm = root_form_roll_mm(gear, tool)
    end_diameter_mm = min(gear.tip_form_diameter_mm or tip_diameter_mm, tip_diameter_mm)
    if gear.roll_mm(end_diameter_mm) <= form_roll_mm:
        raise InputError("the tooth has no involute: its root reaches its tip")
    thinning_rad = thinning_mm / (gear.teeth * gear.module_mm)

    slope_rad = np.linspace(math.pi / 2, form_slope_rad(gear, tool), points)
    fillet_mm, fillet_rad = trochoid(gear, tool, _evenly_along(gear, tool, slope_rad))
    fillet_rad = fillet_rad - thinning_rad
    tangent = np.linspace(form_roll_mm, gear.roll_mm(end_diameter_mm), points) / gear.base_radius_mm
    flank_mm = gear.base_radius_mm * np.hypot(1, tangent)
    flank_rad = gear.base_half_thickness_rad - thinning_rad - (tangent - np.arctan(tangent))
    if flank_rad[-1] <= 0:
        raise InputError("the tooth is pointed below its tip")
    if fillet_rad.min() <= 0:
        raise InputError("the undercut cuts the tooth off")

    arc_points, gap_rad = max(points // 8, 2), math.pi / gear.teeth
    root_rad = np.linspace(gap_rad, fillet_rad[0], arc_points, endpoint=False)
    if (gap_rad - fillet_rad[0]) * root_mm < _ROUND_TOLERANCE * gear.module_mm:
        root_rad, fillet_rad[0] = root_rad[:0], gap_rad
    corner_rad = flank_rad[-1] - _chamfer_rad(end_diameter_mm, tip_diameter_mm, chamfer_angle_deg)
    if corner_rad <= 0:
        raise InputError("the tip chamfers meet below the tip")
    tip_rad = np.linspace(corner_rad, 0, arc_points + 1)[0 if corner_rad < flank_rad[-1] else 1 :]

    form_index = len(root_rad) + points - 1
    return Outline(
        radius_mm=np.concatenate(
            [np.full_like(root_rad, root_mm), fillet_mm[:-1], flank_mm, np.full_like(tip_rad, tip_diameter_mm / 2)]
        ),
        angle_rad=np.concatenate([root_rad, fillet_rad[:-1], flank_rad, tip_rad]),
        fillet=slice(len(root_rad), form_index + 1),
        flank=slice(form_index, form_index + points),
        root_diameter_mm=2 * root_mm,
        root_form_diameter_mm=gear.diameter_mm(form_roll_mm),
    )


def _evenly_along(gear: Gear, tool: RackTool, slope_rad: Floats) -> Floats:
    """As many slopes over the same range, whose points are about evenly spaced: equal slopes crowd them at the root."""
    radius_mm, angle_rad = trochoid(gear, tool, slope_rad)
    arc_mm = np.concatenate([[0], np.cumsum(np.abs(np.diff(radius_mm * np.exp(1j * angle_rad))))])
    return np.interp(np.linspace(0, arc_mm[-1], len(slope_rad)), arc_mm, slope_rad)


def _chamfer_rad(start_diameter_mm: float, tip_diameter_mm: float, lean_deg: float) -> float:
    """The angle about the axis that a straight chamfer covers."""
    if tip_diameter_mm - start_diameter_mm < 1e-9:
        return 0.0
    lean_rad = math.radians(lean_deg)
    return lean_rad - math.asin(start_diameter_mm / tip_diameter_mm * math.sin(lean_rad))
