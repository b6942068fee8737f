"""Turns diverging iterates into a certificate that there is no solution."""

from collections.abc import Iterator

import numpy as np

from socbench.linalg.matrices import Saddle
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCCP, SOCP, AffineSOCCP, ContactProblem
from socbench.solvers.own import settings
from socbench.solvers.rays import sharpened
from socbench.solvers.task import Task
from socbench.types import Array


class RayWatch:
    def __init__(self, task: Task, scaled: SOCCP | None, unit: Array) -> None:
        self.task, self.scaled, self.unit = task, scaled, unit
        is_contact = isinstance(task.problem, ContactProblem)
        self.far = settings.CONTACT_DIVERGENCE_NORM if is_contact else settings.DIVERGENCE_NORM
        self.previous = np.zeros(task.cone.n)
        self.next_try = 1e-2  # the ray error at which sharpening is worth a factorisation
        self.record, self.vain_tries = 0.0, 0

    def certificate(self, x: Array) -> Array | None:
        """A certificate in the task's variables, if the scaled iterate x yields one."""
        scaled, far = self.scaled, self.far
        if not isinstance(scaled, AffineSOCCP) or x.dot(x) < far**2 or np.abs(x).max() < far:
            return None
        if isinstance(scaled.M, Implicit):  # a proof needs the entries
            return None
        # A step cancels the bounded part of x, which would otherwise have to be outgrown.
        candidates, self.previous = [x, x - self.previous], x
        if (size := float(np.abs(x).max())) > 2.0 * self.record:
            self.record = size
        else:
            self.vain_tries += 1
            is_dear = self.vain_tries > settings.RAY_TRIES or scaled.n > settings.RAY_TRIES_UP_TO
            if is_dear and self.vain_tries % settings.RAY_TRIES:
                return None
        if not isinstance(scaled.M, Saddle) and (error := scaled.ray_error(x)) < self.next_try:
            self.next_try = 0.2 * error
            candidates += sharpened(scaled, x)
        rays = (self.task.certificate(self.unit * u) for u in candidates)
        return next((ray for ray in rays if ray is not None), None)


def cheap_costs(p: SOCP) -> Iterator[SOCP]:
    """Programs that have p's feasible points. Without a cost, a search may drift along a ray."""
    e, columns = p.cone.identity(), p.cone.largest(abs(p.A).T @ np.ones(p.m))[p.cone.block_of]
    for cost in (0.0 * e, columns * e, e):
        yield p.with_data(-cost if p.maximize else cost, p.A, p.b)
