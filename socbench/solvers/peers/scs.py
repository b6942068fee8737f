"""SCS, the operator-splitting solver, through its own interface (extra `peers`)."""

import numpy as np
import scipy.sparse as sp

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

scs = optional_peer("scs")
_INTERRUPTED = -5  # SCS catches Ctrl-C itself
_CLAIMS = {1: CONVERGED, -1: NO_LOWER_BOUND, -2: NO_FEASIBLE_POINT}


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    linear_solver: str | None = None,
    max_iterations: Count = 100_000,
) -> Answer:
    """eps_abs and eps_rel are set to margin * tol. `linear_solver` is SCS's own setting."""
    task.require_second_order_cones()
    settings = {
        "verbose": task.verbose,
        "eps_infeas": 1e-9,
        "max_iters": max_iterations,
        "time_limit_secs": 0.0 if task.time_limit is None else max(task.time_limit, 1e-9),
        **({"linear_solver": linear_solver} if linear_solver else {}),
    }

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        data = {"A": sp.csc_matrix(conic.G), "b": conic.h, "c": conic.c}
        if conic.P is not None:
            data["P"] = sp.csc_matrix(sp.triu(conic.P))
        cone = {"z": conic.equalities, "l": conic.half_lines, "q": conic.second_order}
        try:
            solver = scs.SCS(data, cone, eps_abs=tolerance, eps_rel=tolerance, **settings)
        except ValueError as error:
            if "allocation" not in str(error):  # its word for a factorisation that fails
                raise
            return PeerOutput(Status.STALLED, f"SCS: {error}", None, None, 0, 0.0)
        start = conic.start(task.start)
        solution = solver.solve(bool(start), *(start or ()))
        info = solution["info"]
        if info["status_val"] == _INTERRUPTED:
            raise KeyboardInterrupt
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

    ladder = setups(task, form, normalise, margin, Setup("auto", False, 1.0), 1.0)
    return run_setups(task, call, ladder)
