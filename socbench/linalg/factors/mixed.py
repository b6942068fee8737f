"""A projection in mixed precision, for first-order steps, whose cost is memory traffic."""

import numpy as np
from scipy.linalg import blas, lapack

from socbench.errors import Stalled
from socbench.linalg.factors.passes import mixed_projection
from socbench.types import Array


class MixedProjector:
    """Projects onto Ax = b, for dense A with rows of length near 1.

    Only the change since an anchor is computed in single precision, so the error shrinks with it.
    With A = LQ and orthonormal rows in Q, that change reads Q alone, which may stay in the cache.
    """

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b, rough = A, b, A.astype(np.float32, order="C")
        normal = blas.ssyrk(1.0, rough.T, trans=1, lower=True)
        self.factor, info = lapack.spotrf(normal, lower=True, overwrite_a=True, clean=False)
        if info:
            raise Stalled("the rows are dependent")
        self.Q = blas.strsm(1.0, self.factor, rough.T, side=1, lower=1, trans_a=1, overwrite_b=1).T
        self.v, self.y, self.move = np.zeros(A.shape[1]), np.zeros(b.size), np.zeros(A.shape[1])
        self.misfit = blas.strsv(self.factor, b, lower=1)

    def anchor(self, v: Array, y: Array) -> None:
        self.v, self.y, self.move = v, y, y @ self.A
        self.misfit = blas.strsv(self.factor, self.b - self.A @ (v + self.move), lower=1)

    def __call__(self, v: Array) -> tuple[Array, Array]:
        """The projection v + A'y, and y."""
        return self.point(v), self.multipliers(v)

    def point(self, v: Array) -> Array:
        return mixed_projection(self.Q, self.misfit, v, self.v, self.move)

    def multipliers(self, v: Array) -> Array:
        return self.y + blas.strsv(self.factor, self._left(v), lower=1, trans=1)

    def _left(self, v: Array) -> Array:
        return self.misfit - self.Q @ (v - self.v).astype(np.float32)
