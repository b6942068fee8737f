"""Which rows constrain nothing at a point. Rows are those of the constraint graph."""

import numpy as np

from socbench.jit import kernel, span, unrolled
from socbench.types import Array, Indices, Mask

SHARE = 0.01  # of a row's largest term, from which another term counts as its equal
_NIL = 1e-6  # of a datum, or of any row's terms: less than this is nothing
_INSIDE = 1e-3  # the relative depth in its cone from which a block without data is not active


@kernel("idx idx vec vec vec")
def terms_of(
    pointers: Indices, columns: Indices, weights: Array, data: Array, z: Array
) -> tuple[Array, Array]:
    """Each row's largest term in z, and each variable's largest share in a row beside others."""
    varying, shares = np.empty(data.size), np.zeros(z.size)
    for i in range(data.size):
        largest, (first, last) = 0.0, span(pointers, i)
        for at in range(first, last):
            largest = max(largest, abs(weights[at] * z[np.uint64(columns[at])]))
        varying[i], inverse = largest, 1.0 / max(largest, data[i])
        if largest > 0.0 and 2 * i < data.size and (data[i] > 0.0 or last - first > 1):
            for at in range(first, last):
                j = np.uint64(columns[at])
                shares[j] = max(shares[j], abs(weights[at] * z[j]) * inverse)
    return varying, shares


@unrolled
def _enough(datum: float, varying: float) -> float:
    """The room from which a row is not active."""
    return _NIL * datum if datum > 0.0 else _INSIDE * varying


@kernel("idx idx vec idx vec vec vec vec vec vec vec vec")
def idle_rows(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    block_of: Indices,
    q: Array,
    z: Array,
    data: Array,
    varying: Array,
    shares: Array,
    q_depth: Array,
    z_depth: Array,
    F_depth: Array,
) -> tuple[Mask, Array]:
    """A row is idle if zero or a slack can satisfy it, and it has room or its partner is nil.

    A slack is a costless variable whose other rows have room. Also returned: the price of each
    variable. One whose unit would cost more than 1 is zero for good, and ties no rows together.
    That holds even if its row is active: a part in small units may have run out to a huge bound,
    and its costs would then pass for the noise of another part.
    """
    p, n = q_depth.size, z.size
    is_loose, is_idle = np.empty(2 * p, np.bool_), np.empty(2 * p, np.bool_)
    is_used, has_slack = np.zeros(p, np.bool_), np.zeros(2 * p, np.bool_)
    is_bound, any_costless = np.zeros(2 * p, np.bool_), False
    for j in range(n):
        is_used[block_of[j]] |= shares[j] >= _NIL
        any_costless |= q[j] == 0.0
    for k in range(p):
        is_bound[k] = q_depth[k] >= 0.0
        is_loose[k] = q_depth[k] >= 0.0 and F_depth[k] > _enough(data[k], varying[k])
        is_idle[k] = is_loose[k] or (q_depth[k] >= 0.0 and not is_used[k])
        is_loose[p + k] = is_idle[p + k] = z_depth[k] > _enough(0.0, varying[p + k])
    count, row, term = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n)
    for i in range(2 * p if any_costless else 0):
        for at in range(pointers[i], pointers[i if is_loose[i] else i + 1]):
            j = columns[at]
            count[j], row[j], term[j] = count[j] + 1, i, abs(weights[at] * z[j])
    for j in range(n):
        if count[j] == 1 and q[j] == 0.0 and data[row[j]] > 0.0:
            has_room = is_loose[p + block_of[j]] and term[j] > _enough(data[row[j]], 0.0)
            has_slack[row[j]] |= has_room or not is_used[row[j]]
            is_bound[row[j]] = True
    energy, prices = 0.0, np.zeros(n)
    for j in range(n):
        k = block_of[j]
        is_idle[k] |= has_slack[k]
        energy = max(energy, 0.0 if is_idle[k] else abs(q[j] * z[j]))
    for j in range(n):
        k = block_of[j]
        if has_slack[k] or (is_idle[k] and varying[k] < SHARE * data[k]):
            prices[j] = np.inf
        elif is_bound[k] and energy > 0.0:
            prices[j] = SHARE * data[k] / energy
    return is_idle, prices
