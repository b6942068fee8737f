"""One problem of each kind, solved and checked; and a batch of them.

Each takes (M, q, mu, start, blocks, numbers), where `numbers` are tol, and a program's count of
variables, offset and noise. It overwrites `start` with its point, and returns the checker's errors,
the merits, and how many of those came from sweeps. NaN for kkt_error leaves the verdict open.
"""

from typing import Any

import numpy as np

from socbench.check import compiled as check
from socbench.jit import borrowed, inlined, kernel, shared
from socbench.linalg.matrices import equilibrate, graph
from socbench.problems import coulomb, laws, nsgs, scaling
from socbench.solvers.compiled.model import Model, iteration
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import COLD, Path
from socbench.solvers.own.newton.step import Point, arrived, stagnation
from socbench.solvers.own.stages import gauss_seidel
from socbench.types import Array

MOST_ITERATIONS = 60
_ONE = f"mat vec vec vec {check.BLOCKS} (real,int,real,real)"
_MANY = f"stack mat mat mat {check.BLOCKS} (real,int,real,real)"
_FIRST, _MEMORY, _PATIENCE = tuple(settings.RESTARTS[0][:3]), *settings.RESTARTS[0][3:]
Found = tuple[Array, Array, int, int]  # errors, merits, sweeps among them, evaluations


@inlined
def _borrowed(b: Any) -> Any:
    first = borrowed(b[0]), borrowed(b[1]), borrowed(b[2])
    return (*first, borrowed(b[3]), borrowed(b[4]), borrowed(b[5]), borrowed(b[6]))


@shared
def _newton(
    M: Array, q: Array, z: Array, blocks: Any, checked: Any, kind: Any, merits: Array
) -> tuple[int, int]:
    """As the driver's first Newton stage. Returns how many merits it wrote, and evaluations."""
    (goal, split, is_linear, is_coulomb), n = kind, q.size
    ((pointers, columns, _), rhs, depth), starts, block_of = checked, blocks[0], blocks[6]
    components = graph.components(pointers, columns, block_of, np.zeros(starts.size, np.bool_))
    scales = equilibrate.dense_scales(M, starts, blocks[1])
    x_unit, F_unit = scaling.component_units(
        q, scales, block_of, components, split if is_linear else n
    )
    is_driven = scaling.driven_entries(rhs, depth, components, block_of)
    scaled, right, x, length = np.empty((n, n)), np.empty(n), np.empty(n), COLD
    for i in range(n):
        inverse = 1.0 / F_unit[i]
        for j in range(n):
            scaled[i, j] = M[i, j] * inverse * x_unit[j]
        is_head = i == starts[block_of[i]] and not blocks[2][block_of[i]]
        right[i], x[i] = (
            (q[i] * inverse, z[i] / x_unit[i]) if is_driven[i] else (1.0 * is_head, 0.0)
        )
        length = 1.0 if x[i] != 0.0 else length
    model = Model(scaled, right, is_coulomb, blocks, Path(*_FIRST))
    at = arrived(model, x, model.value(x), model.first, length)
    shift = settings.SADDLE_SHIFT if split else settings.DEFINITE_SHIFT
    recent, record, waited, count, evaluations = np.zeros(_MEMORY + 1), np.inf, 0, 1, 0
    merits[0], enough = at.residual, max(goal, settings.ROUNDING)
    while at.residual > enough and waited <= _PATIENCE and count < merits.size:
        record, waited = stagnation(at, record, waited, _PATIENCE)
        if waited > 1:  # F updated along lines gathers rounding
            at = Point(at.x, model.value(at.x), at.residual, at.path)
        at, length, more = iteration(model, at, recent, shift, enough)
        merits[count], count, evaluations = at.residual, count + 1, evaluations + more
        if not length:  # the driver has the cures
            break
    for i in range(n):
        z[i] = at.x[i] * x_unit[i] if is_driven[i] else 0.0
    return count, evaluations


