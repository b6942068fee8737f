"""Solves an equivalent problem: a program after presolve, or contact's other form."""

from collections.abc import Callable, Iterator

from socbench.problems import SOCP, ContactProblem
from socbench.problems.presolve import without_fixed_variables, without_slacks
from socbench.problems.squares import Transform
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Search
from socbench.solvers.result import Answer


def stage(search: Search) -> Iterator[Answer]:
    return _solved(search, without_fixed_variables, ("clarabel", "polish"))


def slacks(search: Search) -> Iterator[Answer]:
    """It runs all stages again, and so comes last."""
    return _solved(search, without_slacks, ())


def _solved(
    search: Search, reduce: Callable[[SOCP], Transform | None], routes: tuple[str, ...]
) -> Iterator[Answer]:
    assert isinstance(search.task.problem, SOCP)
    if (reduced := reduce(search.task.problem)) is not None:
        found = search.solve(search.task.on(reduced.problem, back=reduced.back), 1, routes)
        z = None if found.z is None else reduced.back(found.z)
        ray = None if found.ray is None else reduced.ray_back(found.ray)
        proof = search.certified(ray) if ray is not None and z is None else None  # finds its point
        yield proof or Answer(z, found.claim, ray=ray)


def other_form(search: Search) -> Iterator[Answer]:
    """Condensed if it was global, and global if it was condensed."""
    problem = search.task.problem
    assert isinstance(problem, ContactProblem)
    if (other := problem.other_form()) is not None:
        task = search.task.on(other, back=lambda z: problem.pack(other.unpack(z)[0]))
        z = search.solve(task, len(settings.RESTARTS)).z
        yield Answer(None if z is None else problem.pack(other.unpack(z)[0]))
