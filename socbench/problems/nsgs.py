"""Nonsmooth Gauss-Seidel sweeps: the local solve of a contact law, for each contact in turn.

A contact takes the normal force that closes its gap, and then in each friction disc the force that
stops it, cut back to the disc. Scaling a contact changes nothing.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.jit import kernel, span
from socbench.types import Array, Indices, Matrix

_ROUND = 20  # sweeps between two looks at the rate
Sweep = Callable[[Array, float, int], tuple[int, float, bool]]  # `sweep`, from x on


def sweeper(M: Matrix, q: Array, contacts: Cone, width: int) -> Sweep:
    """For the scaled problem, in which each disc has `width` entries."""
    if sp.issparse(M):
        rows = M.indptr.astype(np.int64), M.indices.astype(np.int64), M.data
    else:  # no indices means full rows
        rows = np.arange(0, M.size + 1, len(M)), np.empty(0, np.int64), M.ravel()
    return partial(sweep, *rows, q, contacts.starts, contacts.sizes, width)


@kernel("idx idx vec vec idx idx int vec real int")
def sweep(
    pointers: Indices,
    columns: Indices,
    values: Array,
    q: Array,
    starts: Indices,
    sizes: Indices,
    width: int,
    x: Array,
    goal: float,
    budget: int,
) -> tuple[int, float, bool]:
    """Updates x. Returns the sweeps made, the last change, and whether the goal was reached."""
    blocks, y, change, earlier = np.zeros((x.size, 5)), np.zeros(5), np.inf, np.inf
    for k in range(starts.size):
        for i in range(starts[k], starts[k] + sizes[k]):
            for at in range(pointers[i], pointers[i + 1]):
                j = (columns[at] if columns.size else at - pointers[i]) - starts[k]
                if 0 <= j < sizes[k]:
                    blocks[i, j] = values[at]
    for count in range(1, budget + 1):
        largest = scale = 0.0
        for k in range(starts.size):
            a, size = starts[k], sizes[k]
            for i in range(size):
                total, (first, last) = q[a + i], span(pointers, a + i)
                if columns.size:
                    for at in range(first, last):
                        total += values[at] * x[np.uint64(columns[at])]
                else:
                    for j in range(np.uint64(x.size)):
                        total += values[first + j] * x[j]
                y[i] = total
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
