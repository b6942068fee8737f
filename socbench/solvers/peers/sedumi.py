"""SeDuMi, from your own copy in SOCBENCH_SEDUMI, in Octave or MATLAB. It takes no start point."""

from typing import Literal

from socbench.parameters import Count, Positive
from socbench.solvers.peers.adapter import PeerOutput, Setup, run_setups, setups
from socbench.solvers.peers.form import ConicForm, Form
from socbench.solvers.peers.in_matlab import MatlabPeer
from socbench.solvers.result import Answer
from socbench.solvers.task import Task

_PEER = MatlabPeer("SeDuMi")
_PEER.folder()


def solve(
    task: Task,
    form: Form | None = None,
    normalise: bool | None = None,
    margin: Positive | None = None,
    max_iterations: Count = 150,
    engine: Literal["octave", "matlab"] | None = None,
) -> Answer:
    """eps is set to margin * tol. A quadratic objective becomes a cone, as for ECOS."""

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        options = {"eps": tolerance, "maxiter": max_iterations, "fid": int(task.verbose)}
        return _PEER.run(task, conic, engine, options)

    ladder = setups(task, form, normalise, margin, Setup("gap", False, 0.01), 1e-8)
    return run_setups(task, call, ladder, linear=True)


solve.installation = _PEER.files  # type: ignore[attr-defined]
