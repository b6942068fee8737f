"""The extragradient method. Run it with: socbench run problem=planted solver=my_solver.py"""

from collections.abc import Iterator

import numpy as np

import socbench as sb


def solve(task: sb.Task, step: float = 0.5, max_iterations: int = 100_000) -> sb.Answer:
    def iterates() -> Iterator[sb.Iterate]:
        x, t = task.start_or(np.zeros(task.cone.n)), step
        while True:
            F = task.F(x)
            yield sb.Iterate(x, merit=float(np.linalg.norm(task.cone.natural_residual(x, F))))
            while True:  # halve t until it is short for how fast F changes
                ahead = task.cone.project(x - t * F)
                F_ahead = task.F(ahead)
                if not t * np.linalg.norm(F_ahead - F) > 0.9 * np.linalg.norm(ahead - x):
                    break
                t /= 2.0
            x = task.cone.project(x - t * F_ahead)

    return task.run(iterates(), max_iterations)  # stops at task.tol, or at a limit
