"""Gauss-Seidel sweeps over the contacts of a Coulomb problem: cheap, and often all it takes."""

from collections.abc import Iterator

import numpy as np

from socbench.linalg.matrices import entries
from socbench.linalg.systems.choice import envelope_work, factorisation_cost
from socbench.problems import AffineSOCCP, ContactProblem
from socbench.problems.nsgs import Sweep, sweeper
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress
from socbench.types import Array


def stage(search: Search) -> Iterator[Attempt]:
    problem = search.task.problem
    if type(problem) is ContactProblem:  # the global form has no sweeps
        law, z = problem.law, search.best.latest.x
        goal, budget = 0.1 * search.task.tol, affordable(entries(problem.W).size)
        steps = sweeps(problem.sweep, law.collapsed(z), goal, budget)
        yield Attempt(None, np.ones(1), (step._replace(x=law.unknowns(step.x)) for step in steps))


def accelerated(search: Search) -> Iterator[Attempt]:
    """With Nesterov's momentum, for as long as Newton's method would take on the lifted problem."""
    problem = search.task.problem
    if type(problem) is ContactProblem and (law := problem.law).split is not None:
        M = problem.convex.M
        budget = settings.LIFTED_STEPS * factorisation_cost(M, envelope_work(M), False) / M.nnz
        steps = _with_momentum(problem.sweep, law.collapsed(search.best.latest.x), int(budget))
        yield Attempt(None, np.ones(1), (step._replace(x=law.unknowns(step.x)) for step in steps))


def _with_momentum(sweep: Sweep, x: Array, budget: int) -> Iterator[Progress]:
    ahead, streak = x, 0
    for count in range(1, 1 + budget // settings.MOMENTUM_SWEEPS):
        before, x = x, ahead.copy()
        change = sweep(x, 0.0, settings.MOMENTUM_SWEEPS)[1]
        streak = streak + 1 if (x - ahead) @ (x - before) > 0.0 else 0
        ahead = x + streak / (streak + 3) * (x - before)
        if count % settings.MOMENTUM_ROUNDS == 0:
            yield Progress(x, change)


def affordable(entries: int) -> int:
    return max(settings.SWEEPS, int(settings.SWEEP_ENTRIES / (entries + 20)))


def sweeps(sweep: Sweep, x: Array, goal: float, budget: int) -> Iterator[Progress]:
    """Goes on while the rate promises the goal within `budget` sweeps in all.

    The residual is the last sweep's largest change of a contact's velocity, relative to its terms.
    """
    x = x.copy()
    yield Progress(x.copy(), 1.0)
    while budget > 0:
        count, change, is_hopeful = sweep(x, goal, budget)
        yield Progress(x.copy(), change)
        if not is_hopeful or change < 1e-15:
            return
        budget, goal = budget - count, 0.03 * change


def swept(convex: AffineSOCCP, x: Array, count: int) -> Array:
    """The point after that many sweeps, however little they gain."""
    sweep, x = sweeper(convex.M, convex.q, convex.cone, 2), x.copy()
    while count > 0:
        made, _, is_exact = sweep(x, 0.0, count)
        count = 0 if is_exact else count - made
    return x
