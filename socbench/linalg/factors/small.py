"""LU, and the solves with dense factors, for compiled code."""

from cython import ccall, cfunc, declare, nogil
from cython.cimports.libc.math import fabs, sqrt

from socbench.linalg.factors.routines import lapack_cholesky, lapack_lu
from socbench.types import Flag, Idx, Index, Mat, Vec, Void

_LAPACK_FROM = declare(Index, 64)  # rows; below, its calls for each column cost more than loops


@ccall
@nogil
def lu_in_place(K: Mat, pivots: Idx) -> Void:
    """Of the leading square that has as many rows as `pivots`. As LAPACK sees it, K' = PLU."""
    if len(pivots) < _LAPACK_FROM:
        _eliminate_dense(K, pivots)
    else:
        lapack_lu(K, pivots)


@cfunc
@nogil
def _eliminate_dense(K: Mat, pivots: Idx) -> Void:
    n = len(pivots)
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
        b[i] = total * (1.0 / K[i, i])  # so that no division waits for the sum
    for i in range(n - 1, -1, -1):
        total = b[i]
        for j in range(i + 1, n):
            total -= K[i, j] * b[j]
        b[i] = total
    for k in range(n - 1, -1, -1):
        b[k], b[pivots[k]] = b[pivots[k]], b[k]


@cfunc
@nogil
def solve_by_cholesky(L: Mat, b: Vec) -> Void:
    total: float
    for i in range(len(b)):
        total = b[i]
        for j in range(i):
            total -= L[i, j] * b[j]
        b[i] = total * (1.0 / L[i, i])
    for i in range(len(b) - 1, -1, -1):
        b[i] = total = b[i] * (1.0 / L[i, i])
        for j in range(i):
            b[j] -= L[i, j] * total


@cfunc
@nogil
def cholesky_in_place(K: Mat, n: Index) -> Flag:
    """K = LL' in the lower triangle of its leading square. Says whether that is definite."""
    if n >= _LAPACK_FROM:
        return lapack_cholesky(K, n)
    for j in range(n):
        for group in range((n - j + 3) // 4):  # a short sum costs mostly its loop, so four share it
            i: Index = j + 4 * group
            second: Index = min(i + 1, n - 1)
            third: Index = min(i + 2, n - 1)
            fourth: Index = min(i + 3, n - 1)
            a: float = K[i, j]
            b: float = K[second, j]
            c: float = K[third, j]
            d: float = K[fourth, j]
            for k in range(j):
                a, b = a - K[i, k] * K[j, k], b - K[second, k] * K[j, k]
                c, d = c - K[third, k] * K[j, k], d - K[fourth, k] * K[j, k]
            K[i, j], K[second, j], K[third, j], K[fourth, j] = a, b, c, d
        if not K[j, j] > 0.0:
            return False
        inverse = 1.0 / sqrt(K[j, j])
        for i in range(j, n):
            K[i, j] *= inverse
    return True
