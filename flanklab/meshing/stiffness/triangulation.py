"""Graded triangles inside closed curves. Points are rows of x and y."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import Delaunay, cKDTree

from flanklab.errors import InputError
from flanklab.schema import Floats, Integers

# The wanted length of a side at each point. It must stay above 0 everywhere, outside the body too.
SizeField = Callable[[Floats], Floats]

_CLEARANCE_IN_SIZES = 0.6
_MAX_REPAIRS = 12
_SMALLEST_ANGLE_DEG = 0.5


@dataclass(frozen=True)
class Triangulation:
    """Triangles over points. The loops' points come first, in their order, and the anchor follows them."""

    points: Floats
    triangles: Integers
    loops: list[Integers]
    anchor: int


def arc_lengths(curve: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(curve, axis=0).T))])


def points_along(curve: Floats, arcs: Floats) -> Floats:
    lengths = arc_lengths(curve)
    return np.column_stack([np.interp(arcs, lengths, curve[:, 0]), np.interp(arcs, lengths, curve[:, 1])])


def divide(curve: Floats, size_at: SizeField) -> Floats:
    """Place points a local size apart on a densely given curve, without its end, where the next curve starts."""
    lengths = arc_lengths(curve)
    arcs = lengths
    while True:
        density = 1 / size_at(points_along(curve, arcs))
        steps = np.diff(arcs) * (density[1:] + density[:-1]) / 2
        if steps.max() < 0.5:
            break
        arcs = np.union1d(arcs, ((arcs[1:] + arcs[:-1]) / 2)[steps >= 0.5])
    counted = np.concatenate([[0.0], np.cumsum(steps)])
    wanted = np.linspace(0, counted[-1], int(np.ceil(counted[-1])), endpoint=False)
    return points_along(curve, np.interp(wanted, counted, arcs))


def triangulate(loops: list[Floats], size_at: SizeField, anchor: Floats) -> Triangulation:
    """Fill the first loop, less the holes that the others enclose. `anchor` is an inner point that becomes a vertex."""
    inner = _inner_points(loops, size_at, anchor)
    for _ in range(_MAX_REPAIRS):
        points = np.vstack([*loops, anchor, inner])
        ends = np.cumsum([len(loop) for loop in loops])
        indices = np.split(np.arange(ends[-1]), ends[:-1])
        triangles = _delaunay(points - anchor)
        sides = _side_keys(triangles, np.roll(triangles, 1, axis=1), len(points))
        missing = [~np.isin(_side_keys(loop, np.roll(loop, -1), len(points)), sides) for loop in indices]
        if not any(lost.any() for lost in missing):
            # Only a triangle with all its corners on the boundary can lie outside.
            doubtful = (triangles < ends[-1]).all(axis=1)
            keep = ~doubtful
            keep[doubtful] = _inside(points[triangles[doubtful]].mean(axis=1), loops)
            # A sliver raises no error in the solver, but spoils its result.
            if smallest_angle_deg(points, triangles[keep]) < _SMALLEST_ANGLE_DEG:
                break
            return Triangulation(points, triangles[keep], indices, int(ends[-1]))
        loops = [_halve_sides(loop, lost) for loop, lost in zip(loops, missing, strict=True)]
    raise InputError("this tooth is too thin to be divided into finite elements")


def smallest_angle_deg(points: Floats, triangles: Integers) -> float:
    corners = (points[:, 0] + 1j * points[:, 1])[triangles]
    sides = np.roll(corners, 1, axis=1) - corners
    return float(np.abs(np.angle(-sides / np.roll(sides, 1, axis=1), deg=True)).min())


def _delaunay(points: Floats) -> Integers:
    """Triangulate inside a frame, since boundary points in a line on the convex hull would give flat triangles."""
    low, high = points.min(axis=0), points.max(axis=0)
    frame = (low + high) / 2 + 0.75 * (high - low).max() * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    triangles = Delaunay(np.vstack([points, frame])).simplices
    return np.asarray(triangles[(triangles < len(points)).all(axis=1)], dtype=np.intp)


def _side_keys(starts: Integers, ends: Integers, points: int) -> Integers:
    return np.asarray(np.minimum(starts, ends) * points + np.maximum(starts, ends))


def _halve_sides(loop: Floats, which: np.ndarray) -> Floats:
    middles = (loop + np.roll(loop, -1, axis=0)) / 2
    return np.insert(loop, np.flatnonzero(which) + 1, middles[which], axis=0)


def _inner_points(loops: list[Floats], size_at: SizeField, anchor: Floats) -> Floats:
    """Return the vertices of equilateral triangles, each quartered until it has the local size."""
    boundary = np.vstack(loops)
    # A power of two keeps the lattice near the anchor the same for any extent.
    side = 2.0 ** np.ceil(np.log2(1.2 * np.hypot(*(boundary - anchor).T).max()))
    spokes = side * np.exp(1j * np.pi / 3 * np.arange(6))
    cells = np.column_stack([np.zeros(6), spokes, np.roll(spokes, 1)])
    found = []
    while len(cells):
        centres = cells.mean(axis=1)
        cells = cells[side > np.sqrt(2) * size_at(np.column_stack([centres.real, centres.imag]) + anchor)]
        middles = (cells + np.roll(cells, 1, axis=1)) / 2
        corners = np.stack([cells, middles, np.roll(middles, -1, axis=1)], axis=-1).reshape(-1, 3)
        cells, side = np.vstack([middles, corners]), side / 2
        found.append(middles.ravel())
    unique = np.unique(np.round(np.concatenate(found), 8))
    points = np.column_stack([unique.real, unique.imag]) + anchor
    outline = np.vstack([boundary, *[(loop + np.roll(loop, 1, axis=0)) / 2 for loop in loops]])
    points = points[cKDTree(outline).query(points)[0] > _CLEARANCE_IN_SIZES * size_at(points)]
    return np.compress(_inside(points, loops), points, axis=0)


def _inside(points: Floats, loops: list[Floats]) -> np.ndarray:
    """Say whether each point lies inside, by the parity of the sides that a ray to the right crosses."""
    starts, ends = np.vstack(loops), np.vstack([np.roll(loop, -1, axis=0) for loop in loops])
    point, side = np.nonzero((starts[:, 1] > points[:, 1:]) != (ends[:, 1] > points[:, 1:]))
    along = (points[point, 1] - starts[side, 1]) / (ends[side, 1] - starts[side, 1])
    crossed = starts[side, 0] + along * (ends[side, 0] - starts[side, 0]) > points[point, 0]
    return np.asarray(np.bincount(point[crossed], minlength=len(points)) % 2 == 1)
