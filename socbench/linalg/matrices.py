"""Helpers that treat dense, sparse and skew matrices alike."""

import copy
import math
from functools import cached_property, lru_cache

import numpy as np
import scipy.sparse as sp

from socbench.linalg.implicit import Implicit
from socbench.types import Array, Matrix


class Skew:
    """[[0, -A'], [A, 0]], the matrix of a cone program's optimality conditions."""

    def __init__(self, A: Matrix) -> None:
        self.A = A
        self.split = A.shape[1]
        self.shape = (sum(A.shape), sum(A.shape))

    @cached_property
    def _transposed(self) -> Matrix:
        return self.A.T.tocsr() if sp.issparse(self.A) else self.A.T

    def __matmul__(self, z: Array) -> Array:
        return np.concatenate([-(self._transposed @ z[self.split :]), self.A @ z[: self.split]])

    @cached_property
    def T(self) -> "Skew":
        return Skew(-self.A)


class _Mirrored(Skew):
    """[[0, A'], [A, 0]]"""

    def __matmul__(self, z: Array) -> Array:
        return np.concatenate([self._transposed @ z[self.split :], self.A @ z[: self.split]])

    @property
    def T(self) -> "_Mirrored":
        return self


def magnitudes(M: Matrix) -> Matrix:
    """|M|, entry by entry."""
    return _Mirrored(abs(M.A)) if isinstance(M, Skew) else abs(M)


def explicit(M: Matrix) -> Matrix:
    """M as a dense or CSR array."""
    if not isinstance(M, Skew):
        return M.toarray() if isinstance(M, Implicit) else M
    A = sp.csr_array(M.A)
    return sp.block_array([[None, -A.T], [A, None]], format="csr")


def dense(M: Matrix) -> Array:
    if isinstance(M, Skew):
        full, A = np.zeros(M.shape), dense(M.A)
        full[M.split :, : M.split], full[: M.split, M.split :] = A, -A.T
        return full
    return M if isinstance(M, np.ndarray) else M.toarray()


def entries(M: Matrix) -> Array:
    """The stored numbers."""
    M = M.A if isinstance(M, Skew) else M
    return M.ravel() if isinstance(M, np.ndarray) else M.data


def is_finite(v: Array) -> bool:
    """The sum of squares tells it sooner, unless that overflows."""
    return math.isfinite(np.vdot(v, v)) or bool(np.isfinite(v).all())


def largest_entry(M: Matrix) -> float:
    data = entries(M)
    return float(max(data.max(initial=0.0), -data.min(initial=0.0)))


def norm_estimate(M: Matrix) -> float:
    """The largest row norm: within a factor sqrt(rows) of the spectral norm, and cheap."""
    if isinstance(M, Implicit):
        return float(M.row_norms().max())
    squares = M.multiply(M).sum(axis=1) if sp.issparse(M) else np.einsum("ij,ij->i", M, M)
    return float(np.sqrt(squares.max(initial=0.0)))


def is_symmetric(M: Matrix, signs: Array | float = 1.0) -> bool:
    """Whether diag(signs) M is symmetric up to rounding.

    It is tried on two generic vectors, which is far cheaper than forming M - M'.
    """
    u, v = _generic_vectors(M.shape[0])
    Mu, Mv = signs * (M @ u), signs * (M @ v)
    return bool(abs(v @ Mu - u @ Mv) <= 1e-12 * (Mu @ Mu) ** 0.5)


@lru_cache(maxsize=4)
def _generic_vectors(n: int) -> tuple[Array, Array]:
    squares = np.arange(1.0, n + 1) ** 2
    return np.sin(squares), np.cos(1.7 * squares)


def symmetrising_signs(M: Matrix, split: int | None) -> Array | None:
    """1 before `split` and -1 from there on, if rows so signed make M symmetric."""
    signs = np.ones(M.shape[0])
    if split is not None:
        signs[split:] = -1.0
    return signs if is_symmetric(M, signs) else None


def scale_rows_and_columns(M: Matrix, rows: Array, columns: Array) -> Matrix:
    """diag(rows) M diag(columns), for dense, CSR or implicit M."""
    if isinstance(M, Implicit):
        return M.scaled(rows, columns)
    if isinstance(M, np.ndarray):
        scaled = M * rows[:, None]
        scaled *= columns
        return scaled
    return with_data(M, M.data * np.repeat(rows, np.diff(M.indptr)) * columns.take(M.indices))


def with_data(M: Matrix, data: Array) -> Matrix:
    """A sparse matrix that shares M's pattern, which the constructor would check again."""
    other = copy.copy(M)
    other.data = data
    return other
