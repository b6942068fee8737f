"""A projection in mixed precision, for first-order steps, whose cost is memory traffic."""

import numpy as np
from scipy.linalg import blas, lapack

from socbench.errors import Stalled
from socbench.jit import kernel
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
        return _projected(self.Q, self.misfit, v, self.v, self.move)

    def multipliers(self, v: Array) -> Array:
        return self.y + blas.strsv(self.factor, self._left(v), lower=1, trans=1)

    def _left(self, v: Array) -> Array:
        return self.misfit - self.Q @ (v - self.v).astype(np.float32)


@kernel("singlemat singlevec vec vec vec")
def _projected(Q: Array, misfit: Array, v: Array, anchor: Array, move: Array) -> Array:
    """v + move + Q'(misfit - Q(v - anchor)) in one pass over Q, four rows at a time."""
    m, n = Q.shape
    change, pull, point = np.empty(n, np.float32), np.zeros(n, np.float32), np.empty(n)
    for j in range(n):
        change[j] = v[j] - anchor[j]
    for i in range(0, m - 3, 4):
        a, b, c, d = misfit[i], misfit[i + 1], misfit[i + 2], misfit[i + 3]
        for j in range(n):
            a, b = a - Q[i, j] * change[j], b - Q[i + 1, j] * change[j]
            c, d = c - Q[i + 2, j] * change[j], d - Q[i + 3, j] * change[j]
        for j in range(n):
            pull[j] += a * Q[i, j] + b * Q[i + 1, j] + c * Q[i + 2, j] + d * Q[i + 3, j]
    for i in range(m - m % 4, m):
        a = misfit[i]
        for j in range(n):
            a -= Q[i, j] * change[j]
        for j in range(n):
            pull[j] += a * Q[i, j]
    for j in range(n):
        point[j] = v[j] + move[j] + pull[j]
    return point
