"""A box in place of a cone. Newton's method needs only its smoothed projection and its slope."""

import numpy as np

from socbench.cones import smoothing
from socbench.cones.cone import Cone
from socbench.types import Array

_NO_FREE = np.empty(0, np.int64)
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
        under, above = smoothing.split((self.lower - x) / unit + y, mu, _NO_FREE)
        over, below = smoothing.split((x - self.upper) / unit - y, mu, _NO_FREE)
        low, high = under + above, over + below  # the slope of p at t is p(t) / (p(t) + p(-t))
        slope = np.where(under > over, above / low - over / high, below / high - under / low)
        return y - under + over, np.maximum(slope, 0.0), under / low + over / high
