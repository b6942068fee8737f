"""Anderson acceleration of a fixed-point iteration."""

import math

import numpy as np

from socbench.errors import Stalled
from socbench.linalg.factors.passes import anderson_weights
from socbench.types import Array


class Anderson:
    """Combines the last few images so that their residuals cancel as far as they can."""

    def __init__(self, n: int, memory: int) -> None:
        self.images, self.residuals = np.empty((memory, n)), np.empty((memory, n))
        self.gram, self.count = np.empty((memory, memory)), 0

    def __call__(self, image: Array, residual: Array) -> Array:
        self.count += 1
        weights = anderson_weights(
            self.images, self.residuals, self.gram, self.count, image, residual
        )
        if not math.isfinite(weights[0]):
            raise Stalled("the residuals are zero or not finite")
        return weights.dot(self.images[: weights.size])
