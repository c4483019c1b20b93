"""A gear as it is made: with its tip, its chamfers, the tool that cuts it and the thinning that gives backlash."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.geometry.rack import RackTool, root_diameter_mm, root_form_roll_mm
from flanklab.schema import Floats


@dataclass(frozen=True)
class CutGear:
    gear: Gear
    tip_diameter_mm: float
    tool: RackTool
    # This comes off the normal thickness at the reference circle.
    thinning_mm: float = 0.0
    # The normal pressure angle of the tool's flank that cuts the tip chamfer.
    chamfer_angle_deg: float = 45.0
    face_chamfer_mm: float = 0.0
    # The tool is fed deeper to thin the teeth. Otherwise it is thicker, and the root and form diameters stay.
    is_fed_deeper: bool = False

    @property
    def tool_as_fed(self) -> RackTool:
        """Return the tool that cuts this root at the nominal shift: feeding deeper acts as a longer addendum."""
        infeed_mm = self.is_fed_deeper * self.thinning_mm / (2 * math.tan(math.radians(self.gear.pressure_angle_deg)))
        return replace(self.tool, addendum=self.tool.addendum + infeed_mm / self.gear.module_mm)

    @property
    def tip_form_diameter_mm(self) -> float:
        return min(self.gear.tip_form_diameter_mm or self.tip_diameter_mm, self.tip_diameter_mm)

    @property
    def root_diameter_mm(self) -> float:
        return root_diameter_mm(self.gear, self.tool_as_fed)

    @cached_property
    def root_form_diameter_mm(self) -> float:
        return self.gear.diameter_mm(root_form_roll_mm(self.gear, self.tool_as_fed))

    @property
    def flank_width_mm(self) -> float:
        return self.gear.face_width_mm - 2 * self.face_chamfer_mm

    @property
    def thinning_rad(self) -> float:
        """Return the angle by which the thinning sets each flank back."""
        return self.thinning_mm / (self.gear.teeth * self.gear.module_mm)

    @property
    def base_half_thickness_rad(self) -> float:
        return self.gear.base_half_thickness_rad - self.thinning_rad

    def resized(self, shift: float, tip_mm: float, tip_form_mm: float, tool: RackTool) -> "CutGear":
        """Return this gear with another profile shift, tip diameter, tip form diameter and tool."""
        gear = replace(self.gear, profile_shift=shift, tip_form_diameter_mm=tip_form_mm)
        return replace(self, gear=gear, tip_diameter_mm=tip_mm, tool=tool)

    def flank_rad(self, diameter_mm: Floats | float) -> Floats:
        """Return the involute's angle from the tooth's middle, at this diameter."""
        return self.base_half_thickness_rad - _involute_at_rad(self.gear, diameter_mm)

    def chamfer_rad(self, start_diameter_mm: Floats | float, diameter_mm: Floats | float) -> Floats:
        """Return the angle that the tip chamfer covers. A straight flank cuts it, so it is an involute too."""
        steep = replace(self.gear, pressure_angle_deg=self.chamfer_angle_deg)
        return _involute_at_rad(steep, diameter_mm) - _involute_at_rad(steep, start_diameter_mm)

    def normal_thickness_mm(self, diameter_mm: Floats | float, half_angle_rad: Floats) -> Floats:
        """Return the arc across a tooth that covers twice this angle, square to the helix at this diameter."""
        lead_tangent = math.tan(math.radians(self.gear.helix_angle_deg)) / self.gear.reference_diameter_mm
        return np.asarray(diameter_mm * half_angle_rad / np.hypot(1, lead_tangent * diameter_mm))

    def flank_thickness_mm(self, diameter_mm: float) -> float:
        return float(self.normal_thickness_mm(diameter_mm, self.flank_rad(diameter_mm)))


def _involute_at_rad(gear: Gear, diameter_mm: Floats | float) -> Floats:
    """Return the involute function of the pressure angle at a diameter, or 0 inside the base circle."""
    tangent = np.sqrt(np.maximum((diameter_mm / (2 * gear.base_radius_mm)) ** 2 - 1, 0))
    return np.asarray(tangent - np.arctan(tangent))
