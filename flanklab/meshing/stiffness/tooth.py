"""The tooth that is solved. Its module is 1, since stiffness does not depend on size. It points along +y."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import Gear
from flanklab.geometry.outline import outline_of
from flanklab.geometry.rack import RackTool, full_tip_radius, root_diameter_mm, root_form_roll_mm, undercut_free_shift
from flanklab.schema import Floats

ToothForm = Literal["radial_root", "generated"]

_POINTS = 120


def standard_tool(pressure_angle_deg: float, addendum: float = RackTool.addendum) -> RackTool:
    """Return a rack with as much of the usual tip radius as fits at this pressure angle and addendum."""
    return RackTool(addendum, max(min(RackTool.tip_radius, full_tip_radius(addendum, pressure_angle_deg)), 0))


@dataclass(frozen=True)
class Tooth:
    gear: Gear
    form: ToothForm
    tool: RackTool
    bore_per_root_diameter: float = 0.4

    @classmethod
    def of(cls, gear: Gear, form: ToothForm, tool: RackTool | None = None) -> "Tooth":
        """Scale the gear to module 1, so that like teeth of any size and width are equal and share one solution."""
        tip = round((gear.tip_form_diameter_mm or gear.standard_tip_diameter_mm) / gear.module_mm, 9)
        unit = Gear(gear.teeth, 1.0, gear.pressure_angle_deg, 0.0, 1.0, gear.profile_shift, tip)
        return cls(unit, form, tool or standard_tool(gear.pressure_angle_deg))

    @property
    def root_radius(self) -> float:
        return root_diameter_mm(self.gear, self.tool) / 2

    @property
    def tip_radius(self) -> float:
        return self.gear.diameter_mm(self.gear.tip_roll_mm) / 2

    @property
    def is_undercut(self) -> bool:
        return self.form == "generated" and self.gear.profile_shift < undercut_free_shift(self.gear, self.tool)

    @cached_property
    def form_roll(self) -> float:
        """Return the roll length at which the involute starts."""
        if self.form == "generated":
            return root_form_roll_mm(self.gear, self.tool)
        # The fillet's centre lies on the flank's normal, and so on a tangent to the base circle.
        centre_roll = self.gear.roll_mm(2 * (self.root_radius + self.tool.tip_radius))
        return max(centre_roll - self.tool.tip_radius, 0.0)

    def flank_angle_rad(self, roll: Floats) -> Floats:
        """Return the involute's angle from the tooth's middle, at these roll lengths."""
        tangent = roll / self.gear.base_radius_mm
        return self.gear.base_half_thickness_rad - (tangent - np.arctan(tangent))

    def side(self) -> tuple[Floats, Floats]:
        """Return the points of the root and of the involute on the side x > 0. Both hold their common point."""
        if self.form == "generated":
            outline = outline_of(CutGear(self.gear, 2 * self.tip_radius, self.tool), _POINTS)
            points = np.column_stack([outline.x_mm, outline.y_mm])
            return points[outline.fillet], points[outline.flank]
        if self.gear.tip_roll_mm <= self.form_roll:
            raise InputError("the tooth has no involute: its root reaches its tip")
        roll = np.linspace(self.form_roll, self.gear.tip_roll_mm, _POINTS)
        flank = cartesian(np.hypot(roll, self.gear.base_radius_mm), self.flank_angle_rad(roll))
        if flank[-1, 0] <= 0:
            raise InputError("the tooth is pointed below its tip")
        return self._radial_root(flank[0]), flank

    def _radial_root(self, flank_start: Floats) -> Floats:
        """Return a circular fillet, tangent to the root circle and to the involute or the radius continuing it."""
        fillet, start_rad = self.tool.tip_radius, math.atan2(*flank_start)
        if self.form_roll > 0:
            normal_rad = start_rad - math.atan(self.form_roll / self.gear.base_radius_mm)
            centre = flank_start + fillet * np.array([math.cos(normal_rad), -math.sin(normal_rad)])
        else:
            normal_rad, away = start_rad, self.root_radius + fillet
            centre = cartesian(away, start_rad + math.asin(fillet / away))[0]
        arc = centre - cartesian(fillet, np.linspace(math.atan2(*centre), normal_rad + math.pi / 2, _POINTS))
        return np.vstack([arc if math.dist(arc[-1], flank_start) > 1e-9 else arc[:-1], flank_start])


def cartesian(radius: float | Floats, angle_rad: float | Floats) -> Floats:
    """Return rows of x and y for polar points whose angles run from +y toward +x."""
    return np.column_stack([radius * np.sin(angle_rad), radius * np.cos(angle_rad)])
