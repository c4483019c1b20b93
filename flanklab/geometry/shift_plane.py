"""One pair at many profile shifts at once: what the limit diagram draws and its solver searches."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import involute
from flanklab.geometry.rack import root_form_roll_mm
from flanklab.schema import Floats


@dataclass(frozen=True)
class ShiftedGear:
    """One gear at many profile shifts and tips. Its tool, its thinning and its chamfer's height stay."""

    cut: CutGear
    shift: Floats
    tip_diameter_mm: Floats

    @property
    def tip_form_diameter_mm(self) -> Floats:
        return self.tip_diameter_mm - (self.cut.tip_diameter_mm - self.cut.tip_form_diameter_mm)

    @cached_property
    def tip_roll_mm(self) -> Floats:
        """Return the roll length at which the involute ends, or NaN where that is inside the base circle."""
        radius_mm, base_mm = self.tip_form_diameter_mm / 2, self.cut.gear.base_radius_mm
        return np.sqrt(np.where(radius_mm > base_mm, radius_mm**2 - base_mm**2, np.nan))

    @property
    def root_diameter_mm(self) -> Floats:
        return self.cut.root_diameter_mm + 2 * self.cut.gear.module_mm * (self.shift - self.cut.gear.profile_shift)

    @cached_property
    def root_form_roll_mm(self) -> Floats:
        shifts, places = np.unique(self.shift, return_inverse=True)
        rolls_mm = [root_form_roll_mm(replace(self.cut.gear, profile_shift=shift), self.cut.tool) for shift in shifts]
        return np.asarray(np.array(rolls_mm)[places]).reshape(self.shift.shape)

    @property
    def tip_thickness_mm(self) -> Floats:
        """Return the normal thickness at the tip, with the chamfers taken off."""
        cut, gear = self.cut, self.cut.gear
        extra_shift = self.shift - gear.profile_shift
        gained_rad = 2 * extra_shift * math.tan(math.radians(gear.pressure_angle_deg)) / gear.teeth
        start_mm, tip_mm = self.tip_form_diameter_mm, self.tip_diameter_mm
        return cut.normal_thickness_mm(tip_mm, cut.flank_rad(start_mm) + gained_rad - cut.chamfer_rad(start_mm, tip_mm))


@dataclass(frozen=True)
class Meshes:
    """A `Pair` over arrays, with NaN where a value does not exist. `side` is 0 or 1, for the first or second gear."""

    gears: tuple[ShiftedGear, ShiftedGear]
    centre_distance_mm: Floats

    @cached_property
    def line_of_action_mm(self) -> Floats:
        bases_mm = sum(gear.cut.gear.base_radius_mm for gear in self.gears)
        return np.sqrt(np.maximum(self.centre_distance_mm**2 - bases_mm**2, 0))

    def start_roll_mm(self, side: int) -> Floats:
        return self.line_of_action_mm - self.gears[1 - side].tip_roll_mm

    def tip_clearance_mm(self, side: int) -> Floats:
        return self.centre_distance_mm - (self.gears[side].tip_diameter_mm + self.gears[1 - side].root_diameter_mm) / 2

    @property
    def transverse_contact_ratio(self) -> Floats:
        return (self.gears[0].tip_roll_mm - self.start_roll_mm(0)) / self.gears[0].cut.gear.base_pitch_mm

    @property
    def total_contact_ratio(self) -> Floats:
        gear, width_mm = self.gears[0].cut.gear, min(gear.cut.flank_width_mm for gear in self.gears)
        return self.transverse_contact_ratio + width_mm * abs(gear.base_helix_tangent) / gear.base_pitch_mm

    def sliding(self, side: int, roll_mm: Floats) -> Floats:
        """Return the specific sliding: the sliding speed over the contact point's speed along this gear's flank."""
        ratio = self.gears[side].cut.gear.teeth / self.gears[1 - side].cut.gear.teeth
        on_both = (roll_mm > 0) & (roll_mm < self.line_of_action_mm)
        return 1 - ratio * (self.line_of_action_mm - roll_mm) / np.where(on_both, roll_mm, np.nan)

    @property
    def sliding_imbalance(self) -> Floats:
        """Return a measure that is 0 where both roots slide alike. Unlike their difference, it has no poles."""
        first, second = (
            self.start_roll_mm(side) * gear.tip_roll_mm / gear.cut.gear.base_radius_mm**2
            for side, gear in enumerate(self.gears)
        )
        return first - second


@dataclass(frozen=True)
class ShiftPlane:
    """A pair over the plane of its shifts. The tips move with them, and so does the centre distance."""

    gears: tuple[CutGear, CutGear]
    shorten_tips: bool = False

    @property
    def least_shift_sum(self) -> float:
        """Return the sum of profile shifts at which the working pressure angle falls to zero."""
        gear, teeth = self.gears[0].gear, sum(cut.gear.teeth for cut in self.gears)
        slope = 2 * math.tan(math.radians(gear.pressure_angle_deg))
        return -involute(gear.transverse_pressure_angle_rad) * teeth / slope

    def centre_distance_mm(self, shift_sum: Floats) -> Floats:
        """Return the centre distance without backlash for each sum of shifts, or NaN where there is none."""
        first, second = (cut.gear for cut in self.gears)
        value = involute(first.transverse_pressure_angle_rad) * (1 - shift_sum / self.least_shift_sum)
        value = np.where(value > 1e-12, value, np.nan)
        angle_rad = np.minimum(np.cbrt(3 * value), np.arctan(value + math.pi / 2))
        for _ in range(8):  # Newton's method from above, as in `inverse_involute`.
            tangent = np.tan(angle_rad)
            angle_rad = angle_rad - (tangent - angle_rad - value) / tangent**2
        return np.asarray((first.base_radius_mm + second.base_radius_mm) / np.cos(angle_rad))

    def shortening(self, shift_sum: Floats) -> Floats:
        """Return the tip shortening, in modules, that keeps the tip clearance at this sum of shifts."""
        if not self.shorten_tips:
            return np.zeros_like(shift_sum)
        unshifted_mm = sum(cut.gear.reference_diameter_mm for cut in self.gears) / 2
        return shift_sum - (self.centre_distance_mm(shift_sum) - unshifted_mm) / self.gears[0].gear.module_mm

    def at(self, first_shift: Floats, second_shift: Floats, extra_addendum: Floats | float = 0.0) -> Meshes:
        """Return the pair at these shifts, with both addenda longer by `extra_addendum` modules."""
        own_sum, shift_sum = np.array(sum(cut.gear.profile_shift for cut in self.gears)), first_shift + second_shift
        rise = extra_addendum + self.shortening(own_sum) - self.shortening(shift_sum)
        first, second = (
            ShiftedGear(
                cut, shift, cut.tip_diameter_mm + 2 * cut.gear.module_mm * (shift - cut.gear.profile_shift + rise)
            )
            for cut, shift in zip(self.gears, (first_shift, second_shift), strict=True)
        )
        return Meshes((first, second), self.centre_distance_mm(shift_sum))


def single_mesh(gears: tuple[CutGear, CutGear], centre_distance_mm: float) -> Meshes:
    """Return the pair at its own shifts and at any centre distance, as `Meshes` of one point."""
    first, second = (ShiftedGear(cut, np.array(cut.gear.profile_shift), np.array(cut.tip_diameter_mm)) for cut in gears)
    return Meshes((first, second), np.array(centre_distance_mm))
