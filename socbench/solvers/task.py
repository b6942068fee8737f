"""What a solver is given, and the loop that all iterative methods share."""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from socbench.errors import Stalled, Unsupported
from socbench.jit import kernel
from socbench.problems import SOCCP, SOCP, AffineSOCCP, Problem
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.types import Array

_RAY_ERROR = 5e-8
Line = Callable[[float], tuple[Array, Array]]


class Iterate(NamedTuple):
    z: Array
    merit: float  # goes to the history
    criterion: float | None = None  # what the paper's stopping rule tests, if not the merit


class Task:
    """One run of one solver: the problem, the goal, the start point and the clock."""

    def __init__(
        self, problem: Problem, tol: float, start: Array | None, time_limit: float | None
    ) -> None:
        self.problem, self.soccp, self.cone = problem, problem.soccp, problem.soccp.cone
        self.tol, self.start, self.time_limit = tol, start, time_limit
        self._counter = [0]
        self.began = time.perf_counter()

    def time_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return self.time_limit - (time.perf_counter() - self.began)

    def on(self, problem: Problem, start: Array | None = None) -> "Task":
        """A further task with the same goal, on the same clock."""
        task = Task(problem, self.tol, start, self.time_limit)
        task.began, task._counter = self.began, self._counter
        return task

    @property
    def evaluations(self) -> int:
        return self._counter[0]

    def start_or(self, default: Array) -> Array:
        return default if self.start is None else self.start.copy()

    def F(self, z: Array) -> Array:
        """F, counted."""
        self._counter[0] += 1
        return self.soccp.F(z)

    def along(
        self, z: Array, value: Array, d: Array, factor: float = 1.0, soccp: SOCCP | None = None
    ) -> Line:
        """t -> (z + t d, factor * F there), counted. For affine F one product serves every t."""
        problem = soccp or self.soccp
        change = problem.M @ d if isinstance(problem, AffineSOCCP) else None

        def at(t: float) -> tuple[Array, Array]:
            self._counter[0] += 1
            point = _advanced(z, t, d)
            if change is None:
                return point, factor * problem.F(point)
            return point, _advanced(value, factor * t, change)

        return at

    def require_second_order_cones(self) -> None:
        if self.cone.semidefinite:
            raise Unsupported("the method is stated for second-order cones, not semidefinite ones")

    def error(self, z: Array) -> float:
        """The solvers' own measure, which they drive under `tol`: natural residual and gap."""
        cone, x, F = self.problem.pair(self.problem.without_noise(z))
        return float(np.maximum(np.linalg.norm(cone.natural_residual(x, F)), abs(x @ F)))

    def is_ray(self, z: Array) -> bool:
        """Whether z is close enough to a certificate that there is no solution."""
        problem, soccp = self.problem, self.soccp
        if isinstance(problem, SOCP):
            return min(problem.ray_error(z, primal) for primal in (False, True)) <= _RAY_ERROR
        return isinstance(soccp, AffineSOCCP) and soccp.ray_error(z) <= _RAY_ERROR

    def run(
        self,
        iterates: Iterator[Iterate],
        max_iterations: int,
        threshold: float | None = None,
        check_every: int = 1,
    ) -> Answer:
        """Follows a method, whose first iterate is its start point, until it should stop.

        A paper's `threshold` alone stops the run; without one the run aims for `tol`.
        """
        history: list[float] = []
        z, claim, message = None, str(Status.STALLED), ""
        try:
            for k, (point, merit, criterion) in enumerate(iterates):
                if not math.isfinite(merit):
                    claim, message = Status.ERROR, "F or the merit function is not finite"
                    break
                z = point
                history.append(merit)
                if threshold is None:
                    reached = k % check_every == 0 and self.error(z) <= self.tol
                else:
                    reached = (merit if criterion is None else criterion) <= threshold
                if reached or k >= max_iterations:
                    claim = CONVERGED if reached else Status.ITERATION_LIMIT
                    break
                if self.time_left() <= 0.0:
                    claim = Status.TIME_LIMIT
                    break
        except Stalled as reason:
            message = str(reason)
        return Answer(z, claim, max(len(history) - 1, 0), message, history)


@kernel("vec real vec")
def _advanced(z: Array, t: float, d: Array) -> Array:
    """z + t d in one pass, which halves the cost of a line search on short vectors."""
    out = np.empty(z.size)
    for i in range(z.size):
        out[i] = z[i] + t * d[i]
    return out
