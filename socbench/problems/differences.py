"""Jacobians by forward differences. With a sparsity pattern, columns share evaluations of F."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from socbench.linalg.factors.deadline import stop_if_late
from socbench.types import Array, Indices, Matrix

_STEP = 1.5e-8  # the root of the rounding unit
_TINY = 1e-3  # of the usual size: such an entry is noise around zero, or has a unit of its own


def dense_differences(F: Callable[[Array], Array], x: Array, unit: float) -> Array:
    """`unit` is a guess at the usual size of an entry of x."""
    value, columns, moved = F(x), np.empty((x.size, x.size)), x.copy()
    for j in range(x.size):
        stop_if_late()
        for size in (abs(x[j]) or unit, unit):
            moved[j] = x[j] + _STEP * size
            change = F(moved) - value
            columns[j] = change / (moved[j] - x[j])
            if size >= _TINY * unit or _is_resolved(change, value).any():
                break
        moved[j] = x[j]
    return np.ascontiguousarray(columns.T)


class SparseDifferences:
    """Curtis, Powell and Reid (1974): columns that share no row are moved together."""

    def __init__(self, pattern: Matrix) -> None:
        self.pattern = pattern = sp.csr_array(pattern)
        self.rows = np.repeat(np.arange(pattern.shape[0]), np.diff(pattern.indptr))
        self.colours = _colours(pattern)

    def __call__(self, F: Callable[[Array], Array], x: Array, unit: float) -> Matrix:
        value, J, sizes = F(x), self.pattern.astype(float), np.where(x == 0.0, unit, np.abs(x))
        is_due = np.ones(x.size, bool)
        while is_due.any():
            steps, is_seen = (x + _STEP * sizes) - x, np.zeros(x.size, bool)
            for colour in np.unique(self.colours[is_due]):
                stop_if_late()
                is_moved = is_due & (self.colours == colour)
                change = F(x + steps * is_moved) - value
                at = np.flatnonzero(is_moved[J.indices])
                rows, columns = self.rows[at], J.indices[at]
                J.data[at] = change[rows] / steps[columns]
                is_seen[columns[_is_resolved(change, value)[rows]]] = True
            is_due &= ~is_seen & (sizes < _TINY * unit)
            sizes[is_due] = unit
        return J


def _is_resolved(change: Array, value: Array) -> np.ndarray:
    return np.abs(change) > 1e-11 * np.abs(value)


def _colours(pattern: Matrix) -> Indices:
    """Each column takes the first colour that none of its rows has yet."""
    by_columns, taken, colours = pattern.tocsc(), [0] * pattern.shape[0], []
    rows, pointers = by_columns.indices.tolist(), by_columns.indptr.tolist()
    for j in range(pattern.shape[1]):
        own, used = rows[pointers[j] : pointers[j + 1]], 0
        for i in own:
            used |= taken[i]
        bit = ~used & (used + 1)
        for i in own:
            taken[i] |= bit
        colours.append(bit.bit_length())
    return np.array(colours, dtype=np.int64)
