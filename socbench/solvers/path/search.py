"""The order in which `path_newton` tries things: a start point, restarts, proximal points."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeGuard

import numpy as np
import scipy.sparse as sp

from socbench.errors import Stalled
from socbench.linalg.choice import fastest_system
from socbench.linalg.general import is_reducible
from socbench.problems import SOCCP, AffineSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.path.follow import Progress, Strategy, follow
from socbench.solvers.path.splitting import split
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


def search(task: Task, soccp: SOCCP, start: Array | None, restarts: int) -> Iterator[Progress]:
    systems, origin = Linearisation(soccp, fastest_system), np.zeros(soccp.n)
    if start is None and _is_large_dense_program(soccp):
        with suppress(Stalled):
            for progress in split(soccp):
                start = progress.x
                yield progress
    if start is not None:
        yield from follow(task, soccp, systems, start, WARM)
        restarts -= 1
    if not isinstance(soccp, AffineSOCCP | CoulombSOCCP) and not _is_regular(soccp, origin):
        origin = soccp.cone.identity() if start is None else start
    for attempt, strategy in enumerate(RESTARTS[: restarts + 1]):
        if attempt >= 2 and isinstance(soccp, CoulombSOCCP):
            yield from _proximal_points(task, soccp, strategy)
        else:
            yield from follow(task, soccp, systems, origin, strategy)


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

    while sigma < 1e3:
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
