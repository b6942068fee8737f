"""Picks a route by the problem's structure, and falls back when one stalls."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import scipy.sparse as sp

from socbench.errors import Unsupported
from socbench.parameters import Natural
from socbench.problems import SOCP, AffineSOCCP, ContactProblem
from socbench.problems.contact import GlobalContactProblem
from socbench.solvers.own import path_newton, routes
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array

_LARGE = 2000  # variables and rows, from which an interior-point method suits a sparse program
_SPARSE = 0.1  # the share of entries up to which it suits a smaller one too, from _FEW unknowns
_WIDE = 10  # variables a row, from which it suits a dense one too: most of them end at zero
_SMALL = 500  # unknowns, up to which the papers' methods are cheap enough to try
_FEW = 100  # reactions, below which a global contact problem is condensed first
_NO_PROOF = "every route stalled, with neither a solution nor a proof that there is none"
Route = Callable[[Task, int], Answer]


def solve(task: Task, max_iterations: Natural = 10_000) -> Answer:
    """The answer's `route` lists what ran. `max_iterations` bounds all routes together."""
    tried: list[Answer] = []

    def best_point() -> Array | None:
        return min((answer.z for answer in tried), key=task.kkt_error)

    verdict = Answer(None, Status.STALLED, message=_NO_PROOF)
    for route in _routes(task, best_point):
        left = max_iterations - sum(answer.iterations for answer in tried)
        try:
            tried.append(last := route(task, left))
        except Unsupported:
            continue
        if _is_certain(task, last) or task.accepts(last):
            if last.ray is None and last.claim != CONVERGED:
                last.claim, last.message = CONVERGED, ""
            return last if len(tried) == 1 and last.time is None else routes.joined(tried, last)
        if last.claim == Status.ERROR:
            verdict = last
        elif task.time_left() <= 0.0 or last.iterations >= left:
            verdict = Answer(
                None, Status.TIME_LIMIT if task.time_left() <= 0.0 else Status.ITERATION_LIMIT
            )
        if verdict.claim != Status.STALLED:
            break
    return routes.joined(tried, replace(verdict, z=best_point()))


def _routes(task: Task, best_point: Callable[[], Array | None]) -> Iterator[Route]:
    """A later route runs only if the checker would reject every answer so far."""
    problem, is_affine = task.problem, isinstance(task.soccp, AffineSOCCP)
    if isinstance(problem, SOCP):
        yield from _program_routes(task, problem, best_point)
        return
    has_few_contacts = isinstance(problem, GlobalContactProblem) and problem.n < _FEW
    if has_few_contacts and task.start is None:
        yield routes.other_form
    yield path_newton.solve
    if isinstance(problem, ContactProblem) and not has_few_contacts:
        yield routes.other_form
    if is_affine:
        yield routes.clarabel
        yield partial(routes.rotation, rough=best_point())
        yield partial(routes.clarabel, normalise=True)
        yield routes.feasibility
    if task.soccp.n <= _SMALL:
        yield from (partial(routes.paper_method, name=name) for name in ("fb_newton", "lm"))


def _program_routes(
    task: Task, program: SOCP, best_point: Callable[[], Array | None]
) -> Iterator[Route]:
    """Restarts come late: Clarabel, a rotation or a certificate is the likelier cure."""
    once = partial(path_newton.solve, restarts=0)
    is_clarabel_first = task.start is None and _suits_clarabel(program)
    yield from (routes.clarabel,) if is_clarabel_first else (once, routes.clarabel)
    yield routes.presolve
    yield partial(routes.rotation, rough=best_point())
    yield partial(routes.clarabel, normalise=True)
    if is_clarabel_first:
        yield once
    yield routes.feasibility
    yield path_newton.solve
    yield partial(routes.rotation, rough=best_point())
    yield routes.recession


def _suits_clarabel(program: SOCP) -> bool:
    n, m, A = program.n, program.m, program.A
    if n + m >= _LARGE:
        return sp.issparse(A) or n >= _WIDE * m
    return n + m >= _FEW and sp.issparse(A) and A.nnz <= _SPARSE * n * m


def _is_certain(task: Task, answer: Answer) -> bool:
    """path_newton's test is the stricter, unless the way back to the user's variables rounds."""
    problem = task.problem
    is_direct = problem is task.soccp or isinstance(problem, ContactProblem)
    is_direct |= isinstance(problem, SOCP) and problem.general_form is None
    return is_direct and answer.route == "path_newton" and answer.claim == CONVERGED
