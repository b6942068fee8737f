"""Douglas-Rachford splitting for a dense cone program, for as long as it converges fast.

One factorisation, of AA', serves every iteration, where each Newton step would need its own.
"""

from collections.abc import Iterator

import numpy as np

from socbench.cones import Cone
from socbench.linalg.anderson import Anderson
from socbench.linalg.mixed import MixedProjector
from socbench.problems import AffineSOCCP
from socbench.solvers.own.follow import Progress

_MEMORY = 10
_ROUND = 10  # steps that count as one iteration
_NEAR = 1e-4  # from here one or two Newton steps finish, so only fast rounds are worth it


def split(program: AffineSOCCP) -> Iterator[Progress]:
    """For w = x - s: x = proj(w), and the fixed points of w -> w + proj_{Ax=b}(2x - w - c) - x."""
    n = program.M.split
    cone: Cone = program.cone.divide(n)[0]
    c, projector = program.q[:n], MixedProjector(program.M.A, -program.q[n:])
    w, record, accelerated = np.zeros(n), np.inf, Anderson(n, _MEMORY)
    while True:
        for _ in range(_ROUND):
            x = cone.outside(-w, dual=True)[0]  # proj(w), in one pass
            reflected = 2.0 * x - w - c
            feasible = projector.point(reflected)
            change = feasible - x
            w = accelerated(w + change, change)
        residual = float(np.abs(change).max())
        if not residual < record:
            return
        y = projector.multipliers(reflected)
        yield Progress(np.concatenate([feasible, y]), _ROUND * residual)  # a round's worth of steps
        if residual > (0.25 if residual < _NEAR else 0.6) * record:
            return
        record = residual
        projector.anchor(reflected, y)
