"""Clarabel's own interface, which `auto` uses to spare the import and modelling time of cvxpy."""

from functools import partial
from threading import Event
from typing import Any

import clarabel
import numpy as np
import scipy.sparse as sp

from socbench.errors import Stalled
from socbench.linalg.factors.deadline import in_time
from socbench.linalg.factors.threads import thread_count
from socbench.solvers.peers.adapter import NO_FEASIBLE_POINT, NO_LOWER_BOUND, PeerOutput, run_peer
from socbench.solvers.peers.form import ConicForm
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task

CLAIMS = {
    "Solved": CONVERGED,
    "PrimalInfeasible": NO_FEASIBLE_POINT,
    "AlmostPrimalInfeasible": NO_FEASIBLE_POINT,
    "DualInfeasible": NO_LOWER_BOUND,
    "AlmostDualInfeasible": NO_LOWER_BOUND,
    "AlmostSolved": Status.INACCURATE,
    "MaxIterations": Status.ITERATION_LIMIT,
    "MaxTime": Status.TIME_LIMIT,
}


def settings(tolerance: float, max_iterations: int, time_limit: float | None) -> dict[str, Any]:
    return {
        **dict.fromkeys(("tol_gap_abs", "tol_gap_rel", "tol_feas"), tolerance),
        "tol_infeas_rel": 1e-12,  # at the default, the checker often rejects the certificate
        "max_iter": max_iterations,
        "time_limit": np.inf if time_limit is None else time_limit,
        "max_threads": thread_count(),
    }


def answer(task: Task, tolerance: float, max_iterations: int, normalise: bool) -> Answer:
    """One run, which ends at the task's time limit or at Ctrl-C, even within a factorisation."""

    def run(conic: ConicForm) -> PeerOutput:
        options = settings(tolerance, max_iterations, max(task.time_left(), 0.0))
        is_left = Event()
        try:
            work = partial(call, conic, options | {"verbose": task.verbose}, is_left)
            return in_time(work, conic.h.size, is_rust=True)
        except BaseException as error:
            if not isinstance(error, Stalled) and type(error).__name__ != "PanicException":
                raise  # Rust's class cannot be imported
            return PeerOutput(Status.STALLED, str(error), None, None, 0, 0.0)
        finally:
            is_left.set()

    return run_peer(task, run, "auto", normalise, linear=False)


def call(conic: ConicForm, options: dict[str, Any], is_left: Event | None = None) -> PeerOutput:
    """It ends at its next iteration once nobody waits for it."""
    chosen = clarabel.DefaultSettings()
    for name, value in {"verbose": False, **options}.items():
        setattr(chosen, name, value)
    cones = [clarabel.ZeroConeT(conic.equalities), clarabel.NonnegativeConeT(conic.half_lines)]
    cones += [clarabel.SecondOrderConeT(size) for size in conic.second_order]
    cones += [clarabel.PSDTriangleConeT(block.order) for block in conic.cone.semidefinite]
    P = sp.csc_array((conic.c.size,) * 2) if conic.P is None else sp.triu(conic.P, format="csc")
    solver = clarabel.DefaultSolver(P, conic.c, conic.G, conic.h, cones, chosen)
    if is_left is not None:
        solver.set_termination_callback(lambda _: is_left.is_set())
    return output(solver.solve())


def output(solution: Any) -> PeerOutput:
    status = str(solution.status)
    return PeerOutput(
        CLAIMS.get(status, Status.STALLED),
        f"Clarabel: {status}",
        np.array(solution.x),
        np.array(solution.z),
        solution.iterations,
        solution.solve_time,  # includes its set-up
    )
