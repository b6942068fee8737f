"""Our smoothing Newton method: equilibrated, adaptive, regularised, for every problem type."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from socbench.errors import Stalled
from socbench.parameters import Natural
from socbench.problems import SOCP
from socbench.solvers.path.certificate import RayWatch
from socbench.solvers.path.follow import Progress
from socbench.solvers.path.search import attempts
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array

_EXTRA_STEPS = 60
_NO_PROOF = "every restart stalled, with neither a solution nor a proof that there is none"


def solve(task: Task, max_iterations: Natural = 5000, restarts: Natural = 5) -> Answer:
    """`restarts` bounds the fresh, more careful attempts after one that stalls."""
    best, history = _Best(task), list[float]()
    answer = _search(task, best, history, max_iterations, restarts)
    if best.error <= task.tol:
        answer = Answer(best.z, CONVERGED)
    elif answer.ray is None:
        answer.z = best.z
    return replace(
        answer, iterations=max(len(history) - 1, 0), history=history, route="path_newton"
    )


def _search(
    task: Task, best: "_Best", history: list[float], max_iterations: int, restarts: int
) -> Answer:
    """Runs attempts until `best` holds a solution or there is another reason to stop."""
    for (soccp, unit, _), steps in attempts(
        task, restarts, lambda: Progress(best.latest, best.residual)
    ):
        rays = RayWatch(task, soccp, unit)
        with suppress(Stalled), best.attempt():
            for x, residual, is_correction in steps:
                if math.isnan(residual):
                    if not history:
                        return Answer(None, Status.ERROR, message="F is not finite")
                    break
                if is_correction:
                    history.pop()
                history.append(residual)
                if best.offer(unit * x, residual):
                    return Answer(None)
                if (ray := rays.certificate(x)) is not None:
                    return _without_solution(task, ray, max_iterations)
                if (is_late := task.time_left() <= 0.0) or len(history) > max_iterations:
                    return Answer(None, Status.TIME_LIMIT if is_late else Status.ITERATION_LIMIT)
        if best.error <= task.tol and best.is_patience_over:
            break
    return Answer(None, Status.STALLED, message=_NO_PROOF)


class _Best:
    """The best point so far. The search is nonmonotone and restarts, so it need not be the last."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.z: Array | None = None
        self.latest = np.zeros(task.cone.n)  # of least residual in the last attempt
        self.error = self.worst = self.residual = math.inf
        self.ratio = 0.1  # of the true error to the scaled residual, when last seen
        self.extra_steps = 0

    @property
    def is_patience_over(self) -> bool:
        """The field's own measure is worth some more steps, but may be out of rounding's reach."""
        return self.worst <= self.task.tol or self.extra_steps > _EXTRA_STEPS

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Residuals of different scalings cannot be compared; true errors can."""
        self.residual, self.ratio, self.is_judged = math.inf, 0.1, True
        yield
        if not self.is_judged:
            self._judge(self.latest)

    def offer(self, z: Array, residual: float) -> bool:
        """Whether the search may end. The true errors are worked out only near the goal."""
        is_near = residual * self.ratio <= 10.0 * self.task.tol
        is_near |= residual < min(1e-10, 0.1 * self.residual)
        if residual < self.residual:
            self.latest, self.residual, self.is_judged = z, residual, is_near
        if is_near:
            self.ratio = min(self._judge(z) / (residual or 1.0), 1e3)
        self.extra_steps += self.error <= self.task.tol
        return self.is_patience_over

    def _judge(self, z: Array) -> float:
        task = self.task
        error = task.error(z)
        worst = error if error > task.tol else max(error, task.problem.field_error(z))
        if self.z is None or (error > task.tol, worst) < (self.error > task.tol, self.worst):
            self.z, self.error, self.worst = z, error if error == error else math.inf, worst
        return worst


def _without_solution(task: Task, ray: Array, max_iterations: int) -> Answer:
    problem = task.problem
    if not isinstance(problem, SOCP):
        return Answer(None, Status.INFEASIBLE, ray=ray)
    if ray[problem.n :].any():
        return Answer(None, Status.INFEASIBLE, ray=ray)
    feasible = solve(task.on(problem.feasibility()), max_iterations)
    return feasible.as_unbounded(ray)
