"""SCS, the operator-splitting solver, through its own interface (extra `peers`)."""

import numpy as np
import scipy.sparse as sp

from socbench.parameters import Count, Positive
from socbench.solvers.peers.adapter import (
    NO_FEASIBLE_POINT,
    NO_LOWER_BOUND,
    PeerOutput,
    optional_peer,
    run_peer,
)
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task

scs = optional_peer("scs")
_CLAIMS = {1: CONVERGED, -1: NO_LOWER_BOUND, -2: NO_FEASIBLE_POINT}


def solve(
    task: Task,
    form: Form = "auto",
    normalise: bool = True,
    margin: Positive = 0.01,
    linear_solver: str | None = None,
    max_iterations: Count = 100_000,
) -> Answer:
    """eps_abs and eps_rel are set to margin * tol. `linear_solver` is SCS's own setting."""
    task.require_second_order_cones()
    settings = {
        **dict.fromkeys(("eps_abs", "eps_rel"), margin * task.tol),
        "eps_infeas": 1e-9,
        "max_iters": max_iterations,
        "time_limit_secs": 0.0 if task.time_limit is None else max(task.time_limit, 1e-9),
        **({"linear_solver": linear_solver} if linear_solver else {}),
    }

    def call(conic: ConicForm) -> PeerOutput:
        data = {"A": sp.csc_matrix(conic.G), "b": conic.h, "c": conic.c}
        if conic.P is not None:
            data["P"] = sp.csc_matrix(sp.triu(conic.P))
        cone = {"z": conic.equalities, "l": conic.half_lines, "q": conic.second_order}
        solver, start = scs.SCS(data, cone, verbose=False, **settings), conic.start(task.start)
        solution = solver.solve(bool(start), *(start or ()))
        info = solution["info"]
        unfinished = Status.ITERATION_LIMIT if info["iter"] >= max_iterations else Status.STALLED
        return PeerOutput(
            _CLAIMS.get(
                info["status_val"], Status.TIME_LIMIT if "time" in info["status"] else unfinished
            ),
            f"SCS: {info['status']}",
            np.array(solution["x"]),
            np.array(solution["y"]),
            info["iter"],
            (info["setup_time"] + info["solve_time"]) / 1000.0,
        )

    return run_peer(task, call, form, normalise, linear=False)
