"""Nonsmooth Gauss-Seidel sweeps: the local solve of a contact law, for each contact in turn.

A contact takes the normal force that closes its gap, and then in each friction disc the force that
stops it, cut back to the disc. Scaling a contact changes nothing.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from socbench.cones import Cone
from socbench.jit import kernel, span, unrolled
from socbench.linalg.matrices.basic import CSR, compressed
from socbench.linalg.matrices.triples import add, triple
from socbench.types import Array, Indices, Matrix

_ROUND = 20  # sweeps between two looks at the rate
Sweep = Callable[[Array, float, int], tuple[int, float, bool]]  # `sweep`, from x on


def sweeper(M: Matrix, q: Array, contacts: Cone, width: int) -> Sweep:
    """For the scaled problem, in which each disc has `width` entries."""
    blocks = contacts.starts, contacts.sizes
    return partial(sweep, block_rows(compressed(M), *blocks), q, *blocks, width)


@kernel(f"{CSR} idx idx")
def block_rows(M: Any, starts: Indices, sizes: Indices) -> Any:
    """CSR with a row for each contact, whose entries are short columns; and the diagonal blocks.

    A sweep then reads each index and each entry of x once for a contact, not once for each row.
    """
    (pointers, columns, values), n, height, count = M, M[0].size - 1, 1, 0
    for size in sizes:
        height = max(height, size)
    bounds, place = np.zeros(starts.size + 1, np.int64), np.zeros(n, np.int64)
    own, strips = np.empty(values.size, np.int64), np.empty(values.size * height)
    diagonal = np.zeros((n, height))
    for k in range(starts.size):
        for i in range(starts[k], starts[k] + sizes[k]):
            for at in range(pointers[i], pointers[i + 1]):
                j = columns[at]
                if place[j] <= bounds[k]:  # counted from 1, so that 0 means none
                    for entry in range(count * height, (count + 1) * height):
                        strips[entry] = 0.0
                    own[count] = j
                    place[j] = count = count + 1
                strips[(place[j] - 1) * height + i - starts[k]] += values[at]
                if 0 <= j - starts[k] < sizes[k]:
                    diagonal[i, j - starts[k]] += values[at]
        bounds[k + 1] = count
    return bounds, own, strips, diagonal


@unrolled
def _add_product(w: int, height: int, rows: Any, k: int, x: Array, y: Array, top: int) -> None:
    """Adds w entries of contact k's Mx to y, from the entry `top` on."""
    a = b = c = 0.0
    first, last = span(rows[0], k)
    for at in range(first, last):
        column, factor = (
            triple(w, rows[2], np.int64(at) * height + top, 1),
            x[np.uint64(rows[1][at])],
        )
        a, b, c = a + factor * column[0], b + factor * column[1], c + factor * column[2]
    add(w, y, top, 1.0, (a, b, c))


@kernel("(idx,idx,vec,mat) vec idx idx int vec real int")
def sweep(
    rows: Any,
    q: Array,
    starts: Indices,
    sizes: Indices,
    width: int,
    x: Array,
    goal: float,
    budget: int,
) -> tuple[int, float, bool]:
    """Updates x. Returns the sweeps made, the last change, and whether the goal was reached."""
    blocks, height, y, change, earlier = rows[3], rows[3].shape[1], np.zeros(5), np.inf, np.inf
    for count in range(1, budget + 1):
        largest = scale = 0.0
        for k in range(starts.size):
            a, size = starts[k], sizes[k]
            for i in range(size):
                y[i] = q[a + i]
            if height == 3:  # constants let the compiler unroll these
                _add_product(3, 3, rows, k, x, y, 0)
            elif height == 5:
                _add_product(3, 5, rows, k, x, y, 0)
                _add_product(2, 5, rows, k, x, y, 3)
            else:
                _add_product(height, height, rows, k, x, y, 0)
            old, stiffness = x[a], blocks[a, 0]
            if not stiffness > 0.0 or (old == 0.0 and y[0] >= 0.0):
                continue
            x[a] = max(old - y[0] / stiffness, 0.0)
            moved, radius = abs(x[a] - old) * stiffness, x[a]
            scale = max(scale, radius * stiffness)
            for low in range(1, size, width):
                high, norm = min(low + width, size), 0.0
                # A bound on the disc's largest eigenvalue, so that no step overshoots.
                bound = max(blocks[a + low, low], blocks[a + high - 1, high - 1])
                bound += abs(blocks[a + low, low + 1]) if high > low + 1 else 0.0
                for i in range(low, high if bound > 0.0 else low):
                    y[i] = x[a + i] - (y[i] + blocks[a + i, 0] * (radius - old)) / bound
                    norm += y[i] * y[i]
                shrink = radius / np.sqrt(norm) if norm > radius * radius else 1.0
                for i in range(low, high if bound > 0.0 else low):
                    step, x[a + i] = shrink * y[i] - x[a + i], shrink * y[i]
                    moved = max(moved, abs(step) * bound)
                    for later in range(high, size):
                        y[later] += blocks[a + later, i] * step
            largest = max(largest, moved)
        change = largest / scale if largest != 0.0 else 0.0
        if change <= goal:
            return count, change, True
        if count % _ROUND == 0:
            rounds_left = (budget - count) / _ROUND
            if not change * min(change / earlier, 1.0) ** (2.0 * rounds_left) <= goal:
                return count, change, False
            earlier = change
    return budget, change, False
