"""`solve`: runs a solver, then lets the checker judge its answer."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from time import perf_counter, process_time
from typing import Any

import numpy as np

from socbench.check import why_rejected
from socbench.engines.script import Script
from socbench.errors import InputError, Stalled, Unsupported
from socbench.linalg.factors.deadline import ending_at
from socbench.parameters import NonNegative, Positive, checked, declared_parameters, resolve
from socbench.plugins import SOLVERS
from socbench.problems import SOCP, ContactProblem, Problem
from socbench.problems.squares import Transform
from socbench.solvers.answers import as_z, understood
from socbench.solvers.caveats import flatness, holds_with_noise
from socbench.solvers.compiled.choice import in_spare_form, shortcut
from socbench.solvers.own import auto, path_newton
from socbench.solvers.posing import posed_for
from socbench.solvers.result import CONVERGED, Answer, Result, Status
from socbench.solvers.starts import start_of
from socbench.solvers.task import Task
from socbench.solvers.watching import Step, Watcher
from socbench.types import Array

_AUTO = partial(auto.solve)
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
    verbose: bool | None = None,
    callback: Callable[[Step], Any] | None = None,
    **parameters: Any,
) -> Result:
    """Solves `problem` with a named solver, a .py, .m or .jl file, or a function.

    `tol` is what the checker demands. `x0` is a start point or an earlier Result; `y0` starts the
    multipliers of a cone program. `verbose` prints a log, and `callback` gets a Step for each
    iterate; both count towards the time. Further keywords are the method's parameters.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be an SOCCP or SOCP object, not {type(problem).__name__}")
    method = solver if callable(solver) else SOLVERS.load(str(solver))
    watching = {"verbose": verbose, "callback": callback}
    for name in watching.keys() & declared_parameters(method).keys():  # it does this by itself
        if (value := watching.pop(name)) is not None:
            parameters[name] = value
    name = getattr(solver, "__name__", str(solver))
    parameters = resolve(name, method, parameters)
    tol, time_limit = checked("tol", tol, Positive), checked_limit(time_limit)
    first, is_watched = None, any(value not in (None, False) for value in watching.values())
    is_quick = method in (auto.solve, path_newton.solve) and not is_watched
    is_cold = is_quick and x0 is None and y0 is None and time_limit is None
    if is_cold and (found := in_spare_form(problem, tol, parameters["max_iterations"])):
        return found
    judged = problem.view() if is_quick else problem.snapshot()
    start, run = start_of(judged, x0, y0), partial(method, **parameters)
    began, cpu_began = perf_counter(), process_time()
    if is_quick and (form := shortcut(judged, tol, time_limit)) is not None:
        form.loop.most = min(form.loop.most, parameters["max_iterations"])
        first, is_final = form.run(form.start(judged, start), time_limit)
        # Making the form finds the units, which is work for a solver's clock.
        vars(first).update(time=perf_counter() - began, cpu_time=process_time() - cpu_began)
        if is_final:
            return first
    return run_judged(judged, tol, start, time_limit, run, watching, first)


def checked_limit(time_limit: Any) -> float | None:
    is_none = time_limit is None or time_limit == np.inf
    return None if is_none else checked("time_limit", time_limit, NonNegative)


def run_judged(
    judged: Problem,
    tol: float,
    start: Array | None,
    time_limit: float | None,
    run: partial[Answer] = _AUTO,
    watching: dict[str, Any] | None = None,
    first: Result | None = None,
) -> Result:
    """`solve` for a snapshot. `first` is the `Task`'s, whose time counts."""
    is_ours = _is_ours(method := run.func)
    posed = posed_for(judged, takes_P=is_ours or getattr(method, "takes_P", False))
    # A user's solver gets data of its own, and neither its task nor its clock is read again.
    given = posed.problem if is_ours else posed.problem.snapshot()
    task = Task(given, tol, None if start is None else posed.forward(start), time_limit)
    task.first, task.began = first, task.began - (first.time if first else 0.0)
    final = task if given is judged else Task(judged, tol, start, time_limit)
    if is_ours and final is not task:
        task.as_given = lambda z: final.errors(posed.back(z))
    if not is_ours and not isinstance(method, Script) and given.soccp is not given:
        task.as_z = partial(as_z, task)
    watcher = Watcher.of(task, lambda z: judged.unpack(posed.back(z)), **watching or {})
    began, deadline = task.began, perf_counter() + task.time_left() if is_ours else np.inf
    cpu_began = process_time() + _children_cpu() - (first.cpu_time if first else 0.0)
    try:
        with np.errstate(all="ignore"), ending_at(deadline):
            answer = _obvious_answer(task) or run(task)
    except Unsupported as reason:
        answer = Answer(None, Status.UNSUPPORTED, message=str(reason))
    except Stalled as reason:  # before its first iterate
        claim = Status.STALLED if task.time_left() > 0.0 else Status.TIME_LIMIT
        answer = Answer(task.start, claim, message=str(reason))
    elapsed, cpu = perf_counter() - began, process_time() + _children_cpu() - cpu_began
    answer = _as_answer(answer)
    if is_ours or isinstance(method, Script):
        answer = _carried_back(answer, posed)
    else:
        answer = understood(replace(answer, time=None, cpu_time=None), posed, final)
    final.count(task.evaluations - final.evaluations)
    result = judge(final, answer, elapsed, cpu)
    if watcher is not None:
        watcher.finish(result)
    return result


