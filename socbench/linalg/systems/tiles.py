"""Sparse assembly of T M T + C for block-diagonal T and C, on a pattern that never changes.

Unknowns are cut into short groups. Where M couples two groups it stores a dense tile, by rows.
A block-diagonal matrix is an n x width array: row i holds row i of its group's block.
"""

from typing import Any

import numpy as np
from cython import cfunc, inline, nogil

from socbench.linalg.matrices.triples import add_triple, tile_image, triple
from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import fill, fill_integers, integers, reals


def cut(indptr: Idx, indices: Idx, data: Vec, starts: Idx, group_of: Idx, upper: Flag) -> Any:
    """Tiles of a CSR matrix: their two groups, and their entries.

    `starts` ends with n. Every diagonal tile exists; `upper` leaves out the tiles below them.
    """
    groups, count, total = len(starts) - 1, 0, 0
    pattern = np.empty(len(data) + groups, np.int64), np.empty(len(data) + groups, np.int64)
    left: Idx = pattern[0]
    right: Idx = pattern[1]
    place = integers(groups)
    fill_integers(place, -1)
    for g in range(groups):
        first, last = indptr[starts[g]], indptr[starts[g + 1]]
        for k in range(first - 1, last):
            h = g if k < first else group_of[indices[k]]
            if place[h] != g and (h >= g or not upper):
                place[h], left[count], right[count] = g, g, h
                count += 1
                total += (starts[g + 1] - starts[g]) * (starts[h + 1] - starts[h])
    found, tile, at = np.zeros(total), 0, 0
    values: Vec = found
    for g in range(groups):
        while tile < count and left[tile] == g:
            h = right[tile]
            place[h], tile = at, tile + 1
            at += (starts[g + 1] - starts[g]) * (starts[h + 1] - starts[h])
        for i in range(starts[g], starts[g + 1]):
            for k in range(indptr[i], indptr[i + 1]):
                h = group_of[indices[k]]
                if h >= g or not upper:
                    width = starts[h + 1] - starts[h]
                    values[place[h] + (i - starts[g]) * width + indices[k] - starts[h]] += data[k]
    return pattern[0][:count], pattern[1][:count], found


def coordinates(left: Idx, right: Idx, starts: Idx, size: Index) -> tuple[Any, Any]:
    """The row and the column of each of the tiles' entries."""
    found, at = (np.empty(size, np.int64), np.empty(size, np.int64)), 0
    rows: Idx = found[0]
    columns: Idx = found[1]
    for tile in range(len(left)):
        for i in range(starts[left[tile]], starts[left[tile] + 1]):
            for j in range(starts[right[tile]], starts[right[tile] + 1]):
                rows[at], columns[at], at = i, j, at + 1
    return found


def transform(left: Idx, right: Idx, values: Vec, starts: Idx, T: Any, C: Mat, out: Vec) -> None:
    """Writes the tiles of T M T + C to the start of `out`."""
    transform_tiles(left, right, values, starts, T.ravel(), C, reals(C.shape[1]), out)


@cfunc
@nogil
def transform_tiles(
    left: Idx, right: Idx, values: Vec, starts: Idx, T: Vec, C: Mat, row: Vec, out: Vec
) -> Void:
    """T is flattened, and `row` is room for one of its rows."""
    widest, at = C.shape[1], 0
    for tile in range(len(left)):
        a, b = starts[left[tile]], starts[right[tile]]
        height, width = starts[left[tile] + 1] - a, starts[right[tile] + 1] - b
        if widest == 1:
            out[at] = T[a] * values[at] * T[b]
        elif height == width == widest == 3:  # constant sizes let the compiler unroll these
            _transform_square(3, values, at, T, a, b, out)
        elif height == width == widest == 2:
            _transform_square(2, values, at, T, a, b, out)
        else:
            for i in range(height):
                for j in range(width):
                    total = 0.0
                    for k in range(height):
                        total += T[(a + i) * widest + k] * values[at + k * width + j]
                    row[j] = total
                for j in range(width):
                    total = 0.0
                    for k in range(width):
                        total += row[k] * T[(b + j) * widest + k]
                    out[at + i * width + j] = total
        if a == b:
            for i in range(height):
                for j in range(width):
                    out[at + i * width + j] += C[a + i, j]
        at += height * width


@cfunc
@inline
@nogil
def _transform_square(w: Index, tile: Vec, at: Index, T: Vec, a: Index, b: Index, out: Vec) -> Void:
    for i in range(w):
        row = tile_image(w, tile, at, 1, w, triple(w, T, (a + i) * w, 1))
        for j in range(w):
            out[at + i * w + j] = 0.0
        add_triple(w, out, at + i * w, 1.0, tile_image(w, T, b * w, w, 1, row))


def times(w: Index, left: Idx, right: Idx, values: Vec, upper: Flag, x: Vec) -> Any:
    multiply_tiles(w, left, right, values, upper, x, y := np.empty(len(x)))
    return y


@cfunc
@nogil
def multiply_tiles(w: Index, left: Idx, right: Idx, M: Vec, upper: Flag, x: Vec, y: Vec) -> Void:
    """y = Mx for tiles that all have one width, of 3 at most. `upper` mirrors them."""
    fill(y, 0.0)
    if w == 3:
        _add_products(3, left, right, M, upper, x, y)
    elif w == 2:
        _add_products(2, left, right, M, upper, x, y)
    else:
        _add_products(1, left, right, M, upper, x, y)


@cfunc
@inline
@nogil
def _add_products(w: Index, left: Idx, right: Idx, M: Vec, upper: Flag, x: Vec, y: Vec) -> Void:
    for tile in range(len(left)):
        a, b, at = left[tile] * w, right[tile] * w, tile * w * w
        add_triple(w, y, a, 1.0, tile_image(w, M, at, w, 1, triple(w, x, b, 1)))
        if upper and a != b:
            add_triple(w, y, b, 1.0, tile_image(w, M, at, 1, w, triple(w, x, a, 1)))
