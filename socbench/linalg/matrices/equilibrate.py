"""Ruiz equilibration with one factor per cone block, so that the cone stays the same."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.jit import kernel, shared
from socbench.linalg.matrices.basic import Saddle, explicit, scale_rows_and_columns
from socbench.linalg.matrices.implicit import Implicit
from socbench.types import Array, Indices, Mask, Matrix

_SWEEPS = 8


def block_scales(M: Matrix, cone: Cone, sweeps: int = _SWEEPS) -> Array:
    """s such that the rows and columns of diag(s) M diag(s) have length near 1 in every block."""
    if isinstance(M, Implicit):  # one round, from estimates
        squares = np.add.reduceat(M.row_norms() ** 2, cone.offsets) / cone.lengths
        return np.where(squares > 0.0, squares, 1.0)[cone.block_of] ** -0.25
    if isinstance(M, Saddle) and M.P is not None:
        M = explicit(M)
    A, below = (M.A, M.split) if isinstance(M, Saddle) else (M, 0)
    pattern = (A.indptr.astype(np.int64), A.indices.astype(np.int64)) if sp.issparse(A) else None
    scales, is_filled = np.empty(cone.n), np.zeros(cone.n, bool)
    scales.fill(1.0)
    for _ in range(sweeps):
        if pattern is None:
            squares = _dense_squares(A, scales, below)
        else:
            squares = _sparse_squares(*pattern, A.data, scales, below)
        if _rescale(scales, is_filled, squares, cone.offsets, cone.lengths, 1.0 if below else 2.0):
            break
    if 0 < np.count_nonzero(is_filled) < cone.n:
        scales[~is_filled] = np.median(scales[is_filled])
    return scales


@shared
def dense_scales(M: Array, offsets: Indices, lengths: Indices) -> Array:
    """`block_scales` for kernels. A block without entries keeps the scale 1."""
    scales, is_filled = np.ones(len(M)), np.zeros(len(M), np.bool_)
    for _ in range(_SWEEPS):
        if _rescale(scales, is_filled, _dense_squares(M, scales, 0), offsets, lengths, 2.0):
            break
    return scales


@shared
def sparse_scales(M: Any, offsets: Indices, lengths: Indices) -> Array:
    """The same for a `compressed` matrix."""
    scales, is_filled = np.ones(M[0].size - 1), np.zeros(M[0].size - 1, np.bool_)
    for _ in range(_SWEEPS):
        if _rescale(scales, is_filled, _sparse_squares(*M, scales, 0), offsets, lengths, 2.0):
            break
    return scales


@kernel("vec mask vec idx idx real")
def _rescale(
    scales: Array,
    is_filled: Mask,
    squares: Array,
    offsets: Indices,
    lengths: Indices,
    counted: float,
) -> bool:
    """One round of Ruiz's method, in place; returns whether the blocks were alike already."""
    least, most = np.inf, 0.0
    for k in range(offsets.size):
        mean = 0.0
        for i in range(offsets[k], offsets[k] + lengths[k]):
            mean += squares[i] / (counted * lengths[k])
        factor = mean**-0.25 if mean > 0.0 else 1.0
        for i in range(offsets[k], offsets[k] + lengths[k]):
            scales[i], is_filled[i] = factor * scales[i], mean > 0.0
        if mean > 0.0:
            least, most = min(least, mean), max(most, mean)
    return most < 8.0 * least


def scaled(M: Matrix, scales: Array) -> Matrix:
    """diag(scales) M diag(scales)"""
    if isinstance(M, Saddle):
        columns, rows = scales[: M.split], scales[M.split :]
        P = None if M.P is None else scale_rows_and_columns(M.P, columns, columns)
        return Saddle(scale_rows_and_columns(M.A, rows, columns), P)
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
