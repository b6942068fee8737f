"""Gauss-Seidel sweeps over the contacts of a Coulomb problem: cheap, and often all it takes."""

from collections.abc import Callable, Iterator
from itertools import islice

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
    """A residual is the last sweep's largest change of a velocity, relative to its terms."""
    problem = search.task.problem
    if type(problem) is not ContactProblem or (accelerated and problem.law.split is None):
        return  # the global form has no sweeps, and momentum serves rolling friction
    law, x = problem.law, problem.law.collapsed(search.best.latest.x)
    steps = _accelerated(problem, x) if accelerated else _plain(problem, x, 0.1 * search.task.tol)
    yield Attempt(None, np.ones(1), (step._replace(x=law.unknowns(step.x)) for step in steps))


def _plain(problem: ContactProblem, x: Array, goal: float) -> Iterator[Progress]:
    """Goes on while the rate promises the goal within the budget."""
    yield Progress(x, 1.0)
    x = x.copy()  # the sweeps work in place
    budget = max(settings.SWEEPS, settings.SWEEP_ENTRIES / (entries(problem.W).size + 20))
    problem.sweep.begin(goal, int(budget))
    while problem.sweep.advance(x):
        yield Progress(x.copy(), problem.sweep.change)


def _accelerated(problem: ContactProblem, x: Array) -> Iterator[Progress]:
    """Quick modes restart one momentum too often for slow drifts, so a second extrapolates runs."""

    def run(x: Array) -> Array:
        return next(islice(_with_momentum(sweeper.swept, x), length - 1, None))

    sweeper, M, length = problem.sweep, problem.convex.M, settings.MOMENTUM_RUN
    budget = settings.LIFTED_STEPS * factorisation_cost(M, envelope_work(M), False) / M.nnz
    for point in islice(_with_momentum(run, x), 0, int(budget) // length, settings.MOMENTUM_RUNS):
        yield Progress(point, sweeper.change)


def _with_momentum(step: Callable[[Array], Array], x: Array) -> Iterator[Array]:
    """Nesterov's. Friction is not monotone, so it also ends where the step grows."""
    ahead, streak, least = x, 0, np.inf
    while True:
        before, x = x, step(ahead)
        move = x - ahead
        if (length := float(move @ move) ** 0.5) > settings.SWEEP_SETBACK * least:
            x = before
        streak, least = (streak + 1, min(least, length)) if move @ (x - before) > 0 else (0, np.inf)
        ahead = x + streak / (streak + 3) * (x - before)
        yield x


def swept(convex: AffineSOCCP, x: Array, count: int) -> Array:
    """The point after that many sweeps, however little they gain."""
    rows, width = Rows(convex.M, convex.n, convex.n), max(convex.cone.sizes.max() - 1, 1)
    return Sweeper(rows, convex.q, convex.cone, width).swept(x, count)
