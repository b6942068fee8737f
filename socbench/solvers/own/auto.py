"""Our solver: the stages that suit the problem's structure, until the checker accepts an answer."""

from socbench.parameters import Natural
from socbench.solvers.own.driver import drive
from socbench.solvers.own.plans import plan_for
from socbench.solvers.result import Answer
from socbench.solvers.task import Task


def solve(task: Task, max_iterations: Natural = 10_000) -> Answer:
    """The result's `stages` list what ran. `max_iterations` bounds them all together."""
    return drive(task, plan_for, max_iterations)
