"""Where a scan leaves the flank. Within the evaluation range, and where material stands out, nothing is cut."""

import math

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.readers.points.zones import Mask, Zone
from flanklab.schema import Floats

# A chamfer falls away from the flank by 15° or more, and a relief by a degree or two.
_CHAMFER_UM_PER_MM = 1000 * math.tan(math.radians(8))
_LEAST_CHAMFER_UM = 5.0
_STILL_FLANK_UM = 3.0


def profile_samples_on_flank(roll_mm: Floats, deviation_um: Floats, zone: Zone, gear: Gear) -> tuple[Mask, bool]:
    """Tell which of the rising samples to keep, and whether the top land was met within the evaluation range."""
    land = _top_land(roll_mm, deviation_um, gear)
    kept = _within_flank(roll_mm, deviation_um, zone) & ~land
    # A step of roll length covers only this much of the surface.
    steep_um_per_mm = _CHAMFER_UM_PER_MM * gear.tip_roll_mm / gear.base_radius_mm
    kept[kept] = ~_chamfer(roll_mm[kept], deviation_um[kept], zone.judged_mm[1], steep_um_per_mm)
    return kept, bool((land & zone.judges(roll_mm)).any())


def helix_samples_on_flank(face_mm: Floats, deviation_um: Floats, zone: Zone) -> Mask:
    kept = _within_flank(face_mm, deviation_um, zone)
    face_mm, deviation_um = face_mm[kept], deviation_um[kept]
    top = _chamfer(face_mm, deviation_um, zone.judged_mm[1], _CHAMFER_UM_PER_MM)
    bottom = _chamfer(-face_mm[::-1], deviation_um[::-1], -zone.judged_mm[0], _CHAMFER_UM_PER_MM)[::-1]
    kept[kept] = ~(top | bottom)
    return kept


def _within_flank(along_mm: Floats, deviation_um: Floats, zone: Zone) -> Mask:
    """Keep the flank's samples, and those beyond its ends that continue it, which the filter and sparse scans need."""
    kept = (along_mm >= zone.flank_mm[0]) & (along_mm <= zone.flank_mm[1])
    if kept.any():
        first, last = np.flatnonzero(kept)[[0, -1]]
        for end, beyond in ((first, np.arange(first)[::-1]), (last, np.arange(last + 1, len(kept)))):
            near = np.abs(along_mm[beyond] - along_mm[end]) < 0.03 * np.ptp(zone.flank_mm)
            near[:1] = True
            level = np.abs(deviation_um[beyond[near]] - deviation_um[end]) < _STILL_FLANK_UM
            # The filter would carry the start of a fillet into the range.
            kept[beyond[near]] = level.all()
    return kept


def _top_land(roll_mm: Floats, deviation_um: Floats, gear: Gear) -> Mask:
    """Mark the outermost samples, where they run across the tooth at one radius."""
    outermost = roll_mm > roll_mm[-1] - 0.04 * gear.module_mm
    level_um = deviation_um[~outermost][-1] if not outermost.all() else deviation_um.max()
    fall_um = np.where(outermost, level_um - deviation_um, 0)
    is_land = outermost.sum() > 1 and np.ptp(deviation_um[outermost]) > 80 * gear.module_mm
    return (fall_um > _LEAST_CHAMFER_UM) & bool(is_land)


def _chamfer(along_mm: Floats, deviation_um: Floats, judged_to_mm: float, steep_um_per_mm: float) -> Mask:
    """Mark the samples past the corner from which the scan falls steeply for good."""
    chamfer = np.zeros(len(along_mm), bool)
    last_judged = int(np.searchsorted(along_mm, judged_to_mm, side="right")) - 1
    if last_judged >= 0:
        corner = last_judged + int((deviation_um + steep_um_per_mm * along_mm)[last_judged:].argmax())
        # The far side of a burr falls steeply too, but only back to the flank.
        fall_um = min(deviation_um[corner], deviation_um[last_judged]) - deviation_um[corner + 1 :]
        chamfer[corner + 1 :] = (fall_um > 0) & (fall_um.max(initial=0) > _LEAST_CHAMFER_UM)
    return chamfer
