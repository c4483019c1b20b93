"""Plane strain on quadratic triangles, with a Young's modulus of 1."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP2, MeshTri

from flanklab.meshing.stiffness.triangulation import Triangulation
from flanklab.schema import Floats, Integers


class ClampedBody:
    """A body held along one loop of its boundary, factorised once. Unknowns are all nodes' x, then all nodes' y."""

    def __init__(self, triangulation: Triangulation, clamped_loop: Integers, poisson_ratio: float):
        self._mesh = MeshTri(triangulation.points.T.copy(), triangulation.triangles.T.copy())
        basis = Basis(self._mesh, ElementTriP2(), intorder=2)
        self.nodes: Floats = basis.doflocs.T
        held = self.nodes_along(np.append(clamped_loop, clamped_loop[0]))
        self._free = np.setdiff1d(np.arange(2 * len(self.nodes)), [held, held + len(self.nodes)])
        matrix = _stiffness_matrix(basis, poisson_ratio)[self._free][:, self._free]
        # The matrix is positive definite, so it needs no pivoting.
        self._factors = splu(
            matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )

    def nodes_along(self, vertices: Integers) -> Integers:
        """Return the nodes on a chain of vertices: each vertex, and the middle of each side between them."""
        count = self._mesh.nvertices
        keys = self._mesh.facets.min(axis=0).astype(np.intp) * count + self._mesh.facets.max(axis=0)
        wanted = np.minimum(vertices[:-1], vertices[1:]) * count + np.maximum(vertices[:-1], vertices[1:])
        order = np.argsort(keys)
        nodes = np.repeat(vertices, 2)[:-1]
        nodes[1::2] = count + order[np.searchsorted(keys, wanted, sorter=order)]
        return nodes

    def responses(self, loaded: Integers, directions: Floats, watched: Integers) -> Floats:
        """Return the displacements under a unit force on each loaded node in turn, as axes × watched × loads."""
        count, found = len(self.nodes), []
        # A few loads at a time stay in the processor's cache.
        for batch in np.array_split(np.arange(len(loaded)), -(-len(loaded) // 16)):
            forces = np.zeros((2, count, len(batch)))
            forces[:, loaded[batch], np.arange(len(batch))] = directions[batch].T
            moved = np.zeros((2 * count, len(batch)))
            moved[self._free] = self._factors.solve(forces.reshape(2 * count, -1)[self._free])
            found.append(moved.reshape(2, count, -1)[:, watched])
        return np.concatenate(found, axis=-1)


def _stiffness_matrix(basis: Basis, poisson_ratio: float) -> sparse.csr_matrix:
    """Assemble Hooke's law from three scalar forms, which is several times faster than the one vector form."""
    shear = 1 / (2 * (1 + poisson_ratio))
    lame = 2 * shear * poisson_ratio / (1 - 2 * poisson_ratio)
    xx = BilinearForm(lambda trial, test, _: test.grad[0] * trial.grad[0]).assemble(basis)
    xy = BilinearForm(lambda trial, test, _: test.grad[0] * trial.grad[1]).assemble(basis)
    yy = BilinearForm(lambda trial, test, _: test.grad[1] * trial.grad[1]).assemble(basis)
    coupling = lame * xy + shear * xy.T
    normal = lame + 2 * shear
    return sparse.bmat([[normal * xx + shear * yy, coupling], [coupling.T, normal * yy + shear * xx]], format="csr")
