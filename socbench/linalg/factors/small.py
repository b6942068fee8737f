"""LU for compiled code, on matrices so small that a call from Python would cost more."""

import numpy as np
from cython import ccall, cfunc, declare, exceptval, gil, nogil
from cython.cimports.libc.math import fabs

from socbench.types import Idx, Index, Mat, Vec, Void

_LAPACK_FROM = declare(Index, 64)  # rows; below, its calls for each column cost more than loops


@ccall
@nogil
@exceptval(-1, check=False)
def lu_in_place(K: Mat, pivots: Idx) -> Index:
    """Of K', as LAPACK sees it: K' = PLU."""
    if K.shape[0] < _LAPACK_FROM:
        _eliminate_dense(K, pivots)
        return 0
    with gil:
        from scipy.linalg.lapack import dgetrf

        np.asarray(pivots)[:] = dgetrf(np.asarray(K).T, overwrite_a=True)[1]
    return 0


@cfunc
@nogil
def _eliminate_dense(K: Mat, pivots: Idx) -> Void:
    n = K.shape[0]
    for k in range(n):
        p, largest = k, 0.0
        for j in range(k, n):
            if fabs(K[k, j]) > largest:
                p, largest = j, fabs(K[k, j])
        pivots[k] = p
        for i in range(n if p != k else 0):
            K[i, k], K[i, p] = K[i, p], K[i, k]
        inverse = 1.0 / K[k, k]
        for j in range(k + 1, n):
            K[k, j] *= inverse
        for i in range(k + 1, n):
            factor = K[i, k]
            for j in range(k + 1, n):
                K[i, j] -= factor * K[k, j]


@ccall
@nogil
def solve_in_place(K: Mat, pivots: Idx, b: Vec) -> Void:
    """A singular K gives a solution that is not finite."""
    n = len(b)
    total: float
    for i in range(n):
        total = b[i]
        for j in range(i):
            total -= K[i, j] * b[j]
        b[i] = total / K[i, i]
    for i in range(n - 1, -1, -1):
        total = b[i]
        for j in range(i + 1, n):
            total -= K[i, j] * b[j]
        b[i] = total
    for k in range(n - 1, -1, -1):
        b[k], b[pivots[k]] = b[pivots[k]], b[k]
