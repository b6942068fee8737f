"""Carries the scales of the right-hand sides along the constraint graph, to the rows that lack one.

A step goes from a row to one of its variables, and on to another row of that variable.
- Between terms of like size, the new row is judged against its own terms as the old one was.
- A variable that is tiny in the old row is noise. It carries the size at which it would matter.
- A variable that is tiny in the new row says nothing of its large terms, which may be a ray's.
"""

import numpy as np

from socbench.check.inactive import SHARE
from socbench.cones.kernels import ONE
from socbench.jit import kernel, span, unrolled
from socbench.types import Array, Indices, Mask

_DECAY = 4.0  # by how much more than the shares explain a solution may decay from row to row
_NOISE = 1e-13  # a right-hand side this far below the scale that reaches its row is rounding
_ORDINARY = 1e-6  # of the largest right-hand side or of 1: from here on it is never noise


@unrolled
def _share(term: float, largest: float) -> float:
    return max(term / largest, 1e-20) if largest > 0.0 else 1.0


@unrolled
def _next_least(rhs: Array, is_waiting: Mask, is_inactive: Mask) -> float:
    """From this size, right-hand sides cannot be the noise of the largest that is waiting."""
    largest = 0.0
    for i in range(rhs.size):
        largest = max(largest, rhs[i] if is_waiting[i] and not is_inactive[i] else 0.0)
    return _ORDINARY * min(largest, 1.0)


@kernel("idx narrow vec mask int")
def _rows_of_columns(
    pointers: Indices, columns: Indices, weights: Array, kept: Mask, n: int
) -> tuple[Indices, Indices, Array]:
    """The transpose of the kept rows."""
    starts = np.zeros(n + 2, np.int64)
    for i in range(kept.size):
        for at in range(pointers[i], pointers[i + 1 if kept[i] else i]):
            starts[columns[at] + 2] += 1
    for j in range(n):
        starts[j + 2] += starts[j + 1]
    rows, values = np.empty(starts[-1], np.int64), np.empty(starts[-1])
    for i in range(kept.size):
        for at in range(pointers[i], pointers[i + 1 if kept[i] else i]):
            place = starts[columns[at] + 1]
            rows[place], values[place], starts[columns[at] + 1] = i, weights[at], place + 1
    return starts, rows, values


@kernel("idx narrow vec vec vec vec mask vec")
def propagated_scales(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    rhs: Array,
    terms: Array,
    z: Array,
    is_inactive: Mask,
    limits: Array,
) -> tuple[Array, Array]:
    """The rows' scales, NaN where none arrives, and each variable's widest path, or 0.

    Each row takes the widest path from a right-hand side: that with the largest product of shares.
    Right-hand sides join from the largest down, so that those which are only noise never do.
    """
    m, n = rhs.size, z.size
    room, flags = np.zeros((7, m)), np.zeros((3, m), np.bool_)  # each allocation shows when small
    sizes, scales, width, reach = room[0], room[1], room[2], np.zeros(n)
    # Where the solution decays step by step, a row keeps the scale at its path's source, which is
    # `decay` times its own. The row and the variable must both lie that far below the source's.
    decay, most_decay, source_row, source_variable = room[3], room[4], room[5], room[6]
    is_waiting, is_queued, is_target, waiting = flags[0], flags[1], flags[2], 0
    for i in range(m):
        sizes[i], scales[i], decay[i], most_decay[i] = max(rhs[i], terms[i]), np.nan, 1.0, 1.0
        is_waiting[i], waiting = rhs[i] > 0.0, waiting + (rhs[i] > 0.0)
    least = _next_least(rhs, is_waiting, is_inactive)
    for i in range(m):
        is_target[i] = rhs[i] <= max(SHARE * sizes[i], least)
    starts, rows, values = _rows_of_columns(pointers, columns, weights, is_target, n)
    queue, head, tail = np.empty(m + 1, np.int64), 0, 0
    while waiting:
        for i in range(m):
            if is_waiting[i] and rhs[i] >= least:
                is_waiting[i], own = False, min(rhs[i] / (SHARE * sizes[i]), 1.0)
                if own > width[i]:
                    scales[i] = source_row[i] = own * sizes[i]
                    width[i], decay[i], most_decay[i] = own, 1.0, 1.0 / _DECAY
                    source_variable[i], is_queued[i] = np.inf, True
                    queue[tail], tail = i, (tail + 1) % (m + 1)
        while head != tail:
            i, head = queue[head], (head + 1) % (m + 1)
            is_queued[i] = False
            # An inactive row passes on no scale, unless its room is itself noise.
            if is_inactive[i] and sizes[i] > SHARE * scales[i] * decay[i]:
                continue
            begin, end = span(pointers, i)
            for at in range(begin, end):
                j = np.uint64(columns[at])
                share = _share(weights[at] * abs(z[j]), sizes[i])
                if not width[i] * share > 2.0 * reach[j]:  # this bounds the work, also with NaN
                    continue
                reach[j], share = width[i] * share, share if share >= SHARE else 1.0
                scale, allowed = scales[i] / weights[at] * share, most_decay[i] * _DECAY / share
                first = scale if source_variable[i] == np.inf else source_variable[i]
                for to in range(starts[j], starts[j + ONE if scale < limits[j] else j]):
                    k, term = rows[to], values[to] * scale
                    share = _share(values[to] * abs(z[j]), sizes[k])
                    if not reach[j] * share > 2.0 * width[k]:
                        continue
                    width[k], own = reach[j] * share, min(sizes[k], max(term, rhs[k]) / SHARE)
                    scales[k] = max(term / share if share >= SHARE else max(term, own), rhs[k])
                    most_decay[k] = allowed / (share if share >= SHARE else 1.0)
                    source_row[k], source_variable[k] = source_row[i], first
                    kept = min(values[to] * first, source_row[i] if 2 * k < m else np.inf)
                    decay[k] = max(min(kept / scales[k], most_decay[k]), 1.0)
                    if not is_queued[k]:
                        queue[tail], tail, is_queued[k] = k, (tail + 1) % (m + 1), True
        waiting = 0
        for i in range(m):
            is_waiting[i] &= not rhs[i] <= _NOISE * scales[i] * decay[i]
            waiting += is_waiting[i]
        least = _next_least(rhs, is_waiting, is_inactive)
    for i in range(m):
        scales[i] *= decay[i]
    return scales, reach
