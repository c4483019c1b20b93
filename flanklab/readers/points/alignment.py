"""How the gear is turned about z, and how thick its teeth are. Nothing else is ever fitted."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.model.part import Part
from flanklab.readers.points.helicoid import SIDES, Unwound, band_mm, nominal_thickness_mm, wrapped
from flanklab.readers.points.zones import Mask
from flanklab.schema import Floats, Integers

_BINS = 128


@dataclass(frozen=True)
class Alignment:
    """The foot of some tooth's flank, for each side that has points."""

    feet_mm: dict[int, float]
    gear: Gear

    @property
    def excess_thickness_mm(self) -> float:
        """Return how much too thick a tooth is on the base circle, or zero where one side alone was measured."""
        if len(self.feet_mm) < 2:
            return 0.0
        excess_mm = self.feet_mm[1] - self.feet_mm[-1] - nominal_thickness_mm(self.gear)
        return math.remainder(excess_mm, self.gear.base_pitch_mm)

    @property
    def half_thickness_mm(self) -> float:
        return (nominal_thickness_mm(self.gear) + self.excess_thickness_mm) / 2

    @property
    def middle_mm(self) -> float:
        side, foot_mm = next(iter(self.feet_mm.items()))
        return foot_mm - side * self.half_thickness_mm

    def distance_mm(self, points: Unwound, side: int) -> Floats:
        """Return each point's distance from the nearest flank of one side, along the line of action."""
        foot_mm = self.middle_mm + side * self.half_thickness_mm
        return np.abs(wrapped(points.foot_mm(side) - foot_mm, self.gear.base_pitch_mm))

    def off_mid_gap_mm(self, points: Unwound) -> Floats:
        pitch_mm = self.gear.base_pitch_mm
        return wrapped(points.arc_mm - self.middle_mm - pitch_mm / 2, pitch_mm)

    def explains(self, points: Unwound, within_mm: float) -> Mask:
        nearest_mm: Floats = np.min([self.distance_mm(points, side) for side in self.feet_mm], axis=0)
        return nearest_mm < within_mm


def evenly_spread(xyz_mm: Floats, cell_mm: float, most: int) -> Integers:
    """Choose one point for each small cube, so that a dense scan does not outvote the lone probes."""
    keys = np.zeros(len(xyz_mm), np.int64)
    for column in xyz_mm.T:
        keys = keys * 1_000_003 + np.floor(column / cell_mm).astype(np.int64)
    entering = np.flatnonzero(np.diff(keys, prepend=keys[0] - 1))
    chosen = np.sort(entering[np.unique(keys[entering], return_index=True)[1]])
    return chosen if len(chosen) <= most else np.sort(np.random.default_rng(0).choice(chosen, most, replace=False))


def clear_of_ends(points: Unwound) -> Mask:
    """Tell which points lie at a radius where there is neither fillet nor chamfer."""
    start_mm, end_mm = points.gear.rack_start_roll_mm, points.gear.tip_roll_mm
    share = (points.roll_mm - start_mm) / (end_mm - start_mm)
    return (share > 0.08) & (share < 0.88)


def thickness_limits_mm(part: Part) -> tuple[float, float]:
    """Return the believable excess thickness, from a generous backlash allowance to a generous grinding stock."""
    module_mm, shift_mm = part.module_mm, 0.0
    if part.profile_shift is None and part.tip_diameter_mm:
        raised_mm = part.tip_diameter_mm - part.gear.standard_tip_diameter_mm
        shift_mm = raised_mm * math.sin(math.radians(part.pressure_angle_deg))
    thin_mm, thick_mm = min(0.5 * module_mm, 0.45 + 0.08 * module_mm), min(0.3 * module_mm, 0.3 + 0.06 * module_mm)
    return min(shift_mm, 0) - thin_mm, max(shift_mm, 0) + thick_mm


def aligned(points: Unwound, within_mm: float, limits_mm: tuple[float, float] = (-math.inf, math.inf)) -> Alignment:
    """Find the feet that have the most points within reach, with the teeth's excess thickness inside the limits."""
    gear, pitch_mm = points.gear, points.gear.base_pitch_mm
    bin_mm = pitch_mm / _BINS
    left, right = (np.rint(points.foot_mm(side) / bin_mm).astype(np.intp) % _BINS for side in SIDES)
    counts = np.bincount(left * _BINS + right, minlength=_BINS**2).reshape(_BINS, _BINS)
    places_mm = np.arange(_BINS) * bin_mm
    apart_mm = places_mm - places_mm[:, None]
    # Near points count a little more, which puts the peak in the middle of a cluster.
    reach = np.abs(wrapped(apart_mm, pitch_mm)) / max(within_mm, 1.5 * bin_mm)
    window = np.where(reach <= 1, 1 - 0.1 * reach, 0)
    by_left, by_right = window @ counts.sum(axis=1), window @ counts.sum(axis=0)
    scores = by_left[:, None] + by_right - window @ counts @ window
    excess_mm = wrapped(apart_mm - nominal_thickness_mm(gear), pitch_mm)
    # A ball's centres in the gaps could pass for a flank, so they count for the reading that has them in mid-gap.
    by_arc = window @ np.bincount(np.rint(points.arc_mm / bin_mm).astype(np.intp) % _BINS, minlength=_BINS)
    mid_gap_mm = places_mm[:, None] + (nominal_thickness_mm(gear) + excess_mm + pitch_mm) / 2
    scores += 0.8 * np.minimum(by_arc, gear.teeth)[np.rint(mid_gap_mm / bin_mm).astype(np.intp) % _BINS]
    scores[(excess_mm < limits_mm[0]) | (excess_mm > limits_mm[1])] = -1
    best = np.unravel_index(scores.argmax(), scores.shape)
    both = Alignment(
        {side: _refined_foot_mm(points, side, places_mm[at], within_mm) for side, at in zip(SIDES, best, strict=True)},
        gear,
    )
    singly = (Alignment({side: both.feet_mm[side]}, gear) for side in SIDES)
    return max((*singly, both), key=lambda each: each.explains(points, within_mm).sum())


def _refined_foot_mm(points: Unwound, side: int, foot_mm: float, within_mm: float) -> float:
    off_mm = wrapped(points.foot_mm(side) - foot_mm, points.gear.base_pitch_mm)
    near_mm = off_mm[np.abs(off_mm) < 1.5 * within_mm]
    return float(foot_mm + (np.median(near_mm) if len(near_mm) else 0))


def with_sides_swapped(alignment: Alignment, points: Unwound) -> Alignment | None:
    """Return the reading that takes teeth for gaps, if it fits as well. It does where all points lie on one circle."""
    within_mm, feet_mm = band_mm(points.gear), {}
    for side in alignment.feet_mm:
        own_mm = points.foot_mm(-side)[alignment.distance_mm(points, side) < within_mm]
        if len(own_mm):
            turns = np.exp(2j * np.pi * own_mm / points.gear.base_pitch_mm).mean()
            feet_mm[-side] = float(np.angle(turns)) / (2 * np.pi) * points.gear.base_pitch_mm
    if not feet_mm:
        return None
    swapped = Alignment(feet_mm, points.gear)
    lost = alignment.explains(points, within_mm).sum() - swapped.explains(points, within_mm).sum()
    return swapped if lost < 2 else None
