"""Our smoothing Newton method: equilibrated, adaptive, regularised, for every problem type."""

import math
from dataclasses import replace

from socbench.parameters import Natural
from socbench.problems import SOCP
from socbench.solvers.path.certificate import RayWatch
from socbench.solvers.path.scaling import rescale
from socbench.solvers.path.search import search
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array

_EXTRA_STEPS = 60


def solve(task: Task, max_iterations: Natural = 5000, restarts: Natural = 5) -> Answer:
    """`restarts` bounds the fresh, more careful attempts after one that stalls."""
    soccp, unit = rescale(task.soccp, task.start)
    start = None if task.start is None else task.start / unit
    best, rays, history = _Best(task), RayWatch(task, soccp, unit), list[float]()
    answer = Answer(None, Status.STALLED, message="every restart stalled")
    for x, residual, is_correction in search(task, soccp, start, restarts):
        if math.isnan(residual):
            answer = Answer(None, Status.ERROR, message="F is not finite")
            break
        if is_correction:
            history.pop()
        history.append(residual)
        if best.offer(unit * x, residual):
            break
        if (ray := rays.certificate(x)) is not None:
            answer = _without_solution(task, ray, max_iterations)
            break
        if (is_late := task.time_left() <= 0.0) or len(history) > max_iterations:
            answer = Answer(None, Status.TIME_LIMIT if is_late else Status.ITERATION_LIMIT)
            break
    if best.error <= task.tol:
        answer = Answer(best.z, CONVERGED)
    elif answer.ray is None:
        answer.z = best.z
    return replace(
        answer, iterations=max(len(history) - 1, 0), history=history, route="path_newton"
    )


class _Best:
    """The best point so far. The search is nonmonotone and restarts, so it need not be the last."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.z: Array | None = None
        self.error = self.worst = self.residual = math.inf
        self.ratio = 0.1  # of the true error to the scaled residual, when last seen
        self.extra_steps = 0

    def offer(self, z: Array, residual: float) -> bool:
        """Whether the search may end. The true errors are worked out only near the goal."""
        task = self.task
        if residual * self.ratio <= 10.0 * task.tol or residual < min(1e-10, 0.1 * self.residual):
            error = task.error(z)
            worst = error if error > task.tol else max(error, task.problem.field_error(z))
            self.ratio = min(worst / (residual or 1.0), 1.0)
            if (error > task.tol, worst) < (self.error > task.tol, self.worst):
                self.z, self.error, self.worst, self.residual = z, error, worst, residual
        elif self.z is None or (residual < self.residual and self.worst == math.inf):
            self.z, self.residual = z, residual
        # The field's own measure is worth some more steps, but rounding may put it out of reach.
        self.extra_steps += self.error <= task.tol
        return self.worst <= task.tol or self.extra_steps > _EXTRA_STEPS


def _without_solution(task: Task, ray: Array, max_iterations: int) -> Answer:
    problem = task.problem
    if not isinstance(problem, SOCP):
        return Answer(None, Status.INFEASIBLE, ray=ray)
    if task.is_ray(dual := ray * problem.part(primal=False)):
        return Answer(None, Status.INFEASIBLE, ray=dual)
    feasible = solve(task.on(problem.feasibility()), max_iterations)
    return feasible.as_unbounded(ray * problem.part(primal=True))
