"""Helpers that treat dense, sparse and saddle-point matrices alike."""

import copy
import math
from functools import cached_property, lru_cache

import numpy as np
import scipy.sparse as sp

from socbench.linalg.matrices.implicit import Implicit
from socbench.types import Array, Indices, Matrix


class Saddle:
    """[[P, -A'], [A, 0]], the matrix of a cone program's optimality conditions."""

    is_program = True

    def __init__(self, A: Matrix, P: Matrix | None = None) -> None:
        self.A, self.P = A, P
        self.split = A.shape[1]
        self.shape = (sum(A.shape), sum(A.shape))

    @cached_property
    def _transposed(self) -> Matrix:
        return self.A.T.tocsr() if sp.issparse(self.A) else self.A.T

    def __matmul__(self, z: Array) -> Array:
        x, pull = z[: self.split], self._transposed @ z[self.split :]
        return np.concatenate([-pull if self.P is None else self.P @ x - pull, self.A @ x])

    @cached_property
    def T(self) -> "Saddle":
        return Saddle(-self.A, self.P)


Skew = Saddle  # its name in earlier releases, where users' solvers met it as `task.soccp.M`


def explicit(M: Matrix) -> Matrix:
    """M as a dense or CSR array."""
    if not isinstance(M, Saddle):
        return M.toarray() if isinstance(M, Implicit) else M
    A, P = sp.csr_array(M.A), None if M.P is None else sp.csr_array(M.P)
    return sp.block_array([[P, -A.T], [A, None]], format="csr")


def dense(M: Matrix) -> Array:
    if isinstance(M, Saddle):
        full, A = np.zeros(M.shape), dense(M.A)
        full[M.split :, : M.split], full[: M.split, M.split :] = A, -A.T
        if M.P is not None:
            full[: M.split, : M.split] = dense(M.P)
        return full
    return M if isinstance(M, np.ndarray) else M.toarray()


def entries(M: Matrix) -> Array:
    """The stored numbers of a dense or sparse array."""
    return M.ravel() if isinstance(M, np.ndarray) else M.data


def compressed(M: Matrix) -> tuple[Indices, Indices, Array]:
    """A dense or CSR array as kernels take it: the rows' pointers, the columns and the values."""
    if isinstance(M, np.ndarray):
        m, n = M.shape
        return np.arange(m + 1) * n, np.tile(np.arange(n), m), M.ravel()
    return M.indptr.astype(np.int64), M.indices.astype(np.int64), M.data


def is_finite(v: Array) -> bool:
    """The sum of squares tells it sooner, unless that overflows."""
    return math.isfinite(np.vdot(v, v)) or bool(np.isfinite(v).all())


def is_equal(first: Matrix, second: Matrix) -> bool:
    """Whether two dense or CSR arrays store the same."""
    if sp.issparse(first) and sp.issparse(second):
        parts = ("indptr", "indices", "data")
        return all(np.array_equal(getattr(first, part), getattr(second, part)) for part in parts)
    return type(first) is type(second) and np.array_equal(first, second)


def largest_entry(M: Matrix) -> float:
    data = entries(M)
    return float(max(data.max(initial=0.0), -data.min(initial=0.0)))


def norm_estimate(M: Matrix) -> float:
    """The largest row norm: within a factor sqrt(rows) of the spectral norm, and cheap."""
    if isinstance(M, Implicit):
        return float(M.row_norms().max())
    if isinstance(M, Saddle):
        return max(norm_estimate(M.A), 0.0 if M.P is None else norm_estimate(M.P))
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
