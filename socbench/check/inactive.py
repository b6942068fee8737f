"""Which constraints are inactive at a point. They set no scale for the others.

Rows are those of the constraint graph: first the blocks of F, then the cones of z.
"""

import numpy as np

from socbench.jit import kernel, span
from socbench.types import Array, Indices, Mask

SHARE = 0.01  # of a row's largest term, from which another term is of the same size
_NEGLIGIBLE = 1e-6  # of a right-hand side, or of any row's terms


@kernel("idx narrow vec vec vec")
def largest_terms(
    pointers: Indices, columns: Indices, weights: Array, rhs: Array, z: Array
) -> tuple[Array, Array]:
    """Each row's largest term in z, and each variable's largest share in a row beside others."""
    terms, shares = np.empty(rhs.size), np.zeros(z.size)
    for i in range(rhs.size):
        largest, (first, last) = 0.0, span(pointers, i)
        for at in range(first, last):
            largest = max(largest, abs(weights[at] * z[np.uint64(columns[at])]))
        terms[i], inverse = largest, 1.0 / max(largest, rhs[i])
        if largest > 0.0 and 2 * i < rhs.size and (rhs[i] > 0.0 or last - first > 1):
            for at in range(first, last):
                j = np.uint64(columns[at])
                shares[j] = max(shares[j], abs(weights[at] * z[j]) * inverse)
    return terms, shares


@kernel("idx narrow vec idx vec vec vec vec vec vec vec vec int")
def inactive_rows(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    block_of: Indices,
    q: Array,
    z: Array,
    rhs: Array,
    terms: Array,
    shares: Array,
    q_depth: Array,
    z_depth: Array,
    F_depth: Array,
    split: int,
) -> tuple[Mask, Array]:
    """Inactive: zero or a slack variable satisfies the row, and it has room or no multiplier.

    A slack variable has no cost, and its other rows have room. Also returned: for each variable,
    the scale from which it passes none on, since it would cost far more than the whole objective.
    That holds even if its row is active: variables in small units may have run out to a huge
    bound, and their costs would then pass for the noise of the others.
    """
    p, n = q_depth.size, z.size
    flags, any_costless = np.zeros((5, 2 * p), np.bool_), False
    has_room, is_inactive, is_used, has_slack, is_bound = (
        flags[0],
        flags[1],
        flags[2],
        flags[3],
        flags[4],
    )
    for j in range(n):
        is_used[block_of[j]] |= shares[j] >= _NEGLIGIBLE
        any_costless |= q[j] == 0.0
    for k in range(p):
        is_bound[k] = q_depth[k] >= 0.0
        has_room[k] = is_bound[k] and F_depth[k] > _NEGLIGIBLE * (rhs[k] or terms[k])
        is_inactive[k] = has_room[k] or (is_bound[k] and not is_used[k])
        has_room[p + k] = is_inactive[p + k] = z_depth[k] > _NEGLIGIBLE * terms[p + k]
    count, row, term = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n)
    for i in range(2 * p if any_costless else 0):
        for at in range(pointers[i], pointers[i if has_room[i] else i + 1]):
            j = columns[at]
            count[j], row[j], term[j] = count[j] + 1, i, abs(weights[at] * z[j])
    for j in range(n):
        if count[j] == 1 and q[j] == 0.0 and rhs[row[j]] > 0.0:
            is_positive = has_room[p + block_of[j]] and term[j] > _NEGLIGIBLE * rhs[row[j]]
            has_slack[row[j]] |= is_positive
            is_bound[row[j]] = True
    objective, primal, dual, limits = 0.0, 0.0, 0.0, np.empty(n)
    for j in range(n):
        k = block_of[j]
        is_inactive[k] |= has_slack[k]
        objective = max(objective, 0.0 if is_inactive[k] else abs(q[j] * z[j]))
        primal = max(primal, abs(q[j] * z[j]) if j < split else 0.0)
        dual = max(dual, abs(q[j] * z[j]) if j >= split else 0.0)
    # The terms of c.x may be huge and cancel, far out on a ray; those of b.y then show its size.
    objective = min(objective, min(primal, dual) or objective)
    for j in range(n):
        k, limits[j] = block_of[j], np.inf
        if has_slack[k]:
            limits[j] = 0.0
        elif is_bound[k] and objective > 0.0:
            limits[j] = objective / (SHARE * rhs[k])
    return is_inactive, limits
