"""Sparse LU without pivoting, for many matrices that share one pattern.

It is stable when the symmetric part is definite, as in a monotone problem, and then several
times faster than SuperLU, which cannot keep its symbolic work. qdldl supplies order and fill.
An entry may be a small square tile, as between two contacts; that saves most of the indexing.
"""

import numpy as np
import qdldl
import scipy.sparse as sp

from socbench.jit import kernel, unrolled
from socbench.linalg.factors.direct import Solve
from socbench.linalg.matrices.tiled import Tiled
from socbench.linalg.matrices.triples import add, image, triple
from socbench.types import Array, Indices, Mask, Matrix


class StaticLU:
    """K = L U with L unit lower triangular.

    The tiles are stored by rows, one after another: those of L by columns, those of U' on the
    same pattern, and those on the diagonal, which hold their own L and U.
    """

    def __init__(self, K: Matrix) -> None:
        """K is a CSC matrix or Tiled; only its pattern is read."""
        if isinstance(K, Tiled):
            (rows, columns), self.width, self.symmetric = K.pattern, K.width, K.symmetric
        else:
            (rows, columns), self.width, self.symmetric = K.tocoo().coords, 1, False
        n = K.shape[0] // self.width
        L, _, order = qdldl.Solver(_dominant(rows, columns, n), upper=True).factors()
        self.order = np.asarray(order, np.int64)
        self.pointers, self.rows = L.indptr.astype(np.int64), L.indices.astype(np.int64)
        place = np.argsort(self.order)
        i, j = place[rows], place[columns]
        keys = np.repeat(np.arange(n), np.diff(self.pointers)) * n + self.rows
        slot = np.searchsorted(keys, np.minimum(i, j) * n + np.maximum(i, j))
        self.is_above = i < j
        slot += keys.size * (self.is_above & (not self.symmetric))
        self.slots = np.where(i == j, 2 * keys.size + i, slot)

    def factor(self, data: Array) -> Solve:
        """`data` are K's tiles, in its order. A zero pivot gives a solution that is not finite."""
        values = np.zeros((2 * self.rows.size + self.order.size) * self.width**2)
        parts = self.width, self.pointers, self.rows, values
        factor_tiles(*parts, self.slots, self.is_above, data, self.symmetric)
        return lambda b: solve_tiles(*parts, self.order, b)


def _dominant(rows: Indices, columns: Indices, n: int) -> Matrix:
    """The upper triangle of a definite matrix with these entries and their mirror images."""
    low, high = np.minimum(rows, columns), np.maximum(rows, columns).astype(np.int64)
    keys = np.sort(np.concatenate([high * n + low, np.arange(n) * (n + 1)]))
    high, low = np.divmod(keys[np.diff(keys, prepend=-1) > 0], n)
    pointers = np.searchsorted(high, np.arange(n + 1))
    return sp.csc_matrix((np.where(low == high, 4.0 * n, 1.0), low, pointers), shape=(n, n))


@unrolled
def _at(w: int, tile: int, i: int, j: int) -> np.uint64:
    return np.uint64((tile * w + i) * w + j)


@unrolled
def _subtract(w: int, values: Array, target: int, a: int, b: int) -> None:
    """target -= a b', for three tiles."""
    for i in range(w):
        row = image(w, values, b * w * w, w, 1, triple(w, values, (a * w + i) * w, 1))
        add(w, values, (target * w + i) * w, -1.0, row)


@unrolled
def _divide(w: int, values: Array, pivot: int, first: int, last: int, U: int, mirror: bool) -> None:
    """Factorises the pivot's tile, and finishes its tiles of L and of U', which lie U further."""
    for i in range(w if mirror else 0):  # an asymmetry from rounding would grow from tile to tile
        for j in range(i):
            values[_at(w, pivot, j, i)] = values[_at(w, pivot, i, j)]
    for k in range(w):
        inverse = values[_at(w, pivot, k, k)] = 1.0 / values[_at(w, pivot, k, k)]
        for i in range(k + 1, w):
            values[_at(w, pivot, i, k)] *= inverse
            for j in range(k + 1, w):
                values[_at(w, pivot, i, j)] -= (
                    values[_at(w, pivot, i, k)] * values[_at(w, pivot, k, j)]
                )
    for p in range(first, last):
        for i in range(w):
            for j in range(w):
                low = values[_at(w, p, i, j)]
                high = low if mirror else values[_at(w, U + p, i, j)]
                for k in range(j):
                    low -= values[_at(w, p, i, k)] * values[_at(w, pivot, k, j)]
                    high -= values[_at(w, U + p, i, k)] * values[_at(w, pivot, j, k)]
                values[_at(w, p, i, j)] = low * values[_at(w, pivot, j, j)]
                values[_at(w, U + p, i, j)] = high


