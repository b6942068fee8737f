"""Gauss-Seidel sweeps over the contacts of a Coulomb problem: cheap, and often all it takes."""

from collections.abc import Iterator

import numpy as np

from socbench.linalg.matrices import entries
from socbench.linalg.matrices.rows import Rows
from socbench.linalg.systems.choice import envelope_work, factorisation_cost
from socbench.problems import AffineSOCCP, ContactProblem
from socbench.problems.nsgs import Sweeper
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress
from socbench.types import Array


def stage(search: Search, accelerated: bool = False) -> Iterator[Attempt]:
    """Momentum serves rolling friction, for as long as Newton's method would take on it."""
    problem = search.task.problem
    if type(problem) is not ContactProblem or (accelerated and problem.law.split is None):
        return  # the global form has no sweeps
    law, M, x = problem.law, problem.convex.M, problem.law.collapsed(search.best.latest.x)
    if accelerated:
        budget = settings.LIFTED_STEPS * factorisation_cost(M, envelope_work(M), False) / M.nnz
        steps = _with_momentum(problem.sweep, x, int(budget))
    else:
        budget = max(settings.SWEEPS, settings.SWEEP_ENTRIES / (entries(problem.W).size + 20))
        steps = sweeps(problem.sweep, x, 0.1 * search.task.tol, int(budget))
    yield Attempt(None, np.ones(1), (step._replace(x=law.unknowns(step.x)) for step in steps))


def _with_momentum(sweeper: Sweeper, x: Array, budget: int) -> Iterator[Progress]:
    """Nesterov's. Friction is not monotone, so it also ends where the sweeps' move grows."""
    ahead, streak, least = x, 0, np.inf
    for count in range(1, 1 + budget // settings.MOMENTUM_SWEEPS):
        before, x = x, ahead.copy()
        change, move = sweeper.sweep(x, settings.MOMENTUM_SWEEPS), x - ahead
        if (length := float(move @ move) ** 0.5) > settings.SWEEP_SETBACK * least:
            x = before
        streak, least = (streak + 1, min(least, length)) if move @ (x - before) > 0 else (0, np.inf)
        ahead = x + streak / (streak + 3) * (x - before)
        if count % settings.MOMENTUM_ROUNDS == 0:
            yield Progress(x, change)


def sweeps(sweeper: Sweeper, x: Array, goal: float, budget: int) -> Iterator[Progress]:
    """Goes on while the rate promises the goal within `budget` sweeps in all.

    The residual is the last sweep's largest change of a contact's velocity, relative to its terms.
    """
    x = x.copy()
    yield Progress(x.copy(), 1.0)
    sweeper.begin(goal, budget)
    while sweeper.advance(x):
        yield Progress(x.copy(), sweeper.change)


def swept(convex: AffineSOCCP, x: Array, count: int) -> Array:
    """The point after that many sweeps, however little they gain."""
    rows, width = Rows(convex.M, convex.n, convex.n), max(convex.cone.sizes.max() - 1, 1)
    Sweeper(rows, convex.q, convex.cone, width).sweep(x := x.copy(), count)
    return x
