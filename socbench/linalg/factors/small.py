"""LAPACK's LU for compiled code, on matrices so small that a call from Python would cost more."""

from typing import Any

import numpy as np
from llvmlite.binding import add_symbol
from numba import types
from numba.extending import get_cython_function_address

from socbench.jit import shared
from socbench.types import Array

_TRANSPOSED = ord("T")


def _routine(name: str, arguments: int) -> Any:
    """SciPy's, linked by name, since a kernel that holds an address cannot be cached."""
    add_symbol(f"socbench_{name}", get_cython_function_address("scipy.linalg.cython_lapack", name))
    return types.ExternalFunction(f"socbench_{name}", types.void(*[types.voidptr] * arguments))


_dgetrf, _dgetrs = _routine("dgetrf", 6), _routine("dgetrs", 9)


@shared
def lu_in_place(K: Array) -> Any:
    """Returns the pivots, and after them LAPACK's other integers: n, 1, info and the letter T."""
    n = len(K)
    pivots = np.empty(n + 4, np.int32)
    pivots[n], pivots[n + 1] = n, 1
    pivots[n + 3] = _TRANSPOSED * 0x01010101  # in every byte, whichever comes first
    size = pivots[n:].ctypes
    _dgetrf(size, size, K.ctypes, size, pivots.ctypes, pivots[n + 2 :].ctypes)
    return pivots


@shared
def solve_in_place(K: Array, pivots: Any, b: Array) -> None:
    """A singular K gives a solution that is not finite."""
    n = b.size
    size, one = pivots[n:].ctypes, pivots[n + 1 :].ctypes
    info, letter = pivots[n + 2 :].ctypes, pivots[n + 3 :].ctypes
    _dgetrs(letter, size, one, K.ctypes, size, pivots.ctypes, b.ctypes, size, info)
