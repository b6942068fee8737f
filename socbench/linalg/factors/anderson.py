"""Anderson acceleration of a fixed-point iteration."""

import math

import numpy as np

from socbench.errors import Stalled
from socbench.jit import kernel
from socbench.linalg.factors.small import lu_in_place, solve_in_place
from socbench.types import Array


class Anderson:
    """Combines the last few images so that their residuals cancel as far as they can."""

    def __init__(self, n: int, memory: int) -> None:
        self.images, self.residuals = np.empty((memory, n)), np.empty((memory, n))
        self.gram, self.count = np.empty((memory, memory)), 0

    def __call__(self, image: Array, residual: Array) -> Array:
        self.count += 1
        weights = _weights(self.images, self.residuals, self.gram, self.count, image, residual)
        if not math.isfinite(weights[0]):
            raise Stalled("the residuals are zero or not finite")
        return weights.dot(self.images[: weights.size])


@kernel("mat mat mat int vec vec")
def _weights(
    images: Array, residuals: Array, gram: Array, count: int, image: Array, residual: Array
) -> Array:
    """Stores the new pair. The weights add up to 1."""
    at, used = (count - 1) % len(gram), min(count, len(gram))
    regular, weights, trace, total = np.empty((used, used)), np.empty(used), 0.0, 0.0
    for j in range(image.size):
        images[at, j], residuals[at, j] = image[j], residual[j]
    for i in range(used):
        dot = 0.0
        for j in range(residual.size):
            dot += residuals[i, j] * residual[j]
        gram[at, i] = gram[i, at] = dot
        trace, weights[i] = trace + gram[i, i], 1.0
    for i in range(used):
        for j in range(used):
            regular[i, j] = gram[i, j] + 1e-10 * trace * (i == j)
    solve_in_place(regular, lu_in_place(regular), weights)
    for weight in weights:
        total += weight
    for i in range(used):
        weights[i] /= total
    return weights
