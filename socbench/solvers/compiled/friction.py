"""A contact problem, solved and checked: sweeps under Coulomb's law, and then Newton's method."""

from typing import Any

import numpy as np

from socbench.check import compiled as check
from socbench.check.contact import normal_error
from socbench.cones import Cone
from socbench.jit import borrowed, kernel, shared, span
from socbench.linalg.factors.ordering import lay_out, minimum_degree
from socbench.linalg.matrices import equilibrate
from socbench.linalg.matrices.basic import CSR
from socbench.linalg.systems import tiles
from socbench.problems import coulomb, laws, nsgs
from socbench.solvers.compiled.newton import MOST_ITERATIONS, Found, follow, rescaled, start
from socbench.solvers.compiled.tiles import TileModel
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import Path
from socbench.types import Array, Indices

_FIRST = tuple(settings.RESTARTS[0][:3])
_COLD = settings.CONTACT_MEMORY, settings.RESTARTS[0].patience, settings.DEFINITE_SHIFT
_WARM = settings.WARM.memory, settings.WARM.patience, settings.DEFINITE_SHIFT
_RUNS = 9  # of sweeps, each to a lower goal


def packed(cone: Cone, pointers: Indices, columns: Indices) -> Indices:
    """The cone and W's pattern in one array. Each further one adds 2 % to a call on one contact."""
    return np.concatenate([cone.starts, cone.sizes, *cone.pairs, cone.block_of, pointers, columns])


@shared
def _unpacked(own: Indices, p: int, n: int) -> Any:
    """`Cone.arrays`, the pointers and the columns."""
    pairs, rest = (own[2 * p : 5 * p], own[5 * p : 8 * p]), own[8 * p :]
    blocks = own[:p], own[p : 2 * p], np.zeros(p, np.bool_), own[:0], *pairs, rest[:n]
    return blocks, rest[n : 2 * n + 1], rest[2 * n + 1 :]


