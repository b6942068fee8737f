"""Linear algebra for first-order steps, where speed counts for more than the last digits."""

import numpy as np
from scipy.linalg import blas, lapack

from socbench.errors import Stalled
from socbench.types import Array


class RoughProjector:
    """Projects onto Ax = b in single precision, for dense A with rows of length near 1."""

    def __init__(self, A: Array, b: Array) -> None:
        self.A, self.b = A.astype(np.float32), b.astype(np.float32)
        normal = blas.ssyrk(1.0, self.A.T, trans=1, lower=True)
        self.factor, info = lapack.spotrf(normal, lower=True, overwrite_a=True, clean=False)
        if info:
            raise Stalled("the rows are dependent")

    def __call__(self, v: Array) -> tuple[Array, Array]:
        """The projection v + A'y, and y."""
        half = blas.strsv(self.factor, self.b - self.A @ v.astype(np.float32), lower=True)
        y = blas.strsv(self.factor, half, lower=True, trans=1)
        return v + y @ self.A, y


def affine_least_squares(gram: Array) -> Array:
    """The weights, adding up to 1, of the shortest combination of vectors with this Gram matrix."""
    regular = gram + (1e-10 * gram.trace()) * np.eye(len(gram))
    _, weights, info = lapack.dposv(regular, np.ones(len(gram)))
    return np.full(len(gram), 1.0 / len(gram)) if info else weights / weights.sum()
