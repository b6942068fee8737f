"""The routes that `auto` can take besides `path_newton`. Each gets a bound on its iterations."""

from dataclasses import replace

import numpy as np

from socbench.errors import Unsupported
from socbench.linalg.matrices import explicit
from socbench.plugins import SOLVERS
from socbench.problems import SOCP, AffineSOCCP, ContactProblem
from socbench.solvers.own import path_newton
from socbench.solvers.own.presolve import without_fixed_variables
from socbench.solvers.own.rotation import evening_rotation, rotated
from socbench.solvers.peers import clarabel_direct
from socbench.solvers.peers.adapter import PeerOutput, Setup, run_setups
from socbench.solvers.peers.form import ConicForm
from socbench.solvers.result import Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array, Matrix

_MARGIN, _TIGHTEST = 1e-4, 1e-11  # Clarabel's tolerance: its last iterations are cheap
_CLARABEL_ITERATIONS = 200
_POLISH_ITERATIONS = 40
_COURTESY_ITERATIONS = 4  # on a point that the checker accepts already, for its residual
_ROTATIONS = 3
_PAPER_ITERATIONS = 300


def clarabel(task: Task, max_iterations: int, normalise: bool = False) -> Answer:
    """Clarabel, and then Newton steps from its answer."""
    iterations = min(max_iterations, _CLARABEL_ITERATIONS)

    def call(conic: ConicForm, tolerance: float) -> PeerOutput:
        settings = clarabel_direct.settings(tolerance, iterations, max(task.time_left(), 0.0))
        try:
            return clarabel_direct.call(conic, settings | {"verbose": task.verbose})
        except BaseException as error:
            if type(error).__name__ != "PanicException":  # it cannot be imported
                raise
            raise Unsupported(str(error)) from None

    rough = run_setups(task, call, [Setup("auto", normalise, max(_MARGIN * task.tol, _TIGHTEST))])
    rough.route = "clarabel"
    if rough.z is None or rough.ray is not None or task.time_left() <= 0.0:
        return rough
    if not task.error(rough.z) > task.tol:
        return rough
    error = task.kkt_error(rough.z)
    wanted = _COURTESY_ITERATIONS if error <= task.tol else _POLISH_ITERATIONS
    left = min(max_iterations - rough.iterations, wanted)
    polished = path_newton.solve(task.on(task.problem, rough.z), left, restarts=0)
    polished.route = "polish"
    is_better = task.kkt_error(polished.z) <= max(task.tol, error)
    return joined([rough, polished], polished if is_better else rough)


def presolve(task: Task, max_iterations: int) -> Answer:
    """Clarabel on the program with its fixed variables substituted."""
    assert isinstance(task.problem, SOCP)
    if (reduced := without_fixed_variables(task.problem)) is None:
        raise Unsupported("no variable is fixed")
    answer = clarabel(task.on(reduced.problem, back=reduced.back), max_iterations)
    z = None if answer.z is None else reduced.back(answer.z)
    ray = None if answer.ray is None else reduced.ray_back(answer.ray)
    return replace(answer, z=z, ray=ray, route="presolve")


def rotation(task: Task, max_iterations: int, rough: Array | None) -> Answer:
    """Solves again with the legs of rotated cones evened out, as the `rough` point suggests."""
    problem, turns, answers = task.soccp, list[Matrix](), list[Answer]()
    assert isinstance(problem, AffineSOCCP)

    def back(z: Array) -> Array:
        for W in reversed(turns):
            z = W @ z
        return z

    while rough is not None and len(turns) < _ROTATIONS:
        if (W := evening_rotation(problem.cone, rough, problem.F(rough))) is None:
            break
        problem, left = rotated(problem, W), max_iterations - sum(a.iterations for a in answers)
        turns.append(W)
        inner = task.on(problem, back=back)
        inner.tol = _MARGIN * task.tol  # rotating back magnifies errors
        answer = path_newton.solve(inner, left, restarts=1)
        rough, z = answer.z, None if answer.z is None else back(answer.z)
        answers.append(replace(answer, z=z, ray=None, route="rotation"))
        if task.accepts(answers[-1]):
            break
    if not answers:
        raise Unsupported("no cone has uneven legs")
    return joined(answers, answers[-1])


def feasibility(task: Task, max_iterations: int) -> Answer:
    """Seeks a certificate from the constraints alone, which no cost or skewed M can disturb."""
    problem, soccp = task.problem, task.soccp
    assert isinstance(soccp, AffineSOCCP)
    if isinstance(problem, SOCP):
        program, first = problem.feasibility(), 0
    else:
        M, cone = explicit(soccp.M), soccp.cone
        program, first = SOCP(np.zeros(soccp.n), M, -soccp.q, cone, rows=cone, noise=0.0), soccp.n
    found = path_newton.solve(task.on(program), max_iterations, restarts=1)
    ray = None if found.ray is None else found.ray[first:]
    return replace(found, z=None, ray=ray, route="feasibility")


def recession(task: Task, max_iterations: int) -> Answer:
    """Seeks an improving ray with b = 0, so that huge bounds weigh as much as any other."""
    p = task.problem
    assert isinstance(p, SOCP)
    cone = p.with_data(p.c, p.A, np.zeros(p.m), p.P)
    found = replace(path_newton.solve(task.on(cone), max_iterations, restarts=1), route="recession")
    if found.ray is None:
        return replace(found, z=None)
    # Without a cost, the search for a feasible point may drift out along the ray.
    tried, e = [found], p.cone.identity()
    columns = p.cone.largest(abs(p.A).T @ np.ones(p.m))[p.cone.block_of]
    for cost in (0.0 * e, columns * e, e):
        left = max_iterations - sum(answer.iterations for answer in tried)
        tried.append(
            last := path_newton.solve(
                task.on(p.with_data(-cost if p.maximize else cost, p.A, p.b)), left
            )
        )
        if last.claim != Status.STALLED:
            break
    return joined(tried, last.as_unbounded(found.ray))


def other_form(task: Task, max_iterations: int) -> Answer:
    """A contact problem condensed if it was global, and global if it was condensed."""
    problem = task.problem
    assert isinstance(problem, ContactProblem)
    if (other := problem.other_form()) is None:
        raise Unsupported("the problem has no other form")

    def back(z: Array) -> Array:
        return problem.pack(other.unpack(z)[0])

    answer = path_newton.solve(task.on(other, back=back), max_iterations)
    z = None if answer.z is None else back(answer.z)
    return replace(answer, z=z, ray=None, route="other_form")


def paper_method(task: Task, max_iterations: int, name: str) -> Answer:
    """Their merit functions have other false minima than ours."""
    answer = SOLVERS.load(name)(task, max_iterations=min(max_iterations, _PAPER_ITERATIONS))
    claim = Status.STALLED if answer.claim == Status.ERROR else answer.claim
    return replace(answer, claim=claim, route=name, details={})


def joined(parts: list[Answer], chosen: Answer) -> Answer:
    return replace(
        chosen,
        iterations=sum(part.iterations for part in parts),
        history=[merit for part in parts for merit in part.history],
        route="+".join(part.route for part in parts),
        time=None,
    )
