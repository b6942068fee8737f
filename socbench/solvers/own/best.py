"""Keeps the best point of a search that is nonmonotone and restarts, and says when it may end."""

import math

import numpy as np

from socbench.solvers.caveats import flat_rows
from socbench.solvers.own import settings
from socbench.solvers.own.newton.follow import Progress
from socbench.solvers.task import Task
from socbench.types import Array


class Best:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.z: Array | None = None
        self.error = self.worst = math.inf  # the second includes the field's measure
        self.extra_steps, self._others = 0, list[Array]()
        self.flat: Array | None = None  # accepted, but perhaps only as F underflows: a last resort
        self.of_stage = math.inf  # the least error since the driver last set it
        start = task.start_or(np.zeros(task.cone.n))
        self.latest = Progress(start, math.inf)  # the best of the last attempt
        self.begin_attempt()

    @property
    def is_solution(self) -> bool:
        return self.error <= self.task.tol

    @property
    def is_final(self) -> bool:
        return self.worst <= self.task.tol or self.extra_steps > settings.FIELD_STEPS

    @property
    def is_accepted(self) -> bool:
        """By the checker, which unlike `is_solution` asks for no small natural residual."""
        if self.is_solution:
            return True
        z = self.point
        return (
            z is not None and self.task.kkt_error(z) <= self.task.tol and not self._is_set_aside(z)
        )

    @property
    def point(self) -> Array | None:
        if self._others and not self.is_solution:
            self._others = [min(self._others, key=self.task.kkt_error)]
            return min(self.z, *self._others, key=self.task.kkt_error)
        return self.z

    def take(self, z: Array) -> None:
        """A stage's finished point, which is final if the checker accepts it."""
        self.of_stage = min(self.of_stage, error := self.task.kkt_error(z))
        self.latest = Progress(z, error)
        if error <= self.task.tol:
            if self._is_set_aside(z):
                return
            self.z, self.error, self.worst = z, error, error
        self._others.append(z)

    def begin_attempt(self) -> None:
        """Residuals of different scalings cannot be compared; true errors can."""
        self.latest = Progress(self.latest.x, math.inf)
        self._ratio = 1.0  # of the true error to the scaled residual, when last seen
        self._is_judged = True

    def end_attempt(self) -> None:
        if not self._is_judged:
            self._judge(self.latest.x)

    def offer(self, z: Array, residual: float) -> None:
        """The true errors cost a step or more, so they wait until they are expected to pass."""
        is_near = residual * self._ratio <= self.task.tol
        is_near |= residual < min(settings.SETTLED, 0.1 * self.latest.residual)
        if residual < self.latest.residual:
            self.latest, self._is_judged = Progress(z, residual), is_near
        if is_near:
            self._ratio = min(self._judge(z) / (residual or 1.0), 1e3)
        self.extra_steps += self.is_solution

    def _is_set_aside(self, z: Array) -> bool:
        """Whether a row of F that was not zero at the start is flat at z."""
        problem = self.task.problem
        if not (rows := flat_rows(problem, z)).size:
            return False
        start = problem.unpack(self.task.start_or(np.zeros(z.size)))[0]
        if is_new := getattr(problem, "unbounded", problem.soccp).probe(start)[rows].any():
            self.flat = z
        return bool(is_new)

    def _judge(self, z: Array) -> float:
        task = self.task
        error = task.kkt_error(z) if self._others else task.error(z)  # as for Clarabel's points
        error = error if error == error else math.inf
        self.of_stage = min(self.of_stage, error)
        if error <= task.tol and self._is_set_aside(z):
            return math.inf
        worst = error if error > task.tol else max(error, task.problem.field_error(z))
        if self.z is None or (error > task.tol, worst) < (self.error > task.tol, self.worst):
            self.z, self.error, self.worst = z, error, worst
        return worst
