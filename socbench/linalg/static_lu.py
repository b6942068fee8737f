"""Sparse LU without pivoting, for many matrices that share one pattern.

It is stable when the symmetric part is definite, as in a monotone problem, and then several
times faster than SuperLU, which cannot keep its symbolic work. qdldl supplies order and fill.
"""

import numpy as np
import qdldl
import scipy.sparse as sp

from socbench.jit import kernel
from socbench.linalg.factor import Solve
from socbench.types import Array, Indices, Matrix


class StaticLU:
    """K = L U with L unit lower triangular. L and U' are stored by columns, on one pattern."""

    def __init__(self, K: Matrix) -> None:
        """K is a CSC matrix; only its pattern is read."""
        n = K.shape[0]
        columns, diagonal = np.repeat(np.arange(n), np.diff(K.indptr)), np.arange(n)
        low, high = np.minimum(K.indices, columns), np.maximum(K.indices, columns)
        entries = np.concatenate([np.ones(K.nnz), np.full(n, 4.0 * n)])
        upper = np.concatenate([low, diagonal]), np.concatenate([high, diagonal])
        dominant = sp.csc_matrix((entries, upper), shape=K.shape)
        L, _, order = qdldl.Solver(dominant, upper=True).factors()
        self.order = np.asarray(order, np.int64)
        self.pointers, self.rows = L.indptr.astype(np.int64), L.indices.astype(np.int64)
        place = np.argsort(self.order)
        i, j = place[K.indices], place[columns]
        keys = np.repeat(np.arange(n), np.diff(self.pointers)) * n + self.rows
        slot = np.searchsorted(keys, np.minimum(i, j) * n + np.maximum(i, j))
        self.slots = np.where(i == j, 2 * keys.size + i, slot + keys.size * (i < j))

    def factor(self, data: Array) -> Solve:
        """`data` are K's entries. A zero pivot shows as a solution that is not finite."""
        size = self.rows.size
        values = np.zeros(2 * size + self.order.size)
        values[self.slots] = data
        parts = self.pointers, self.rows, values[:size], values[size : 2 * size], values[2 * size :]
        _eliminate(*parts)
        return lambda b: _substitute(*parts, self.order, b)


@kernel("idx idx vec vec vec")
def _eliminate(pointers: Indices, rows: Indices, L: Array, U: Array, pivots: Array) -> None:
    """Left-looking: each earlier column with an entry in row k updates column and row k."""
    n = pivots.size
    unseen = pointers[:-1].copy()  # each column's first entry in a row not yet reached
    first, following = np.full(n, -1), np.empty(n, np.int64)  # columns by that entry's row
    column, row = np.zeros(n), np.zeros(n)
    for k in range(n):
        j = first[k]
        while j >= 0:
            at, end, later = unseen[j], pointers[j + 1], following[j]
            left, above = L[at], U[at]
            pivots[k] -= left * above
            for p in range(np.uint64(at + 1), np.uint64(end)):  # unsigned: no wrap-round test
                i = np.uint64(rows[p])
                column[i] += L[p] * above
                row[i] += U[p] * left
            if at + 1 < end:
                unseen[j], following[j] = at + 1, first[rows[at + 1]]
                first[rows[at + 1]] = j
            j = later
        start, end = pointers[k], pointers[k + 1]
        for p in range(start, end):
            L[p] = (L[p] - column[rows[p]]) / pivots[k]
            U[p] -= row[rows[p]]
            column[rows[p]] = row[rows[p]] = 0.0
        if start < end:
            following[k], first[rows[start]] = first[rows[start]], k


@kernel("idx idx vec vec vec idx vec")
def _substitute(
    pointers: Indices, rows: Indices, L: Array, U: Array, pivots: Array, order: Indices, b: Array
) -> Array:
    x, solution = b[order], np.empty(b.size)
    for k in range(x.size):
        for p in range(pointers[k], pointers[k + 1]):
            x[rows[p]] -= L[p] * x[k]
    for k in range(x.size - 1, -1, -1):
        total = x[k]
        for p in range(pointers[k], pointers[k + 1]):
            total -= U[p] * x[rows[p]]
        x[k] = solution[order[k]] = total / pivots[k]
    return solution
