"""How a row without a datum of its own size gets a unit: from the data, along the graph.

A step goes from a row to one of its variables, and on to another row of that variable.
- Between terms of like size, the new row is judged against its own terms as the old one was.
- A variable that is tiny in the old row is noise. It carries the size at which it would matter.
- A variable that is tiny in the new row cannot vouch for its large terms, which may be a ray's.
"""

import numpy as np

from socbench.cones.kernels import ONE
from socbench.jit import kernel, span, unrolled
from socbench.problems.measures.idle import SHARE
from socbench.types import Array, Indices, Mask

NOISE = 1e-13  # a datum this far below the unit that it would inherit is rounding,
ORDINARY = 1e-6  # unless it is of this ordinary size, and something else is huge
_BATCH = 1e-6  # data within this factor of the largest cannot be its noise
_FADE = 4.0  # by how much more than the shares explain values may fade from one row to the next
_ABRUPT = 1e4  # a jump by this factor is a change of units, after which nothing counts as fading
_LAST_RESORT = 1e-150  # the trust in an idle row


@unrolled
def noise_level(unit: float) -> float:
    return ORDINARY if NOISE * unit > ORDINARY else NOISE * unit


@unrolled
def _share(term: float, largest: float) -> float:
    return max(term / largest, 1e-20) if largest > 0.0 else 1.0


@kernel("idx idx vec mask int")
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


@kernel("idx idx vec vec vec vec mask vec")
def inherited_units(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    data: Array,
    varying: Array,
    z: Array,
    is_idle: Mask,
    prices: Array,
) -> tuple[Array, Mask]:
    """The rows' units, NaN where none arrives, and which variables the data reach.

    Each row takes the path from a datum along which the product of the shares, its `trust`, is
    largest. Data join from the largest down, so that those which are only noise never do.
    """
    m, n, terms = data.size, z.size, np.empty(data.size)
    units, trust, is_waiting = np.full(m, np.nan), np.zeros(m), np.empty(m, np.bool_)
    # Where values fade step by step, a row keeps the unit of its path's source: units * fade.
    # The row and the variable must both lie that far below the source's, within the `room`.
    fade, room, source_row, source_variable = np.ones(m), np.ones(m), np.zeros(m), np.zeros(m)
    is_heir, is_queued = np.empty(m, np.bool_), np.zeros(m, np.bool_)
    top = 0.0
    for i in range(m):
        top, terms[i] = max(top, 0.0 if is_idle[i] else data[i]), max(data[i], varying[i])
    for i in range(m):
        is_waiting[i] = data[i] > 0.0
        is_heir[i] = data[i] <= max(SHARE * terms[i], min(_BATCH * top, ORDINARY))
    starts, rows, values = _rows_of_columns(pointers, columns, weights, is_heir, n)
    reach = np.zeros(n)  # the trust of each variable
    queue, head, tail = np.empty(m + 1, np.int64), 0, 0
    while top >= 0.0:
        for i in range(m):
            if is_waiting[i] and data[i] >= min(_BATCH * top, ORDINARY):
                is_waiting[i], own = False, min(data[i] / (SHARE * terms[i]), 1.0)
                if own > trust[i]:
                    units[i] = source_row[i] = own * terms[i]
                    room[i], source_variable[i] = 1.0 / _FADE, np.inf
                    trust[i], fade[i], is_queued[i] = own, 1.0, True
                    queue[tail], tail = i, (tail + 1) % (m + 1)
        while head != tail:
            i, head = queue[head], (head + 1) % (m + 1)
            is_queued[i] = False
            # An idle row passes on no unit, unless its room is itself noise. If its terms
            # cancel, it says so to the rows that no other datum reaches.
            passed = trust[i]
            if is_idle[i] and terms[i] > SHARE * units[i] * fade[i]:
                passed *= _LAST_RESORT if terms[i] > 2.0 * units[i] else 0.0
            begin, end = span(pointers, i)
            for at in range(begin, end if passed else begin):
                j = np.uint64(columns[at])
                # Only a path that is twice as good replaces another, which bounds the work.
                if reach[j] > 0.0 and passed * abs(weights[at] * z[j]) < 2.0 * reach[j] * terms[i]:
                    continue
                share = _share(weights[at] * abs(z[j]), terms[i])
                if passed * share <= 2.0 * reach[j]:
                    continue
                reach[j] = passed * share
                unit = units[i] / weights[at] * (share if share >= SHARE else 1.0)
                doubt = room[i] * _FADE / (share if share >= SHARE else 1.0)
                first = unit if source_variable[i] == np.inf else source_variable[i]
                for to in range(starts[j], starts[j + ONE if prices[j] * unit < 1.0 else j]):
                    k, term = rows[to], values[to] * unit
                    share = _share(values[to] * abs(z[j]), terms[k])
                    if reach[j] * share <= 2.0 * trust[k]:
                        continue
                    trust[k] = reach[j] * share
                    own = min(terms[k], max(term, data[k]) / SHARE)
                    units[k] = max(term / share if share >= SHARE else max(term, own), data[k])
                    room[k] = doubt / (share if share >= SHARE else 1.0)
                    if 2 * max(i, k) < m and not 1.0 / _ABRUPT < units[k] / units[i] < _ABRUPT:
                        room[k] = 0.0
                    source_row[k], source_variable[k] = source_row[i], first
                    kept = min(values[to] * first, source_row[i] if 2 * k < m else np.inf)
                    fade[k] = max(min(kept / units[k], room[k]), 1.0)
                    if not is_queued[k]:
                        queue[tail], tail, is_queued[k] = k, (tail + 1) % (m + 1), True
        top = -1.0
        for i in range(m):
            is_noise = trust[i] > _LAST_RESORT and data[i] <= noise_level(units[i] * fade[i])
            if is_waiting[i] and not is_noise:
                top = max(top, 0.0 if is_idle[i] else data[i])
            else:
                is_waiting[i] = False
    is_reached = np.empty(n, np.bool_)
    for at in range(n):
        is_reached[at] = reach[at] > _LAST_RESORT
    for i in range(m):
        units[i] *= fade[i]
    return units, is_reached