def _children_cpu() -> float:
    """Of the programs that a solver has run and waited for."""
    times = os.times()
    return times.children_user + times.children_system


def _as_answer(returned: Any) -> Answer:
    if returned is None:
        return Answer(None, Status.ERROR, message="solve() returned None; is `return` missing?")
    if isinstance(returned, Iterator):
        raise InputError("solve() gave iterates; return task.run(iterates, max_iterations)")
    return returned if isinstance(returned, Answer) else Answer(returned)


def _is_ours(method: Callable[..., Any]) -> bool:
    home = getattr(method, "__module__", None) or ""
    return home.startswith("socbench.solvers.") and vars(sys.modules[home]).get("solve") is method


def _carried_back(answer: Answer, posed: Transform) -> Answer:
    with np.errstate(all="ignore"):
        z = None if answer.z is None else posed.back(answer.z.copy())
        return replace(answer, z=z, ray=None if answer.ray is None else posed.ray_back(answer.ray))


def judge(task: Task, answer: Answer, elapsed: float, cpu: float = np.nan) -> Result:
    problem = task.problem
    with np.errstate(all="ignore"):
        z = np.full(task.soccp.n, np.nan) if answer.z is None else answer.z
        (x, y), errors = problem.unpack(z), task.errors(z)
        z = problem.pack(x, y)
        is_solved = errors.kkt_error <= task.tol
        status, ray = (Status.SOLVED, None) if is_solved else _failure(task, answer, z)
        objective, message = problem.objective(z), _message(task, answer, status, z)
    if isinstance(problem, SOCP) and status in (Status.INFEASIBLE, Status.UNBOUNDED):
        objective = np.inf if (status == Status.INFEASIBLE) != problem.maximize else -np.inf
    note = problem.denoised.noise_note if isinstance(problem, SOCP) else ""
    if status.is_answer and note and not holds_with_noise(problem, z, ray, task.tol):
        warnings.warn(f"socbench: the status {status} rests on {note}", stacklevel=1)
    note = note or (flatness(problem, z) if is_solved else "")
    own_time = elapsed if answer.time is None else answer.time
    # A peer has only its wall clock, and so gets its share of the whole call's processor time.
    own_cpu = cpu * own_time / (elapsed or 1.0) if answer.cpu_time is None else answer.cpu_time
    return Result(
        x=x,
        y=y,
        status=status,
        solver_status=str(answer.claim),
        iterations=answer.iterations,
        evaluations=task.evaluations,
        time=own_time,
        cpu_time=own_cpu,
        modelling_time=max(elapsed - own_time, 0.0),
        objective=objective,
        history=answer.history,
        message=message,
        route=answer.route,
        certificate=None if ray is None else _certificate(problem, ray, status),
        details=answer.details,
        stages=answer.stages,
        **_of_contact(problem, x),
        note=note,
        violation=errors.violation,
        objective_error=errors.objective_error,
        **errors._asdict(),
    )


def _of_contact(problem: Problem, r: Array) -> dict[str, Any]:
    if not isinstance(problem, ContactProblem):
        return {}
    with np.errstate(all="ignore"):
        u, v = problem.velocities(r), problem.body_velocities(r)
    return {"ids": problem.ids, "velocities": u, "body_velocities": v}


def _failure(task: Task, answer: Answer, z: Array) -> tuple[Status, Array | None]:
    """The status of an answer whose point is no solution, and the ray that proves it."""
    if answer.claim in _OWN_FAILURES:
        return Status(answer.claim), None
    proof = None if answer.ray is None else task.proof(answer.ray, z)
    return proof or (Status.INACCURATE, None)


def _message(task: Task, answer: Answer, status: Status, z: Array) -> str:
    if status == Status.INACCURATE and answer.claim in (Status.INFEASIBLE, Status.UNBOUNDED):
        return "; ".join(filter(None, [answer.message, "the checker finds no proof of that claim"]))
    message = answer.message or status.meaning
    if status.is_answer or status == Status.ERROR or not (z.size and np.isfinite(z).all()):
        return message
    return f"{message}; {why_rejected(task.problem, z, task.tol)}"


def _certificate(problem: Problem, ray: Array, status: Status) -> Array:
    if not isinstance(problem, SOCP):
        return problem.direction(ray)
    ray = problem.reflected(ray)
    return ray[: problem.n] if status == Status.UNBOUNDED else ray[problem.n :]


def _obvious_answer(task: Task) -> Answer | None:
    """Zero, if that solves a problem that gives x no unit: no point near it could be certified."""
    if task.start is None and task.problem.is_unitless:
        zero = task.problem.pack(np.zeros(task.problem.n))
        if task.error(zero) == 0.0:
            return Answer(zero, CONVERGED, message="x = 0 is a solution; no solver was run")
    return None
