"""Probed points held against the nominal flank: their distance along its normal, wherever each one really is."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.grid import FlankPoints, Places
from flanklab.geometry.bevel.settings import BevelSettings, Side
from flanklab.schema import Floats

# Each round divides the error by the ratio of the flank's radius of curvature to the stylus's.
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class ProbedFlank:
    """One probed flank. Arrays are rows × columns, with NaN where there is no point, or no flank beneath it."""

    grid: FlankPoints
    # The nominal flank is turned by this about the axis, which leaves half of the points on either side of it.
    turn_rad: float
    deviation_um: Floats
    # From the grid's place to the point of contact: along the pitch cone, and up from it, on the last axis.
    shift_mm: Floats

    @property
    def lift_mm(self) -> float:
        """Estimate how far out along the normal the points lie, from their shifts off the grid alone."""
        normals = self.grid.cone_normals[..., ::2]
        return float(np.nanmedian((self.shift_mm * normals).sum(axis=-1) / np.square(normals).sum(axis=-1)))

    def is_off_its_place(self, lift_mm: float = 0) -> NDArray[np.bool_]:
        """Say whether each point is nearer to a neighbour's place than to its own, once `lift_mm` is taken off."""
        places = self.grid.places
        steps_mm = np.stack([np.gradient(places.along_mm, axis=1), np.gradient(places.height_mm, axis=0)], axis=-1)
        shift_mm = self.shift_mm - lift_mm * self.grid.cone_normals[..., ::2]
        return np.asarray((np.abs(shift_mm) > steps_mm / 2).any(axis=-1))


def probed_flank(
    settings: BevelSettings, side: Side, grid: FlankPoints, centres_mm: Floats, stylus_radius_mm: float
) -> ProbedFlank | None:
    """Turn the nominal flank onto stylus centres (rows × columns × 3). Returns None if it lies beneath none."""
    known = np.isfinite(centres_mm).all(axis=-1) & np.isfinite(grid.angle_rad)
    if not known.any():
        return None
    centres_mm, normals, mm_per_rad = centres_mm[known], grid.normals[known], grid.um_per_rad[known] / 1000
    turns = _in_plane(centres_mm) / _in_plane(grid.points_mm[known] + stylus_radius_mm * normals)
    # The median is taken about the turns' mean direction, since the turn may be half a circle.
    turn_rad = float(np.angle(turns.sum()) + np.median(np.angle(turns * turns.sum().conjugate())))
    distance_mm = np.zeros(len(centres_mm))
    for _ in range(_ROUNDS):
        turned = _in_plane(centres_mm) * np.exp(-1j * turn_rad)
        turned_mm = np.column_stack([turned.real, turned.imag, centres_mm[:, 2]])
        feet_mm = turned_mm - (stylus_radius_mm + np.nan_to_num(distance_mm))[:, None] * normals
        beneath = kinematic_flank(settings, side, _places_of(feet_mm, grid.places.pitch_angle_rad))
        distance_mm = ((turned_mm - beneath.points_mm) * beneath.normals).sum(axis=-1) - stylus_radius_mm
        if np.isnan(distance_mm).all():
            return None
        normals = np.where(np.isnan(beneath.normals), normals, beneath.normals)
        step_rad = float(np.nanmedian(distance_mm / mm_per_rad))
        turn_rad, distance_mm = turn_rad + step_rad, distance_mm - step_rad * mm_per_rad

    deviation_um, shift_mm = np.full(known.shape, np.nan), np.full((*known.shape, 2), np.nan)
    deviation_um[known] = 1000 * distance_mm
    contact = _places_of(turned_mm - stylus_radius_mm * normals, grid.places.pitch_angle_rad)
    shift_mm[known, 0] = contact.along_mm - grid.places.along_mm[known]
    shift_mm[known, 1] = contact.height_mm - grid.places.height_mm[known]
    return ProbedFlank(grid, turn_rad, deviation_um, shift_mm)


def stock_mm(convex: ProbedFlank, concave: ProbedFlank, teeth: int) -> float:
    """Return the excess stock on each flank, from the slot's width. The flanks may be those of different slots."""
    pitch_rad = 2 * np.pi / teeth
    between_rad = (convex.turn_rad - concave.turn_rad + pitch_rad / 2) % pitch_rad - pitch_rad / 2
    convex_rad_per_mm, concave_rad_per_mm = (1000 / np.nanmedian(each.grid.um_per_rad) for each in (convex, concave))
    return float(between_rad / (convex_rad_per_mm - concave_rad_per_mm))


def _in_plane(points_mm: Floats) -> np.ndarray:
    return points_mm[:, 0] + 1j * points_mm[:, 1]


def _places_of(points_mm: Floats, pitch_angle_rad: float) -> Places:
    on_cone_mm = (points_mm[:, 2] + 1j * np.abs(_in_plane(points_mm))) * np.exp(-1j * pitch_angle_rad)
    return Places(on_cone_mm.real, on_cone_mm.imag, pitch_angle_rad)
