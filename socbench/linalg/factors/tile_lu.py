"""The numerical work of `StaticLU`."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, final, inline, nogil

from socbench.linalg.matrices.triples import add_triple, tile_image, triple
from socbench.types import Flag, Flags, Idx, Index, Vec, Void
from socbench.vectors import fill, fill_integers, integers, reals


@final
@cclass
class TileLU:
    """K = L U with L unit lower triangular, in tiles of width w.

    The tiles are stored by rows, one after another: those of L by columns, those of U' on the
    same pattern, and those on the diagonal, which hold their own L and U.
    """

    w: Index
    symmetric: Flag
    order: Idx
    pointers: Idx
    rows: Idx
    slots: Idx  # of K's tiles
    is_above: Flags
    values: Vec
    _lists: Idx
    _x: Vec

    def __init__(self, w: Index, symmetric: Flag, order: Idx, layout: Any) -> None:
        self.w, self.symmetric, self.order = w, symmetric, order
        self.pointers, self.rows, self.slots, self.is_above = layout
        self.values = reals((2 * len(self.rows) + len(order)) * w * w)
        self._lists, self._x = integers(4 * len(order)), reals(w * len(order))

    def factor(self, data: Vec) -> None:
        with nogil:
            self.load(data)

    def solve(self, b: Vec) -> Any:
        self.solve_into(b, solution := np.empty(len(b)))
        return solution

    @cfunc
    @nogil
    def load(self, data: Vec) -> Void:
        """Factorises K's tiles. A zero pivot gives a solution that is not finite."""
        w = self.w
        fill(self.values, 0.0)
        fill_integers(self._lists, 0)
        for tile in range(len(self.slots)):
            down, across = w if not self.is_above[tile] else 1, w if self.is_above[tile] else 1
            for i in range(w):
                for j in range(w):
                    at = _at(w, self.slots[tile], 0, i * down + j * across)
                    self.values[at] = data[_at(w, tile, i, j)]
        if w == 3:
            _eliminate(3, self.pointers, self.rows, self.values, self.symmetric, self._lists)
        elif w == 2:
            _eliminate(2, self.pointers, self.rows, self.values, self.symmetric, self._lists)
        else:
            _eliminate(1, self.pointers, self.rows, self.values, self.symmetric, self._lists)

    @cfunc
    @nogil
    def solve_into(self, b: Vec, solution: Vec) -> Void:
        w = self.w
        for k in range(len(self.order)):
            for i in range(w):
                self._x[k * w + i] = b[self.order[k] * w + i]
        if w == 3:
            _substitute(3, self.pointers, self.rows, self.values, self._x)
        elif w == 2:
            _substitute(2, self.pointers, self.rows, self.values, self._x)
        else:
            _substitute(1, self.pointers, self.rows, self.values, self._x)
        for k in range(len(self.order)):
            for i in range(w):
                solution[self.order[k] * w + i] = self._x[k * w + i]


@cfunc
@inline
@nogil
def _at(w: Index, tile: Index, i: Index, j: Index) -> Index:
    return (tile * w + i) * w + j


@cfunc
@inline
@nogil
def _subtract(w: Index, values: Vec, target: Index, a: Index, b: Index) -> Void:
    """target -= a b', for three tiles. All is read first, so that b stays in registers."""
    first = tile_image(w, values, b * w * w, w, 1, triple(w, values, _at(w, a, 0, 0), 1))
    second = tile_image(w, values, b * w * w, w, 1, triple(w, values, _at(w, a, w // 2, 0), 1))
    third = tile_image(w, values, b * w * w, w, 1, triple(w, values, _at(w, a, w - 1, 0), 1))
    add_triple(w, values, _at(w, target, 0, 0), -1.0, first)
    if w > 1:
        add_triple(w, values, _at(w, target, 1, 0), -1.0, second)
    if w > 2:
        add_triple(w, values, _at(w, target, 2, 0), -1.0, third)


@cfunc
@inline
@nogil
def _divide(
    w: Index, values: Vec, pivot: Index, first: Index, last: Index, U: Index, mirror: Flag
) -> Void:
    """Factorises the pivot's tile, and finishes its tiles of L and of U', which lie U further."""
    for i in range(w if mirror else 0):  # an asymmetry from rounding would grow from tile to tile
        for j in range(i):
            values[_at(w, pivot, j, i)] = values[_at(w, pivot, i, j)]
    for k in range(w):
        inverse = 1.0 / values[_at(w, pivot, k, k)]
        values[_at(w, pivot, k, k)] = inverse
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


@cfunc
@inline
@nogil
def _eliminate(
    w: Index, pointers: Idx, rows: Idx, values: Vec, symmetric: Flag, lists: Idx
) -> Void:
    """Left-looking: each earlier column with a tile in row k updates column and row k."""
    n, U = len(pointers) - 1, len(rows)
    unseen: Idx = lists[:n]  # each column's next tile
    where: Idx = lists[n : 2 * n]  # each row's tile in column k
    first: Idx = lists[2 * n : 3 * n]  # lists of columns + 1, by the row of their next tile
    following: Idx = lists[3 * n :]
    j: Index
    for k in range(n):
        for p in range(pointers[k], pointers[k + 1]):
            where[rows[p]] = p
        unseen[k], following[k], j = pointers[k] - 1, first[k], k
        while j >= 0:  # column k itself is only put on its list
            at, end, later = unseen[j], pointers[j + 1], following[j] - 1
            if j < k:
                _subtract(w, values, 2 * U + k, at, U + at)
                for p in range(at + 1, end):
                    target = where[rows[p]]
                    _subtract(w, values, target, p, U + at)
                    if not symmetric:
                        _subtract(w, values, U + target, U + p, at)
            if at + 1 < end:
                unseen[j], following[j] = at + 1, first[rows[at + 1]]
                first[rows[at + 1]] = j + 1
            j = later
        _divide(w, values, 2 * U + k, pointers[k], pointers[k + 1], U, symmetric)


@cfunc
@inline
@nogil
def _substitute(w: Index, pointers: Idx, rows: Idx, values: Vec, x: Vec) -> Void:
    n, U = len(pointers) - 1, len(rows)
    for k in range(n):
        for i in range(w):
            for j in range(i):
                x[k * w + i] -= values[_at(w, 2 * U + k, i, j)] * x[k * w + j]
        known = triple(w, x, k * w, 1)
        for p in range(pointers[k], pointers[k + 1]):
            add_triple(w, x, rows[p] * w, -1.0, tile_image(w, values, p * w * w, w, 1, known))
    for k in range(n - 1, -1, -1):
        for p in range(pointers[k], pointers[k + 1]):
            known = triple(w, x, rows[p] * w, 1)
            add_triple(w, x, k * w, -1.0, tile_image(w, values, (U + p) * w * w, 1, w, known))
        for j in range(w - 1, -1, -1):
            total = x[k * w + j]
            for i in range(j + 1, w):
                total -= values[_at(w, 2 * U + k, j, i)] * x[k * w + i]
            x[k * w + j] = total * values[_at(w, 2 * U + k, j, j)]
