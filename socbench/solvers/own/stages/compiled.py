"""The first stage where a compiled loop suits the problem; it may have run already."""

from collections.abc import Iterator

import numpy as np

from socbench.problems import ContactProblem
from socbench.solvers.compiled.choice import form_of
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress
from socbench.solvers.result import Answer, Result
from socbench.types import Array


def stage(search: Search) -> Iterator[Answer | Attempt]:
    task, problem = search.task, search.task.problem
    if (run := (task.first, False) if task.first else _run(search)) is None:
        return
    found, is_final = run
    search.name, search.trace.history[:] = found.stages[0].name, found.history
    task.count(found.evaluations)
    z = problem.pack(found.x, found.y)
    is_coulomb = isinstance(problem, ContactProblem) and problem.law.is_coulomb
    if is_final:
        yield Answer(z)
    elif is_coulomb and found.kkt_error < np.inf:
        search.is_resumed = found.evaluations > 0  # plain Newton steps have failed too
        yield Attempt(None, np.ones(1), iter([Progress(z, found.history[-1], True)]))
    else:
        yield Answer(None)


def _run(search: Search) -> tuple[Result, bool] | None:
    task, problem = search.task, search.task.problem
    if (form := form_of(problem, task.tol, task.time_limit)) is None:
        return None

    def report(iteration: int, x: Array, merit: float) -> None:
        task.report(iteration, form.shown(problem, x), merit)

    form.loop.most = min(form.loop.most, search.limit)
    form.loop.watcher = task.watcher and report
    return form.run(form.start(problem, task.start), task.time_left())
