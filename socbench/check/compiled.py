"""`errors_of` for kernels, on a small M without semidefinite blocks.

The scales are the same code. The guarantee is written out again, since `guarantee.py` stays plain
NumPy for a referee; a test holds the two together. Errors come as an array, in the order of ERRORS.
"""

from typing import Any

import numpy as np

from socbench.check.bounds import EQUATION, INEQUALITY, follow_fixed, tighten
from socbench.check.guarantee import ROUNDING, allowance
from socbench.check.rotated import UNBALANCED
from socbench.check.scaled import GAP, VIOLATION, pure_numbers, relative_gap
from socbench.check.scales import CANCELLING, scales_of
from socbench.cones import kernels
from socbench.jit import shared, unrolled
from socbench.linalg.matrices.graph import add_cone_rows, add_dense_rows, add_sparse_rows
from socbench.types import Array, Indices

ERRORS = ("kkt_error", "residual", "field_error", "violation", "objective_error", "objective")
BLOCKS = "(idx,idx,mask,idx,idx,idx,idx)"  # the type of `Cone.arrays`
_allowance = unrolled(allowance)


@shared
def model_of(M: Array, q: Array, blocks: Any) -> Any:
    """What `AffineSOCCP.graph` and `.data` hold."""
    graph, bounds = _empty_graph(blocks[0].size * q.size, q.size, blocks[0])
    add_dense_rows(graph, M, bounds, 0)
    return _with_data(graph, bounds, q, blocks)


@shared
def sparse_model_of(M: Any, q: Array, blocks: Any) -> Any:
    """The same for a `compressed` matrix."""
    graph, bounds = _empty_graph(M[2].size, q.size, blocks[0])
    firsts = np.empty(bounds.size, np.int64)
    for k in range(bounds.size):
        firsts[k] = M[0][bounds[k]]
    add_sparse_rows(graph, firsts, M[1], M[2], q.size, 0)
    return _with_data(graph, bounds, q, blocks)


@shared
def _empty_graph(entries: int, n: int, starts: Indices) -> Any:
    bounds, pointers = np.empty(starts.size + 1, np.int64), np.zeros(2 * starts.size + 1, np.int64)
    for k in range(starts.size):
        bounds[k], bounds[k + 1] = starts[k], n
    return (pointers, np.empty(entries + n, np.int32), np.empty(entries + n)), bounds


@shared
def _with_data(graph: Any, bounds: Indices, q: Array, blocks: Any) -> Any:
    rhs = np.zeros(2 * blocks[0].size)
    for j in range(q.size):
        rhs[blocks[6][j]] = max(rhs[blocks[6][j]], abs(q[j]))
    add_cone_rows((graph[0][blocks[0].size :], graph[1], graph[2]), bounds)
    return graph, rhs, kernels.outside(q, *blocks[:3], True)[1]


@shared
def evaluated(M: Array, q: Array, z: Array) -> tuple[Array, Array]:
    """Mz + q, and the sums of the sizes of its terms."""
    F, terms = np.empty(q.size), np.empty(q.size)
    for i in range(q.size):
        total = size = 0.0
        for j in range(q.size):
            total, size = total + M[i, j] * z[j], size + abs(M[i, j] * z[j])
        F[i], terms[i] = total + q[i], size + abs(q[i])
    return F, terms


@shared
def scaled_errors(model: Any, q: Array, z: Array, F: Array, blocks: Any, split: int) -> Array:
    """As `ScaledPoint`'s, where `split` is a program's n, or 0.

    A program's gaps do not get the allowance from its objective, so this can only be stricter.
    """
    (graph, rhs, q_depth), (starts, sizes, is_free) = model, blocks[:3]
    z_outside, z_depth = kernels.outside(z, starts, sizes, is_free, False)
    F_outside, F_depth = kernels.outside(F, starts, sizes, is_free, True)
    depths = q_depth, z_depth, F_depth
    of_x, of_F, rounding = scales_of(
        graph, blocks[6], q, z, rhs, depths, split if split else q.size
    )
    _, x, y, violation, gaps = pure_numbers(starts, sizes, z, F, z_outside, F_outside, of_x, of_F)
    errors = np.full(6, np.nan)
    errors[0] = max(violation * (VIOLATION if split else 1.0), rounding)
    for j in range(split):  # a bound on the rounding of costs that cancel
        if q[j] and abs(z[j]) > CANCELLING * of_x[j]:
            errors[0] = max(errors[0], ROUNDING * abs(z[j]) / of_x[j])
    for gap in gaps:
        errors[0] = max(errors[0], gap * (GAP if split else 1.0))
    errors[1] = kernels.largest_residual(x, y, 1.0, starts, sizes, is_free)
    return errors


@unrolled
def _missing(v: Array, blocks: Any, k: int, dual: bool) -> tuple[float, float]:
    """By how much block k misses its cone, and its length."""
    start, end = kernels.block_range(blocks[0], blocks[1], k)
    tail = kernels.tail_norm(v, start, end)
    missing = max(tail - v[start], 0.0) if not blocks[2][k] else abs(v[start]) if dual else 0.0
    return missing, np.hypot(tail, v[start])


