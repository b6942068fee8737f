"""A projection in mixed precision, for first-order steps, whose cost is memory traffic."""

import numpy as np
from scipy.linalg import blas, lapack

from socbench.errors import Stalled
from socbench.types import Array


class MixedProjector:
    """Projects onto Ax = b, for dense A with rows of length near 1.

    Only the change since an anchor is computed in single precision, so the error shrinks with it.
    """

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b, self.rough = A, b, A.astype(np.float32)
        normal = blas.ssyrk(1.0, self.rough.T, trans=1, lower=True)
        self.factor, info = lapack.spotrf(normal, lower=True, overwrite_a=True, clean=False)
        if info:
            raise Stalled("the rows are dependent")
        self.anchor(np.zeros(A.shape[1]), np.zeros(b.size))

    def anchor(self, v: Array, y: Array) -> None:
        self.v, self.y, self.move = v, y, y @ self.A
        self.misfit = (self.b - self.A @ (v + self.move)).astype(np.float32)

    def __call__(self, v: Array) -> tuple[Array, Array]:
        """The projection v + A'y, and y."""
        misfit = self.misfit - self.rough @ (v - self.v).astype(np.float32)
        dy = blas.strsv(self.factor, blas.strsv(self.factor, misfit, lower=1), lower=1, trans=1)
        return v + self.move + dy @ self.rough, self.y + dy
