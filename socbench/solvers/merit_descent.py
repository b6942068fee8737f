"""What Chen and Pan's two merit-function methods share: scaling, line search and stopping rule."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from socbench.solvers.line_search import Reference, backtracking
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array

Merit = Callable[[Array, Array], float]
Direction = Callable[[Array, Array], Array]
_REFRESH = 200  # iterations between fresh evaluations of an F that is updated along lines


@dataclass(frozen=True)
class MeritDescent:
    """Minimises merit(x, F(x) / w), as in (22), along direction(x, F(x) / w)."""

    task: Task
    w: float
    beta: float
    sigma: float
    reference: Reference

    def run(
        self, merit: Merit, direction: Direction, max_iterations: int, threshold: float | None
    ) -> Answer:
        task = self.task
        answer = task.run(self._iterates(merit, direction), max_iterations, threshold, 20)
        if answer.z is not None:
            answer.details["scaled_gap"] = abs(float(answer.z @ task.soccp.F(answer.z))) / self.w
        return answer

    def _iterates(self, merit: Merit, direction: Direction) -> Iterator[Iterate]:
        task, w = self.task, self.w
        x = task.start_or(np.full(task.cone.n, 0.001))
        y = task.F(x) / w
        f, age = merit(x, y), 0
        while True:
            yield Iterate(x, f, max(f, abs(float(x @ y))))
            line, ceiling = task.along(x, y, direction(x, y), 1.0 / w), self.reference.update(f)
            for step in backtracking(self.beta, 1e-16):
                x, y = line(step)
                trial = merit(x, y)
                if trial <= ceiling - self.sigma * step * step * f:  # (19); (15) without memory
                    break
            f, age = trial, age + 1
            if age % _REFRESH == 0:
                y = task.soccp.F(x) / w
