"""The projection method: x <- proj(x - step F(x))."""

import numpy as np

import socbench as sb


def solve(task: sb.Task, step: float = 0.1) -> sb.Answer:
    def iterates():
        x = np.zeros(task.cone.n)
        while True:
            following = task.cone.project(x - step * task.F(x))
            yield sb.Iterate(x, merit=float(np.linalg.norm(x - following)))
            x = following

    return task.run(iterates(), max_iterations=10_000)
