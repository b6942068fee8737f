"""`solve`: runs a solver, then lets the checker judge its answer."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from socbench.errors import InputError, Unsupported
from socbench.parameters import NonNegative, Positive, checked, resolve
from socbench.plugins import SOLVERS
from socbench.problems import SOCP, Problem, check
from socbench.problems.arrays import as_vector
from socbench.problems.checker import proves_infeasible, proves_unbounded
from socbench.solvers.result import CONVERGED, Answer, Result, Status
from socbench.solvers.task import Task
from socbench.types import Array

_Limit = NonNegative | None
_OWN_FAILURES = (
    Status.ITERATION_LIMIT,
    Status.TIME_LIMIT,
    Status.STALLED,
    Status.UNSUPPORTED,
    Status.ERROR,
)


def solve(
    problem: Problem,
    solver: str | Callable[..., Any] = "auto",
    tol: float = 1e-8,
    x0: Any = None,
    time_limit: float | None = None,
    *,
    y0: Any = None,
    **parameters: Any,
) -> Result:
    """Solves `problem` with a named solver, a .py file's `solve`, or such a function itself.

    `tol` is what the checker demands. `x0` is a start point or an earlier Result; `y0` starts the
    multipliers of a cone program. Further keywords are the method's parameters.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be an SOCCP or SOCP object, not {type(problem).__name__}")
    method = solver if callable(solver) else SOLVERS.load(str(solver))
    parameters = resolve(getattr(solver, "__name__", str(solver)), method, parameters)
    tol = checked("tol", tol, Positive)
    time_limit = checked("time_limit", None if time_limit == np.inf else time_limit, _Limit)
    start = _start(problem, x0, y0)
    problem.prepare()
    task = Task(problem, tol, start, time_limit)
    try:
        with np.errstate(all="ignore"):
            answer = _obvious_answer(task) or method(task, **parameters)
    except Unsupported as reason:
        answer = Answer(None, Status.UNSUPPORTED, message=str(reason))
    elapsed = time.perf_counter() - task.began
    return judge(task, answer if isinstance(answer, Answer) else Answer(answer), elapsed)


def judge(task: Task, answer: Answer, elapsed: float) -> Result:
    problem, size = task.problem, task.soccp.n
    z = np.full(size, np.nan)
    if answer.z is not None:
        z = as_vector("the solver's point", answer.z, size, finite=False)
    with np.errstate(all="ignore"):
        x, y = problem.unpack(z)
        errors = check(problem, x, y)
        z = problem.pack(x, y)
        status = Status.SOLVED if errors.kkt_error <= task.tol else _failure(task, answer, z)
        objective = problem.objective(z)
    if isinstance(problem, SOCP) and status in (Status.INFEASIBLE, Status.UNBOUNDED):
        objective = np.inf if (status == Status.INFEASIBLE) != problem.maximize else -np.inf
    own_time = elapsed if answer.time is None else answer.time
    return Result(
        x=x,
        y=y,
        status=status,
        solver_status=str(answer.claim),
        iterations=answer.iterations,
        evaluations=task.evaluations,
        time=own_time,
        modelling_time=max(elapsed - own_time, 0.0),
        objective=objective,
        history=answer.history,
        message=answer.message or status.meaning,
        route=answer.route,
        certificate=_certificate(problem, answer, status),
        details=answer.details,
        **errors._asdict(),
    )


def _failure(task: Task, answer: Answer, z: Array) -> Status:
    """The status of an answer whose point is no solution."""
    if answer.claim in _OWN_FAILURES:
        return Status(answer.claim)
    if answer.ray is not None:
        ray = as_vector("the solver's ray", answer.ray, z.size, finite=False)
        if proves_infeasible(task.problem, ray):
            return Status.INFEASIBLE
        if proves_unbounded(task.problem, ray, z, task.tol):
            return Status.UNBOUNDED
    return Status.INACCURATE


def _certificate(problem: Problem, answer: Answer, status: Status) -> Array | None:
    if answer.ray is None or status not in (Status.INFEASIBLE, Status.UNBOUNDED):
        return None
    ray = problem.soccp.cone.project(answer.ray)
    if not isinstance(problem, SOCP):
        return problem.unpack(ray)[0]
    ray = problem.reflection @ ray
    return ray[: problem.n] if status == Status.UNBOUNDED else ray[problem.n :]


def _obvious_answer(task: Task) -> Answer | None:
    """Zero, if that solves a problem that gives x no unit: no point near it could be certified."""
    if task.start is None and task.problem.is_unitless:
        zero = task.problem.pack(np.zeros(task.problem.n))
        if task.error(zero) == 0.0:
            return Answer(zero, CONVERGED, message="x = 0 is a solution; no solver was run")
    return None


def _start(problem: Problem, x0: Any, y0: Any) -> Array | None:
    if isinstance(x0, Result):
        x0, y0 = x0.x, x0.y if y0 is None else y0
    if x0 is None:
        if y0 is not None:
            raise InputError("y0 needs x0")
        return None
    return problem.pack(as_vector("x0", x0, problem.n), None if y0 is None else as_vector("y0", y0))
