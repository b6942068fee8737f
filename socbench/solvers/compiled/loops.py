"""One problem of each kind, solved and checked; and a batch of them.

Each takes (M, q, mu, start, blocks, numbers), where `numbers` are tol, and a program's count of
variables, offset and noise. It overwrites `start` with its point, and returns the checker's errors,
the merits, and how many of those came from sweeps. NaN for kkt_error leaves the verdict open.
"""

from typing import Any

import numpy as np

from socbench.check import compiled as check
from socbench.jit import borrowed, inlined, kernel, shared
from socbench.linalg.matrices import equilibrate
from socbench.solvers.compiled.friction import friction
from socbench.solvers.compiled.model import Model
from socbench.solvers.compiled.newton import (
    MOST_ITERATIONS,
    Found,
    follow,
    rescaled,
    start,
)
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import Path
from socbench.types import Array

_ONE = f"mat vec vec vec {check.BLOCKS} (real,int,real,real)"
_MANY = f"stack mat mat mat {check.BLOCKS} (real,int,real,real)"
_FIRST, _MEMORY, _PATIENCE = tuple(settings.RESTARTS[0][:3]), *settings.RESTARTS[0][3:]


@inlined
def _borrowed(b: Any) -> Any:
    first = borrowed(b[0]), borrowed(b[1]), borrowed(b[2])
    return (*first, borrowed(b[3]), borrowed(b[4]), borrowed(b[5]), borrowed(b[6]))


@shared
def _newton(
    M: Array, q: Array, z: Array, blocks: Any, checked: Any, kind: Any, merits: Array
) -> tuple[int, int]:
    """Returns how many merits it wrote, and the evaluations."""
    (goal, split, is_linear), n = kind, q.size
    scales, scaled = equilibrate.dense_scales(M, blocks[0], blocks[1]), np.empty((n, n))
    x_unit, F_unit, right, x, back = rescaled(
        q, z, scales, blocks, checked, split if is_linear else n
    )
    for i in range(n):
        inverse = 1.0 / F_unit[i]
        for j in range(n):
            scaled[i, j] = M[i, j] * inverse * x_unit[j]
    model = Model(scaled, right, blocks, Path(*_FIRST))
    how = _MEMORY, _PATIENCE, settings.SADDLE_SHIFT if split else settings.DEFINITE_SHIFT
    at, count, evaluations = follow(model, start(model, x), goal, how, merits)
    for i in range(n):
        z[i] = at.x[i] * back[i] if back[i] else 0.0
    return count + 1, evaluations


@kernel(_ONE)
def affine(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Found:
    M, q, blocks = borrowed(M), borrowed(q), _borrowed(blocks)
    model, merits = check.model_of(M, q, blocks), np.empty(MOST_ITERATIONS + 1)
    (tol, split), count, evaluations, errors = numbers[:2], 1, 0, np.empty(0)
    for margin in (settings.FIRST_TRY, settings.BEYOND**2):
        kind = margin * tol, split, False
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
        M, q, z, blocks, model, (settings.BEYOND * tol, n, is_linear), merits
    )
    F, terms = check.evaluated(M, q, z)
    errors = check.scaled_errors(model, q, z, F, blocks, n)
    check.add_guarantee(errors, z, F, terms, blocks, n)
    on_ray = check.add_program(errors, M, q, (z, F, terms), blocks, n, offset)
    if errors[0] > tol or on_ray > tol or not check.is_plain_program(M, q, F, blocks, n, noise):
        errors[0] = np.nan
    return errors, merits[:count], 0, evaluations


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


@kernel("stack mat mat mat idx (real,bool)")
def _friction_batch(M: Array, q: Array, mu: Array, z: Array, blocks: Any, numbers: Any) -> Any:
    return _each(friction, M, q, mu, z, blocks, numbers)


BATCHES = {affine: _affine_batch, program: _program_batch, friction: _friction_batch}
