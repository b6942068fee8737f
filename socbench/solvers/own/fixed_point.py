"""Coulomb friction as a sequence of convex problems, each with the last one's sliding speeds.

This is the fixed point of Acary, Cadoux, Lemarechal and Malick (ZAMM 91, 2011). It converges
only linearly, but often where Newton's method on the whole problem goes astray.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from socbench.linalg.choice import newton_system
from socbench.problems import AffineSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own.follow import Progress, follow
from socbench.solvers.own.path import Strategy
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task

_ACCURACY = 0.03  # of a convex solve, against the last change of the speeds
_FIRST_GOAL = 1e-3


def convex_problems(task: Task, coulomb: CoulombSOCCP) -> Iterator[Progress]:
    convex, cone = coulomb.convex, coulomb.cone
    systems, x, speeds = Linearisation(convex, newton_system), np.zeros(cone.n), np.zeros(cone.n)
    goal = _FIRST_GOAL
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
        goal, speeds = _ACCURACY * float(np.abs(new - speeds).max()), new
