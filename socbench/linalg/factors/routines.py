"""SciPy's BLAS and LAPACK, for compiled code that has released the GIL."""

from importlib import import_module
from typing import Any

from cython import NULL, address, cast, cfunc, declare, nogil, p_char, p_int
from cython import int as narrow
from cython.cimports.cpython.pycapsule import PyCapsule_GetName, PyCapsule_GetPointer

from socbench.types import Flag, Idx, Index, Mat, Routine, Vec, Void

# Each works on a leading square of a C-ordered matrix, whose transpose Fortran sees.


@cfunc
def _routine(library: str, name: str) -> Routine:
    capsule: Any = import_module(f"scipy.linalg.cython_{library}").__pyx_capi__[name]
    return cast(Routine, PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule)))


_dgetrf = declare(Routine, _routine("lapack", "dgetrf"))
_dpotrf = declare(Routine, _routine("lapack", "dpotrf"))
_dsymv = declare(Routine, _routine("blas", "dsymv"))
_dsyrk = declare(Routine, _routine("blas", "dsyrk"))


@cfunc
@nogil
def lapack_lu(K: Mat, pivots: Idx) -> Void:
    n: narrow = len(pivots)
    step: narrow = K.shape[1]
    info: narrow = 0
    found = cast(p_int, address(pivots[0]))
    _dgetrf(
        address(n),
        address(n),
        address(K[0, 0]),
        address(step),
        found,
        address(info),
        NULL,
        NULL,
        NULL,
        NULL,
    )
    for k in range(n - 1, -1, -1):  # backwards, since ours are the wider
        pivots[k] = found[k] - 1


@cfunc
@nogil
def lapack_cholesky(K: Mat, order: Index) -> Flag:
    """K = LL' in the lower triangle. Says whether K is definite."""
    n: narrow = order
    step: narrow = K.shape[1]
    info: narrow = 0
    _dpotrf(
        cast(p_char, b"U"),
        address(n),
        address(K[0, 0]),
        address(step),
        address(info),
        NULL,
        NULL,
        NULL,
        NULL,
        NULL,
    )
    return info == 0


@cfunc
@nogil
def add_gram(B: Mat, rows: Index, K: Mat) -> Void:
    """K += B'B in the lower triangle, for B's first rows."""
    n: narrow = B.shape[1]
    count: narrow = rows
    step: narrow = K.shape[1]
    one = 1.0
    _dsyrk(
        cast(p_char, b"U"),
        cast(p_char, b"N"),
        address(n),
        address(count),
        address(one),
        address(B[0, 0]),
        address(n),
        address(one),
        address(K[0, 0]),
        address(step),
    )


@cfunc
@nogil
def symmetric_product(M: Mat, x: Vec, image: Vec) -> Void:
    """It reads one triangle, and memory sets the pace."""
    n: narrow = len(M)
    step: narrow = 1
    one, zero = 1.0, 0.0
    _dsymv(
        cast(p_char, b"U"),
        address(n),
        address(one),
        address(M[0, 0]),
        address(n),
        address(x[0]),
        address(step),
        address(zero),
        address(image[0]),
        address(step),
    )
