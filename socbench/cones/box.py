"""A box in place of a cone. Newton's method needs only its smoothed projection and its slope."""

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.plus import smoothed_box
from socbench.types import Array


class Box(Cone):
    """To the linear algebra it is a product of half-lines, on which every operator is diagonal."""

    def __init__(self, lower: Array, upper: Array) -> None:
        super().__init__(np.ones(lower.size, np.int64))
        self.lower, self.upper = lower, upper

    def project(self, x: Array) -> Array:
        return np.clip(x, self.lower, self.upper)

    def largest_residual(self, x: Array, y: Array, unit: float = 1.0) -> float:
        residual = np.clip(y, (x - self.upper) / unit, (x - self.lower) / unit)
        return float(np.abs(residual).max())

    def smoothed(self, x: Array, y: Array, unit: float, mu: float) -> tuple[Array, Array, Array]:
        """u - P(w) for u = x / unit and w = u - y; and P'(w) and 1 - P'(w), without cancellation.

        P(w) = l + p(w - l) - p(w - u) = w + p(l - w) - p(w - u), with the smoothed plus function p.
        """
        return smoothed_box(x, y, self.lower, self.upper, unit, mu)
