"""What a solver is given, and the loop that all iterative methods share."""

import math
from collections.abc import Callable, Iterator, Sequence
from time import perf_counter
from typing import NamedTuple

import numpy as np

from socbench.check import Errors, errors_of, proves_infeasible, proves_unbounded
from socbench.check.rays import improves
from socbench.errors import InputError, Stalled, Unsupported
from socbench.problems import SOCCP, AffineSOCCP, Problem
from socbench.solvers.rays import farkas_ray, improving_ray
from socbench.solvers.result import CONVERGED, Answer, Result, Status
from socbench.types import Array
from socbench.vectors import advanced

Line = Callable[[float], tuple[Array, Array]]


class Iterate(NamedTuple):
    z: Array
    merit: float  # goes to the history
    criterion: float | None = None  # what the paper's stopping rule tests, if not the merit
    skipped: Sequence[float] = ()  # the merits of iterates since the last that was yielded


class Task:
    """One run of one solver: the problem, the goal, the start point and the clock."""

    def __init__(
        self, problem: Problem, tol: float, start: Array | None, time_limit: float | None
    ) -> None:
        self.problem, self.soccp, self.cone = problem, problem.soccp, problem.soccp.cone
        self.tol, self.start, self.time_limit = tol, start, time_limit
        self._counter = [0]
        self._errors: dict[bytes, Errors] = {}
        self._farkas: dict[tuple[bytes, float], Array | None] = {}
        self.as_given: Callable[[Array], Errors] | None = None  # if the user's problem is another
        self.first: Result | None = None  # our first stage's failure, if it ran before the task
        self.verbose = False  # a peer then prints its own log
        self.watcher: Callable[[int, Array, float], None] | None = None
        self.as_z: Callable[[Array], Array] | None = None  # reads a point in the user's variables
        self.began = perf_counter()

    @property
    def x0(self) -> Array | None:
        """The start point in the problem's own variables."""
        return None if self.start is None else self.problem.unpack(self.start.copy())[0]

    def time_left(self) -> float:
        if self.time_limit is None:
            return math.inf
        return self.time_limit - (perf_counter() - self.began)

    def on(
        self,
        problem: Problem,
        start: Array | None = None,
        back: Callable[[Array], Array] | None = None,
    ) -> "Task":
        """A further task with the same goal, on the same clock. `back` maps its z to ours."""
        task = Task(problem, self.tol, start, self.time_limit)
        task.began, task._counter, task.verbose = self.began, self._counter, self.verbose
        if problem is self.problem:
            task.watcher = self.watcher
        elif back is not None and self.watcher is not None:
            task.watcher = lambda iteration, z, merit: self.report(iteration, back(z), merit)
        return task

    @property
    def evaluations(self) -> int:
        return self._counter[0]

    def count(self, evaluations: int) -> None:
        """For evaluations of F that did not go through `F` or `along`."""
        self._counter[0] += evaluations

    def report(self, iteration: int, z: Array, merit: float) -> None:
        """Shows an iterate to whoever watches. `run` does this by itself."""
        if self.watcher is not None:
            self.watcher(iteration, self._read(z), merit)

    def _read(self, point: Array) -> Array:
        """A method that calls `F` works in its variables."""
        return point if self.as_z is None or self.evaluations else self.as_z(point)

    @staticmethod
    def is_due(iteration: int, every: int = 1) -> bool:
        """A test costs many products with M, so long runs may overshoot by 2 %."""
        return iteration % (every * max(iteration // (50 * every), 1)) == 0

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
            point = advanced(z, t, d)
            if change is None:
                return point, factor * problem.F(point)
            return point, advanced(value, factor * t, change)

        return at

    def require_second_order_cones(self) -> None:
        if self.cone.semidefinite:
            raise Unsupported("the method is stated for second-order cones, not semidefinite ones")

    def error(self, z: Array) -> float:
        """What solvers drive under `tol`: the natural residual, then infeasibility and gap."""
        kkt_error, residual, _ = self.errors(z)
        return max(kkt_error, residual) if residual <= self.tol else residual

    def is_ray(self, z: Array) -> bool:
        """Whether z yields a certificate that there is no solution."""
        return self.certificate(z) is not None

    def certificate(self, z: Array) -> Array | None:
        """The verified ray that z yields: Farkas's, or else one that improves a program."""
        problem, ray = self.problem, farkas_ray(self.problem, z, thorough=False)
        if ray is not None and proves_infeasible(problem, ray, self.tol):
            return ray
        ray = improving_ray(problem, z)
        return ray if ray is not None and improves(problem, ray, self.tol) else None

    def proof(self, ray: Array, z: Array | None) -> tuple[Status, Array] | None:
        """What the checker makes of a rough ray, once it is repaired, and of the point with it."""
        if (key := (ray.tobytes(), self.tol)) not in self._farkas:
            u = farkas_ray(self.problem, ray)
            self._farkas = {
                key: u if u is not None and proves_infeasible(self.problem, u, self.tol) else None
            }
        problem, u = self.problem, self._farkas[key]
        if u is not None:
            return Status.INFEASIBLE, u
        u = None if z is None else improving_ray(problem, ray)
        if z is not None and u is not None and proves_unbounded(problem, u, z, self.tol):
            return Status.UNBOUNDED, u
        return None

    def accepts(self, answer: Answer) -> bool:
        """Whether the checker will. It chooses among finished runs; no run stops on it."""
        if answer.ray is None:
            return self.kkt_error(answer.z) <= self.tol
        return self.proof(answer.ray, answer.z) is not None

    def kkt_error(self, z: Array | None) -> float:
        return math.inf if z is None else self.errors(z).kkt_error

    def errors(self, z: Array) -> Errors:
        """The last few are remembered, since a search asks again and so does the final verdict."""
        if self.as_given is not None:
            return self.as_given(z)
        if (key := z.tobytes()) not in self._errors:
            self._errors = dict([*self._errors.items()][-3:])
            self._errors[key] = errors_of(self.problem, *self.problem.unpack(z))
        return self._errors[key]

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
            for iterate in iterates:
                if not isinstance(iterate, tuple | list) or len(iterate) < 3:
                    kind = "a bare x" if isinstance(iterate, np.ndarray) else type(iterate).__name__
                    raise InputError(f"the solver yielded {kind}; yield sb.Iterate(x, merit)")
                point, merit, criterion, *skipped = iterate
                if not math.isfinite(merit):
                    claim, message = Status.ERROR, "F or the merit function is not finite"
                    break
                z = point
                history += [*skipped[0], merit] if skipped else [merit]
                self.report(k := len(history) - 1, z, merit)
                if threshold is None:
                    reached = self.is_due(k, check_every) and self.error(self._read(z)) <= self.tol
                else:
                    reached = (merit if criterion is None else criterion) <= threshold
                if reached or k >= max_iterations:
                    claim = CONVERGED if reached else Status.ITERATION_LIMIT
                    break
                if self.time_left() <= 0.0:
                    claim = Status.TIME_LIMIT
                    break
        except Stalled as reason:
            claim, message = claim if self.time_left() > 0.0 else Status.TIME_LIMIT, str(reason)
        return Answer(z, claim, max(len(history) - 1, 0), message, history)
