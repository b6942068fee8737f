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
from time import perf_counter
from typing import Annotated

import scipy.sparse as sp

from socbench.errors import Unsupported
from socbench.linalg.factors.direct import is_positive_semidefinite
from socbench.linalg.factors.lorentz import diagonalised_blocks
from socbench.linalg.matrices import explicit, is_symmetric
from socbench.linalg.matrices.basic import compressed
from socbench.parameters import Interval, Natural
from socbench.problems import SOCCP, ContactProblem
from socbench.solvers.baselines._sor_sweep import sor_sweep
from socbench.solvers.baselines.scaled import affine_part, run
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array, Matrix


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
    began = perf_counter()
    if not (anyway or isinstance(task.problem, ContactProblem)):
        _require_its_theory(explicit(affine_part(task.soccp).M))
    task.began += perf_counter() - began  # that test is ours, and no part of the method's time

    def iterates(soccp: SOCCP, x: Array) -> Iterator[tuple[Array, float]]:
        affine, cone = affine_part(soccp), soccp.cone
        M = sp.csr_array(explicit(affine.M))
        V, inverse, w = diagonalised_blocks(M, cone)
        rows = *compressed(M), affine.q
        blocks = cone.starts, cone.sizes, cone.is_free, V, inverse, w / omega
        yield x, cone.largest_residual(x, soccp.F(x))
        while True:
            task.count(1)
            change = sor_sweep(*rows, *blocks, affine is not soccp, x := x.copy())
            yield x, change

    answer = run(task, iterates, equilibrate, max_iterations, check_every=10)
    answer.time = perf_counter() - task.began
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
