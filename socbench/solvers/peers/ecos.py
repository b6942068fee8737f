"""ECOS through its own interface (extra `peers`). It takes no start point and no time limit."""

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

ecos = optional_peer("ecos")
_CLAIMS = {
    0: CONVERGED,
    10: Status.INACCURATE,
    -1: Status.ITERATION_LIMIT,
    **dict.fromkeys((1, 11), NO_FEASIBLE_POINT),
    **dict.fromkeys((2, 12), NO_LOWER_BOUND),
}


def solve(
    task: Task,
    form: Form = "gap",
    normalise: bool = True,
    margin: Positive = 0.01,
    max_iterations: Count = 100,
) -> Answer:
    """abstol, reltol and feastol are set to margin * tol.

    A quadratic objective becomes a cone, which gives x only to the root of the tolerance. So the
    default form is the gap program, in which F(x) is itself constrained.
    """
    task.require_second_order_cones()
    tolerances = dict.fromkeys(("abstol", "reltol", "feastol"), margin * task.tol)

    def call(conic: ConicForm) -> PeerOutput:
        G, h, A, b = conic.inequalities_and_equalities(sp.csc_matrix)
        cone = {"l": conic.half_lines, "q": conic.second_order}
        solution = ecos.solve(
            conic.c, G, h, cone, A, b, verbose=False, max_iters=max_iterations, **tolerances
        )
        info = solution["info"]
        return PeerOutput(
            _CLAIMS.get(info["exitFlag"], Status.STALLED),
            f"ECOS: {info['infostring']}",
            solution["x"],
            np.r_[solution["y"], solution["z"]],
            info["iter"],
            info["timing"]["runtime"],
        )

    return run_peer(task, call, form, normalise, linear=True)
