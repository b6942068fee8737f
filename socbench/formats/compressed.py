"""Sparse matrices from index arrays that a file supplies, and that SciPy would trust."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.limits import check_dimension
from socbench.types import Indices, Matrix


def integers(place: str, given: Any) -> Indices:
    values = np.ravel(given)
    if values.dtype.kind not in "biuf":
        raise InputError(f"{place}: expected whole numbers")
    if not (np.abs(values.astype(float)) < 2**53).all() or (values % 1 != 0).any():
        raise InputError(f"{place}: holds a number that is not whole")
    return values.astype(np.int64)


def from_triplets(place: str, shape: tuple[int, int], rows: Any, columns: Any, data: Any) -> Matrix:
    """Repeated entries add up."""
    index = integers(place, rows), integers(place, columns)
    for what, values, size in zip(("row", "column"), index, shape, strict=True):
        check_dimension(place, size)
        if (bad := values[(values < 0) | (values >= size)]).size:
            raise InputError(f"{place}: {what} index {bad[0]} is out of range for size {size}")
    if np.ravel(data).dtype.kind not in "biuf":
        raise InputError(f"{place}: complex or non-numeric data is not supported")
    return sp.csr_array((np.ravel(data).astype(float), index), shape=shape)


def from_compressed(
    place: str, shape: tuple[int, int], pointers: Any, indices: Any, data: Any, by_rows: bool
) -> Matrix:
    """`indices` and `data` may be longer than the pointers say."""
    count = check_dimension(place, shape[0] if by_rows else shape[1])
    pointers = integers(place, pointers)[: count + 1]
    if pointers.size != count + 1 or pointers[0] != 0 or (np.diff(pointers) < 0).any():
        raise InputError(f"{place}: needs {count + 1} pointers that rise from 0")
    indices, data = np.ravel(indices)[: pointers[-1]], np.ravel(data)[: pointers[-1]]
    if not indices.size == data.size == pointers[-1]:
        raise InputError(f"{place}: claims {pointers[-1]} entries, more than the file holds")
    outer = np.repeat(np.arange(count), np.diff(pointers))
    rows, columns = (outer, indices) if by_rows else (indices, outer)
    return from_triplets(place, shape, rows, columns, data)
