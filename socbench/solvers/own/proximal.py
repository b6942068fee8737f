"""Proximal points for Coulomb friction: problems with M + sigma I, each centred at the last one.

Redundant contacts make M singular and the friction term makes F non-monotone; sigma mends both.
It shrinks while Newton's method copes, and grows when it does not. Forces often drift along a
line at a constant residual until a contact lets go, so the centre gets Nesterov's momentum.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from socbench.linalg.choice import newton_system
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own.follow import Progress, follow
from socbench.solvers.own.gauss_seidel import swept
from socbench.solvers.own.path import Strategy
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_INNER = Strategy(mu=1e-3, boldness=30.0, patience=25)  # a centre is near; smooth little
_EASY, _FAIR, _INNER_STEPS = 4, 10, 30  # steps: sigma falls fast, falls, or was too small
_SWEEPS, _NEWTON_STEPS = 200, 7  # to a turn; each costs about as much as the other
_SETBACK = 3.0  # a residual that grows by this factor ends the momentum
_ACCURACY = 0.5  # of an inner solve, against the residual at its centre
_PATIENCE = 800  # Newton steps without halving the residual, before the search counts as looping
_ROUNDING = 1e-14


def residual_of(problem: CoulombSOCCP, x: Array) -> float:
    """Unlike the path's own, it does not depend on the balance."""
    return problem.cone.largest_residual(x, problem.F(x))


def proximal_points(
    task: Task, coulomb: CoulombSOCCP, centre: Array, sigma: float
) -> Iterator[Progress]:
    systems = Linearisation(coulomb, newton_system)
    point, now, record, waited, streak = centre, residual_of(coulomb, centre), np.inf, 0, 0
    count = 0  # Newton steps of the latest inner solve
    while now > _ROUNDING and waited < _PATIENCE:
        record, waited = (now, 0) if now < 0.5 * record else (record, waited)
        systems.soccp = regular = coulomb.regularised(sigma, centre)
        steps = _inner_steps(task, regular, systems, centre, sigma, is_hard=count >= _EASY)
        is_solved, count = False, 0
        for x, _, is_correction in steps:
            yield Progress(x, true := residual_of(coulomb, x), is_correction)
            count += not is_correction
            if (is_solved := residual_of(regular, x) < _ACCURACY * now) or count >= _INNER_STEPS:
                break
        if is_solved:
            is_onward = (x - centre) @ (x - point) > 0.0 and true < _SETBACK * now
            streak = streak + 1 if is_onward else 0
            centre, point, now = x + streak / (streak + 2) * (x - point), x, true
            factor = 0.2 if count < _EASY else 0.5 if count < _FAIR else 1.0
        else:
            centre, streak, factor = point, 0, 4.0
        sigma, waited = max(factor * sigma, 1e-12), waited + max(count, 1)


def _inner_steps(
    task: Task, regular: CoulombSOCCP, systems: Linearisation, x: Array, sigma: float, is_hard: bool
) -> Iterator[Progress]:
    """Sweeps and Newton steps in turn: sweeps settle which contacts slide, where steps cycle."""
    # x moves by about residual / sigma, and the smoothing must be felt over that distance.
    strategy = replace(_INNER, balance=max(_INNER.balance, sigma**-0.5))
    if regular.convex.split is not None:  # the global form has no sweeps
        yield from islice(follow(task, regular, systems, x, strategy), 1, None)
        return
    while True:
        x = swept(regular.convex, x, _SWEEPS) if is_hard else x
        for step in islice(follow(task, regular, systems, x, strategy), 1, 1 + _NEWTON_STEPS):
            yield step
        x, is_hard = step.x, True
