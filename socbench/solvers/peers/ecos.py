"""ECOS through its own interface (extra `peers`). It takes no start point and no time limit."""

import ctypes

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
from socbench.types import Matrix

ecos = optional_peer("ecos")
# ECOS catches Ctrl-C itself. Near a solution it then reports "close to optimal", so ask its flag.
_INTERRUPTED = -4
_saw_ctrl_c = getattr(ctypes.CDLL(optional_peer("_ecos").__file__), "check_ctrlc", bool)
_CLAIMS = {
    0: CONVERGED,
    10: Status.INACCURATE,
    -1: Status.ITERATION_LIMIT,
    **dict.fromkeys((1, 11), NO_FEASIBLE_POINT),
    **dict.fromkeys((2, 12), NO_LOWER_BOUND),
}


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    max_iterations: Count = 100,
) -> Answer:
    """abstol, reltol and feastol are set to margin * tol.

    A quadratic objective becomes a cone, which gives x only to the root of the tolerance. So the
    default form is the gap program, in which F(x) is itself constrained.
    """
    task.require_second_order_cones()

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        settings: dict[str, float] = {"verbose": task.verbose, "max_iters": max_iterations}
        settings |= dict.fromkeys(("abstol", "reltol", "feastol"), tolerance)
        G, h, A, b = conic.inequalities_and_equalities(_with_an_entry)
        cone = {"l": conic.half_lines, "q": conic.second_order}
        try:
            solution = ecos.solve(conic.c, G, h, cone, A, b, **settings)
        except RuntimeError:  # as for a variable that is in no row
            return PeerOutput(Status.STALLED, "ECOS: its set-up failed", None, None, 0, 0.0)
        info = solution["info"]
        if info["exitFlag"] == _INTERRUPTED or _saw_ctrl_c():
            raise KeyboardInterrupt
        return PeerOutput(
            _CLAIMS.get(info["exitFlag"], Status.STALLED),
            f"ECOS: {info['infostring']}",
            solution["x"],
            np.r_[solution["y"], solution["z"]],
            info["iter"],
            info["timing"]["runtime"],
        )

    ladder = setups(task, form, normalise, margin, Setup("gap", False, 0.01), 1e-8)
    return run_setups(task, call, ladder, linear=True)


def _with_an_entry(rows: Matrix) -> Matrix:
    """ECOS reads uninitialised memory if a matrix has rows but stores no number."""
    return sp.csc_matrix(rows) if rows.nnz else sp.csc_matrix(([0.0], ([0], [0])), rows.shape)