@unrolled
def _eliminate(
    w: int, pointers: Indices, rows: Indices, values: Array, symmetric: bool, lists: Indices
) -> None:
    """Left-looking: each earlier column with a tile in row k updates column and row k."""
    n, U = pointers.size - 1, rows.size
    unseen, where = lists[:n], lists[n : 2 * n]  # each column's next tile; each row's in column k
    first, following = lists[2 * n : 3 * n], lists[3 * n :]  # columns + 1, by that tile's row
    for k in range(n):
        for p in range(pointers[k], pointers[k + 1]):
            where[np.uint64(rows[p])] = p
        unseen[k], following[k], j = pointers[k] - 1, first[k], k
        while j >= 0:  # column k itself is only put on its list
            at, end, later = unseen[j], pointers[j + 1], following[j] - 1
            if j < k:
                _subtract(w, values, 2 * U + k, at, U + at)
                for p in range(at + 1, end):
                    target = where[np.uint64(rows[np.uint64(p)])]
                    _subtract(w, values, target, p, U + at)
                    if not symmetric:
                        _subtract(w, values, U + target, U + p, at)
            if at + 1 < end:
                unseen[j], following[j] = at + 1, first[rows[at + 1]]
                first[rows[at + 1]] = j + 1
            j = later
        _divide(w, values, 2 * U + k, pointers[k], pointers[k + 1], U, symmetric)


@kernel("int idx idx vec idx mask vec bool")
def factor_tiles(
    w: int,
    pointers: Indices,
    rows: Indices,
    values: Array,
    slots: Indices,
    is_above: Mask,
    data: Array,
    symmetric: bool,
) -> None:
    for tile in range(slots.size):
        down, across = (1, w) if is_above[tile] else (w, 1)
        for i in range(w):
            for j in range(w):
                values[_at(w, slots[tile], 0, i * down + j * across)] = data[_at(w, tile, i, j)]
    lists = np.zeros(4 * (pointers.size - 1), np.int64)
    if w == 3:
        _eliminate(3, pointers, rows, values, symmetric, lists)
    elif w == 2:
        _eliminate(2, pointers, rows, values, symmetric, lists)
    else:
        _eliminate(1, pointers, rows, values, symmetric, lists)


@unrolled
def _substitute(w: int, pointers: Indices, rows: Indices, values: Array, x: Array) -> None:
    n, U = pointers.size - 1, rows.size
    for k in range(n):
        for i in range(w):
            for j in range(i):
                x[np.uint64(k * w + i)] -= values[_at(w, 2 * U + k, i, j)] * x[np.uint64(k * w + j)]
        known = triple(w, x, k * w, 1)
        for p in range(pointers[k], pointers[k + 1]):
            add(w, x, rows[np.uint64(p)] * w, -1.0, image(w, values, p * w * w, w, 1, known))
    for k in range(n - 1, -1, -1):
        for p in range(pointers[k], pointers[k + 1]):
            known = triple(w, x, rows[np.uint64(p)] * w, 1)
            add(w, x, k * w, -1.0, image(w, values, (U + p) * w * w, 1, w, known))
        for j in range(w - 1, -1, -1):
            total = x[np.uint64(k * w + j)]
            for i in range(j + 1, w):
                total -= values[_at(w, 2 * U + k, j, i)] * x[np.uint64(k * w + i)]
            x[np.uint64(k * w + j)] = total * values[_at(w, 2 * U + k, j, j)]


@kernel("int idx idx vec idx vec")
def solve_tiles(
    w: int, pointers: Indices, rows: Indices, values: Array, order: Indices, b: Array
) -> Array:
    x, solution = np.empty(b.size), np.empty(b.size)
    for k in range(order.size):
        for i in range(w):
            x[k * w + i] = b[order[k] * w + i]
    if w == 3:
        _substitute(3, pointers, rows, values, x)
    elif w == 2:
        _substitute(2, pointers, rows, values, x)
    else:
        _substitute(1, pointers, rows, values, x)
    for k in range(order.size):
        for i in range(w):
            solution[order[k] * w + i] = x[k * w + i]
    return solution
