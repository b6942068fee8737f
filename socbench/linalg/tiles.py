"""Sparse assembly of T M T + C for block-diagonal T and C, on a pattern that never changes.

Unknowns are cut into short groups. Where M couples two groups it stores a dense tile, by rows.
A block-diagonal matrix is an n x width array: row i holds row i of its group's block.
"""

import numpy as np

from socbench.jit import inlined, kernel
from socbench.types import Array, Indices


@kernel("idx idx vec idx idx bool")
def cut(
    indptr: Indices, indices: Indices, data: Array, starts: Indices, group_of: Indices, upper: bool
) -> tuple[Indices, Indices, Array, Indices, Indices]:
    """Tiles of a CSR matrix: their two groups, and their entries' values, rows and columns.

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
    values, rows, columns = np.zeros(total), np.empty(total, np.int64), np.empty(total, np.int64)
    place = np.empty(groups, np.int64)
    tile = at = 0
    for g in range(groups):
        while tile < count and left[tile] == g:
            h = right[tile]
            place[h] = at
            for i in range(starts[g], starts[g + 1]):
                for j in range(starts[h], starts[h + 1]):
                    rows[at], columns[at] = i, j
                    at += 1
            tile += 1
        for i in range(starts[g], starts[g + 1]):
            for k in range(indptr[i], indptr[i + 1]):
                h = group_of[indices[k]]
                if h >= g or not upper:
                    width = starts[h + 1] - starts[h]
                    values[place[h] + (i - starts[g]) * width + indices[k] - starts[h]] += data[k]
    return left[:count], right[:count], values, rows, columns


@inlined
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


@kernel("idx idx vec idx mat mat vec")
def transform(
    left: Indices, right: Indices, values: Array, starts: Indices, T: Array, C: Array, out: Array
) -> None:
    """Writes the tiles of T M T + C to the start of `out`."""
    row = np.empty(T.shape[1])
    at = 0
    for tile in range(left.size):
        a, b = starts[left[tile]], starts[right[tile]]
        height, width = starts[left[tile] + 1] - a, starts[right[tile] + 1] - b
        if height == 3 and width == 3:  # constant sizes let the compiler unroll the common case
            _transform_tile(values, at, T, a, b, 3, 3, row, out)
        else:
            _transform_tile(values, at, T, a, b, height, width, row, out)
        if a == b:
            for i in range(height):
                for j in range(width):
                    out[at + i * width + j] += C[a + i, j]
        at += height * width
