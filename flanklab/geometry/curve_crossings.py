"""All the points in a box at which several smooth functions vanish together."""

from collections.abc import Callable, Sequence

import numpy as np

from flanklab.schema import Floats

_STEP = 1e-7
_LONGEST_MOVE = 0.5
_CONVERGED = 1e-10
# Where two curves only touch, a residual of _CONVERGED leaves the point uncertain by about its square root.
_SAME_POINT = 5e-4


def crossings(residuals: Callable[[Floats], Floats], seeds: Sequence[Floats]) -> Floats:
    """Return one row for each common zero, by Newton's method from every node of the grid `seeds`, which spans the box.

    `residuals` maps points (… × n) to values (… × n), with NaN outside its domain.
    """
    points = np.stack(np.meshgrid(*seeds), axis=-1).reshape(-1, len(seeds))
    lowest, highest = points.min(axis=0), points.max(axis=0)
    offsets = np.vstack([np.zeros(len(seeds)), _STEP * np.eye(len(seeds))])
    moves, found = np.zeros_like(points), []
    for _ in range(60):
        values = residuals(points[:, None] + offsets)
        inside = np.isfinite(values).all(axis=(1, 2))
        met = inside & (np.abs(values[:, 0]).max(axis=1) < _CONVERGED)
        found.append(points[met])
        # A move that left the domain is halved; a seed outside it has made no move, and is dropped.
        astray = ~inside & moves.any(axis=1)
        going = inside & ~met & ((points > lowest - 1) & (points < highest + 1)).all(axis=1)
        newton = _newton_moves(values[going])
        points = np.vstack([points[going] + newton, points[astray] - moves[astray] / 2])
        moves = np.vstack([newton, moves[astray] / 2])
        if not len(points):
            break
    points = np.vstack(found)
    return _distinct(points[((points >= lowest) & (points <= highest)).all(axis=1)])


def _newton_moves(values: Floats) -> Floats:
    slopes = np.swapaxes(values[:, 1:] - values[:, :1], 1, 2) / _STEP
    # The small diagonal keeps a singular point from stopping all the others.
    moves = -np.linalg.solve(slopes + 1e-13 * np.eye(slopes.shape[-1]), values[:, 0, :, None])[..., 0]
    return np.asarray(moves / np.maximum(np.linalg.norm(moves, axis=1, keepdims=True) / _LONGEST_MOVE, 1))


def _distinct(points: Floats) -> Floats:
    kept = []
    while len(points):
        kept.append(points[0])
        points = points[np.abs(points - points[0]).max(axis=1) > _SAME_POINT]
    return np.array(kept).reshape(-1, points.shape[1])
