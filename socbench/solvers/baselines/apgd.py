"""Baseline: accelerated projected gradients, with restarts.

Our implementation of a known idea, for affine problems and convex contact with a symmetric,
positive semidefinite M, where F is the gradient of a convex quadratic:
    x+ = proj(v - F(v) / L),    t+ = (1 + sqrt(1 + 4 t^2)) / 2,    v+ = x+ + (t - 1) / t+ (x+ - x).
L doubles until d.Md <= L |d|^2 for d = x+ - v, and shrinks by `shrink` after each step. The
momentum restarts when (v - x+).(x+ - x) > 0. Without restarts L never shrinks, since the
momentum would then be unstable. A step costs one product with M.
"""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from socbench.errors import Stalled, Unsupported
from socbench.linalg.matrices import Saddle, is_symmetric
from socbench.parameters import Interval, Natural
from socbench.problems import AffineSOCCP, ContactProblem
from socbench.solvers.baselines.scaled import run
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array


def solve(
    task: Task,
    restart: bool = True,
    shrink: Annotated[float, Interval(0, 1, "(]")] = 0.95,
    equilibrate: bool = True,
    max_iterations: Natural = 100_000,
) -> Answer:
    soccp = task.soccp
    if not isinstance(soccp, AffineSOCCP) or isinstance(soccp.M, Saddle) or soccp.split:
        raise Unsupported(
            "the method minimises a quadratic over the cone, without other constraints"
        )
    if not (isinstance(task.problem, ContactProblem) or is_symmetric(soccp.M)):  # W is, nearly
        raise Unsupported("M is not symmetric, so F is no gradient")

    def iterates(problem: AffineSOCCP, x: Array) -> Iterator[tuple[Array, float]]:
        cone, t, L = problem.cone, 1.0, problem.gain or 1.0
        v, at_v = x, (at_x := problem.F(x))
        while True:
            yield x, cone.largest_residual(x, at_x)
            while True:
                at_new = problem.F(new := cone.project(v - at_v / L))
                task.count(1)
                d, rounding = new - v, 1e-15 * np.linalg.norm(problem.q)
                if d @ (at_new - at_v) <= L * (d @ d) + rounding * np.linalg.norm(d):
                    break
                if (L := 2.0 * L) == np.inf:
                    raise Stalled("the iterates have overflowed")
            t = 1.0 if restart and d @ (new - x) < 0.0 else t
            momentum = (t - 1.0) / (t := 0.5 + np.sqrt(0.25 + t * t))
            v, at_v = new + momentum * (new - x), at_new + momentum * (at_new - at_x)
            x, at_x, L = (
                new,
                at_new,
                max((shrink if restart else 1.0) * L, 1e-12 * problem.gain) or 1.0,
            )

    return run(task, iterates, equilibrate, max_iterations, check_every=10)
