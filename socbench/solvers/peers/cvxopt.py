"""CVXOPT through its own interface (extra `peers`). It takes start points, but no time limit."""

import time
from typing import Any, Literal

import numpy as np

from socbench.errors import InputError
from socbench.parameters import Count, Positive
from socbench.solvers.peers.adapter import (
    NO_FEASIBLE_POINT,
    NO_LOWER_BOUND,
    PeerOutput,
    Setup,
    optional_peer,
    run_setups,
    setups,
)
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array, Matrix

cvxopt = optional_peer("cvxopt")
_CLAIMS = {
    "optimal": CONVERGED,
    "primal infeasible": NO_FEASIBLE_POINT,
    "dual infeasible": NO_LOWER_BOUND,
}


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    kktsolver: Literal["chol", "qr", "ldl"] | None = None,
    max_iterations: Count = 100,
) -> Answer:
    """abstol, reltol and feastol are set to margin * tol. `kktsolver` is CVXOPT's own setting."""
    task.require_second_order_cones()

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        options: dict[str, Any] = {"maxiters": max_iterations, "show_progress": task.verbose}
        options |= dict.fromkeys(("abstol", "reltol", "feastol"), tolerance)
        G, h, A, b = conic.inequalities_and_equalities(_matrix)
        cone = {"l": conic.half_lines, "q": conic.second_order, "s": []}
        data = [_matrix(conic.c), G, _matrix(h), cone, A, _matrix(b)]
        start = _start(conic, task.start)
        if conic.P is None:
            method, keywords = cvxopt.solvers.conelp, {"primalstart": start, "dualstart": start}
        elif kktsolver == "qr":
            raise InputError("cvxopt: kktsolver=qr takes no quadratic objective; use chol or ldl")
        else:
            method, keywords = cvxopt.solvers.coneqp, {"initvals": start}
            data.insert(0, _matrix(conic.P))
        began = time.perf_counter()
        try:
            solution = method(*data, kktsolver=kktsolver, options=options, **keywords)
        except (ArithmeticError, ValueError) as error:  # redundant rows, or a numerical breakdown
            elapsed = time.perf_counter() - began
            return PeerOutput(Status.STALLED, f"CVXOPT: {error}", None, None, 0, elapsed)
        elapsed, iterations = time.perf_counter() - began, solution["iterations"]
        unfinished = Status.ITERATION_LIMIT if iterations >= max_iterations else Status.STALLED
        v, y, z = (None if solution[key] is None else np.ravel(solution[key]) for key in "xyz")
        claim = _CLAIMS.get(solution["status"], unfinished)
        multipliers = None if z is None else np.r_[y, z]
        return PeerOutput(
            claim, f"CVXOPT: {solution['status']}", v, multipliers, iterations, elapsed
        )

    ladder = setups(task, form, normalise, margin, Setup("auto", False, 0.1), 1e-7)
    return run_setups(task, call, ladder)


def _matrix(data: Matrix | None) -> Any:
    """Dense where that pays: CVXOPT then uses LAPACK."""
    if data is None or isinstance(data, np.ndarray):
        return None if data is None else cvxopt.matrix(data)
    if data.nnz > 0.1 * data.shape[0] * data.shape[1]:
        return cvxopt.matrix(data.toarray())
    data = data.tocoo()
    return cvxopt.spmatrix(data.data, data.row.astype(int), data.col.astype(int), data.shape)


def _start(conic: ConicForm, z: Array | None) -> dict[str, Any] | None:
    """CVXOPT wants slacks and multipliers strictly inside the cone; others are moved there."""
    start = conic.start(z)
    if start is None:
        return None
    v, multipliers, slack = start
    parts = {
        "x": v,
        "s": conic.interior(slack)[conic.equalities :],
        "y": multipliers[: conic.equalities],
        "z": conic.interior(multipliers)[conic.equalities :],
    }
    return {key: cvxopt.matrix(part) for key, part in parts.items()}
