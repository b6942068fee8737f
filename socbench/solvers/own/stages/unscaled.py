"""The Fischer-Burmeister method, unscaled: for an F so flat that no tangent shows its scale."""

from collections.abc import Iterator

from socbench.problems import AffineSOCCP
from socbench.solvers.methods import fb_newton
from socbench.solvers.own.driver import Search
from socbench.solvers.result import Answer


def stage(search: Search) -> Iterator[Answer]:
    task, trace = search.task, search.trace
    if not isinstance(task.soccp, AffineSOCCP):
        left = search.limit - trace.iterations
        answer = fb_newton.solve(task.on(task.problem, task.start), max_iterations=left)
        trace.history += answer.history[bool(trace.history) :]
        yield answer
