"""Turns what users pass into checked float arrays of our own."""

from contextvars import ContextVar
from functools import lru_cache
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.linalg.matrices import dense, entries, is_finite
from socbench.linalg.matrices.implicit import Implicit
from socbench.types import Array, Matrix

NEARLY_FULL = 0.5  # from this density on, dense storage is faster and hardly larger
SMALL_OPERATOR = 500  # unknowns
_FEW_BLOCKS = 100
SHARING = ContextVar("sharing", default=False)  # whether what needs no conversion is not copied


def as_vector(name: str, given: Any, size: int | None = None, finite: bool = True) -> Array:
    vector = _as_real(name, given)
    if type(vector) is not np.ndarray or vector.ndim != 1:
        vector = _flattened(name, vector)
    if size is not None and vector.size != size:
        raise InputError(f"{name} must have length {size}, but has length {vector.size}")
    if finite:
        _require_finite(name, vector)
    return vector


def as_matrix(name: str, given: Any, shape: tuple[int, int], finite: bool = True) -> Matrix:
    """A dense C-ordered array or a CSR array."""
    matrix = _as_real(name, given)
    if matrix.ndim < 2 and matrix.shape[:1] in ((), shape[1:], (0,)):
        is_row_or_empty = shape[0] <= 1 and np.prod(matrix.shape) == shape[0] * shape[1]
        matrix = matrix.reshape(shape) if is_row_or_empty else matrix
    if matrix.shape != shape:
        raise InputError(f"{name} must have shape {shape}, but has shape {matrix.shape}")
    if type(matrix) is not np.ndarray:
        matrix = sp.csr_array(matrix)
        matrix.sum_duplicates()
        if matrix.nnz > NEARLY_FULL * shape[0] * shape[1]:
            matrix = matrix.toarray()
    if finite:
        _require_finite(name, matrix)
    return matrix


def as_operator(name: str, given: Any, n: int) -> Matrix:
    """A small one is written out, since its entries serve the checker and the solvers better."""
    if given.shape != (n, n):
        raise InputError(f"{name} must have shape {(n, n)}, but has shape {given.shape}")
    operator = given if isinstance(given, Implicit) else Implicit(given)
    return as_matrix(name, operator.toarray(), (n, n)) if n <= SMALL_OPERATOR else operator


def as_cone(given: Any, size: int | None = None, of: str = "") -> Cone:
    if type(given) is list and len(given) <= _FEW_BLOCKS and set(map(type, given)) == {int}:
        given = _small_cone(*given)
    cone = given if isinstance(given, Cone) else Cone(given)
    cone = cone.copy() if cone is given and not SHARING.get() else cone
    if size is not None and cone.n != size:
        raise InputError(f"the cone sizes add up to {cone.n}, but {of} has length {size}")
    return cone


@lru_cache(64)
def _small_cone(*sizes: int) -> Cone:
    """Copying it is cheaper than building it, which shows in a loop over tiny problems."""
    return Cone(sizes)


def _as_real(name: str, given: Any) -> Matrix:
    if type(given) is np.ndarray and given.dtype == float:
        return given if SHARING.get() and given.flags.carray else given.copy()
    if is_sparse := sp.issparse(given):
        given = _well_formed(name, given)
    try:
        array = given if is_sparse else np.asarray(given)
        if array.dtype.kind in "biufO":
            return array.astype(float, copy=False) if is_sparse else array.astype(float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a rectangular array of numbers") from None
    kind = "complex numbers" if array.dtype.kind == "c" else f"values of type {array.dtype}"
    raise InputError(f"{name} must hold real numbers, not {kind}")


def _well_formed(name: str, given: Matrix) -> Matrix:
    """A copy. SciPy's constructors trust the indices, and so does all compiled code after them."""
    try:
        matrix = given.copy()
        matrix = matrix if hasattr(matrix, "indptr") else sp.coo_array(matrix).tocsr()
        matrix.check_format(full_check=True)
    except ValueError as error:
        raise InputError(
            f"{name} is no valid sparse matrix ({error}); indices start at 0"
        ) from None
    return matrix


def _flattened(name: str, array: Matrix) -> Array:
    if sum(extent != 1 for extent in array.shape) > 1 and 0 not in array.shape:
        raise InputError(f"{name} must be a vector, but has shape {array.shape}")
    return dense(array).reshape(-1)


def _require_finite(name: str, array: Matrix) -> None:
    if not is_finite(entries(array)):
        raise InputError(f"{name} contains NaN or infinity")
