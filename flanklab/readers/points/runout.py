"""Runout, from the centres of a ball that sits in the gaps."""

import numpy as np

from flanklab.model.part import Part
from flanklab.readers.points.alignment import Alignment, clear_of_ends
from flanklab.readers.points.helicoid import Unwound, band_mm, base_helix_cosine, nominal_thickness_mm, wrapped
from flanklab.readers.points.pitch import at_commonest_place, mean_by_tooth
from flanklab.readers.points.placing import Placed
from flanklab.readers.points.zones import Mask
from flanklab.schema import Floats, Integers

_MOST_PER_GAP = 10
_FEWEST_GAPS = 3


def balls_alone(points: Unwound) -> Alignment | None:
    """Align the gear if the file holds nothing but a ball of the stylus's size, seated in one gap after another."""
    gear, pitch_mm = points.gear, points.gear.base_pitch_mm
    if not points.stylus_radius_mm or len(points.arc_mm) > _MOST_PER_GAP * gear.teeth:
        return None
    mid_gap_mm = float(np.angle(np.exp(2j * np.pi * points.arc_mm / pitch_mm).mean())) / (2 * np.pi) * pitch_mm
    off_mm = wrapped(points.arc_mm - mid_gap_mm, pitch_mm)
    half_thickness_mm = pitch_mm / 2 + float(np.median(points.lean_mm))
    excess = (2 * half_thickness_mm - nominal_thickness_mm(gear)) / gear.module_mm
    if not (-0.25 < excess < 0.1 and np.abs(off_mm).max() < 2 * band_mm(gear) and clear_of_ends(points).all()):
        return None
    # Probes on the two flanks of a gap that the stylus nearly fills lie side by side.
    gaps = np.rint((points.arc_mm - mid_gap_mm) / pitch_mm).astype(np.intp) % gear.teeth
    if np.median(np.abs(off_mm - mean_by_tooth(gaps, off_mm, gear.teeth)[gaps])) > 0.005:
        return None
    return Alignment({side: mid_gap_mm - pitch_mm / 2 + side * half_thickness_mm for side in (-1, 1)}, gear)


def seated_in_mid_gap(points: Unwound, places: Placed, alignment: Alignment) -> Mask:
    """Mark the points in mid-gap, where a ball that reaches both flanks would touch them clear of root and tip."""
    gear = points.gear
    roll_mm = places.roll_mm - places.deviation_um / 1000 * base_helix_cosine(gear) ** 2
    share = (roll_mm - gear.rack_start_roll_mm) / (gear.tip_roll_mm - gear.rack_start_roll_mm)
    return (np.abs(alignment.off_mid_gap_mm(points)) < band_mm(gear)) & (share > 0.15) & (share < 0.95)


def larger_balls(in_mid_gap: Mask, places: Placed, part: Part) -> Mask:
    """Mark the points in mid-gap that are too far from the flanks to have been the stylus on one."""
    clear = in_mid_gap & (places.deviation_um > 1000 * band_mm(part.gear))
    counts = np.bincount(places.gap(part.teeth)[clear], minlength=1)
    return clear & bool(np.count_nonzero(counts) >= _FEWEST_GAPS and counts.max() <= _MOST_PER_GAP)


def stylus_as_ball(lone_in_mid_gap: Mask, points: Unwound, places: Placed, alignment: Alignment) -> Mask:
    """Mark lone points that touch both flanks at once, unlike the probes of a stylus that nearly fills the gap."""
    teeth, gaps = points.gear.teeth, places.gap(points.gear.teeth)[lone_in_mid_gap]
    if not points.stylus_radius_mm or len(np.unique(gaps)) < _FEWEST_GAPS:
        return np.zeros_like(lone_in_mid_gap)
    off_mm = alignment.off_mid_gap_mm(points)[lone_in_mid_gap]
    side_by_side = np.median(np.abs(off_mm - mean_by_tooth(gaps, off_mm, teeth)[gaps])) > 0.005
    to_one_side = abs(off_mm.mean()) > 0.2 * band_mm(points.gear)
    return lone_in_mid_gap & (not side_by_side and not to_one_side)


def runout_of(balls: Integers, gaps: Integers, points: Unwound, part: Part) -> tuple[Floats | None, Integers]:
    """Return each ball's radius less the mean, and the points that gave it: those of one ball, in one plane."""
    if not len(balls):
        return None, balls
    # Only the plane tells them apart. A choice by radius would drop the very gap that is at fault.
    planes = (points.height_mm[balls, None] - part.face_width_mm / 2) / (0.1 * part.face_width_mm)
    balls = balls[at_commonest_place(gaps[balls], planes)]
    radius_mm = mean_by_tooth(gaps[balls], points.radius_mm[balls], part.teeth)
    if np.isfinite(radius_mm).sum() < 2:
        return None, balls[:0]
    return 1000 * (radius_mm - np.nanmean(radius_mm)), balls
