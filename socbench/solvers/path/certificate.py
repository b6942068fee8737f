"""Turns diverging iterates into a certificate that there is no solution."""

from contextlib import suppress

import numpy as np

from socbench.errors import Stalled
from socbench.linalg.factor import null_space_filter
from socbench.linalg.matrices import Skew
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.task import Task
from socbench.types import Array

_DIVERGING = 100.0  # in a scaled problem


class RayWatch:
    def __init__(self, task: Task, scaled: SOCCP, unit: Array) -> None:
        self.task, self.scaled, self.unit = task, scaled, unit
        self.previous = np.zeros(scaled.n)
        self.next_try = 1e-2  # the ray error at which sharpening is worth a factorisation

    def certificate(self, x: Array) -> Array | None:
        """A certificate in the task's variables, if the scaled iterate x yields one."""
        scaled = self.scaled
        if not isinstance(scaled, AffineSOCCP) or np.abs(x).max() < _DIVERGING:
            return None
        # A step cancels the bounded part of x, which would otherwise have to be outgrown.
        candidates, self.previous = [x, x - self.previous], x
        if not isinstance(scaled.M, Skew) and (error := scaled.ray_error(x)) < self.next_try:
            self.next_try = 0.2 * error
            with suppress(Stalled):
                candidates += [_sharpened(scaled, x, cut) for cut in (1e-1, 1e-3)]
        return next((self.unit * u for u in candidates if self.task.is_ray(self.unit * u)), None)


def _sharpened(problem: AffineSOCCP, x: Array, cut: float) -> Array:
    """For monotone M a certificate lies in the cone and in the null space of M + M'.

    x nears it slowly, but soon shows which blocks it occupies. On those alone, projecting onto
    the two sets in turn converges fast.
    """
    cone = problem.cone
    u = cone.project(x)
    lengths = np.sqrt(np.bincount(cone.block_of, u * u))
    kept = (lengths >= cut * lengths.max())[cone.block_of]
    part = problem.M[kept][:, kept]
    onto_null_space, u = null_space_filter(part + part.T), u * kept
    for _ in range(10):
        u[kept] = onto_null_space(u[kept])
        u = cone.project(u)
    return u
