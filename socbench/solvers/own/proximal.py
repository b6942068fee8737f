"""Proximal points for Coulomb friction: problems with M + sigma I, each centred at the last one.

Redundant contacts make M singular and the friction term makes F non-monotone; sigma mends both.
It shrinks while Newton's method copes, and grows when it does not.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from socbench.linalg.choice import newton_system
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own.follow import Progress, follow
from socbench.solvers.own.path import Strategy
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_INNER = Strategy(mu=1e-3, boldness=4.0, memory=10, patience=25)  # a centre is near; smooth little
_INNER_STEPS = 50  # after which sigma was too small
_ACCURACY = 0.3  # of an inner solve, against the residual at its centre
_PATIENCE = 300  # Newton steps without halving the residual, before the search counts as looping
_ROUNDING = 1e-14


def proximal_points(
    task: Task, coulomb: CoulombSOCCP, centre: Array, sigma: float
) -> Iterator[Progress]:
    cone, systems = coulomb.cone, Linearisation(coulomb, newton_system)

    def residual(problem: CoulombSOCCP, x: Array) -> float:
        """Unlike the path's own, it does not depend on the balance."""
        return cone.largest_residual(x, problem.F(x))

    now, record, waited = residual(coulomb, centre), np.inf, 0
    while now > _ROUNDING and waited < _PATIENCE:
        record, waited = (now, 0) if now < 0.5 * record else (record, waited)
        systems.soccp = regular = coulomb.regularised(sigma, centre)
        factor, count = 4.0, 0
        for x, _, is_correction in islice(follow(task, regular, systems, centre, _INNER), 1, None):
            yield Progress(x, true := residual(coulomb, x), is_correction)
            count += not is_correction
            if residual(regular, x) < _ACCURACY * now:
                centre, now, factor = x, true, 0.2 if count < 4 else 0.5 if count < 10 else 1.0
                break
            if count >= _INNER_STEPS:
                break
        sigma, waited = max(factor * sigma, 1e-12), waited + max(count, 1)