@kernel(_ONE)
def affine(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Found:
    M, q, blocks = borrowed(M), borrowed(q), _borrowed(blocks)
    model, merits = check.model_of(M, q, blocks), np.empty(MOST_ITERATIONS + 1)
    (tol, split), count, evaluations, errors = numbers[:2], 1, 0, np.empty(0)
    for margin in (settings.FIRST_TRY, settings.BEYOND**2):
        kind = margin * tol, split, False, False
        more, made = _newton(M, q, z, blocks, model, kind, merits[count - 1 :])
        count, evaluations, (F, terms) = (
            count + more - 1,
            evaluations + made,
            check.evaluated(M, q, z),
        )
        errors = check.scaled_errors(model, q, z, F, blocks, split)
        check.add_guarantee(errors, z, F, terms, blocks, split)
        if (errors[0] <= tol and errors[1] <= tol) or not merits[count - 1] <= kind[0]:
            break
    return errors, merits[:count], 0, evaluations


@kernel(_ONE)
def program(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Found:
    (tol, n, offset, noise), is_linear, blocks = numbers, True, _borrowed(blocks)
    for i in range(n):
        is_linear &= M[i, i] == 0.0
    model, merits = check.model_of(M, q, blocks), np.empty(MOST_ITERATIONS + 1)
    count, evaluations = _newton(
        M, q, z, blocks, model, (settings.BEYOND * tol, n, is_linear, False), merits
    )
    F, terms = check.evaluated(M, q, z)
    errors = check.scaled_errors(model, q, z, F, blocks, n)
    check.add_guarantee(errors, z, F, terms, blocks, n)
    check.add_program(errors, M, q, (z, F, terms), blocks, n, offset)
    if errors[0] > tol or not check.is_plain_program(M, q, F, blocks, n, noise):
        errors[0] = np.nan
    return errors, merits[:count], 0, evaluations


@shared
def _contact(
    W: Array, q: Array, mu: Array, r: Array, blocks: Any, tol: float, is_coulomb: bool
) -> Found:
    n, size, (starts, sizes) = q.size, q.size // mu.size, blocks[:2]
    S, M, right, x = np.empty(n), np.empty((n, n)), np.empty(n), np.empty(n)
    for i in range(n):
        S[i] = mu[i // size] if i % size else 1.0
        right[i], x[i] = S[i] * q[i], r[i] / S[i]
        if not S[i] > 0.0:  # the cones are then others
            return np.full(6, np.inf), np.full(1, np.inf), 0, 0
    rows = np.empty(n + 1, np.int64)
    for i in range(n):
        rows[i], rows[i + 1] = i * n, n * n
        for j in range(n):
            M[i, j] = W[i, j] * S[i] * S[j]
    model, merits = check.model_of(M, right, blocks), np.ones(MOST_ITERATIONS + 1)
    budget, goal, count, evaluations = gauss_seidel.affordable(n * n), 0.1 * tol, 0, 0
    swept, is_hopeful, errors = 0, is_coulomb, np.empty(0)
    while not count:
        if is_hopeful:
            matrix = rows, rows[:0], M.ravel()
            made, change, is_hopeful = nsgs.sweep(*matrix, right, starts, sizes, 2, x, goal, budget)
            swept, budget, goal = swept + 1, budget - made, 0.03 * change
            merits[swept], is_hopeful = change, is_hopeful and change > 1e-15 and swept < 9
        else:
            kind = settings.BEYOND * tol, 0, False, is_coulomb
            count, evaluations = _newton(M, right, x, blocks, model, kind, merits[swept:])
        for i in range(n):
            r[i] = S[i] * x[i]
        u, F, objective = check.evaluated(W, q, r)[0], np.empty(n), 0.0
        for i in range(n):
            F[i], objective = S[i] * u[i], objective + q[i] * r[i]
        if is_coulomb:
            coulomb.add_sliding(F, starts, sizes)
        errors = check.scaled_errors(model, right, x, F, blocks, 0)
        errors[2], errors[5] = (
            laws.field_error(r, u, q, mu.reshape((mu.size, 1)), is_coulomb),
            objective,
        )
        if errors[0] <= tol and errors[1] <= tol and errors[2] <= tol:
            break
    return errors, merits[: swept + max(count, 1)], swept, evaluations


@kernel(_ONE)
def friction(W: Array, q: Array, mu: Array, r: Array, blocks: Any, numbers: Any) -> Found:
    """Its second number is 1 for Coulomb's law, and 0 for the convex one."""
    return _contact(W, q, mu, r, _borrowed(blocks), numbers[0], numbers[1] == 1)


@inlined
def _each(one: Any, M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Any:
    """A stack of one serves every problem. The counts are of merits, sweeps and evaluations."""
    errors, counts = np.empty((len(z), 6)), np.empty((len(z), 3), np.int64)
    merits = np.empty((len(z), MOST_ITERATIONS + 1))
    for k in range(len(z)):
        found = one(M[k % len(M)], q[k % len(q)], mu[k % len(mu)], z[k], blocks, numbers)
        counts[k, 0], counts[k, 1], counts[k, 2] = found[1].size, found[2], found[3]
        for i in range(6):
            errors[k, i] = found[0][i]
        for i in range(found[1].size):
            merits[k, i] = found[1][i]
    return errors, merits, counts


@kernel(_MANY)
def _affine_batch(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Any:
    return _each(affine, M, q, mu, z, blocks, numbers)


@kernel(_MANY)
def _program_batch(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Any:
    return _each(program, M, q, mu, z, blocks, numbers)


@kernel(_MANY)
def _friction_batch(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Any:
    return _each(friction, M, q, mu, z, blocks, numbers)


BATCHES = {affine: _affine_batch, program: _program_batch, friction: _friction_batch}
