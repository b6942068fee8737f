"""Turns diverging iterates into a certificate that there is no solution."""

import numpy as np

from socbench.linalg.implicit import Implicit
from socbench.linalg.matrices import Saddle
from socbench.problems import SOCCP, AffineSOCCP, ContactProblem
from socbench.solvers.rays import sharpened
from socbench.solvers.task import Task
from socbench.types import Array

_DIVERGING = 100.0  # in a scaled problem
_CRUSHING = 1e5  # the same in contact, where heavy bodies on light ones make large forces usual
_GROWTH = 2.0  # A try can cost many steps. So after some in which x has not grown this much,
_SPARSELY = 8  # as when a solution lies far out, only one in this many is made.
_CHEAP = 500  # unknowns; above, those first tries are left out too


class RayWatch:
    def __init__(self, task: Task, scaled: SOCCP, unit: Array) -> None:
        self.task, self.scaled, self.unit = task, scaled, unit
        self.far = _CRUSHING if isinstance(task.problem, ContactProblem) else _DIVERGING
        self.previous = np.zeros(scaled.n)
        self.next_try = 1e-2  # the ray error at which sharpening is worth a factorisation
        self.record, self.idle_tries = 0.0, 0

    def certificate(self, x: Array) -> Array | None:
        """A certificate in the task's variables, if the scaled iterate x yields one."""
        scaled, far = self.scaled, self.far
        if not isinstance(scaled, AffineSOCCP) or x.dot(x) < far**2 or np.abs(x).max() < far:
            return None
        if isinstance(scaled.M, Implicit):  # a proof needs the entries
            return None
        # A step cancels the bounded part of x, which would otherwise have to be outgrown.
        candidates, self.previous = [x, x - self.previous], x
        if (size := float(np.abs(x).max())) > _GROWTH * self.record:
            self.record = size
        else:
            self.idle_tries += 1
            is_dear = self.idle_tries > _SPARSELY or scaled.n > _CHEAP
            if is_dear and self.idle_tries % _SPARSELY:
                return None
        if not isinstance(scaled.M, Saddle) and (error := scaled.ray_error(x)) < self.next_try:
            self.next_try = 0.2 * error
            candidates += sharpened(scaled, x)
        rays = (self.task.certificate(self.unit * u) for u in candidates)
        return next((ray for ray in rays if ray is not None), None)
