"""What Chen and Pan's two merit-function methods share: scaling, line search and stopping rule.

Runs take up to 50,000 cheap iterations, so those are compiled: see `solvers.merit`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from socbench.errors import Stalled
from socbench.problems import AffineSOCCP
from socbench.solvers.line_search import Reference
from socbench.solvers.merit.search import SHORTEST, MeritSearch, Method
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array

Merit = Callable[[Array, Array], float]
Direction = Callable[[Array, Array], Array]
_REFRESH = 200  # iterations between fresh evaluations of an F that is updated along lines
_CHECK_EVERY = 20  # iterations, where no threshold stops the run
Search = tuple[float, float, float, float, int, int]  # w, beta, sigma, threshold, memory, delay


def minimise(task: Task, method: Method, search: Search, max_iterations: int) -> Answer:
    """Minimises merit(x, F(x) / w), as in (22). A negative threshold is none."""
    w, threshold = search[0], search[3] if search[3] >= 0.0 else None
    iterates = _iterates(task, method, search, max_iterations)
    answer = task.run(iterates, max_iterations, threshold, _CHECK_EVERY)
    if answer.z is not None:
        answer.details["scaled_gap"] = abs(float(answer.z @ task.soccp.F(answer.z))) / w
    return answer


def _iterates(task: Task, method: Method, search: Search, max_iterations: int) -> Iterator[Iterate]:
    soccp, start = task.soccp, task.start_or(np.full(task.cone.n, 0.001))
    product = soccp.product if isinstance(soccp, AffineSOCCP) else None
    run, merits = MeritSearch(method, soccp.F, product, search, start), [0.0]
    burst, count, run.evaluations = _REFRESH if search[3] >= 0.0 else _CHECK_EVERY, 1, 1
    while True:
        task.count(run.evaluations)
        if merits:
            yield Iterate(run.point(), run.merit, max(run.merit, abs(run.gap)), merits[:-1])
        if len(merits) < count:  # had the paper's rule been met, the run would have ended
            raise Stalled(f"the line search found no step longer than {SHORTEST:g}")
        if run.done and run.done % _REFRESH == 0:
            run.refresh()
        count, run.evaluations = min(1 if task.watcher else burst, max_iterations - run.done), 0
        merits = run.iterate(count)


@dataclass(frozen=True)
class MeritDescent:
    """The same search for a merit function and a direction of your own, in plain Python."""

    task: Task
    w: float
    beta: float
    sigma: float
    reference: Reference

    def run(
        self,
        merit: Merit,
        direction: Direction,
        max_iterations: int,
        threshold: float | None,
    ) -> Answer:
        limits = (
            -1.0 if threshold is None else threshold,
            self.reference.memory,
            self.reference.delay,
        )
        search = self.w, self.beta, self.sigma, *limits
        return minimise(self.task, Method(merit, direction), search, max_iterations)
