"""What all adapters share: formulation, recovery of the answer, certificates and the clock."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType

import numpy as np

from socbench.errors import InputError, Unsupported
from socbench.problems import SOCP, AffineSOCCP
from socbench.solvers.peers.form import ConicForm, Form, conic_form
from socbench.solvers.result import Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array

# A peer's verdicts on its ConicForm, which may be the dual of the user's problem.
NO_FEASIBLE_POINT, NO_LOWER_BOUND = "primal infeasible", "dual infeasible"


@dataclass(frozen=True)
class PeerOutput:
    claim: str
    own_status: str
    point: Array | None
    multipliers: Array | None
    iterations: int
    time: float


def optional_peer(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"the peer {name} is not installed; install socbench with the extra `peers`: "
            'pip install ".[peers]"'
        ) from None


def run_peer(
    task: Task, call: Callable[[ConicForm], PeerOutput], form: Form, normalise: bool, linear: bool
) -> Answer:
    """`linear` is for peers that take no quadratic objective."""
    if not isinstance(task.soccp, AffineSOCCP):
        raise Unsupported("a conic solver takes only cone programs and monotone affine problems")

    def attempt(problem: AffineSOCCP) -> Answer:
        conic = conic_form(problem, form, normalise)
        conic = conic.linear() if linear else conic
        return _answer(conic, call(conic))

    answer, problem = attempt(task.soccp), task.problem
    if isinstance(problem, SOCP) and answer.ray is not None and not answer.ray[problem.n :].any():
        feasible = attempt(problem.feasibility().soccp)
        feasible.time = (feasible.time or 0.0) + (answer.time or 0.0)
        answer = feasible.as_unbounded(answer.ray)
    is_late = task.time_limit is not None and (answer.time or 0.0) > task.time_limit
    if is_late and answer.claim != Status.TIME_LIMIT:  # it overran, or has no limit of its own
        answer.z, answer.ray, answer.claim, answer.message = None, None, Status.TIME_LIMIT, ""
    return answer


def _answer(conic: ConicForm, output: PeerOutput) -> Answer:
    answer = Answer(None, output.claim, output.iterations, output.own_status, time=output.time)
    v, y = output.point, output.multipliers
    if output.claim == NO_FEASIBLE_POINT and y is not None:
        answer.claim, answer.ray = Status.INFEASIBLE, conic.ray_from_multipliers @ np.ravel(y)
    elif output.claim == NO_LOWER_BOUND and v is not None:
        answer.claim, answer.ray = Status.INFEASIBLE, conic.from_point @ np.ravel(v)
    elif v is not None and y is not None:
        answer.z = conic.from_point @ np.ravel(v) + conic.from_multipliers @ np.ravel(y)
    return answer
