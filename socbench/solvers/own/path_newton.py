"""Our smoothing Newton method and its fallbacks: `auto` without Clarabel."""

from collections.abc import Iterator
from functools import partial

from socbench.parameters import Natural
from socbench.problems import SOCCP
from socbench.solvers.own.driver import drive
from socbench.solvers.own.newton.follow import Progress
from socbench.solvers.own.plans import plan_for
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array


def solve(task: Task, max_iterations: Natural = 5000, restarts: Natural = 5) -> Answer:
    """`restarts` bounds the fresh, more careful attempts after one that stalls."""
    return drive(task, partial(plan_for, clarabel=False), max_iterations, restarts)


def search(task: Task, soccp: SOCCP, start: Array | None, restarts: int) -> Iterator[Progress]:
    """The iterates down to rounding, for a caller with a stopping rule of its own."""
    inner, steps = task.on(soccp, start), list[Progress]()
    inner.tol, inner.watcher = 1e-14, lambda _, z, residual: steps.append(Progress(z, residual))
    solve(inner, restarts=restarts)
    return iter(steps)
