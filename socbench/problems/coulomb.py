"""Coulomb's law as a nonlinear complementarity problem on standard cones."""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP, Pair, unit_pair
from socbench.types import Array, Matrix


class CoulombSOCCP(SOCCP):
    """F(x) = y + (|y_T|, 0, 0) on each block, with y = Mx + q. It is not monotone.

    A positive `smoothing` rounds the kink of |y_T|.
    """

    def __init__(self, convex: AffineSOCCP, smoothing: float = 0.0) -> None:
        self.convex, self.smoothing = convex, smoothing
        self.cone, self.n = convex.cone, convex.n

    def F(self, x: Array) -> Array:
        y = self.convex.F(x)
        return y + sliding(self.cone, y, self.smoothing)

    def jacobian(self, x: Array) -> Matrix:
        y, cone, M = self.convex.F(x), self.cone, self.convex.M
        head = cone.offsets[cone.block_of]
        speed = sliding(cone, y, self.smoothing)[head]
        entry = np.arange(self.n)
        slopes = np.where(entry == head, 0.0, y / np.where(speed > 0.0, speed, 1.0))
        return M + sp.csr_array((slopes, (head, entry)), shape=M.shape) @ M

    @property
    def is_unitless(self) -> bool:
        return self.convex.is_unitless

    def pair(self, z: Array) -> Pair:
        return unit_pair(self.cone, z, self.F(z), self.convex.q, self.convex.gain)


def sliding(cone: Cone, y: Array, smoothing: float = 0.0) -> Array:
    """(|y_T|, 0, 0) on each block that has a tail."""
    squares = y * y
    squares[cone.starts] = np.where(cone.sizes > 1, smoothing**2, 0.0)
    shift = np.zeros(y.size)
    shift[cone.starts] = np.sqrt(np.bincount(cone.block_of, squares))
    return shift
