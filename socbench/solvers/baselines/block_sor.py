"""Baseline: matrix splitting, cone by cone, with an exact solve of each block.

Our implementation of a known idea, for affine problems and local contact on second-order cones. Its
theory needs M symmetric and positive semidefinite, and 0 < omega < 2; any other M is refused. Under
Coulomb's law it is the field's Gauss-Seidel method, which has no such theory. With B the
symmetric part of a diagonal block of M over omega, each block in turn becomes the solution of
    x in K,    Bx + g in K,    x.(Bx + g) = 0,      for g = F(x_old) - B x_old.
A map V of K onto itself makes V'BV = diag(w), and g becomes V'g. Then x is 0, or -g / w, or
(t, -g_i / (w_i + s)) with t the norm of that tail, at the one root s > 0 of (w_0 - s) t + g_0.
For Coulomb friction, F has De Saxce's shift at the old x.
"""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import Unsupported
from socbench.jit import clock, kernel, unrolled
from socbench.linalg.factors.direct import is_positive_semidefinite
from socbench.linalg.factors.lorentz import diagonalised_blocks
from socbench.linalg.matrices import explicit, is_symmetric
from socbench.linalg.matrices.basic import compressed
from socbench.parameters import Interval, Natural
from socbench.problems import SOCCP, ContactProblem
from socbench.solvers.baselines.scaled import affine_part, run
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array, Indices, Mask, Matrix


def solve(
    task: Task,
    omega: Annotated[float, Interval(0, 2)] = 1.0,
    equilibrate: bool = True,
    max_iterations: Natural = 100_000,
    anyway: bool = False,
) -> Answer:
    """`anyway` runs it on an M that its theory does not cover, where it may diverge."""
    task.require_second_order_cones()
    if affine_part(task.soccp).split is not None:
        raise Unsupported("the multipliers of constraints have no diagonal block to solve with")
    began = clock()
    if not (anyway or isinstance(task.problem, ContactProblem)):
        _require_its_theory(explicit(affine_part(task.soccp).M))
    task.began += clock() - began  # that test is ours, and no part of the method's time

    def iterates(soccp: SOCCP, x: Array) -> Iterator[tuple[Array, float]]:
        affine, cone = affine_part(soccp), soccp.cone
        M = sp.csr_array(explicit(affine.M))
        V, inverse, w = diagonalised_blocks(M, cone)
        rows = *compressed(M), affine.q
        blocks = cone.starts, cone.sizes, cone.is_free, V, inverse, w / omega
        yield x, cone.largest_residual(x, soccp.F(x))
        while True:
            task.count(1)
            change = _sweep(rows, *blocks, affine is not soccp, x := x.copy())
            yield x, change

    answer = run(task, iterates, equilibrate, max_iterations, check_every=10)
    answer.time = clock() - task.began
    return answer


def _require_its_theory(M: Matrix) -> None:
    if not is_symmetric(M):
        raise Unsupported(
            "SOR needs a symmetric M, and may diverge on this one; or set anyway=true"
        )
    is_dominant = (2.0 * M.diagonal() >= abs(M).sum(axis=1)).all()  # this spares a factorisation
    if not (is_dominant or is_positive_semidefinite(M)):
        raise Unsupported(
            "SOR needs a positive semidefinite M, which this is not; or set anyway=true"
        )


@unrolled
def _tail(g: Array, w: Array, size: int, s: float) -> tuple[float, float]:
    """t(s), and its derivative."""
    square = slope = 0.0
    for i in range(1, size):
        term = (g[i] / (w[i] + s)) ** 2
        square, slope = square + term, slope - term / (w[i] + s)
    return np.sqrt(square), slope / np.sqrt(square)


@unrolled
def _solve_block(g: Array, w: Array, size: int, is_free: bool) -> None:
    """Overwrites g with x. The function of s falls, so Newton's steps are kept in a bracket."""
    s, t, norm = 0.0, _tail(g, w, size, 0.0)[0], 0.0
    for i in range(1, size):
        norm += g[i] * g[i]
    if is_free or -g[0] >= w[0] * t:
        t = -g[0] / w[0]
    elif g[0] >= np.sqrt(norm):
        s, t = np.inf, 0.0
    else:
        low, high = 0.0, np.inf
        for _ in range(200):
            t, slope = _tail(g, w, size, s)
            value = (w[0] - s) * t + g[0]
            low, high = (s, high) if value > 0.0 else (low, s)
            new = s - value / ((w[0] - s) * slope - t)
            if abs(new - s) <= 1e-15 * (s + w[0]) or not high - low > 1e-15 * low:
                break
            s = new if low < new < high else 0.5 * (low + high)
    for i in range(size):
        g[i] = -g[i] / (w[i] + s) if i else t


@kernel("(idx,idx,vec,vec) idx idx mask vec vec vec bool vec")
def _sweep(
    rows: Any,
    starts: Indices,
    sizes: Indices,
    is_free: Mask,
    V: Array,
    inverse: Array,
    w: Array,
    is_coulomb: bool,
    x: Array,
) -> float:
    """Updates x, and returns its largest change."""
    (pointers, columns, values, q), at, change = rows, 0, 0.0
    F, g = np.empty(sizes.max()), np.empty(sizes.max())
    for k in range(starts.size):
        a, size, speed = starts[k], sizes[k], 0.0
        for i in range(size):
            total = q[a + i]
            for entry in range(pointers[a + i], pointers[a + i + 1]):
                total += values[entry] * x[columns[entry]]
            F[i], speed = total, speed + total * total * (i > 0)
        F[0] += np.sqrt(speed) * is_coulomb
        for i in range(size):
            g[i] = 0.0
            for j in range(size):
                g[i] += (
                    V[at + j * size + i] * F[j] - w[a + i] * inverse[at + i * size + j] * x[a + j]
                )
        _solve_block(g, w[a:], size, is_free[k])
        for i in range(size):
            new = 0.0
            for j in range(size):
                new += V[at + i * size + j] * g[j]
            x[a + i], change = new, max(change, abs(new - x[a + i])) + 0.0 * new
        at += size * size
    return change
