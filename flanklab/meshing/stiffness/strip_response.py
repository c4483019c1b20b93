"""How a chain of quadratic elements on a surface answers a Hertz pressure strip."""

import numpy as np

from flanklab.schema import Floats, Integers

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(24)


def shape_functions(vertex_arcs: Floats, arcs: Floats) -> tuple[Integers, Floats]:
    """Return the three nodes of the element at each position along the chain, and their quadratic weights there."""
    element = np.clip(np.searchsorted(vertex_arcs, arcs) - 1, 0, len(vertex_arcs) - 2)
    local = (arcs - vertex_arcs[element]) / np.diff(vertex_arcs)[element]
    weights = np.stack([(1 - local) * (1 - 2 * local), 4 * local * (1 - local), local * (2 * local - 1)], axis=-1)
    return 2 * element[..., None] + np.arange(3), weights


def strip_forces(vertex_arcs: Floats, centres: Floats, half_widths: Floats) -> Floats:
    """Return the nodal forces of each unit strip. Where the chain's end cuts one off, the rest carries it all."""
    ends = (vertex_arcs[[0, -1]] - centres[:, None]) / half_widths[:, None]
    # With the offset as a sine, the ellipse is smooth. Each side of the centre gets its own Gauss points.
    reach_rad = np.arcsin(np.clip(ends, -1, 1))[..., None]
    angles_rad = reach_rad * (_GAUSS_POINTS + 1) / 2
    shares = np.abs(reach_rad) * _GAUSS_WEIGHTS * np.cos(angles_rad) ** 2
    shares /= shares.sum(axis=(1, 2), keepdims=True)
    arcs = centres[:, None, None] + half_widths[:, None, None] * np.sin(angles_rad)
    nodes, weights = shape_functions(vertex_arcs, arcs)
    count = 2 * len(vertex_arcs) - 1
    slots = nodes + count * np.arange(len(centres))[:, None, None, None]
    forces = np.bincount(slots.ravel(), (weights * shares[..., None]).ravel(), count * len(centres))
    return np.asarray(forces, dtype=float).reshape(-1, count)


def centre_movement(vertex_arcs: Floats, influence: Floats, centres: Floats, forces: Floats) -> Floats:
    """Return the movement at each strip's centre. `influence[i, j]` moves node i for a unit force on node j."""
    nodes, weights = shape_functions(vertex_arcs, centres)
    return np.asarray(np.einsum("sk,skj,sj->s", weights, influence[nodes], forces))
