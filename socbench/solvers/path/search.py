"""The order in which `path_newton` tries things: a start point, restarts, proximal points."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple, TypeGuard

import numpy as np
import scipy.sparse as sp

from socbench.linalg.choice import fastest_system
from socbench.linalg.general import is_reducible
from socbench.problems import SOCCP, AffineSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.path.follow import Progress, Strategy, follow
from socbench.solvers.path.scaling import Scaled, by_data, by_point, rescale
from socbench.solvers.path.splitting import split
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_ROUGHLY = 1e-6  # from this residual, a point tells the units better than the data do
_CHEAP = 200  # unknowns, up to which any point is worth a try
WARM = Strategy(patience=6)
RESTARTS = (
    Strategy(),
    Strategy(boldness=3.0, balance=10.0, patience=20),
    Strategy(mu=1.0, boldness=2.0, memory=0, patience=25),
    Strategy(boldness=4.0, balance=300.0, memory=10, patience=25),
    Strategy(boldness=4.0, balance=0.1, memory=10, patience=25),
)


class Attempt(NamedTuple):
    scaled: Scaled
    steps: Iterator[Progress]


def attempts(task: Task, restarts: int, latest: Callable[[], Progress]) -> Iterator[Attempt]:
    """`latest` gives the best point of the attempt that has just ended."""
    soccp, start = task.soccp, task.start
    plain = rescale(soccp, start)
    systems = Linearisation(plain.soccp, fastest_system)
    if start is None and _is_large_dense_program(plain.soccp):
        yield Attempt(plain, split(plain.soccp))
        start = latest().x
    if start is not None:
        yield Attempt(plain, follow(task, plain.soccp, systems, plain.point(start), WARM))
        restarts -= 1
    origin = np.zeros(soccp.n)
    if not isinstance(soccp, AffineSOCCP | CoulombSOCCP) and not _is_regular(soccp, origin):
        origin = soccp.cone.identity() * plain.unit if start is None else start

    def afresh(scaled: Scaled, z: Array, strategy: Strategy) -> Attempt:
        own = systems if scaled is plain else Linearisation(scaled.soccp, fastest_system)
        steps = follow(task, scaled.soccp, own, scaled.point(z), strategy)
        return Attempt(scaled, _then_projected(scaled.soccp, steps))

    def refined() -> Iterator[Attempt]:
        for _ in range(2):
            z, residual, _ = latest()
            if residual < _ROUGHLY or soccp.n <= _CHEAP:
                yield afresh(by_point(soccp, z), z, WARM)

    if restarts < 0:
        yield from refined()
    for attempt, strategy in enumerate(RESTARTS[: restarts + 1]):
        if attempt >= 2 and isinstance(plain.soccp, CoulombSOCCP):
            steps = _proximal_points(task, plain.soccp, strategy)
            yield Attempt(plain, _then_projected(plain.soccp, steps))
            yield from refined()
            continue
        for is_plain in (False, True) if plain.is_wild else (True, False):
            scaled = plain if is_plain else by_data(soccp, origin, timid=attempt % 2 == 0)
            if is_plain or not scaled.resembles(plain):
                yield afresh(scaled, origin, strategy)
                yield from refined()


def _then_projected(soccp: SOCCP, steps: Iterator[Progress]) -> Iterator[Progress]:
    """Ends with exact zeros in place of noise, which a huge unit or cost would magnify."""
    last = None
    for last in steps:
        yield last
    if last is not None and last.residual < 1e-6:
        yield Progress(soccp.cone.project(last.x - soccp.F(last.x)), 0.0, is_correction=True)


def _is_large_dense_program(soccp: SOCCP) -> TypeGuard[AffineSOCCP]:
    if not isinstance(soccp, AffineSOCCP) or not is_reducible(soccp.M, soccp.cone):
        return False
    return soccp.M.A.shape[0] >= 150


def _is_regular(soccp: SOCCP, x: Array) -> bool:
    try:
        return bool(np.isfinite(soccp.F(x)).all())
    except ArithmeticError:
        return False


def _proximal_points(task: Task, coulomb: CoulombSOCCP, strategy: Strategy) -> Iterator[Progress]:
    """Solves a sequence of problems with M + sigma I, each centred at the last one's solution.

    Redundant contacts make M singular and the friction term makes F non-monotone; sigma mends
    both. It shrinks while Newton's method copes, and grows when it does not.
    """
    convex, cone = coulomb.convex, coulomb.cone
    identity = sp.eye_array(cone.n, format="csr")
    centre, sigma, systems = np.zeros(cone.n), 1.0, Linearisation(coulomb, fastest_system)
    inner = Strategy(boldness=strategy.boldness, patience=12)

    def true_residual(x: Array) -> float:
        return float(np.abs(cone.natural_residual(x, coulomb.F(x))).max())

    while sigma < 1e3 and true_residual(centre) > 1e-13:
        M, q = convex.M + sigma * identity, convex.q - sigma * centre
        systems.soccp = regular = CoulombSOCCP(AffineSOCCP.trusted(M, q, cone))
        goal, factor = 0.1 * true_residual(centre), 4.0
        steps = islice(follow(task, regular, systems, centre, inner), 1, 50)
        for count, progress in enumerate(steps):
            yield progress._replace(residual=true_residual(progress.x))
            if progress.residual < goal:
                centre, factor = progress.x, 0.3 if count < 20 else 0.8
                break
        sigma = max(factor * sigma, 1e-12)
