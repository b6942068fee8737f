"""A cheap start for a dense cone program: Douglas-Rachford splitting in single precision.

One factorisation, of AA', serves every iteration, where each Newton step would need its own.
"""

from collections.abc import Iterator

import numpy as np

from socbench.cones import Cone
from socbench.linalg.single import RoughProjector, affine_least_squares
from socbench.problems import AffineSOCCP
from socbench.solvers.path.follow import Progress
from socbench.types import Array

_MEMORY = 10
_ROUND = 10  # steps that count as one iteration
_GOAL = 3e-5  # near the limit of single precision


def split(program: AffineSOCCP) -> Iterator[Progress]:
    """For w = x - s: x = proj(w), and the fixed points of w -> w + proj_{Ax=b}(2x - w - c) - x."""
    n = program.M.split
    cone: Cone = program.cone.divide(n)[0]
    c, projector = program.q[:n], RoughProjector(program.M.A, -program.q[n:])
    w, record, accelerated = np.zeros(n), np.inf, _Anderson(n)
    while True:
        for _ in range(_ROUND):
            x = cone.project(w)
            feasible, y = projector(2.0 * x - w - c)
            change = feasible - x
            w = accelerated(w + change, change)
        residual = float(np.abs(change).max())
        if not residual < record:
            return
        yield Progress(np.concatenate([feasible, y]), residual)
        if residual < _GOAL or residual > 0.6 * record:
            return
        record = residual


class _Anderson:
    """Combines the last few images so that their residuals cancel as far as they can."""

    def __init__(self, n: int) -> None:
        self.images, self.residuals = np.zeros((_MEMORY, n)), np.zeros((_MEMORY, n))
        self.gram, self.count = np.zeros((_MEMORY, _MEMORY)), 0

    def __call__(self, image: Array, residual: Array) -> Array:
        at, self.count = self.count % _MEMORY, self.count + 1
        self.images[at], self.residuals[at] = image, residual
        self.gram[at] = self.gram[:, at] = self.residuals @ residual
        used = min(self.count, _MEMORY)
        return affine_least_squares(self.gram[:used, :used]) @ self.images[:used]
