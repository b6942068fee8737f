"""Picks a route by the problem's structure, and falls back when one stalls."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from socbench.errors import Unsupported
from socbench.parameters import Natural
from socbench.problems import SOCP, AffineSOCCP
from socbench.solvers.methods import path_newton
from socbench.solvers.peers import clarabel_direct
from socbench.solvers.peers.adapter import Setup, run_setups
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task

_LARGE = 2000  # variables and rows, from which an interior-point method suits a sparse program
_NO_PROOF = "every route stalled, with neither a solution nor a proof that there is none"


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
        if (is_accepted := task.accepts(last)) or last.claim == Status.ERROR:
            break
        if task.time_left() <= 0.0 or last.iterations >= left:
            last.claim = Status.TIME_LIMIT if task.time_left() <= 0.0 else Status.ITERATION_LIMIT
            break
    best = tried[-1]
    if not is_accepted:
        z = min((answer.z for answer in tried), key=task.kkt_error)
        is_final = best.claim in (Status.TIME_LIMIT, Status.ITERATION_LIMIT, Status.ERROR)
        best = replace(best, z=z) if is_final else Answer(z, Status.STALLED, message=_NO_PROOF)
    elif best.ray is None:
        best.claim = CONVERGED
    return _joined(tried, best)


def _routes(task: Task) -> list[Callable[[Task, int], Answer]]:
    problem = task.problem
    if not isinstance(task.soccp, AffineSOCCP):
        return [path_newton.solve]
    is_large = isinstance(problem, SOCP) and sp.issparse(problem.A) and task.soccp.n >= _LARGE
    rescaled = partial(_clarabel_and_polish, normalise=True)
    first = [path_newton.solve, _clarabel_and_polish]
    last = [_feasibility, _recession] if isinstance(problem, SOCP) else [_feasibility]
    return [*(first[::-1] if is_large and task.start is None else first), rescaled, *last]


def _clarabel_and_polish(task: Task, max_iterations: int, normalise: bool = False) -> Answer:
    tolerance, iterations = max(0.01 * task.tol, 1e-12), min(max_iterations, 200)

    def call(conic: clarabel_direct.ConicForm, _: float) -> clarabel_direct.PeerOutput:
        settings = clarabel_direct.settings(tolerance, iterations, max(task.time_left(), 0.0))
        try:
            return clarabel_direct.call(conic, settings)
        except BaseException as error:
            if type(error).__name__ != "PanicException":  # it cannot be imported
                raise
            raise Unsupported(str(error)) from None

    rough = run_setups(task, call, [Setup("auto", normalise, tolerance)])
    rough.route = "clarabel"
    if rough.z is None or rough.ray is not None or task.time_left() <= 0.0:
        return rough
    if not task.error(rough.z) > task.tol:
        return rough
    left = min(max_iterations - rough.iterations, 100)
    polished = path_newton.solve(task.on(task.problem, rough.z), left, restarts=0)
    polished.route = "polish"
    is_better = task.kkt_error(polished.z) <= max(task.tol, task.kkt_error(rough.z))
    return _joined([rough, polished], polished if is_better else rough)


def _feasibility(task: Task, max_iterations: int) -> Answer:
    """Seeks a certificate from the constraints alone, which no cost or skewed M can disturb."""
    problem, soccp = task.problem, task.soccp
    assert isinstance(soccp, AffineSOCCP)
    if isinstance(problem, SOCP):
        program, first = problem.feasibility(), 0
    else:
        program, first = SOCP(np.zeros(soccp.n), soccp.M, -soccp.q, soccp.cone, soccp.cone), soccp.n
    found = path_newton.solve(task.on(program), max_iterations, restarts=1)
    ray = None if found.ray is None else found.ray[first:]
    return replace(found, z=None, ray=ray, route="feasibility")


def _recession(task: Task, max_iterations: int) -> Answer:
    """Seeks an improving ray with b = 0, so that huge bounds weigh as much as any other."""
    p = task.problem
    assert isinstance(p, SOCP)
    cone = SOCP(p.c, p.A, np.zeros(p.m), p.cone, p.rows, p.maximize)
    found = replace(path_newton.solve(task.on(cone), max_iterations, restarts=1), route="recession")
    if found.ray is None:
        return replace(found, z=None)
    feasible = path_newton.solve(task.on(p.feasibility()), max_iterations - found.iterations)
    return _joined([found, feasible], feasible.as_unbounded(found.ray))


def _joined(parts: list[Answer], chosen: Answer) -> Answer:
    return replace(
        chosen,
        iterations=sum(part.iterations for part in parts),
        history=[merit for part in parts for merit in part.history],
        route="+".join(part.route for part in parts),
        time=None,
    )
