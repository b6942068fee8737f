"""Keeps the best point of a search that is nonmonotone and restarts, and says when it may end."""

import math

import numpy as np

from socbench.solvers.own.follow import Progress
from socbench.solvers.task import Task
from socbench.types import Array

_EXTRA_STEPS = 60  # for the contact field's own measure, which rounding may put out of reach
_SETTLED = 1e-10  # a scaled residual below which every tenfold gain is worth a look


class Best:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.z: Array | None = None
        self.error = self.worst = math.inf  # the second includes the field's measure
        self.extra_steps = 0
        self.latest = Progress(np.zeros(task.cone.n), math.inf)  # the best of the last attempt
        self.begin_attempt()

    @property
    def is_solution(self) -> bool:
        return self.error <= self.task.tol

    @property
    def is_final(self) -> bool:
        return self.worst <= self.task.tol or self.extra_steps > _EXTRA_STEPS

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
        is_near |= residual < min(_SETTLED, 0.1 * self.latest.residual)
        if residual < self.latest.residual:
            self.latest, self._is_judged = Progress(z, residual), is_near
        if is_near:
            self._ratio = min(self._judge(z) / (residual or 1.0), 1e3)
        self.extra_steps += self.is_solution

    def _judge(self, z: Array) -> float:
        task = self.task
        error = task.error(z)
        error = error if error == error else math.inf
        worst = error if error > task.tol else max(error, task.problem.field_error(z))
        if self.z is None or (error > task.tol, worst) < (self.error > task.tol, self.worst):
            self.z, self.error, self.worst = z, error, worst
        return worst
