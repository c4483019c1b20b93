"""One pair at many profile shifts at once: what the limit diagram draws and its solver searches."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from flanklab.geometry.cut_gear import CutGear
from flanklab.geometry.gear import involute
from flanklab.geometry.rack import form_slope_rad, root_form_roll_mm, trochoid, undercut_free_shift
from flanklab.schema import Floats

_ROOT_POINTS = 48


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
        tool = self.cut.tool_as_fed
        rolls_mm = [root_form_roll_mm(replace(self.cut.gear, profile_shift=shift), tool) for shift in shifts]
        return np.asarray(np.array(rolls_mm)[places]).reshape(self.shift.shape)

    @property
    def least_shift(self) -> float:
        """Return the least profile shift without undercut."""
        return undercut_free_shift(self.cut.gear, self.cut.tool_as_fed)

    @property
    def is_undercut(self) -> NDArray[np.bool_]:
        return self.shift < self.least_shift

    def root_curve(self) -> tuple[Floats, Floats]:
        """Return the root's radii, and its angles from the involute's foot toward the gap, along a last axis."""
        shifts, places = np.unique(self.shift, return_inverse=True)
        tool, curves = self.cut.tool_as_fed, []
        for gear in (replace(self.cut.gear, profile_shift=shift) for shift in shifts):
            slope_rad = np.geomspace(form_slope_rad(gear, tool), math.pi / 2, _ROOT_POINTS)
            radius_mm, angle_rad = trochoid(gear, tool, slope_rad)
            curves.append((radius_mm, angle_rad - gear.base_half_thickness_rad))
        radius_mm, angle_rad = np.moveaxis(np.array(curves)[places.reshape(self.shift.shape)], -2, 0)
        return radius_mm, angle_rad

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
        """Return the roll length at which the other gear's tip crosses the line of action."""
        return self.line_of_action_mm - self.gears[1 - side].tip_roll_mm

    def active_start_roll_mm(self, side: int) -> Floats:
        """Return the roll length at which contact starts. That is later where undercut has taken the involute."""
        gear, start_mm = self.gears[side], self.start_roll_mm(side)
        return np.where(gear.is_undercut, np.maximum(start_mm, gear.root_form_roll_mm), start_mm)

    def active_end_roll_mm(self, side: int) -> Floats:
        return self.line_of_action_mm - self.active_start_roll_mm(1 - side)

    def root_room_mm(self, side: int) -> Floats:
        """Return the least arc between this gear's root and the path of the other's tip corner, or infinity."""
        gear, mate = self.gears[side], self.gears[1 - side]
        radius_mm, root_rad = gear.root_curve()
        ratio, bases_mm = mate.cut.gear.teeth / gear.cut.gear.teeth, sum(g.cut.gear.base_radius_mm for g in self.gears)
        tangents = self.line_of_action_mm / bases_mm, mate.tip_roll_mm / mate.cut.gear.base_radius_mm
        working_rad, tip_rad = (np.asarray(tangent - np.arctan(tangent))[..., None] for tangent in tangents)
        centres_mm, tip_mm = self.centre_distance_mm[..., None], np.asarray(mate.tip_form_diameter_mm)[..., None] / 2
        # The corner is at each radius twice, at these angles from the line of centres, to either side of it.
        cosine = (centres_mm**2 + tip_mm**2 - radius_mm**2) / (2 * centres_mm * tip_mm)
        about_mate_rad = np.arccos(np.clip(cosine, -1, 1))
        about_gear_rad = np.arctan2(tip_mm * np.sin(about_mate_rad), centres_mm - tip_mm * cosine)
        corner_rad = ratio * (tip_rad - working_rad) - working_rad - np.abs(about_gear_rad - ratio * about_mate_rad)
        return np.asarray(np.where(cosine > 1, np.inf, (corner_rad - root_rad) * radius_mm).min(axis=-1))

    def tip_clearance_mm(self, side: int) -> Floats:
        return self.centre_distance_mm - (self.gears[side].tip_diameter_mm + self.gears[1 - side].root_diameter_mm) / 2

    @property
    def transverse_contact_ratio(self) -> Floats:
        return (self.active_end_roll_mm(0) - self.active_start_roll_mm(0)) / self.gears[0].cut.gear.base_pitch_mm

    @property
    def tip_to_tip_contact_ratio(self) -> Floats:
        """Return εα as if no undercut shortened it. It is smooth in the shifts, and quickly computed."""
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
