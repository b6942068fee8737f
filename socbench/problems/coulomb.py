"""Coulomb's law as a nonlinear complementarity problem on standard cones."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp

from socbench.linalg.matrices import dense, entries, with_data
from socbench.linalg.systems.choice import ALWAYS_DENSE
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP, Linearised
from socbench.problems.sliding import add_sliding, add_sliding_rows
from socbench.types import Array, Indices, Matrix


class CoulombSOCCP(SOCCP):
    """F(x) = y + (|y_T|, 0, 0) on each block, with y = Mx + q. It is not monotone."""

    has_fixed_origin = True

    def __init__(self, convex: AffineSOCCP) -> None:
        self.convex = convex
        self.cone, self.n = convex.cone, convex.n

    def _settle(self) -> None:
        self.convex = self.convex.snapshot()
        self.cone, self.n = self.convex.cone, self.convex.n

    def F(self, x: Array) -> Array:
        add_sliding(y := self.convex.F(x), self.cone.starts, self.cone.sizes)
        return y

    def jacobian(self, x: Array) -> Matrix:
        """Each block's first row gains the others, weighted by the direction of sliding."""
        J, cone = self._aligned, self.cone
        if not sp.issparse(J):
            pointers, J = np.arange(0, J.size + 1, self.n), J.copy()
        else:
            pointers, J = J.indptr.astype(np.int64), with_data(J, J.data.copy())
        add_sliding_rows(pointers, entries(J), self.convex.F(x), cone.starts, cone.sizes)
        return J

    def regularised(self, sigma: float, centre: Array) -> "CoulombSOCCP":
        """With sigma (x - centre) added to y."""
        M, convex = self._aligned, self.convex
        values = entries(M).copy()
        values[self._diagonal] += sigma
        M = with_data(M, values) if sp.issparse(M) else values.reshape(M.shape)
        other = CoulombSOCCP(
            AffineSOCCP.trusted(M, convex.q - sigma * centre, self.cone, convex.split)
        )
        other._aligned = M
        return other

    @cached_property
    def _aligned(self) -> Matrix:
        """M, stored so that the rows of a block have the same columns, the diagonal among them."""
        M, cone = self.convex.M, self.cone
        if not sp.issparse(M) or self.n <= ALWAYS_DENSE:
            return dense(M)
        blocks = sp.csr_array((np.ones(self.n), cone.block_of, np.arange(self.n + 1)))
        pattern = blocks @ (blocks.T @ (abs(M) + sp.eye_array(self.n)))
        pattern = sp.csr_array(pattern).sorted_indices()
        rows = np.repeat(np.arange(self.n), np.diff(pattern.indptr))
        return with_data(pattern, np.asarray(M[rows, pattern.indices], dtype=float))

    @cached_property
    def _diagonal(self) -> Indices:
        M, index = self._aligned, np.arange(self.n)
        if not sp.issparse(M):
            return index * (self.n + 1)
        return np.flatnonzero(M.indices == np.repeat(index, np.diff(M.indptr)))

    @property
    def is_unitless(self) -> bool:
        return self.convex.is_unitless

    def linearised(self, z: Array) -> Linearised:
        return Linearised(self.convex, z, self.F(z))

    def prepare(self) -> None:
        self.convex.prepare()
