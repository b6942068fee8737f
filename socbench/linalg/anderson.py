"""Anderson acceleration of a fixed-point iteration."""

import numpy as np

from socbench.errors import Stalled
from socbench.jit import kernel
from socbench.types import Array


class Anderson:
    """Combines the last few images so that their residuals cancel as far as they can."""

    def __init__(self, n: int, memory: int) -> None:
        self.images, self.residuals = np.empty((memory, n)), np.empty((memory, n))
        self.gram, self.count = np.empty((memory, memory)), 0

    def __call__(self, image: Array, residual: Array) -> Array:
        self.count += 1
        try:
            return _combine(self.images, self.residuals, self.gram, self.count, image, residual)
        except np.linalg.LinAlgError:
            raise Stalled("the residuals are zero or not finite") from None


@kernel("mat mat mat int vec vec")
def _combine(
    images: Array, residuals: Array, gram: Array, count: int, image: Array, residual: Array
) -> Array:
    at, used = (count - 1) % len(gram), min(count, len(gram))
    for j in range(image.size):
        images[at, j], residuals[at, j] = image[j], residual[j]
    gram[at, :used] = gram[:used, at] = residuals[:used] @ residual
    regular = gram[:used, :used] + 1e-10 * np.trace(gram[:used, :used]) * np.eye(used)
    weights = np.linalg.solve(regular, np.ones(used))
    return (weights / weights.sum()) @ images[:used]
