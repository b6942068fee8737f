"""Anderson acceleration of a fixed-point iteration."""

import numpy as np
from scipy.linalg import lapack

from socbench.errors import Stalled
from socbench.types import Array


class Anderson:
    """Combines the last few images so that their residuals cancel as far as they can."""

    def __init__(self, n: int, memory: int) -> None:
        self.images, self.residuals = np.empty((memory, n)), np.empty((memory, n))
        self.gram, self.count = np.empty((memory, memory)), 0

    def __call__(self, image: Array, residual: Array) -> Array:
        at, self.count = self.count % len(self.gram), self.count + 1
        used = min(self.count, len(self.gram))
        self.images[at], self.residuals[at] = image, residual
        self.gram[at, :used] = self.gram[:used, at] = self.residuals[:used] @ residual
        regular = self.gram[:used, :used].copy()
        regular.flat[:: used + 1] += 1e-10 * regular.trace()
        _, weights, info = lapack.dposv(regular, np.ones(used))
        if info:
            raise Stalled("the residuals are zero or not finite")
        return (weights / weights.sum()) @ self.images[:used]
