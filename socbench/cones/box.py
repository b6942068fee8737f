"""A box in place of a cone. Newton's method needs only its smoothed projection and its slope."""

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.smoothing import plus_and_minus
from socbench.jit import kernel
from socbench.types import Array

_FAR = 1e100  # stands for a missing bound


class Box(Cone):
    """To the linear algebra it is a product of half-lines, on which every operator is diagonal."""

    def __init__(self, lower: Array, upper: Array) -> None:
        super().__init__(np.ones(lower.size, np.int64))
        self.lower, self.upper = np.maximum(lower, -_FAR), np.minimum(upper, _FAR)
        self.frame = self.spectrum(np.zeros(self.n))

    def project(self, x: Array) -> Array:
        return np.clip(x, self.lower, self.upper)

    def largest_residual(self, x: Array, y: Array, unit: float = 1.0) -> float:
        residual = np.clip(y, (x - self.upper) / unit, (x - self.lower) / unit)
        return float(np.abs(residual).max())

    def smoothed(self, x: Array, y: Array, unit: float, mu: float) -> tuple[Array, Array, Array]:
        """u - P(w) for u = x / unit and w = u - y; and P'(w) and 1 - P'(w), without cancellation.

        P(w) = l + p(w - l) - p(w - u) = w + p(l - w) - p(w - u), with the smoothed plus function p.
        """
        return _smoothed(x, y, self.lower, self.upper, unit, mu)


@kernel("vec vec vec vec real real")
def _smoothed(
    x: Array, y: Array, lower: Array, upper: Array, unit: float, mu: float
) -> tuple[Array, Array, Array]:
    Phi, slope, rest = np.empty(x.size), np.empty(x.size), np.empty(x.size)
    for i in range(x.size):
        under, above = plus_and_minus((lower[i] - x[i]) / unit + y[i], mu)
        over, below = plus_and_minus((x[i] - upper[i]) / unit - y[i], mu)
        low, high = 1.0 / (under + above), 1.0 / (over + below)  # p'(t) = p(t) / (p(t) + p(-t))
        inside = above * low - over * high if under > over else below * high - under * low
        Phi[i], slope[i], rest[i] = y[i] - under + over, max(inside, 0.0), under * low + over * high
    return Phi, slope, rest
