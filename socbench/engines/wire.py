"""The values that travel to and from an engine: four doubles as a header, and then the content."""

from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError

Read = Callable[[int], bytearray]  # exactly so many bytes


class Kind(IntEnum):
    NOTHING = 0
    REAL = 1
    INTEGER = 2
    LOGICAL = 3
    SPARSE = 4
    TEXT = 5
    RECORD = 6
    OTHER = 7


class Other(NamedTuple):
    """A value that cannot travel, such as a function or a complex number."""

    description: str


_KINDS = {"f": Kind.REAL, "i": Kind.INTEGER, "u": Kind.INTEGER, "b": Kind.LOGICAL}
_TYPES = {Kind.REAL: float, Kind.INTEGER: np.int64, Kind.LOGICAL: bool}


def encoded(value: Any) -> Iterator[bytes | memoryview]:
    """A list of numbers becomes a row, and a NumPy vector a column."""
    if value is None:
        yield _header(Kind.NOTHING)
    elif isinstance(value, str):
        text = value.encode(errors="surrogateescape")
        yield _header(Kind.TEXT, len(text)) + text
    elif isinstance(value, dict):
        yield _header(Kind.RECORD, len(value))
        for name, entry in value.items():
            yield from (*encoded(name), *encoded(entry))
    elif sp.issparse(value):
        entries = sp.csc_array(value).tocoo()  # by columns, which is how both languages store them
        yield _header(Kind.SPARSE, entries.nnz, *entries.shape)
        yield from map(_doubles, (entries.row + 1, entries.col + 1, entries.data))
    else:
        array = _numbers(value)
        shape = np.atleast_2d(array).shape if isinstance(value, list) else (*array.shape, 1, 1)[:2]
        yield _header(_KINDS[array.dtype.kind], array.ndim, *shape)
        yield _doubles(array)


def decoded(read: Read) -> Any:
    """An array stays one, whatever its size: MATLAB cannot tell a number from a matrix."""

    def doubles(count: int) -> np.ndarray:
        return np.frombuffer(read(8 * count), "<f8")

    kind, count, rows, columns = doubles(4).astype(int).tolist()
    if kind in _TYPES:
        array = doubles(rows * columns).reshape((rows, columns), order="F")
        return array.astype(_TYPES[Kind(kind)], copy=False)
    if kind == Kind.SPARSE:
        i, j = (doubles(count).astype(np.int64) - 1 for _ in "ij")
        return sp.csr_array((doubles(count), (i, j)), shape=(rows, columns))
    if kind == Kind.RECORD:
        return dict((decoded(read), decoded(read)) for _ in range(count))  # noqa: C402
    if kind == Kind.NOTHING:
        return None
    text = read(count).decode(errors="replace")
    return text if kind == Kind.TEXT else Other(text)


def scalars(record: dict[str, Any]) -> dict[str, Any]:
    """The texts and single numbers among its entries. Whole numbers become integers."""
    found: dict[str, Any] = {
        name: value for name, value in record.items() if isinstance(value, str)
    }
    for name, value in record.items():
        if isinstance(value, np.ndarray) and value.size == 1:
            number = value.item()
            is_whole = isinstance(number, float) and number.is_integer() and abs(number) < 2**53
            found[name] = int(number) if is_whole else number
    return found


def _numbers(value: Any) -> np.ndarray:
    try:
        if (array := np.asarray(value)).dtype.kind in _KINDS and array.ndim <= 2:
            return array
    except ValueError:  # rows of several lengths
        pass
    raise InputError(f"{value!r} cannot be sent: it is no text, number, vector or matrix")


def _header(kind: Kind, count: int = 0, rows: int = 0, columns: int = 0) -> bytes:
    return np.array([kind, count, rows, columns], "<f8").tobytes()


def _doubles(array: np.ndarray) -> memoryview:
    return np.ravel(array, order="F").astype("<f8", copy=False).view(np.uint8).data
