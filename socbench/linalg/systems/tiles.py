"""Sparse assembly of T M T + C for block-diagonal T and C, on a pattern that never changes.

Unknowns are cut into short groups. Where M couples two groups it stores a dense tile, by rows.
A block-diagonal matrix is an n x width array: row i holds row i of its group's block.
"""

import numpy as np

from socbench.jit import kernel, unrolled
from socbench.linalg.matrices.triples import add, image, triple
from socbench.types import Array, Indices


@kernel("idx idx vec idx idx bool")
def cut(
    indptr: Indices, indices: Indices, data: Array, starts: Indices, group_of: Indices, upper: bool
) -> tuple[Indices, Indices, Array]:
    """Tiles of a CSR matrix: their two groups, and their entries.

    `starts` ends with n. Every diagonal tile exists; `upper` leaves out the tiles below them.
    """
    groups = starts.size - 1
    left, right = np.empty(data.size + groups, np.int64), np.empty(data.size + groups, np.int64)
    seen = np.full(groups, -1)
    count = total = 0
    for g in range(groups):
        first, last = indptr[starts[g]], indptr[starts[g + 1]]
        for k in range(first - 1, last):
            h = g if k < first else group_of[indices[k]]
            if seen[h] != g and (h >= g or not upper):
                seen[h], left[count], right[count] = g, g, h
                count += 1
                total += (starts[g + 1] - starts[g]) * (starts[h + 1] - starts[h])
    values, place = np.zeros(total), np.empty(groups, np.int64)
    tile = at = 0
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
    return left[:count], right[:count], values


@kernel("idx idx idx int")
def coordinates(
    left: Indices, right: Indices, starts: Indices, size: int
) -> tuple[Indices, Indices]:
    """The row and the column of each of the tiles' entries."""
    rows, columns, at = np.empty(size, np.int64), np.empty(size, np.int64), 0
    for tile in range(left.size):
        for i in range(starts[left[tile]], starts[left[tile] + 1]):
            for j in range(starts[right[tile]], starts[right[tile] + 1]):
                rows[at], columns[at], at = i, j, at + 1
    return rows, columns


@unrolled
def _transform_tile(
    tile: Array, at: int, T: Array, a: int, b: int, height: int, width: int, row: Array, out: Array
) -> None:
    for i in range(height):
        for j in range(width):
            total = 0.0
            for k in range(height):
                total += T[np.uint64(a + i), k] * tile[np.uint64(at + k * width + j)]
            row[j] = total
        for j in range(width):
            total = 0.0
            for k in range(width):
                total += row[k] * T[np.uint64(b + j), k]
            out[np.uint64(at + i * width + j)] = total


@unrolled
def _transform_square(w: int, tile: Array, at: int, T: Array, a: int, b: int, out: Array) -> None:
    """For T of that width, flattened."""
    for i in range(w):
        row = image(w, tile, at, 1, w, triple(w, T, (a + i) * w, 1))
        add(w, out, at + i * w, 1.0, image(w, T, b * w, w, 1, row))


@kernel("idx idx vec idx mat mat vec")
def transform(
    left: Indices, right: Indices, values: Array, starts: Indices, T: Array, C: Array, out: Array
) -> None:
    """Writes the tiles of T M T + C to the start of `out`."""
    widest, flat, at = T.shape[1], T.reshape(T.size), 0
    row = np.empty(widest)
    for tile in range(left.size):
        a, b = starts[left[tile]], starts[right[tile]]
        height, width = starts[left[tile] + 1] - a, starts[right[tile] + 1] - b
        for k in range(at, at + height * width):
            out[np.uint64(k)] = 0.0
        if widest == 1:
            out[at] = flat[a] * values[at] * flat[b]
        elif height == width == widest == 3:  # constant sizes let the compiler unroll these
            _transform_square(3, values, at, flat, a, b, out)
        elif height == width == widest == 2:
            _transform_square(2, values, at, flat, a, b, out)
        else:
            _transform_tile(values, at, T, a, b, height, width, row, out)
        if a == b:
            for i in range(height):
                for j in range(width):
                    out[at + i * width + j] += C[a + i, j]
        at += height * width


@unrolled
def _add_products(
    w: int, left: Indices, right: Indices, values: Array, upper: bool, x: Array, y: Array
) -> None:
    for tile in range(left.size):
        a, b, at = left[tile] * w, right[tile] * w, tile * w * w
        add(w, y, a, 1.0, image(w, values, at, w, 1, triple(w, x, b, 1)))
        if upper and a != b:
            add(w, y, b, 1.0, image(w, values, at, 1, w, triple(w, x, a, 1)))


@kernel("int idx idx vec bool vec")
def times(w: int, left: Indices, right: Indices, values: Array, upper: bool, x: Array) -> Array:
    """The product with tiles that all have one width, of 3 at most. `upper` mirrors them."""
    y = np.zeros(x.size)
    if w == 3:
        _add_products(3, left, right, values, upper, x, y)
    elif w == 2:
        _add_products(2, left, right, values, upper, x, y)
    else:
        _add_products(1, left, right, values, upper, x, y)
    return y
