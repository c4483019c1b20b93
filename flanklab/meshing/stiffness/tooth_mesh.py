"""Triangles for one tooth on a disc with a bore. Lengths are in modules."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from flanklab.meshing.stiffness.tooth import Tooth, cartesian
from flanklab.meshing.stiffness.triangulation import (
    SizeField,
    Triangulation,
    arc_lengths,
    divide,
    points_along,
    triangulate,
)
from flanklab.schema import Floats, Integers

_FLANK_SIZE = 0.025
_CORNER_SIZE = 0.002
_FILLET_SIZE = 0.05
_BORE_SIDES = 72
_DISC_SIZE_PER_RADIUS = 0.12
_GROWTH = 0.25
# A strip near the involute's start reaches on into the root.
_LOADED_ROOT_LENGTH = 0.25
_MIRROR = np.array([-1.0, 1.0])


@dataclass(frozen=True)
class ToothMesh:
    """A tooth's triangles. The anchor is where its middle meets the root circle, and the second loop is the bore."""

    triangulation: Triangulation
    loaded_vertices: Integers  # These run up the side with x > 0, to the tip's corner.


def mesh_tooth(tooth: Tooth, refinement: float = 1.0) -> ToothMesh:
    """Divide the tooth and its disc into graded triangles. `refinement` divides every element's size."""
    root, flank = tooth.side()
    side = np.vstack([root[:-1], flank])
    lengths = arc_lengths(side)
    root_length = lengths[len(root) - 1]
    start = max(root_length - _LOADED_ROOT_LENGTH, root_length / 4)
    joint = points_along(side, np.array([start]))
    below, loaded = np.vstack([side[lengths < start], joint]), np.vstack([joint, side[lengths > start]])
    size_at = _size_field(tooth, root, loaded, refinement)

    corner_rad, foot_rad = math.atan2(*side[-1]), math.atan2(*side[0])
    curves = [
        loaded,
        cartesian(tooth.tip_radius, np.linspace(corner_rad, -corner_rad, 60)),
        side[::-1] * _MIRROR,
        cartesian(tooth.root_radius, _round_the_disc_rad(foot_rad)),
        below,
    ]
    parts = [divide(curve, size_at) for curve in curves]
    anchor = np.array([0.0, tooth.root_radius])
    triangulation = triangulate([np.vstack(parts), _bore(tooth, refinement)], size_at, anchor)
    corner = np.flatnonzero((triangulation.points == parts[1][0]).all(axis=1))[0]
    return ToothMesh(triangulation, np.arange(corner + 1))


def _round_the_disc_rad(foot_rad: float) -> Floats:
    """Return angles round the disc from foot to foot of the tooth, crowded at both, where elements are small."""
    half_rad = np.geomspace(foot_rad, math.pi, 400)
    return np.concatenate([-half_rad, half_rad[-2::-1]])


def _bore(tooth: Tooth, refinement: float) -> Floats:
    """Return the bore as a polygon that has the circle's area."""
    sides = round(_BORE_SIDES * refinement)
    step_rad = 2 * math.pi / sides
    radius = tooth.bore_per_root_diameter * tooth.root_radius * math.sqrt(step_rad / math.sin(step_rad))
    return cartesian(radius, np.linspace(0, 2 * math.pi, sides, endpoint=False))


def _size_field(tooth: Tooth, root: Floats, loaded: Floats, refinement: float) -> SizeField:
    near_flank = cKDTree(points_along(loaded, np.linspace(0, arc_lengths(loaded)[-1], 300)))
    near_fillets = cKDTree(np.vstack([root[::3], root[::3] * _MIRROR]))
    bore_radius = tooth.bore_per_root_diameter * tooth.root_radius
    largest = min(_DISC_SIZE_PER_RADIUS * tooth.root_radius, (tooth.root_radius - bore_radius) / 3)

    def size_at(points: Floats) -> Floats:
        sizes = [
            _FLANK_SIZE + _GROWTH * near_flank.query(points)[0],
            _CORNER_SIZE + _GROWTH * np.hypot(*(points - loaded[-1]).T),
            _FILLET_SIZE + _GROWTH * near_fillets.query(points)[0],
            2 * math.pi * bore_radius / _BORE_SIDES + _GROWTH * np.abs(np.hypot(*points.T) - bore_radius),
        ]
        return np.asarray(np.minimum(np.min(sizes, axis=0), largest) / refinement)

    return size_at
