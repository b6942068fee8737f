"""What all adapters share: formulation, recovery of the answer, certificates and the clock."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from socbench.errors import NotInstalled, Unsupported, how_to_add
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCP, AffineSOCCP
from socbench.solvers.peers.form import ConicForm, Form, conic_form
from socbench.solvers.result import CONVERGED, Answer, Status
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
    cpu_time: float | None = None  # if another process did the work
    details: dict[str, Any] = field(default_factory=dict)


def optional_peer(name: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        advice = how_to_add("peers", name)
        raise NotInstalled(f"the peer {name} is not installed; {advice}") from None


class Setup(NamedTuple):
    form: Form
    normalise: bool
    tolerance: float  # the peer's own


Call = Callable[[ConicForm, float], PeerOutput]


def setups(
    task: Task,
    form: Form | None,
    normalise: bool | None,
    margin: float | None,
    usual: Setup,
    own_default: float,
) -> list[Setup]:
    """The calls that a peer's own user would try in turn. What was asked for holds in each.

    `usual` comes first, with its tolerance as a margin. The direct call, on the data as given
    and with the peer's `own_default` or with `tol`, is among the rest.
    """
    tol, first = task.tol, usual.tolerance * task.tol
    ladder = [
        usual._replace(tolerance=first),
        *(Setup("primal", False, own) for own in (min(own_default, tol), tol)),
        usual._replace(tolerance=0.01 * first),
        Setup(usual.form, True, 0.01 * tol),
        Setup("dual", False, 1e-4 * tol),
        Setup(usual.form, True, 1e-6 * tol),
    ]
    asked = {"form": form, "normalise": normalise, "tolerance": margin and margin * tol}
    fixed: dict[str, Any] = {name: value for name, value in asked.items() if value is not None}
    if margin is not None:  # one run, as a benchmark of that setting needs
        ladder = ladder[:1] if normalise is not None else [ladder[0], ladder[4]]
    return list(dict.fromkeys(setup._replace(**fixed) for setup in ladder))


def run_setups(task: Task, call: Call, ladder: list[Setup], linear: bool = False) -> Answer:
    """The first answer that the checker accepts, with that run's time alone; else the best."""
    answers: list[Answer] = []
    out_of_reach: dict[tuple[Form, bool], float] = {}
    for setup in ladder:
        if setup.tolerance <= out_of_reach.get(setup[:2], 0.0):
            continue
        run = partial(_with_tolerance, call, setup.tolerance)
        answer = run_peer(task, run, setup.form, setup.normalise, linear)
        if len(ladder) == 1:
            return answer
        data = "rescaled" if setup.normalise else "as given"
        answer.details["setup"] = f"{setup.form} form, {data}, tolerance {setup.tolerance:.3g}"
        if task.accepts(answer):
            return answer
        answers.append(answer)
        if answer.claim != CONVERGED:  # a tighter tolerance would retrace the same steps
            out_of_reach[setup[:2]] = setup.tolerance
        if task.time_left() <= (answer.time or 0.0):
            break
    return min(answers, key=lambda answer: task.kkt_error(answer.z))


def _with_tolerance(call: Call, tolerance: float, conic: ConicForm) -> PeerOutput:
    return call(conic, tolerance)


def run_peer(
    task: Task, call: Callable[[ConicForm], PeerOutput], form: Form, normalise: bool, linear: bool
) -> Answer:
    """One run. `linear` is for peers that take no quadratic objective."""
    if not isinstance(task.soccp, AffineSOCCP):
        raise Unsupported("a conic solver takes only cone programs and monotone affine problems")

    def attempt(problem: AffineSOCCP) -> Answer:
        if isinstance(problem.M, Implicit):
            problem = AffineSOCCP.trusted(problem.M.toarray(), problem.q, problem.cone)
        conic = conic_form(problem, form, normalise)
        conic = (conic.linear() if linear else conic).padded()
        return _answer(conic, call(conic))

    answer, problem = attempt(task.soccp), task.problem
    if isinstance(problem, SOCP) and answer.ray is not None and not answer.ray[problem.n :].any():
        feasible = attempt(problem.feasibility().soccp)
        feasible.time = (feasible.time or 0.0) + (answer.time or 0.0)
        if feasible.cpu_time is not None:
            feasible.cpu_time += answer.cpu_time or 0.0
        answer = feasible.as_unbounded(answer.ray)
    is_late = task.time_limit is not None and (answer.time or 0.0) > task.time_limit
    if is_late and answer.claim != Status.TIME_LIMIT:  # it overran, or has no limit of its own
        answer.z, answer.ray, answer.claim, answer.message = None, None, Status.TIME_LIMIT, ""
    return answer


def _answer(conic: ConicForm, output: PeerOutput) -> Answer:
    answer = Answer(None, output.claim, output.iterations, output.own_status, time=output.time)
    answer.cpu_time, answer.details = output.cpu_time, dict(output.details)
    v, y = output.point, output.multipliers
    if output.claim == NO_FEASIBLE_POINT and y is not None:
        answer.claim, answer.ray = Status.INFEASIBLE, conic.ray_from_multipliers @ np.ravel(y)
    elif output.claim == NO_LOWER_BOUND and v is not None:
        answer.claim, answer.ray = Status.INFEASIBLE, conic.from_point @ np.ravel(v)
    elif v is not None and y is not None:
        answer.z = conic.from_point @ np.ravel(v) + conic.from_multipliers @ np.ravel(y)
    return answer
