"""Picks a route by the problem's structure, and falls back when one stalls."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import scipy.sparse as sp

from socbench.errors import Unsupported
from socbench.parameters import Natural
from socbench.problems import SOCP, AffineSOCCP, check
from socbench.solvers.methods import path_newton
from socbench.solvers.peers import clarabel_direct
from socbench.solvers.peers.adapter import run_peer
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task

_LARGE = 2000  # variables and rows, from which an interior-point method suits a sparse program


def solve(task: Task, max_iterations: Natural = 5000) -> Answer:
    """The answer's `route` lists what ran. `max_iterations` bounds all routes together."""
    tried: list[Answer] = []
    for route in _routes(task):
        left = max_iterations - sum(answer.iterations for answer in tried)
        try:
            tried.append(route(task, left))
        except Unsupported:
            continue
        last = tried[-1]
        if _is_final(task, last) or last.claim == Status.ERROR:
            break
        if task.time_left() <= 0.0 or last.iterations >= left:
            last.claim = Status.TIME_LIMIT if task.time_left() <= 0.0 else Status.ITERATION_LIMIT
            break
    best = tried[-1]
    if not _is_final(task, best):
        best = replace(best, z=min(tried, key=partial(_error, task)).z)
    elif best.ray is None:
        best.claim = CONVERGED
    return _joined(tried, best)


def _routes(task: Task) -> list[Callable[[Task, int], Answer]]:
    problem = task.problem
    if not isinstance(task.soccp, AffineSOCCP):
        return [path_newton.solve]
    is_large = isinstance(problem, SOCP) and sp.issparse(problem.A) and task.soccp.n >= _LARGE
    if is_large and task.start is None:
        return [_clarabel_and_polish, path_newton.solve]
    return [path_newton.solve, _clarabel_and_polish]


def _clarabel_and_polish(task: Task, max_iterations: int) -> Answer:
    tolerance, iterations = max(0.01 * task.tol, 1e-12), min(max_iterations, 200)

    def call(conic: clarabel_direct.ConicForm) -> clarabel_direct.PeerOutput:
        settings = clarabel_direct.settings(tolerance, iterations, max(task.time_left(), 0.0))
        return clarabel_direct.call(conic, settings)

    rough = run_peer(task, call, "auto", normalise=True, linear=False)
    rough.route = "clarabel"
    if rough.z is None or rough.ray is not None or task.time_left() <= 0.0:
        return rough
    if not task.error(rough.z) > task.tol:
        return rough
    left = min(max_iterations - rough.iterations, 100)
    polished = path_newton.solve(task.on(task.problem, rough.z), left, restarts=0)
    polished.route = "polish"
    is_better = _error(task, polished) <= max(task.tol, _error(task, rough))
    return _joined([rough, polished], polished if is_better else rough)


def _error(task: Task, answer: Answer) -> float:
    """No route stops on the checker's test, but the choice among their answers is made by it."""
    problem = task.problem
    return math.inf if answer.z is None else check(problem, *problem.unpack(answer.z)).kkt_error


def _is_final(task: Task, answer: Answer) -> bool:
    if answer.ray is not None:
        return answer.claim in (Status.INFEASIBLE, Status.UNBOUNDED) and task.is_ray(answer.ray)
    return _error(task, answer) <= task.tol


def _joined(parts: list[Answer], chosen: Answer) -> Answer:
    return replace(
        chosen,
        iterations=sum(part.iterations for part in parts),
        history=[merit for part in parts for merit in part.history],
        route="+".join(part.route for part in parts),
        time=None,
    )
