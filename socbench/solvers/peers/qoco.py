"""QOCO through its own interface (extra `peers`). It has no start, time limit or certificates."""

import numpy as np
import scipy.sparse as sp

from socbench.parameters import Count, Positive
from socbench.solvers.peers.adapter import PeerOutput, Setup, optional_peer, run_setups, setups
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task

qoco = optional_peer("qoco")
_CLAIMS = {
    "QOCO_SOLVED": CONVERGED,
    "QOCO_SOLVED_INACCURATE": Status.INACCURATE,
    "QOCO_MAX_ITER": Status.ITERATION_LIMIT,
}


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    max_iterations: Count = 200,
) -> Answer:
    """abstol and reltol are set to margin * tol."""
    task.require_second_order_cones()

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        settings = {"abstol": tolerance, "reltol": tolerance, "verbose": task.verbose}
        G, h, A, b = conic.inequalities_and_equalities(sp.csc_matrix)
        P = None if conic.P is None else sp.csc_matrix(conic.P)
        sizes = conic.c.size, conic.h.size - conic.equalities, conic.equalities
        cone = conic.half_lines, len(conic.second_order), conic.second_order
        solver = qoco.QOCO()
        solver.setup(*sizes, P, conic.c, A, b, G, h, *cone, max_iters=max_iterations, **settings)
        solution = solver.solve()
        return PeerOutput(
            _CLAIMS.get(solution.status, Status.STALLED),
            solution.status,
            np.array(solution.x),
            np.r_[solution.y, solution.z],
            solution.iters,
            solution.setup_time_sec + solution.solve_time_sec,
        )

    ladder = setups(task, form, normalise, margin, Setup("auto", False, 0.01), 1e-7)
    return run_setups(task, call, ladder)
