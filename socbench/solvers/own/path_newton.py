"""Our smoothing Newton method: equilibrated, adaptive, regularised, for every problem type."""

import math
from collections.abc import Iterator

from socbench.errors import Stalled
from socbench.parameters import Natural
from socbench.problems import SOCP
from socbench.solvers.own.attempts import Attempt, attempts
from socbench.solvers.own.best import Best
from socbench.solvers.own.certificate import RayWatch
from socbench.solvers.own.follow import Progress
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array

_NO_PROOF = "every restart stalled, with neither a solution nor a proof that there is none"


def solve(task: Task, max_iterations: Natural = 5000, restarts: Natural = 5) -> Answer:
    """`restarts` bounds the fresh, more careful attempts after one that stalls."""
    best, history = Best(task), list[float]()
    for attempt in attempts(task, restarts, lambda: best.latest):
        best.begin_attempt()
        answer = _run(task, attempt, best, history, max_iterations)
        best.end_attempt()
        if answer is not None or best.is_final:
            break
    if best.is_solution:
        answer = Answer(best.z, CONVERGED)
    elif answer is None:
        is_blind = not history
        claim, message = (
            (Status.ERROR, "F is not finite") if is_blind else (Status.STALLED, _NO_PROOF)
        )
        answer = Answer(best.z, claim, message=message)
    elif answer.ray is None:
        answer.z = best.z
    answer.iterations, answer.history, answer.route = (
        max(len(history) - 1, 0),
        history,
        "path_newton",
    )
    return answer


def _run(
    task: Task, attempt: Attempt, best: Best, history: list[float], max_iterations: int
) -> Answer | None:
    """An answer if there is a certificate or a limit is reached; a solution goes to `best`."""
    soccp, unit = attempt.soccp, attempt.unit
    rays = RayWatch(task, soccp, unit)
    for x, residual, is_correction in _until_stalled(attempt.steps):
        if not math.isfinite(residual):
            break
        if is_correction:
            history.pop()
        history.append(residual)
        best.offer(z := unit * x, residual)
        task.report(len(history) - 1, z, residual)
        if best.is_final:
            break
        if (ray := rays.certificate(x)) is not None:
            return _without_solution(task, ray, max_iterations)
        if (is_late := task.time_left() <= 0.0) or len(history) > max_iterations:
            return Answer(None, Status.TIME_LIMIT if is_late else Status.ITERATION_LIMIT)
    return None


def _until_stalled(steps: Iterator[Progress]) -> Iterator[Progress]:
    try:
        yield from steps
    except Stalled:
        return


def _without_solution(task: Task, ray: Array, max_iterations: int) -> Answer:
    problem = task.problem
    if not isinstance(problem, SOCP) or ray[problem.n :].any():
        return Answer(None, Status.INFEASIBLE, ray=ray)
    return solve(task.on(problem.feasibility()), max_iterations).as_unbounded(ray)
