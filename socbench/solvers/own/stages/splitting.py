"""Douglas-Rachford splitting for a dense cone program, for as long as it converges fast.

One factorisation, of AA', serves every iteration, where each Newton step would need its own.
"""

from collections.abc import Iterator

import numpy as np

from socbench.cones import Cone
from socbench.linalg.factors.anderson import Anderson
from socbench.linalg.factors.mixed import MixedProjector
from socbench.linalg.systems.schur import is_reducible
from socbench.problems import AffineSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress


def stage(search: Search) -> Iterator[Attempt]:
    program = search.plain.soccp
    assert isinstance(program, AffineSOCCP)
    is_large = program.n - program.M.split >= settings.SPLIT_FROM
    if search.task.start is None and is_large and is_reducible(program.M, program.cone):
        yield Attempt(program, search.plain.unit, split(program))


def split(program: AffineSOCCP) -> Iterator[Progress]:
    """For w = x - s: x = proj(w), and the fixed points of w -> w + proj_{Ax=b}(2x - w - c) - x."""
    n = program.M.split
    cone: Cone = program.cone.divide(n)[0]
    c, projector = program.q[:n], MixedProjector(program.M.A, -program.q[n:])
    w, record, accelerated = np.zeros(n), np.inf, Anderson(n, settings.ANDERSON_MEMORY)
    anchored = np.inf
    while True:
        for _ in range(settings.SPLITTING_ROUND):
            x = cone.outside(-w, dual=True)[0]  # proj(w), in one pass
            reflected = 2.0 * x - w - c
            feasible = projector.point(reflected)
            change = feasible - x
            w = accelerated(w + change, change)
        residual = float(np.abs(change).max())
        if not residual < record:
            return
        y = projector.multipliers(reflected)
        yield Progress(np.concatenate([feasible, y]), settings.ERROR_PER_STEP * residual)
        if residual > (0.25 if residual < settings.NEWTON_FINISHES else 0.6) * record:
            return
        record = residual
        if residual < settings.NEW_ANCHOR * anchored:
            projector.anchor(reflected, y)
            anchored = residual
