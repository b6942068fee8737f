"""Ruiz equilibration with one factor per cone block, so that the cone stays the same."""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.jit import kernel
from socbench.linalg.matrices import Skew, scale_rows_and_columns
from socbench.types import Array, Indices, Matrix


def block_scales(M: Matrix, cone: Cone, sweeps: int = 8) -> Array:
    """s such that the rows and columns of diag(s) M diag(s) have length near 1 in every block."""
    A, below = (M.A, M.split) if isinstance(M, Skew) else (M, 0)
    pattern = (A.indptr.astype(np.int64), A.indices.astype(np.int64)) if sp.issparse(A) else None
    scales = np.ones(cone.lengths.size)
    for _ in range(sweeps):
        if pattern is None:
            squares = _dense_squares(A, scales[cone.block_of], below)
        else:
            squares = _sparse_squares(*pattern, A.data, scales[cone.block_of], below)
        squares = np.add.reduceat(squares, cone.offsets) / cone.lengths / (1 if below else 2)
        is_filled = squares > 0.0
        squares = squares[is_filled]
        scales[is_filled] /= squares**0.25
        if not squares.size or squares.max() < 8.0 * squares.min():
            break
    if squares.size and not is_filled.all():
        scales[~is_filled] = np.median(scales[is_filled])
    return scales[cone.block_of]


def scaled(M: Matrix, scales: Array) -> Matrix:
    """diag(scales) M diag(scales)"""
    if isinstance(M, Skew):
        return Skew(scale_rows_and_columns(M.A, scales[M.split :], scales[: M.split]))
    return scale_rows_and_columns(M, scales, scales)


@kernel("mat vec int")
def _dense_squares(A: Array, scales: Array, below: int) -> Array:
    """The scaled squares summed over each unknown's row and column; A's rows start at `below`."""
    sums = np.zeros(scales.size)
    for i in range(A.shape[0]):
        row, scale, total = A[i], scales[below + i], 0.0
        for j in range(row.size):
            square = (row[j] * scale * scales[j]) ** 2
            sums[j] += square
            total += square
        sums[below + i] += total
    return sums


@kernel("idx idx vec vec int")
def _sparse_squares(
    indptr: Indices, indices: Indices, data: Array, scales: Array, below: int
) -> Array:
    sums = np.zeros(scales.size)
    for i in range(indptr.size - 1):
        total = 0.0
        for k in range(indptr[i], indptr[i + 1]):
            square = (data[k] * scales[below + i] * scales[indices[k]]) ** 2
            sums[indices[k]] += square
            total += square
        sums[below + i] += total
    return sums
