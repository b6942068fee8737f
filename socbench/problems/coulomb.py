"""Coulomb's law as a nonlinear complementarity problem on standard cones."""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP
from socbench.problems.measures.point import Linearised
from socbench.types import Array, Matrix


class CoulombSOCCP(SOCCP):
    """F(x) = y + (|y_T|, 0, 0) on each block, with y = Mx + q. It is not monotone."""

    def __init__(self, convex: AffineSOCCP) -> None:
        self.convex = convex
        self.cone, self.n = convex.cone, convex.n

    def _settle(self) -> None:
        self.convex = self.convex.snapshot()
        self.cone, self.n = self.convex.cone, self.convex.n

    def F(self, x: Array) -> Array:
        y = self.convex.F(x)
        return y + sliding(self.cone, y)

    def jacobian(self, x: Array) -> Matrix:
        y, cone, M = self.convex.F(x), self.cone, self.convex.M
        head = cone.offsets[cone.block_of]
        speed = sliding(cone, y)[head]
        slopes = y / np.where(speed > 0.0, speed, 1.0)
        slopes[cone.starts] = 0.0
        gradient = sp.csc_array((slopes, head, np.arange(self.n + 1)), shape=M.shape)
        return M + gradient.tocsr() @ M

    @property
    def is_unitless(self) -> bool:
        return self.convex.is_unitless

    def linearised(self, z: Array) -> Linearised:
        return Linearised(self.convex, z, self.F(z))

    def prepare(self) -> None:
        self.convex.prepare()


def sliding(cone: Cone, y: Array) -> Array:
    """(|y_T|, 0, 0) on each block."""
    squares = y * y
    squares[cone.starts] = 0.0
    shift = np.zeros(y.size)
    shift[cone.starts] = np.sqrt(np.bincount(cone.block_of, squares))
    return shift
