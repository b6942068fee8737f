"""The extragradient method. Run it with: socbench run problem=planted solver=my_solver.py"""

from collections.abc import Iterator

import numpy as np

import socbench as sb


def solve(task: sb.Task, step: float = 0.5, max_iterations: int = 100_000) -> sb.Answer:
    def iterates() -> Iterator[sb.Iterate]:
        x = task.start_or(np.zeros(task.cone.n))
        while True:
            ahead = task.cone.project(x - step * task.F(x))
            yield sb.Iterate(x, merit=float(np.linalg.norm(x - ahead)))
            x = task.cone.project(x - step * task.F(ahead))

    return task.run(iterates(), max_iterations)  # stops at task.tol, or at a limit
