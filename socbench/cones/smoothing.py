"""The squared (Chen-Harker-Kanzow-Smale) smoothing of the projection."""

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.plus import slopes, split
from socbench.cones.spectral import Operator
from socbench.types import Array


class SmoothedProjection:
    """p(w) = (w + sqrt(w^2 + 4 mu^2 e)) / 2, and w itself on free variables.

    x = p(x - y) says that x and y lie in the cone with x o y = mu^2 e.
    """

    def __init__(self, cone: Cone, w: Array, mu: float) -> None:
        self.cone, self.mu = cone, mu
        self.spectrum = cone.spectrum(w)
        self._plus, self._minus = split(self.spectrum.values, mu, cone.free_values)

    def residual(self, y: Array) -> Array:
        """Phi = x - p(x - y) = y - p(y - x), for w = x - y. The second form is exact where free."""
        return y - self.spectrum.compose(self._minus)

    def both(self) -> tuple[Array, Array]:
        """p(w) and p(-w), whose difference is w."""
        return self.spectrum.compose(self._plus), self.spectrum.compose(self._minus)

    def slopes(self) -> tuple[Operator, Operator]:
        """D = p'(w) and I - D, each without cancellation. dPhi = (I - D) dx + D dy."""
        slope, rest = slopes(self._plus, self._minus, self.cone.free_values, *self.cone.pairs)
        return Operator(self.spectrum, slope), Operator(self.spectrum, rest)

    def mu_derivative(self) -> Array:
        """dp/dmu = -dPhi/dmu."""
        root = self._plus + self._minus
        root[self.cone.free_values] = np.inf
        return self.spectrum.compose(2.0 * self.mu / np.maximum(root, 1e-300))
