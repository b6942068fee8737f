"""A minimum-degree order and its fill, for kernels, on a pattern of up to about 1,000 rows.

`StaticLU` gets the same from qdldl, for any size; but on a small pattern the way there and back
through SciPy costs as much as ten factorisations.
"""

from typing import Any

import cython
import numpy as np
from cython import cfunc, nogil

from socbench.types import Flag, Flags, Idx, Index
from socbench.vectors import integers


def minimum_degree(left: Idx, right: Idx, n: Index, most: Index) -> tuple[Any, Any]:
    """The order, and each row's neighbours when it is eliminated, as a flattened n x n mask.

    The order is empty if the factorisation would take over `most` products.
    """
    found, degrees = (np.empty(n, np.int64), np.zeros(n * n, np.uint8)), integers(n)
    order: Idx = found[0]
    is_joined: Flags = found[1]
    for at in range(len(left)):
        i, j = left[at], right[at]
        if i != j and not is_joined[i * n + j]:
            is_joined[i * n + j] = is_joined[j * n + i] = 1
            degrees[i], degrees[j] = degrees[i] + 1, degrees[j] + 1
    for k in range(n):
        pivot, least = 0, n
        for i in range(n):
            if degrees[i] < least:
                pivot, least = i, degrees[i]
        order[k], most, degrees[pivot] = pivot, most - least * least, n
        if most < 0:
            return found[0][:0], found[1]
        for i in range(n):
            if is_joined[pivot * n + i]:
                degrees[i] = _inherit(is_joined[i * n :], is_joined[pivot * n :], n) - 2
                is_joined[i * n + i] = is_joined[i * n + pivot] = 0
    return found


@cfunc
@nogil
def _inherit(row: Flags, neighbours: Flags, n: Index) -> Index:
    """Returns how many the row then has."""
    count: cython.int = 0
    for j in range(n):
        row[j] |= neighbours[j]
        count += row[j]
    return count


def lay_out(left: Idx, right: Idx, order: Idx, is_joined: Flags, symmetric: Flag) -> Any:
    """`TileLU`'s pointers, rows, slots and is_above."""
    n, count, at = len(order), 0, 0
    place, pointers, slots = integers(n), integers(n + 1), integers(len(left))
    for k in range(n):
        place[order[k]] = k
    for k in range(n * n):
        count += is_joined[k]
    rows = integers(count + 1)
    is_above: Flags = np.empty(len(left), np.uint8)
    for k in range(n):
        for i in range(k + 1, n):
            rows[at], at = i, at + is_joined[order[k] * n + order[i]]
        pointers[k + 1] = at
    for tile in range(len(left)):
        i, j = place[left[tile]], place[right[tile]]
        at, is_above[tile] = pointers[min(i, j)], i < j
        while i != j and rows[at] != max(i, j):
            at += 1
        slots[tile] = 2 * count + i if i == j else at + count if i < j and not symmetric else at
    return pointers, rows[:count], slots, is_above
