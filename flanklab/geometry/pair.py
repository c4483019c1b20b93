"""Two gears in mesh. Positions on the line of action are roll lengths of the first."""

import math
from dataclasses import dataclass

from flanklab.geometry.gear import Gear, inverse_involute, involute


@dataclass(frozen=True)
class Pair:
    gear: Gear
    mate: Gear
    centre_distance_mm: float

    @property
    def working_pressure_angle_rad(self) -> float:
        return math.acos((self.gear.base_radius_mm + self.mate.base_radius_mm) / self.centre_distance_mm)

    @property
    def line_of_action_mm(self) -> float:
        """Return the distance between the points at which the line of action touches the two base circles."""
        return self.centre_distance_mm * math.sin(self.working_pressure_angle_rad)

    @property
    def pitch_point_roll_mm(self) -> float:
        return self.gear.base_radius_mm * math.tan(self.working_pressure_angle_rad)

    @property
    def start_roll_mm(self) -> float:
        """Return the roll length at which contact starts, where the mate's tip meets the gear."""
        return self.line_of_action_mm - self.mate.tip_roll_mm

    @property
    def transverse_contact_ratio(self) -> float:
        return (self.gear.tip_roll_mm - self.start_roll_mm) / self.gear.base_pitch_mm

    @property
    def overlap_ratio(self) -> float:
        face_width_mm = min(self.gear.face_width_mm, self.mate.face_width_mm)
        return face_width_mm * abs(self.gear.base_helix_tangent) / self.gear.base_pitch_mm

    @property
    def interferes(self) -> bool:
        """Say whether a tip reaches inside the other gear's base circle, where that gear has no involute."""
        return self.start_roll_mm <= 0 or self.gear.tip_roll_mm >= self.line_of_action_mm

    @property
    def tight_shift_sum(self) -> float:
        """Return the sum of profile shifts that leaves no backlash at this centre distance."""
        gained = involute(self.working_pressure_angle_rad) - involute(self.gear.transverse_pressure_angle_rad)
        return gained * (self.gear.teeth + self.mate.teeth) / (2 * math.tan(math.radians(self.gear.pressure_angle_deg)))

    @property
    def normal_backlash_mm(self) -> float:
        """Return the normal backlash between teeth that are not thinned. It is negative where they jam."""
        spare_shift = self.tight_shift_sum - self.gear.profile_shift - self.mate.profile_shift
        return 2 * spare_shift * self.gear.module_mm * math.sin(math.radians(self.gear.pressure_angle_deg))

    @property
    def contact_length_range_mm(self) -> tuple[float, float]:
        """Return the least and the greatest total length of the contact lines over a pitch."""
        transverse, overlap = self.transverse_contact_ratio, self.overlap_ratio
        line_mm = min(self.gear.face_width_mm, self.mate.face_width_mm) / math.cos(self.gear.base_helix_angle_rad)
        if overlap < 1e-9:
            return line_mm * math.floor(transverse + 1e-9), line_mm * math.ceil(transverse - 1e-9)
        # Whole pitches either way hold a constant length. Only the corner that both remainders share varies.
        along, across = transverse % 1, overlap % 1
        constant = transverse - along * across / overlap
        least, most = max(along + across - 1, 0), min(along, across)
        return line_mm * (constant + least / overlap), line_mm * (constant + most / overlap)


def tight_centre_distance_mm(gear: Gear, mate: Gear) -> float | None:
    """Return the centre distance without backlash, or None where the teeth are too thin to have one."""
    shift = 2 * (gear.profile_shift + mate.profile_shift) * math.tan(math.radians(gear.pressure_angle_deg))
    working_involute = involute(gear.transverse_pressure_angle_rad) + shift / (gear.teeth + mate.teeth)
    if working_involute <= 0:
        return None
    return (gear.base_radius_mm + mate.base_radius_mm) / math.cos(inverse_involute(working_involute))
