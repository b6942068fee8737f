"""What all compiled code needs: room for its vectors, plain loops over them, and Ctrl-C."""

from typing import Any

import numpy as np
from cython import ccall, cclass, cfunc, declare, exceptval, final, gil, inline, nogil
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.cpython.pythread import PyThread_get_thread_ident
from cython.cimports.libc.math import fabs

from socbench.types import Idx, Index, Vec, Void


@final
@cclass
class _Chunks:
    """Short vectors are cut from one array, as making their own would cost more than a solve."""

    of_reals: Vec
    of_integers: Idx
    owner: Index

    @cfunc
    @exceptval(-1, check=False)
    def claim(self) -> Index:
        """Each thread cuts from its own arrays, since a slice updates its array's count."""
        if self.owner != PyThread_get_thread_ident():
            self.of_reals, self.of_integers = np.zeros(0), np.zeros(0, np.int64)
            self.owner = PyThread_get_thread_ident()
        return 0


_chunks = declare(_Chunks, _Chunks())
_CHUNK = declare(Index, 2048)


@cfunc
@exceptval(check=True)
def reals(n: Index) -> Vec:
    """Zeros."""
    if 4 * n > _CHUNK:
        return np.zeros(n)
    _chunks.claim()
    room: Vec = _chunks.of_reals if n <= len(_chunks.of_reals) else np.zeros(_CHUNK)
    _chunks.of_reals = room[n:]
    return room[:n]


@cfunc
@exceptval(check=True)
def integers(n: Index) -> Idx:
    if 4 * n > _CHUNK:
        return np.zeros(n, np.int64)
    _chunks.claim()
    room: Idx = _chunks.of_integers if n <= len(_chunks.of_integers) else np.zeros(_CHUNK, np.int64)
    _chunks.of_integers = room[n:]
    return room[:n]


@cfunc
def exported(v: Vec) -> Any:
    """A NumPy copy."""
    copy_into(v, out := np.empty(len(v)))
    return out


@cfunc
@inline
@nogil
def fill(v: Vec, value: float) -> Void:
    for i in range(len(v)):
        v[i] = value


@cfunc
@inline
@nogil
def fill_integers(v: Idx, value: Index) -> Void:
    for i in range(len(v)):
        v[i] = value


@cfunc
@inline
@nogil
def copy_into(v: Vec, out: Vec) -> Void:
    for i in range(len(v)):
        out[i] = v[i]


@ccall
@nogil
def dot(x: Vec, y: Vec) -> float:
    """In four sums, since GCC keeps each in one register, and every addition waits for the last."""
    part: Index = len(x) // 64 * 16
    a = b = c = d = 0.0
    for i in range(part):
        a, b = a + x[i] * y[i], b + x[part + i] * y[part + i]
        c, d = c + x[2 * part + i] * y[2 * part + i], d + x[3 * part + i] * y[3 * part + i]
    for i in range(4 * part, len(x)):
        a += x[i] * y[i]
    return a + b + c + d


@cfunc
@nogil
def largest_size(v: Vec) -> float:
    largest = 0.0
    for i in range(len(v)):
        largest = max(largest, fabs(v[i]))
    return largest


@cfunc
@nogil
def add_scaled(z: Vec, t: float, d: Vec, out: Vec) -> Void:
    """out = z + t d, where out may be z."""
    for i in range(len(z)):
        out[i] = z[i] + t * d[i]


def advanced(z: Vec, t: float, d: Vec) -> Any:
    """z + t d in one pass, which halves the cost of a line search on short vectors."""
    add_scaled(z, t, d, out := np.empty(len(z)))
    return out


@cfunc
@nogil
@exceptval(-1, check=False)
def answer_signals() -> Index:
    """Raises KeyboardInterrupt after Ctrl-C. It waits for the GIL, so call it seldom."""
    with gil:
        PyErr_CheckSignals()
    return 0
