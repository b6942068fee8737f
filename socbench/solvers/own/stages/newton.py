"""Newton's method from a start point or from zero, under each scaling."""

from collections.abc import Iterator

import numpy as np

from socbench.linalg.systems.choice import shrinking_system
from socbench.problems import SOCCP, AffineSOCCP, ContactProblem
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress, follow
from socbench.solvers.own.newton.scaling import Scaled, by_data, by_point
from socbench.solvers.own.settings import Strategy
from socbench.solvers.smoothed import Linearisation
from socbench.types import Array


def warm(search: Search) -> Iterator[Attempt]:
    """From the last stage's point, or else from the user's."""
    if (z := search.best.latest.x if search.has_point else search.task.start) is not None:
        yield newton(search, search.plain, z, settings.WARM)
        yield from () if isinstance(search.soccp, CoulombSOCCP) else refinements(search)


def cold(search: Search, number: int, is_second: bool) -> Iterator[Attempt]:
    """The cheap scaling comes first and the robust one second, unless the data have outliers.

    Contacts share their units, so a small right-hand side there is only a contact at rest.
    """
    scaled, strategy, origin = search.plain, settings.RESTARTS[number], _origin(search)
    is_contact = isinstance(search.task.problem, ContactProblem)
    if is_contact and not number:
        strategy = settings.CONVEX_CONTACT
    if is_second != (not is_contact and scaled.has_outlier_data):
        scaled = by_data(search.soccp, origin, cap_at_median=number % 2 == 0)
    if scaled is search.plain or not scaled.resembles(search.plain):
        yield newton(search, scaled, origin, strategy)
        yield from refinements(search)


def cold_friction(search: Search, number: int) -> Iterator[Attempt]:
    if number or not search.has_point:
        yield newton(search, search.plain, _origin(search), settings.RESTARTS[number])


def refinements(search: Search) -> Iterator[Attempt]:
    """From the last point, in scales that follow it."""
    for _ in range(2):
        z, residual, _ = search.best.latest
        if residual < (np.inf if search.soccp.n <= settings.CHEAP else settings.NEAR):
            yield newton(search, by_point(search.soccp, z), z, settings.WARM)


def newton(search: Search, scaled: Scaled, z: Array, strategy: Strategy) -> Attempt:
    systems = Linearisation(scaled.soccp, shrinking_system, scaled.kept)
    steps = follow(search.task, scaled.soccp, systems, scaled.point(z), strategy)
    return Attempt(scaled.soccp, scaled.unit, then_projected(scaled.soccp, steps))


def then_projected(soccp: SOCCP, steps: Iterator[Progress]) -> Iterator[Progress]:
    """Ends with exact zeros in place of noise, which a huge scale or cost would magnify."""
    last = None
    for last in steps:
        yield last
    if last is not None and last.residual < settings.NEAR:
        yield Progress(soccp.cone.project(last.x - soccp.F(last.x)), 0.0, is_correction=True)


def _origin(search: Search) -> Array:
    """Zero, unless F is not defined there."""
    soccp, zero, start = search.soccp, np.zeros(search.soccp.n), search.task.start
    if isinstance(soccp, AffineSOCCP | CoulombSOCCP) or np.isfinite(soccp.probe(zero)).all():
        return zero
    return soccp.cone.identity() * search.plain.unit if start is None else start
