"""SDPT3, from your own copy in SOCBENCH_SDPT3, in Octave or MATLAB. It takes start points."""

from typing import Literal

from socbench.parameters import Count, Positive
from socbench.solvers.peers.adapter import PeerOutput, Setup, run_setups, setups
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.peers.in_matlab import MatlabPeer
from socbench.solvers.result import Answer
from socbench.solvers.task import Task

_PEER = MatlabPeer("SDPT3")
_PEER.folder()


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    max_iterations: Count = 100,
    slack: Literal["residual", "x0"] = "residual",
    engine: Literal["octave", "matlab"] | None = None,
) -> Answer:
    """gaptol is set to margin * tol. A quadratic objective becomes a cone, as for ECOS.

    With a start point, the dual `slack` starts from c - A'y0 or from x0. Points that are not
    strictly inside the cone are moved there.
    """

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        options = {"gaptol": tolerance, "maxit": max_iterations, "printlevel": 3 * task.verbose}
        if (start := conic.start(task.start)) is not None:
            y, x, z = start
            start = y, conic.interior(x), conic.interior(x if slack == "x0" else z)
        return _PEER.run(task, conic, engine, options, start)

    ladder = setups(task, form, normalise, margin, Setup("gap", False, 0.01), 1e-8)
    return run_setups(task, call, ladder, linear=True)


solve.installation = _PEER.files  # type: ignore[attr-defined]
