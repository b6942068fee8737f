"""What Chen and Pan's two merit-function methods share: scaling, line search and stopping rule."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from socbench.jit import kernel
from socbench.problems import AffineSOCCP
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
        task, soccp, w = self.task, self.task.soccp, self.w
        # For affine F one product serves a whole line search.
        product = soccp.product if isinstance(soccp, AffineSOCCP) else None
        x = task.start_or(np.full(task.cone.n, 0.001))
        y = task.F(x) / w
        f, gap, age = merit(x, y), float(x @ y), 0
        while True:
            yield Iterate(x, f, max(f, abs(gap)))
            d, ceiling, start, at_start = direction(x, y), self.reference.update(f), x, y
            change = d if product is None else product(d)
            for step in backtracking(self.beta, 1e-16):
                x, y, gap = _advanced(start, step, d, at_start, step / w, change)
                if product is None:
                    y = soccp.F(x) / w
                    gap = float(x @ y)
                task.count(1)
                trial = merit(x, y)
                if trial <= ceiling - self.sigma * step * step * f:  # (19); (15) without memory
                    break
            f, age = trial, age + 1
            if age % _REFRESH == 0:
                y = soccp.F(x) / w


@kernel("vec real vec vec real vec")
def _advanced(
    x: Array, s: float, dx: Array, y: Array, t: float, dy: Array
) -> tuple[Array, Array, float]:
    """x + s dx, y + t dy and their product, in one pass."""
    new_x, new_y, gap = np.empty(x.size), np.empty(x.size), 0.0
    for i in range(x.size):
        new_x[i], new_y[i] = x[i] + s * dx[i], y[i] + t * dy[i]
        gap += new_x[i] * new_y[i]
    return new_x, new_y, gap
