"""Proximal points for Coulomb friction: problems with M + sigma I, each centred at the last one.

Redundant contacts make M singular and the friction term makes F non-monotone; sigma mends both.
It shrinks while Newton's method copes, and grows when it does not. Forces often drift along a
line at a constant residual until a contact lets go, so the centre gets Nesterov's momentum.
"""

from collections.abc import Iterator
from functools import partial
from itertools import islice

import numpy as np

from socbench.linalg.systems.choice import newton_system
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress, follow
from socbench.solvers.own.newton.step import LEAST_RESIDUAL
from socbench.solvers.own.stages.gauss_seidel import swept
from socbench.solvers.own.stages.newton import refinements, then_projected
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array


def stage(search: Search, number: int) -> Iterator[Attempt]:
    plain, scaled = search.plain, search.plain.soccp
    assert isinstance(scaled, CoulombSOCCP)
    centre = plain.point(search.best.latest.x)
    # The fixed point starts afresh, and may end worse than the first of these did.
    if number == 1 and search.best.z is not None:
        centre = min(centre, plain.point(search.best.z), key=partial(residual_of, scaled))
    steps = proximal_points(search.task, scaled, centre, settings.SIGMAS[number])
    yield Attempt(scaled, plain.unit, then_projected(scaled, steps))
    yield from refinements(search)


def residual_of(problem: CoulombSOCCP, x: Array) -> float:
    """Unlike the path's own, it does not depend on the primal scale."""
    return problem.cone.largest_residual(x, problem.F(x))


def proximal_points(
    task: Task, coulomb: CoulombSOCCP, centre: Array, sigma: float
) -> Iterator[Progress]:
    systems = Linearisation(coulomb, newton_system)
    point, now, record, waited, streak = centre, residual_of(coulomb, centre), np.inf, 0, 0
    count = 0  # Newton steps of the latest inner solve
    while now > LEAST_RESIDUAL and waited < settings.PROXIMAL_PATIENCE:
        record, waited = (now, 0) if now < 0.5 * record else (record, waited)
        systems.soccp = regular = coulomb.regularised(sigma, centre)
        steps = _inner_steps(
            task, regular, systems, centre, sigma, is_hard=count >= settings.EASY_STEPS
        )
        is_solved, count = False, 0
        for x, _, is_correction in steps:
            yield Progress(x, true := residual_of(coulomb, x), is_correction)
            count += not is_correction
            if (
                is_solved := residual_of(regular, x) < settings.PROXIMAL_ACCURACY * now
            ) or count >= settings.MOST_STEPS:
                break
        if is_solved:
            is_onward = (x - centre) @ (x - point) > 0.0 and true < settings.SETBACK * now
            streak = streak + 1 if is_onward else 0
            centre, point, now = x + streak / (streak + 2) * (x - point), x, true
            factor = (
                0.2 if count < settings.EASY_STEPS else 0.5 if count < settings.FAIR_STEPS else 1.0
            )
        else:
            centre, streak, factor = point, 0, 4.0
        sigma, waited = max(factor * sigma, 1e-12), waited + max(count, 1)


def _inner_steps(
    task: Task, regular: CoulombSOCCP, systems: Linearisation, x: Array, sigma: float, is_hard: bool
) -> Iterator[Progress]:
    """Sweeps and Newton steps in turn: sweeps settle which contacts slide, where steps cycle."""
    # x moves by about residual / sigma, and the smoothing must be felt over that distance.
    strategy = settings.PROXIMAL._replace(primal_scale=max(2.0, sigma**-0.5))
    if regular.convex.split is not None:  # free variables have no sweeps
        yield from islice(follow(task, regular, systems, x, strategy), 1, None)
        return
    while True:
        x = swept(regular.convex, x, settings.TURN_SWEEPS) if is_hard else x
        for step in islice(follow(task, regular, systems, x, strategy), 1, 1 + settings.TURN_STEPS):
            yield step
        x, is_hard = step.x, True
