"""A minimum-degree order and its fill, for kernels, on a pattern of up to about 1,000 rows.

`StaticLU` gets the same from qdldl, for any size; but on a small pattern the way there and back
through SciPy costs as much as ten factorisations.
"""

from typing import Any

import numpy as np

from socbench.jit import kernel
from socbench.types import Indices


@kernel("idx idx int int")
def minimum_degree(left: Indices, right: Indices, n: int, most: int) -> tuple[Indices, Any]:
    """The order, and each row's neighbours when it is eliminated.

    The order is empty if the factorisation would take over `most` products.
    """
    is_joined, degrees = np.zeros((n, n), np.uint8), np.zeros(n, np.int32)
    for at in range(left.size):
        i, j = left[at], right[at]
        if i != j and not is_joined[i, j]:
            is_joined[i, j] = is_joined[j, i] = 1
            degrees[i], degrees[j] = degrees[i] + 1, degrees[j] + 1
    order = np.empty(n, np.int64)
    for k in range(n):
        pivot = order[k] = np.argmin(degrees)
        most, degrees[pivot] = most - degrees[pivot] ** 2, n
        if most < 0:
            return order[:0], is_joined
        for i in range(n):
            if is_joined[pivot, i]:
                for j in range(n):
                    is_joined[i, j] |= is_joined[pivot, j]
                is_joined[i, i] = is_joined[i, pivot] = degree = 0
                for j in range(n):
                    degree += is_joined[i, j]
                degrees[i] = degree
    return order, is_joined


@kernel("idx idx idx bytes bool")
def lay_out(left: Indices, right: Indices, order: Indices, is_joined: Any, symmetric: bool) -> Any:
    """`StaticLU`'s pointers, rows, slots and is_above."""
    n, count, place = order.size, 0, np.empty(order.size, np.int64)
    for k in range(n):
        place[order[k]] = k
        for j in range(n):
            count += is_joined[k, j]
    pointers, rows, at = np.zeros(n + 1, np.int64), np.empty(count + 1, np.int64), 0
    for k in range(n):
        for i in range(k + 1, n):
            rows[at], at = i, at + is_joined[order[k], order[i]]
        pointers[k + 1] = at
    slots, is_above = np.empty(left.size, np.int64), np.empty(left.size, np.bool_)
    for tile in range(left.size):
        i, j = place[left[tile]], place[right[tile]]
        at, is_above[tile] = pointers[min(i, j)], i < j
        while i != j and rows[at] != max(i, j):
            at += 1
        slots[tile] = 2 * count + i if i == j else at + count * (i < j and not symmetric)
    return pointers, rows[:count], slots, is_above
