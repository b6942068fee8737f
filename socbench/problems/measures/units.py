"""The units in which a point is judged: one for each block of F = Mz + q and each entry of z.

A block's unit is its own largest term, |q_i| or |M_ij z_j|. That fails where q_i is tiny or zero:
all the terms may be noise, or they may be huge and cancel, far out along a ray. Such a block
inherits its unit from the data, through the variables that carry most weight on the way.
Idle rows pass nothing on. docs/checker.md works through examples.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from socbench.cones import Cone
from socbench.jit import inlined, kernel
from socbench.linalg.graph import Graph
from socbench.linalg.matrices import Skew
from socbench.types import Array, Indices, Mask

if TYPE_CHECKING:
    from socbench.problems.affine import AffineSOCCP

SHARE = 0.01  # of a block's largest term, from which another term counts as its equal
NOISE = 1e-13  # a datum this far below the unit that it would inherit is rounding,
_ORDINARY = 1e-6  # unless it is of this ordinary size, and something else is huge
_FADE = 4.0  # by how much more than the shares explain values may fade from one row to the next
_ABRUPT = 1e4  # a jump by this factor is a change of units, after which nothing counts as fading
_BATCH = 1e-6  # data within this factor of the largest cannot be its noise
_LAST_RESORT = 1e-150  # the trust in an idle row
_NIL = 1e-6  # a variable with no larger share in any row does nothing
_INSIDE = 1e-3  # the relative depth in its cone from which a block is not active


class Units(NamedTuple):
    x: Array  # of each entry: the least change that shows in some block
    F: Array  # of each block
    is_idle: Mask  # blocks of F that constrain nothing at this point


def constraint_graph(graph: Graph, cone: Cone) -> Graph:
    """Adds a row for each block of z, since a cone ties its entries together as a row does."""
    tied = cone.lengths * (cone.lengths > 1)
    entries = np.flatnonzero(tied[cone.block_of])
    return graph.above(Graph(np.append(0, np.cumsum(tied)), entries, np.ones(entries.size)))


def units(model: "AffineSOCCP", z: Array, F: Array) -> Units:
    graph, cone, q, split = model.graph, model.cone, model.q, model.split
    is_program = isinstance(model.M, Skew)
    p, sizes = cone.lengths.size, np.abs(z)
    data = np.concatenate([cone.largest(q), np.zeros(p)])
    varying, shares = _terms(*graph, data, sizes)
    terms = np.maximum(varying, data)
    # A row is idle if zero or a slack can satisfy it, and it has room or its partner in z is nil.
    enough = np.where(data > 0.0, _NIL * data, _INSIDE * terms)
    is_inside, is_unused = cone.depth(z, np.inf) > enough[p:], cone.largest(shares) < _NIL
    allows_zero = cone.depth(q, -np.inf) >= 0.0
    is_loose = np.append(allows_zero & (cone.depth(F, -np.inf) > enough[:p]), is_inside)
    is_idle = is_loose | np.append(allows_zero & is_unused, is_inside)
    enough[:p][is_unused] = -1.0
    has_slack = _slack_rows(*graph, enough, sizes * is_inside[cone.block_of], q == 0.0, is_loose)
    has_slack &= data > 0.0
    # The partner of a row that is far from active is zero, and ties no other rows together.
    # Far means beyond its own terms, or that one unit of the partner costs far more than all else.
    is_far = (is_idle & (varying < SHARE * data)) | has_slack
    is_idle |= has_slack
    energy = cone.largest(q * z)[~is_idle[:p]].max(initial=0.0) or np.inf
    prices = np.where(is_far, np.inf, SHARE * data * is_idle / energy)[cone.block_of]
    of_F, is_reached = _inherit(*graph, data, terms, sizes, is_idle, prices)
    of_x = _complete(*graph, data, terms, sizes, of_F, is_reached, split or cone.n, is_program)
    # Terms that drown an ordinary datum in their rounding say nothing of that row.
    is_drowned = (data > _ORDINARY) & (data < NOISE * of_F)
    of_F[is_drowned] = data[is_drowned] / _BATCH
    return Units(of_x, of_F[:p], is_idle[:p])


@kernel("idx idx vec vec vec")
def _terms(
    pointers: Indices, columns: Indices, weights: Array, data: Array, sizes: Array
) -> tuple[Array, Array]:
    """Each row's largest term in z, and each variable's largest share in a row beside others."""
    varying, shares = np.empty(data.size), np.zeros(sizes.size)
    for i in range(data.size):
        largest, first, last = 0.0, np.uint64(pointers[i]), np.uint64(pointers[i + 1])
        for at in range(first, last):
            largest = max(largest, weights[at] * sizes[np.uint64(columns[at])])
        varying[i], inverse = largest, 1.0 / max(largest, data[i])
        if largest > 0.0 and 2 * i < data.size and (data[i] > 0.0 or last - first > 1):
            for at in range(first, last):
                j = np.uint64(columns[at])
                shares[j] = max(shares[j], weights[at] * sizes[j] * inverse)
    return varying, shares


@kernel("idx idx vec vec vec mask mask")
def _slack_rows(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    enough: Array,
    room: Array,
    is_costless: Mask,
    is_loose: Mask,
) -> Mask:
    """The rows with `enough` of a slack: a costless variable whose other rows have room."""
    has_slack = np.zeros(enough.size, np.bool_)
    if not is_costless.any():
        return has_slack
    count, row = np.zeros(room.size, np.int64), np.zeros(room.size, np.int64)
    term = np.zeros(room.size)
    for i in range(enough.size):
        for at in range(pointers[i], pointers[i if is_loose[i] else i + 1]):
            j = columns[at]
            count[j], row[j], term[j] = count[j] + 1, i, weights[at] * room[j]
    for j in range(room.size):
        if count[j] == 1 and is_costless[j] and term[j] > enough[row[j]]:
            has_slack[row[j]] = True
    return has_slack


@inlined
def _noise(unit: float) -> float:
    return _ORDINARY if NOISE * unit > _ORDINARY else NOISE * unit


@inlined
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
def _inherit(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    data: Array,
    terms: Array,
    sizes: Array,
    is_idle: Mask,
    prices: Array,
) -> tuple[Array, Mask]:
    """The rows' units, NaN where none arrives, and which variables the data reach.

    Each row takes the path from a datum along which the product of the shares, its `trust`, is
    largest. Data join from the largest down, so that those which are only noise never do.
    """
    m, n = data.size, sizes.size
    units, trust, is_waiting = np.full(m, np.nan), np.zeros(m), np.empty(m, np.bool_)
    # Where values fade step by step, a row keeps the unit of its path's source: units * fade.
    # The row and the variable must both lie that far below the source's, within the `room`.
    fade, room, source_row, source_variable = np.ones(m), np.ones(m), np.zeros(m), np.zeros(m)
    is_heir, is_queued = np.empty(m, np.bool_), np.zeros(m, np.bool_)
    top = 0.0
    for i in range(m):
        top = max(top, 0.0 if is_idle[i] else data[i])
    for i in range(m):
        is_waiting[i] = data[i] > 0.0
        is_heir[i] = data[i] <= max(SHARE * terms[i], min(_BATCH * top, _ORDINARY))
    starts, rows, values = _rows_of_columns(pointers, columns, weights, is_heir, n)
    reach = np.zeros(n)  # the trust of each variable
    queue, head, tail = np.empty(m + 1, np.int64), 0, 0
    while top >= 0.0:
        for i in range(m):
            if is_waiting[i] and data[i] >= min(_BATCH * top, _ORDINARY):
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
            for at in range(pointers[i], pointers[i + 1 if passed else i]):
                j = columns[at]
                if passed <= 2.0 * reach[j]:
                    continue
                share = _share(weights[at] * sizes[j], terms[i])
                if passed * share <= 2.0 * reach[j]:
                    continue
                reach[j] = passed * share
                unit = units[i] / weights[at] * (share if share >= SHARE else 1.0)
                doubt = room[i] * _FADE / (share if share >= SHARE else 1.0)
                first = unit if source_variable[i] == np.inf else source_variable[i]
                for to in range(starts[j], starts[j + 1 if prices[j] * unit < 1.0 else j]):
                    k, term = rows[to], values[to] * unit
                    share = _share(values[to] * sizes[j], terms[k])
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
            is_noise = trust[i] > _LAST_RESORT and data[i] <= _noise(units[i] * fade[i])
            if is_waiting[i] and not is_noise:
                top = max(top, 0.0 if is_idle[i] else data[i])
            else:
                is_waiting[i] = False
    return units * fade, reach > _LAST_RESORT


@kernel("idx idx vec vec vec vec vec mask int bool")
def _complete(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    data: Array,
    terms: Array,
    sizes: Array,
    of_F: Array,
    is_reached: Mask,
    split: int,
    is_program: bool,
) -> Array:
    """The variables' units. Fills in the rows that no datum reaches."""
    of_x, least = np.full(sizes.size, np.inf), np.full(2, np.inf)
    for i in range(of_F.size):
        for at in range(pointers[i], pointers[i + 1 if of_F[i] > 0.0 else i]):
            j = columns[at]
            if of_F[i] < of_x[j] * weights[at]:
                of_x[j] = of_F[i] / weights[at]
    for j in range(sizes.size):
        least[int(j >= split)] = min(least[int(j >= split)], of_x[j])
    # Idle rows of any size may not vouch for the rest, which take the strictest unit there is.
    for j in range(sizes.size):
        if not is_reached[j]:
            strictest = least[int(j >= split)] if least[int(j >= split)] < np.inf else 0.0
            of_x[j] = min(of_x[j], max(sizes[j], min(strictest, 1.0 if is_program else np.inf)))
    finest = np.inf
    for i in range(of_F.size):
        if np.isnan(of_F[i]):
            term = 0.0
            for at in range(pointers[i], pointers[i + 1]):
                term = max(term, weights[at] * of_x[columns[at]])
            of_F[i] = max(term, min(terms[i], term / SHARE))
        elif pointers[i] < pointers[i + 1]:
            finest = min(finest, of_F[i])
    for i in range(of_F.size):  # an empty row has nothing but the other rows to tell noise by
        if pointers[i] == pointers[i + 1] and finest < np.inf and data[i] <= _noise(finest):
            of_F[i] = finest
    return of_x
