"""Baseline: ADMM with over-relaxation and an adaptive penalty.

Our implementation of a known idea, for programs, monotone affine problems and contact:
    x = (M + rho I)^-1 (rho z + y - q - s),      v = alpha x + (1 - alpha) z,
    z = proj(v - y / rho),                       y = y + rho (z - v).
For Coulomb friction s is De Saxce's shift at the last velocities y, and otherwise zero. Every
`interval` steps, rho is multiplied by the root of the relative primal residual over the dual one,
and M + rho I is factorised again, if that changes rho by more than `ratio`. Each change makes
the wait longer, so that rho settles. Free variables need no penalty, and get a tiny one.
"""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from socbench.cones import Operator
from socbench.linalg.systems.choice import newton_system
from socbench.parameters import AtLeastOne, Count, Interval, Natural, Positive
from socbench.problems import SOCCP
from socbench.problems.coulomb import add_sliding
from socbench.solvers.baselines.scaled import affine_part, run
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array

_FREE, _LEAST, _MOST = 1e-6, 1e-6, 1e6  # penalties


def solve(
    task: Task,
    rho: Positive = 0.1,
    alpha: Annotated[float, Interval(0, 2)] = 1.6,
    adaptive: bool = True,
    interval: Count = 25,
    ratio: AtLeastOne = 3.0,
    equilibrate: bool = True,
    max_iterations: Natural = 100_000,
) -> Answer:
    affine_part(task.soccp)

    def iterates(soccp: SOCCP, z: Array) -> Iterator[tuple[Array, float]]:
        affine, cone, penalty, y = affine_part(soccp), soccp.cone, rho, soccp.F(z)
        system, frame = newton_system(affine.M, cone, affine.split), cone.spectrum(np.zeros(cone.n))
        is_free = np.isin(cone.pairs[0], cone.free_values)
        wait = interval
        yield z, cone.largest_residual(z, y)
        y = y + cone.outside(y, dual=True)[0]
        while True:
            weights = np.where(is_free, _FREE, penalty)
            R = Operator(frame, weights) @ np.ones(cone.n)
            system.factor(
                Operator(frame, 1 / (1 + weights)), Operator(frame, weights / (1 + weights))
            )
            change = 1.0
            while not adaptive or 1 / ratio <= change <= ratio:
                for _ in range(wait):
                    shifted = y.copy()
                    if affine is not soccp:
                        add_sliding(shifted, cone.starts, cone.sizes)
                    x = z + system.solve((2 * y - shifted - affine.F(z)) / (1 + R), refinements=0)
                    v, before = alpha * x + (1 - alpha) * z, z
                    z = cone.project(v - y / R)
                    y = y + R * (z - v)
                    primal, dual = np.abs(x - z).max(), np.abs(R * (z - before)).max()
                    task.count(1)
                    yield z, float(max(primal, dual))
                sizes = np.abs(z).max(), max(np.abs(y).max(), np.abs(affine.q).max())
                wish = np.nan_to_num(np.sqrt(primal * sizes[1] / (dual * sizes[0])), nan=1.0)
                change = float(
                    np.clip(np.clip(wish, 0.01, 100.0) * penalty, _LEAST, _MOST) / penalty
                )
            penalty, wait = penalty * change, wait + interval

    return run(task, iterates, equilibrate, max_iterations, check_every=10)
