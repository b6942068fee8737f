"""Clarabel through cvxpy: the reference, which stands in for SDPT3. It takes no start point."""

from itertools import groupby
from typing import Any

import cvxpy as cp
import numpy as np

from socbench.parameters import Natural, Positive
from socbench.solvers.peers import clarabel_direct
from socbench.solvers.peers.adapter import PeerOutput, Setup, run_setups, setups
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.result import Answer
from socbench.solvers.task import Task


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    max_iterations: Natural = 200,
) -> Answer:
    """Clarabel's gap and feasibility tolerances are set to margin * tol.

    On dense programs the dual form is about twice as fast, but often stops short of 1e-8.
    """

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        model = _model(conic)
        settings = clarabel_direct.settings(tolerance, max_iterations, task.time_limit)
        data, chain, _ = model.get_problem_data(cp.CLARABEL)
        # The raw solution, since cvxpy would drop a failed run's point and the certificates.
        solution = chain.solve_via_data(
            model, data, verbose=task.verbose, solver_opts=dict(settings)
        )
        return clarabel_direct.output(solution)

    ladder = setups(task, form, normalise, margin, Setup("primal", False, 0.01), 1e-8)
    return run_setups(task, call, ladder)


def _model(conic: ConicForm) -> Any:
    """Constraints in cvxpy's own order, so that the multipliers line up with the rows."""
    v, G = cp.Variable(conic.c.size), conic.G.tocsr()
    constraints, at = [], 0

    def slack(count: int) -> Any:
        nonlocal at
        at += count
        return conic.h[at - count : at] - G[at - count : at] @ v

    if conic.equalities:
        constraints.append(-slack(conic.equalities) == 0)  # cvxpy negates equality rows
    if conic.half_lines:
        constraints.append(slack(conic.half_lines) >= 0)
    for size, run in groupby(conic.second_order):
        count = len(list(run))
        blocks = cp.reshape(slack(size * count), (size, count), order="F")
        constraints.append(cp.SOC(blocks[0], blocks[1:], axis=0))
    for block in conic.cone.semidefinite:
        length = block.scale.size
        unfold = block.to_matrix(np.eye(length)).reshape(length, -1).T
        constraints.append(cp.reshape(unfold @ slack(length), (block.order,) * 2, order="F") >> 0)
    objective = conic.c @ v
    if conic.P is not None:
        objective += 0.5 * cp.quad_form(v, conic.P, assume_PSD=True)
    return cp.Problem(cp.Minimize(objective), constraints)
