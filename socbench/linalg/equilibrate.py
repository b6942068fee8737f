"""Ruiz equilibration with one factor per cone block, so that the cone stays the same."""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.jit import kernel
from socbench.linalg.matrices import Skew, scale_rows_and_columns
from socbench.types import Array, Indices, Matrix


def block_scales(M: Matrix, cone: Cone, sweeps: int = 8) -> Array:
    """s such that every block's rows and columns of diag(s) M diag(s) peak near 1."""
    A, below = (M.A, M.split) if isinstance(M, Skew) else (M, 0)
    pattern = (A.indptr.astype(np.int64), A.indices.astype(np.int64)) if sp.issparse(A) else None
    scales, is_empty = np.ones(cone.n), np.ones(cone.n, bool)
    for _ in range(sweeps):
        if pattern is None:
            peaks = _dense_peaks(A, scales, below)
        else:
            peaks = _sparse_peaks(*pattern, A.data, scales, below)
        peaks = np.maximum.reduceat(peaks, cone.offsets)[cone.block_of]
        is_empty = ~(peaks > 0.0)
        peaks[is_empty] = 1.0
        scales /= np.sqrt(peaks)
        if peaks.min() > 0.5 and peaks.max() < 2.0:
            break
    if is_empty.any() and not is_empty.all():
        scales[is_empty] = np.median(scales[~is_empty])
    return scales


def scaled(M: Matrix, scales: Array) -> Matrix:
    """diag(scales) M diag(scales)"""
    if isinstance(M, Skew):
        return Skew(scale_rows_and_columns(M.A, scales[M.split :], scales[: M.split]))
    return scale_rows_and_columns(M, scales, scales)


@kernel("mat vec int")
def _dense_peaks(A: Array, scales: Array, below: int) -> Array:
    """The largest scaled entry in each unknown's row or column; A's rows start at `below`."""
    peaks, sizes = np.zeros(scales.size), np.empty(A.shape[1])
    for i in range(A.shape[0]):
        row, scale = A[i], scales[below + i]
        for j in range(row.size):
            sizes[j] = abs(row[j]) * scale * scales[j]
            peaks[j] = sizes[j] if sizes[j] > peaks[j] else peaks[j]
        # Non-negative floats order as their bits do, and an integer maximum vectorises.
        bits, top = sizes.view(np.int64), 0
        for j in range(bits.size):
            top = max(top, bits[j])
        peaks[below + i] = max(peaks[below + i], np.int64(top).view(np.float64))
    return peaks


@kernel("idx idx vec vec int")
def _sparse_peaks(
    indptr: Indices, indices: Indices, data: Array, scales: Array, below: int
) -> Array:
    peaks = np.zeros(scales.size)
    for i in range(indptr.size - 1):
        top = 0.0
        for k in range(indptr[i], indptr[i + 1]):
            j = indices[k]
            size = abs(data[k]) * scales[below + i] * scales[j]
            top, peaks[j] = max(top, size), max(peaks[j], size)
        peaks[below + i] = max(peaks[below + i], top)
    return peaks
