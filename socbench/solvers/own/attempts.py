"""The order in which `path_newton` tries things: starts, scalings and restarts.

It asks for the next attempt only when the last has ended without a solution.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from socbench.errors import Stalled
from socbench.linalg.choice import fastest_system
from socbench.linalg.factor import is_positive_semidefinite
from socbench.linalg.general import is_reducible
from socbench.linalg.implicit import Implicit
from socbench.linalg.matrices import Saddle, entries
from socbench.problems import SOCCP, AffineSOCCP, ContactProblem
from socbench.problems.coulomb import CoulombSOCCP
from socbench.problems.sampling import interior_point
from socbench.solvers.own.best import Best
from socbench.solvers.own.fixed_point import convex_problems
from socbench.solvers.own.follow import Progress, follow
from socbench.solvers.own.gauss_seidel import sweeps
from socbench.solvers.own.homotopy import track
from socbench.solvers.own.path import Strategy
from socbench.solvers.own.proximal import proximal_points, residual_of
from socbench.solvers.own.scaling import Scaled, by_data, by_point, rescale
from socbench.solvers.own.splitting import split
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

WARM = Strategy(patience=6)
RESTARTS = (
    Strategy(),
    Strategy(boldness=3.0, balance=10.0, patience=20),
    Strategy(mu=1.0, boldness=2.0, memory=0, patience=25),
    Strategy(boldness=4.0, balance=300.0, memory=10, patience=25),
    Strategy(boldness=4.0, balance=0.1, memory=10, patience=25),
)
# Redundant contacts trade places for as long as a long memory lets the residual rise.
_CONTACT_RESTARTS = (Strategy(memory=2), *RESTARTS[1:])
_SIGMAS = (0.01, 0.1, 1.0, 0.001, 0.3)  # the first proximal weight of each restart
_FIXED_POINT_ROUNDS = (200, 400, 600, 800)  # Newton steps; a convex solve takes two or three
_ROUGHLY = 1e-6  # from this residual, a point tells the units better than the data do
_CHEAP = 200  # unknowns, up to which any point is worth that try
_SPLIT_FROM = 150  # rows of a dense program; below, its Newton steps are as cheap
_HOMOTOPY_UP_TO = 2000  # unknowns; it takes some hundred factorisations
_SWEEPS = 1000  # Gauss-Seidel sweeps cost about as much as a Newton run,
_SMALL_RUN = 3e5  # or on a small problem, as many as visit this many entries


class Attempt(NamedTuple):
    soccp: SOCCP
    unit: Array  # the task's z is unit * x
    steps: Iterator[Progress]


def attempts(task: Task, restarts: int, latest: Callable[[], Progress]) -> Iterator[Attempt]:
    """`latest` gives the best point of the attempt that has just ended."""
    plan = _Plan(task, latest)
    if isinstance(task.soccp, CoulombSOCCP):
        return plan.for_friction(task.soccp, restarts)
    return plan.for_others(restarts)


def search(task: Task, soccp: SOCCP, start: Array | None, restarts: int) -> Iterator[Progress]:
    """The iterates of all attempts in turn, for a caller with a stopping rule of its own."""
    inner = task.on(soccp, start)
    best = Best(inner)
    for attempt in attempts(inner, restarts, lambda: best.latest):
        best.begin_attempt()
        with suppress(Stalled):
            for step in attempt.steps:
                best.offer(z := attempt.unit * step.x, step.residual)
                yield step._replace(x=z)


class _Plan:
    def __init__(self, task: Task, latest: Callable[[], Progress]) -> None:
        self.task, self.soccp, self.latest = task, task.soccp, latest
        self.is_contact = isinstance(task.problem, ContactProblem)

    def for_others(self, restarts: int) -> Iterator[Attempt]:
        start, plain = self.task.start, self.plain
        if start is None and (program := _large_dense_program(plain.soccp)):
            yield Attempt(program, plain.unit, split(program))
            start = self.latest().x
        if start is not None:
            yield self.newton(plain, start, WARM)
            yield from self.refinements()
            restarts -= 1
        strategies = _CONTACT_RESTARTS if self.is_contact else RESTARTS
        for number, strategy in enumerate(strategies[: restarts + 1]):
            for scaled in self.scalings(timid=number % 2 == 0):
                yield self.newton(scaled, self.origin, strategy)
                yield from self.refinements()
            if self.suits_homotopy:
                yield from self.homotopy(number)

    def for_friction(self, coulomb: CoulombSOCCP, restarts: int) -> Iterator[Attempt]:
        start, is_local = self.task.start, coulomb.convex.split is None
        if is_local:
            yield self.gauss_seidel(coulomb, np.zeros(coulomb.n) if start is None else start)
            start = self.latest().x
        if start is not None:
            yield self.newton(self.plain, start, WARM)
        for number, strategy in enumerate(RESTARTS[: restarts + 1]):
            if start is None or number == 3:
                yield self.newton(self.plain, self.origin, strategy)
            scaled = self.plain.soccp
            assert isinstance(scaled, CoulombSOCCP)
            centre = self.plain.point(self.latest().x)
            # The fixed point starts afresh, and may end worse than the first proximal points did.
            if number == 1 and start is not None:
                centre = min(centre, self.plain.point(start), key=partial(residual_of, scaled))
            steps = proximal_points(self.task, scaled, centre, _SIGMAS[number])
            yield Attempt(scaled, self.plain.unit, _then_projected(scaled, steps))
            start = self.latest().x
            yield from self.refinements()
            if not number:
                yield from self.fixed_point(scaled)
            elif is_local:
                yield self.gauss_seidel(coulomb, self.latest().x)

    @cached_property
    def plain(self) -> Scaled:
        return rescale(self.soccp, self.task.start)

    @cached_property
    def systems(self) -> Linearisation:
        return Linearisation(self.plain.soccp, fastest_system)

    @cached_property
    def origin(self) -> Array:
        """Zero, unless F is not defined there."""
        soccp, zero = self.soccp, np.zeros(self.soccp.n)
        if isinstance(soccp, AffineSOCCP | CoulombSOCCP) or np.isfinite(soccp.probe(zero)).all():
            return zero
        return (
            soccp.cone.identity() * self.plain.unit if self.task.start is None else self.task.start
        )

    @cached_property
    def suits_homotopy(self) -> bool:
        """A monotone problem has no false minimum to lead past, so there it must be cheap."""
        n, M = self.soccp.n, self.soccp.M if isinstance(self.soccp, AffineSOCCP) else None
        if n > _HOMOTOPY_UP_TO or isinstance(M, Saddle | Implicit):
            return False
        return M is None or n <= _CHEAP or not is_positive_semidefinite(M + M.T)

    def scalings(self, timid: bool) -> Iterator[Scaled]:
        """The cheap one and, if it differs, the careful one; that comes first on wild data.

        Contacts share their units, so a small datum there is only a contact at rest.
        """
        is_wild = not self.is_contact and self.plain.is_wild
        if not is_wild:
            yield self.plain
        if not (careful := by_data(self.soccp, self.origin, timid)).resembles(self.plain):
            yield careful
        if is_wild:
            yield self.plain

    def newton(self, scaled: Scaled, z: Array, strategy: Strategy) -> Attempt:
        systems = (
            self.systems if scaled is self.plain else Linearisation(scaled.soccp, fastest_system)
        )
        steps = follow(self.task, scaled.soccp, systems, scaled.point(z), strategy)
        return Attempt(scaled.soccp, scaled.unit, _then_projected(scaled.soccp, steps))

    def refinements(self) -> Iterator[Attempt]:
        """From the last point, in the units that the checker would take there."""
        for _ in range(2):
            z, residual, _ = self.latest()
            if residual < _ROUGHLY or (self.soccp.n <= _CHEAP and residual < np.inf):
                yield self.newton(by_point(self.soccp, z), z, WARM)

    def homotopy(self, number: int) -> Iterator[Attempt]:
        """Each number has another anchor; the first is the start point, if there is one."""
        scaled, cone, start = self.plain, self.soccp.cone, self.task.start
        anchor = interior_point(np.random.default_rng(number), cone)
        if start is not None and not number:
            anchor = cone.project(scaled.point(start)) + 0.01 * anchor
        yield Attempt(scaled.soccp, scaled.unit, track(self.task, scaled.soccp, anchor))
        yield from self.refinements()

    def fixed_point(self, scaled: CoulombSOCCP) -> Iterator[Attempt]:
        """Newton's method finishes it, once it has found which contacts slide."""
        steps, record = convex_problems(self.task, scaled), np.inf
        for length in _FIXED_POINT_ROUNDS:
            yield Attempt(scaled, self.plain.unit, islice(steps, length))
            z, residual, _ = self.latest()
            yield self.newton(self.plain, z, WARM)
            if not residual < 0.5 * record:
                return
            record = residual

    def gauss_seidel(self, coulomb: CoulombSOCCP, z: Array) -> Attempt:
        budget = max(_SWEEPS, int(_SMALL_RUN / (entries(coulomb.convex.M).size + 20)))
        steps = sweeps(coulomb.convex, z, 0.1 * self.task.tol, budget)
        return Attempt(coulomb, np.ones(coulomb.n), steps)


def _then_projected(soccp: SOCCP, steps: Iterator[Progress]) -> Iterator[Progress]:
    """Ends with exact zeros in place of noise, which a huge unit or cost would magnify."""
    last = None
    for last in steps:
        yield last
    if last is not None and last.residual < _ROUGHLY:
        yield Progress(soccp.cone.project(last.x - soccp.F(last.x)), 0.0, is_correction=True)


def _large_dense_program(soccp: SOCCP) -> AffineSOCCP | None:
    if isinstance(soccp, AffineSOCCP) and is_reducible(soccp.M, soccp.cone):
        return soccp if soccp.M.A.shape[0] >= _SPLIT_FROM else None
    return None