@kernel("mat vec vec vec idx (real,bool)")
def friction(values: Array, q: Array, mu: Array, r: Array, layout: Indices, numbers: Any) -> Found:
    """As the loops in `loops`, for W's values in any shape and the `packed` layout."""
    (tol, is_coulomb), n, size = numbers, q.size, q.size // mu.size
    blocks, pointers, columns = _unpacked(borrowed(layout), mu.size, n)
    W = pointers, columns, borrowed(values).reshape(values.size)
    q, r, room = borrowed(q), borrowed(r), np.empty((3, n))
    S, right, x, merits = room[0], room[1], room[2], np.ones(MOST_ITERATIONS + 1)
    for i in range(n):
        S[i] = mu[i // size] if i % size else 1.0
        right[i], x[i] = S[i] * q[i], r[i] / S[i]
        if not S[i] > 0.0:  # the cones are then others
            return np.full(6, np.inf), np.full(1, np.inf), 0, 0
    M = _scaled(W, S, S)
    given = W, q, borrowed(mu), S, is_coulomb, tol
    checked, swept = check.sparse_model_of(M, right, blocks), 0
    if is_coulomb:
        rows, goal = nsgs.block_rows(M, *blocks[:2]), 0.1 * tol
        budget, is_hopeful = settings.COMPILED_SWEEPS, True
        while is_hopeful:
            made, change, is_hopeful = nsgs.sweep(rows, right, *blocks[:2], 2, x, goal, budget)
            swept, budget, goal = swept + 1, budget - made, 0.03 * change
            merits[swept], is_hopeful = change, is_hopeful and change > 1e-15 and swept < _RUNS
            errors, is_final = _errors(given, checked, right, x, r, blocks)
            if is_final:
                return errors, merits[: swept + 1], swept, 0
    errors, count, evaluations = _newton(given, checked, M, (right, x, r), blocks, merits[swept:])
    return errors, merits[: swept + count + 1], swept, evaluations


@kernel(f"{CSR} vec vec")
def _scaled(M: Any, rows: Array, columns: Array) -> Any:
    """diag(rows) M diag(columns), without its zeros."""
    pointers, count = np.zeros(rows.size + 1, np.int64), np.uint64(0)
    places, values = np.empty(M[2].size + 1, np.int64), np.empty(M[2].size + 1)
    for i in range(rows.size):
        first, last = span(M[0], i)
        for at in range(first, last):
            places[count], values[count] = M[1][at], rows[i] * M[2][at] * columns[M[1][at]]
            count += np.uint64(values[count] != 0.0)
        pointers[i + 1] = count
    return pointers, places[:count], values[:count]


@shared
def _errors(given: Any, checked: Any, right: Array, x: Array, r: Array, blocks: Any) -> Any:
    """The checker's, from the user's data, and whether they all pass. It sets r."""
    (pointers, columns, values), q, mu, S, is_coulomb, tol = given
    room, objective = np.empty((2, q.size)), 0.0
    u, F = room[0], room[1]
    for i in range(q.size):
        r[i] = S[i] * x[i]
    for i in range(q.size):
        total, (first, last) = 0.0, span(pointers, i)
        for at in range(first, last):
            total += values[at] * r[np.uint64(columns[at])]
        u[i], F[i], objective = total + q[i], S[i] * (total + q[i]), objective + q[i] * r[i]
    if is_coulomb:
        coulomb.add_sliding(F, *blocks[:2])
    errors = check.scaled_errors(checked, right, x, F, blocks, 0)
    errors[0] = max(errors[0], normal_error(r, u, q, q.size // mu.size, is_coulomb))
    errors[2] = laws.field_error(r, u, q, mu.reshape((mu.size, 1)), is_coulomb)
    errors[5] = objective
    return errors, errors[0] <= tol and errors[1] <= tol and errors[2] <= tol


@shared
def _newton(given: Any, checked: Any, M: Any, point: Any, blocks: Any, merits: Array) -> Any:
    """The errors, the iterations and the evaluations. Heavy fill is left to the driver."""
    (right, z, r), (is_coulomb, tol), p = point, given[4:], blocks[0].size
    n, scales = z.size, equilibrate.sparse_scales(M, *blocks[:2])
    x_unit, F_unit, q, x, back = rescaled(right, z, scales, blocks, checked, n)
    for i in range(n):
        F_unit[i] = 1.0 / F_unit[i]
    cut = tiles.cut(*_scaled(M, F_unit, x_unit), np.arange(0, n + 1, n // p), blocks[6], False)
    most = min(max(p**3 // settings.TILE_COST, settings.CHEAP_FILL), settings.MOST_FILL)
    order, is_joined = minimum_degree(cut[0], cut[1], p, most)
    if not order.size:
        return np.full(6, np.inf), 0, 0
    symmetric = not is_coulomb and _is_symmetric(n // p, cut, n)
    layout = lay_out(cut[0], cut[1], order, is_joined, symmetric)
    model = TileModel(
        (n // p, *cut), q, is_coulomb, blocks, Path(*_FIRST), order, layout, symmetric
    )
    at, goal, count, evaluations = start(model, x), tol, 0, 0
    while True:
        at, more, made = follow(model, at, goal, _WARM if is_coulomb else _COLD, merits[count:])
        count, evaluations = count + more, evaluations + made
        for i in range(n):
            z[i] = at.x[i] * back[i] if back[i] else 0.0
        errors, is_final = _errors(given, checked, right, z, r, blocks)
        if is_final or not settings.ROUNDING < at.residual <= goal:
            return errors, count, evaluations
        goal = settings.FIRST_TRY * at.residual


@shared
def _is_symmetric(w: int, cut: Any, n: int) -> bool:
    """As `is_symmetric`, on two generic vectors."""
    u, v, difference, square = np.empty(n), np.empty(n), 0.0, 0.0
    for i in range(n):
        u[i], v[i] = i * i * 0.618034 % 1.0 - 0.5, i * i * 0.414214 % 1.0 - 0.3
    Mu, Mv = tiles.times(w, *cut, False, u), tiles.times(w, *cut, False, v)
    for i in range(n):
        difference, square = difference + v[i] * Mu[i] - u[i] * Mv[i], square + Mu[i] * Mu[i]
    return abs(difference) <= 1e-12 * np.sqrt(square)