@shared
def add_guarantee(errors: Array, z: Array, F: Array, terms: Array, blocks: Any, split: int) -> None:
    """For a program, the objective's error is left for `add_program` to judge."""
    starts, sizes, violation, off = blocks[0], blocks[1], 0.0, 0.0
    for k in range(starts.size):
        of_z, z_norm = _missing(z, blocks, k, False)
        of_F, F_norm = _missing(F, blocks, k, True)
        size = total = gap = product = 0.0
        for i in range(starts[k], starts[k] + sizes[k]):
            size, total = size + abs(z[i]), total + terms[i]
            gap, product = gap + z[i] * F[i], product + abs(z[i]) * terms[i]
        errors[0] = max(errors[0], of_z / _allowance(size), of_F / _allowance(total))
        if split:
            off += abs(gap) + z_norm * of_F + F_norm * of_z + ROUNDING * product * (sizes[k] > 2)
            violation = max(violation, of_z if starts[k] < split else of_F)
        else:
            larger = max(z_norm, F_norm, 1.0)
            errors[0] = max(errors[0], abs(gap) / larger / _allowance(product / larger))
            violation = max(violation, of_z, of_F)
        if not np.isfinite(total + product):
            errors[0] = np.inf
    errors[3], errors[4] = violation, off if split else np.nan


@shared
def add_program(
    errors: Array, M: Array, q: Array, point: Any, blocks: Any, n: int, offset: float
) -> float:
    """The objective, in the sign that is minimised; the duality gap; and the bounds.

    Returns a bound on the one error that it leaves out: of a component whose costs cancel.
    """
    (z, F, terms), linear, size, square, largest, gap = point, 0.0, 0.0, 0.0, 0.0, 0.0
    dual = 0.0
    for i in range(q.size):
        gap, dual = gap + z[i] * F[i], dual + abs(q[i] * z[i]) * (i >= n)
    for i in range(n):
        linear, size, largest = (
            linear + q[i] * z[i],
            size + abs(q[i] * z[i]),
            max(largest, abs(q[i])),
        )
        for j in range(n):
            square, largest = square + z[i] * M[i, j] * z[j], max(largest, abs(M[i, j]))
    errors[5] = linear + 0.5 * square + offset
    allowed = 100.0 * max(min(1.0, largest), abs(errors[5])) + 1e-5 * size
    errors[0] = max(
        errors[0], errors[4] / allowed, relative_gap(abs(gap), size + square, dual + square)
    )
    clipped, starts, sizes = _clipped(M, q, z, blocks, n), blocks[0], blocks[1]
    moved, is_moved, worst = evaluated(M, q, clipped)[0], False, 0.0
    for k in range(starts.size):
        amount, total = _missing(moved, blocks, k, True)[0] if starts[k] >= n else 0.0, 0.0
        for i in range(starts[k], starts[k] + sizes[k]):
            amount, is_moved = max(amount, abs(clipped[i] - z[i])), is_moved or clipped[i] != z[i]
            total += abs(z[i]) if i < n else terms[i]
        worst = max(worst, amount / _allowance(total))
    errors[0] = max(errors[0], worst * is_moved)
    return errors[4] / CANCELLING


@shared
def _clipped(M: Array, q: Array, z: Array, blocks: Any, n: int) -> Array:
    starts, sizes, is_free = blocks[:3]
    lower, upper, kinds = (
        np.full(q.size, -np.inf),
        np.full(q.size, np.inf),
        np.zeros(q.size, np.int64),
    )
    for k in range(starts.size):
        if sizes[k] == 1 and starts[k] >= n:
            kinds[starts[k]] = EQUATION if is_free[k] else INEQUALITY
        elif sizes[k] == 1 and not is_free[k]:
            lower[starts[k]] = 0.0
    pointers, columns = np.empty(q.size + 1, np.int64), np.empty(M.size, np.int64)
    for i in range(q.size):
        pointers[i], pointers[i + 1] = i * q.size, M.size
        for j in range(q.size):
            columns[i * q.size + j] = j
    rows = pointers, columns, M.ravel(), q, kinds
    tighten(rows, lower, upper, np.zeros(q.size, np.bool_))
    follow_fixed(rows, lower, upper)
    for i in range(q.size):
        lower[i] = min(max(z[i], lower[i]), upper[i])
    return lower


@shared
def is_plain_program(M: Array, q: Array, F: Array, blocks: Any, n: int, noise: float) -> bool:
    """Whether the tests here are all: it has c, b and A, no noise, and no rotated cone."""
    has_c = has_b = has_A = False
    for i in range(q.size):
        has_c, has_b = has_c or (i < n and q[i] != 0.0), has_b or (i >= n and q[i] != 0.0)
        least = abs(q[i]) if q[i] else np.inf
        for j in range(n if i >= n else 0):
            least, has_A = min(least, abs(M[i, j]) if M[i, j] else np.inf), has_A or M[i, j] != 0.0
        if least <= noise:
            return False
    for k in range(blocks[0].size):
        start, size, largest = blocks[0][k], blocks[1][k], 0.0
        for i in range(start + 1, start + size):
            largest = max(largest, abs(F[i]))
        if start >= n and size > 2 and abs(F[start] - largest) < 2.0 * UNBALANCED * largest:
            return False
    return has_c and has_b and has_A
