"""LU for compiled code, on matrices so small that a call from Python would cost more."""

from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address

from socbench.cones.kernels import ONE
from socbench.jit import shared, unrolled
from socbench.types import Array

_LAPACK_FROM = 64  # rows; below, its calls for each column cost more than plain loops


# SciPy's, linked by name, since a kernel that holds an address cannot be cached.
add_symbol("socbench_dgetrf", get_cython_function_address("scipy.linalg.cython_lapack", "dgetrf"))
_dgetrf: Any = types.ExternalFunction("socbench_dgetrf", types.void(*[types.voidptr] * 6))


@shared
def lu_in_place(K: Array) -> Any:
    """Of K', as LAPACK sees it: K' = PLU. Returns its pivots, and after them n and its `info`."""
    n = len(K)
    pivots = np.empty(n + 2, np.int32)
    pivots[n] = n
    if n < _LAPACK_FROM:
        _eliminate(K, pivots)
    else:
        size = pivots[n:].ctypes
        _dgetrf(size, size, K.ctypes, size, pivots.ctypes, pivots[n + 1 :].ctypes)
    return pivots


@unrolled
def _eliminate(K: Array, pivots: Any) -> None:
    n = np.uint64(len(K))
    for k in range(n):
        p, largest = k, 0.0
        for j in range(k, n):
            if abs(K[k, j]) > largest:
                p, largest = j, abs(K[k, j])
        pivots[k] = p + ONE
        for i in range(n):
            K[i, k], K[i, p] = K[i, p], K[i, k]
        inverse = 1.0 / K[k, k]
        for j in range(k + ONE, n):
            K[k, j] *= inverse
        for i in range(k + ONE, n):
            factor = K[i, k]
            for j in range(k + ONE, n):
                K[i, j] -= factor * K[k, j]


@shared
def solve_in_place(K: Array, pivots: Any, b: Array) -> None:
    """A singular K gives a solution that is not finite."""
    n = np.uint64(b.size)
    for i in range(n):
        total = b[i]
        for j in range(i):
            total -= K[i, j] * b[j]
        b[i] = total / K[i, i]
    for back in range(n):
        row = n - ONE - back
        total = b[row]
        for j in range(row + ONE, n):
            total -= K[row, j] * b[j]
        b[row] = total
    for k in range(b.size - 1, -1, -1):
        b[k], b[pivots[k] - 1] = b[pivots[k] - 1], b[k]
