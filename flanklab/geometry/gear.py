"""One external involute gear."""

import math
from dataclasses import dataclass
from functools import cached_property


def involute(angle_rad: float) -> float:
    """Return the involute function, inv α = tan α − α."""
    return math.tan(angle_rad) - angle_rad


def inverse_involute(value: float) -> float:
    """Find the angle whose involute function is `value`, by Newton's method from above, which cannot overshoot."""
    angle_rad = min((3 * value) ** (1 / 3), math.atan(value + math.pi / 2))
    for _ in range(50):
        step_rad = (involute(angle_rad) - value) / math.tan(angle_rad) ** 2
        angle_rad -= step_rad
        if abs(step_rad) < 1e-14:
            break
    return angle_rad


@dataclass(frozen=True)
class Gear:
    """An involute gear, with normal module and normal pressure angle. A positive helix angle is right-handed."""

    teeth: int
    module_mm: float
    pressure_angle_deg: float
    helix_angle_deg: float
    face_width_mm: float
    profile_shift: float = 0.0
    # Where the involute ends: the tip, or the start of its chamfer. None is a standard addendum.
    tip_form_diameter_mm: float | None = None

    @cached_property
    def reference_diameter_mm(self) -> float:
        return self.teeth * self.module_mm / math.cos(math.radians(self.helix_angle_deg))

    @cached_property
    def transverse_pressure_angle_rad(self) -> float:
        return math.atan(math.tan(math.radians(self.pressure_angle_deg)) / math.cos(math.radians(self.helix_angle_deg)))

    @cached_property
    def base_radius_mm(self) -> float:
        return self.reference_diameter_mm / 2 * math.cos(self.transverse_pressure_angle_rad)

    @property
    def base_pitch_mm(self) -> float:
        return 2 * math.pi * self.base_radius_mm / self.teeth

    @property
    def base_helix_tangent(self) -> float:
        """Return tan βb, which is the roll length that a contact line gains per mm of face width."""
        return math.tan(math.radians(self.helix_angle_deg)) * math.cos(self.transverse_pressure_angle_rad)

    @property
    def base_helix_angle_rad(self) -> float:
        return math.atan(self.base_helix_tangent)

    @property
    def virtual_teeth(self) -> float:
        """Return z / (cos²βb cos β), the teeth of the spur gear whose flank curves like this normal section."""
        return self.teeth / (math.cos(self.base_helix_angle_rad) ** 2 * math.cos(math.radians(self.helix_angle_deg)))

    @property
    def base_half_thickness_rad(self) -> float:
        """Return half the angle that a tooth covers on the base circle."""
        shift = 2 * self.profile_shift * math.tan(math.radians(self.pressure_angle_deg))
        return (math.pi / 2 + shift) / self.teeth + involute(self.transverse_pressure_angle_rad)

    @property
    def standard_tip_diameter_mm(self) -> float:
        return self.reference_diameter_mm + 2 * self.module_mm * (1 + self.profile_shift)

    @cached_property
    def tip_roll_mm(self) -> float:
        return self.roll_mm(self.tip_form_diameter_mm or self.standard_tip_diameter_mm)

    @cached_property
    def rack_start_roll_mm(self) -> float:
        """Return the roll length at which contact with a standard rack starts, or at which its undercut ends."""
        alpha_rad, radius_mm = self.transverse_pressure_angle_rad, self.reference_diameter_mm / 2
        depth_mm = (1 - self.profile_shift) * self.module_mm
        roll_mm = radius_mm * math.sin(alpha_rad) - depth_mm / math.sin(alpha_rad)
        if roll_mm >= 0:
            return roll_mm
        # Bisect for the point at which the path of the rack's corner crosses the involute.
        cut_mm, whole_mm, up_mm = 0.0, -roll_mm, radius_mm - depth_mm
        for _ in range(50):
            roll_mm = (cut_mm + whole_mm) / 2
            across_mm = -math.sqrt(max(roll_mm**2 + self.base_radius_mm**2 - up_mm**2, 0))
            corner_rad = math.atan2(across_mm, up_mm) - (across_mm - depth_mm * math.tan(alpha_rad)) / radius_mm
            flank_rad = involute(alpha_rad) - involute(math.atan(roll_mm / self.base_radius_mm))
            cut_mm, whole_mm = (roll_mm, whole_mm) if corner_rad < flank_rad else (cut_mm, roll_mm)
        return roll_mm

    def roll_mm(self, diameter_mm: float) -> float:
        """Return the roll length at a diameter, or 0 inside the base circle."""
        return math.sqrt(max(diameter_mm**2 / 4 - self.base_radius_mm**2, 0.0))

    def diameter_mm(self, roll_mm: float) -> float:
        return 2 * math.hypot(roll_mm, self.base_radius_mm)
