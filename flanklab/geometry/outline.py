"""The transverse outline of a tooth as a rack tool cuts it: root circle, trochoid, involute, chamfer and tip."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import Gear
from flanklab.geometry.rack import ROUND_TOLERANCE, RackTool, form_slope_rad, full_tip_radius, trochoid
from flanklab.schema import Floats


@dataclass(frozen=True)
class Outline:
    """Half a tooth, from the gap's middle to the tooth's. The tooth points along +y, and this half has x ≥ 0.

    No point is repeated. The slices name the parts, and neighbouring parts share their end point.
    """

    radius_mm: Floats
    angle_rad: Floats  # From the tooth's middle: π/z first, 0 last.
    fillet: slice
    flank: slice

    @property
    def x_mm(self) -> Floats:
        return self.radius_mm * np.sin(self.angle_rad)

    @property
    def y_mm(self) -> Floats:
        return self.radius_mm * np.cos(self.angle_rad)

    def teeth_mm(self, count: int) -> tuple[Floats, Floats]:
        """Return x and y of `count` whole teeth, anticlockwise from the one on +y, without the last gap's middle."""
        angle_rad = np.concatenate([self.angle_rad, -self.angle_rad[-2:0:-1]])
        radius_mm = np.concatenate([self.radius_mm, self.radius_mm[-2:0:-1]])
        turned_rad = angle_rad - 2 * self.angle_rad[0] * np.arange(count)[:, None]
        return (radius_mm * np.sin(turned_rad)).ravel(), (radius_mm * np.cos(turned_rad)).ravel()


def outline_of(cut: CutGear, points: int = 60) -> Outline:
    """Generate the outline, with `points` on the fillet and as many on the involute, or refuse the tooth."""
    gear, tool, root_mm = cut.gear, cut.tool_as_fed, cut.root_diameter_mm / 2
    if tool.tip_radius > full_tip_radius(cut.tool.addendum, gear.pressure_angle_deg) + ROUND_TOLERANCE:
        raise InputError("the tool's tip radius does not fit on its tip")
    if root_mm <= 0:
        raise InputError("the tool cuts past the gear's axis")
    if cut.tip_form_diameter_mm <= cut.root_form_diameter_mm:
        raise InputError("the tooth has no involute: its root reaches its tip")

    slope_rad = np.linspace(math.pi / 2, form_slope_rad(gear, tool), points)
    fillet_mm, fillet_rad = trochoid(gear, tool, _evenly_along(gear, tool, slope_rad))
    fillet_rad = fillet_rad - cut.thinning_rad
    if fillet_rad.min() <= 0:
        raise InputError("the undercut cuts the tooth off")
    roll_mm = np.linspace(gear.roll_mm(cut.root_form_diameter_mm), gear.roll_mm(cut.tip_form_diameter_mm), points)
    flank_mm = np.hypot(gear.base_radius_mm, roll_mm)
    flank_rad = cut.flank_rad(2 * flank_mm)

    arc_points, gap_rad = max(points // 8, 2), math.pi / gear.teeth
    root_rad = np.linspace(gap_rad, fillet_rad[0], arc_points, endpoint=False)
    if (gap_rad - fillet_rad[0]) * root_mm < ROUND_TOLERANCE * gear.module_mm:
        root_rad, fillet_rad[0] = root_rad[:0], gap_rad
    chamfer_points = arc_points if cut.tip_diameter_mm - cut.tip_form_diameter_mm > 1e-9 else 0
    chamfer_mm = np.linspace(flank_mm[-1], cut.tip_diameter_mm / 2, chamfer_points + 1)
    chamfer_rad = flank_rad[-1] - cut.chamfer_rad(2 * chamfer_mm[0], 2 * chamfer_mm)
    if chamfer_rad[-1] <= 0:
        raise InputError("the tooth is pointed below its tip")
    tip_rad = np.linspace(chamfer_rad[-1], 0, arc_points + 1)[1:]
    tip_mm = np.full_like(tip_rad, cut.tip_diameter_mm / 2)

    form_index = len(root_rad) + points - 1
    return Outline(
        radius_mm=np.concatenate([np.full_like(root_rad, root_mm), fillet_mm[:-1], flank_mm, chamfer_mm[1:], tip_mm]),
        angle_rad=np.concatenate([root_rad, fillet_rad[:-1], flank_rad, chamfer_rad[1:], tip_rad]),
        fillet=slice(len(root_rad), form_index + 1),
        flank=slice(form_index, form_index + points),
    )


def _evenly_along(gear: Gear, tool: RackTool, slope_rad: Floats) -> Floats:
    """Respace the slopes so that their points lie about evenly: equal steps of slope crowd them at the root."""
    radius_mm, angle_rad = trochoid(gear, tool, slope_rad)
    arc_mm = np.concatenate([[0], np.cumsum(np.abs(np.diff(radius_mm * np.exp(1j * angle_rad))))])
    return np.interp(np.linspace(0, arc_mm[-1], len(slope_rad)), arc_mm, slope_rad)
