"""Coulomb friction as a sequence of convex problems, each with the last one's sliding speeds.

This is the fixed point of Acary, Cadoux, Lemarechal and Malick (ZAMM 91, 2011). It converges
only linearly, but often where Newton's method on the whole problem goes astray.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from socbench.linalg.systems.choice import newton_system
from socbench.problems import AffineSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress, follow
from socbench.solvers.own.settings import Strategy
from socbench.solvers.own.stages.newton import newton
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task


def stage(search: Search) -> Iterator[Attempt]:
    """Newton's method finishes it, once it has found which contacts slide."""
    plain, record = search.plain, np.inf
    assert isinstance(plain.soccp, CoulombSOCCP)
    steps = convex_problems(search.task, plain.soccp)
    for length in settings.FIXED_POINT_ROUNDS:
        yield Attempt(plain.soccp, plain.unit, islice(steps, length))
        z, residual, _ = search.best.latest
        yield newton(search, plain, z, settings.WARM)
        if not residual < 0.5 * record:
            return
        record = residual


def convex_problems(task: Task, coulomb: CoulombSOCCP) -> Iterator[Progress]:
    convex, cone = coulomb.convex, coulomb.cone
    systems, x, speeds = Linearisation(convex, newton_system), np.zeros(cone.n), np.zeros(cone.n)
    goal = settings.FIXED_POINT_GOAL
    while goal > 0.0:
        systems.soccp = frozen = AffineSOCCP.trusted(
            convex.M, convex.q + speeds, cone, convex.split
        )
        for step in islice(follow(task, frozen, systems, x, Strategy()), 1, None):
            x = step.x
            yield step._replace(residual=cone.largest_residual(x, coulomb.F(x)))
            if step.residual < goal:
                break
        new = coulomb.F(x) - convex.F(x)
        goal, speeds = settings.FIXED_POINT_ACCURACY * float(np.abs(new - speeds).max()), new
