"""The squared (Chen-Harker-Kanzow-Smale) smoothing of the projection."""

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.spectral import Operator
from socbench.jit import kernel, unrolled
from socbench.types import Array, Indices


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


@kernel("vec real idx")
def split(values: Array, mu: float, free: Indices) -> tuple[Array, Array]:
    """p(t) and p(-t). Their product is mu^2, which gives the smaller without cancellation."""
    plus, minus = np.empty(values.size), np.empty(values.size)
    split_into(values, mu, free, plus, minus)
    return plus, minus


@unrolled
def plus_and_minus(t: float, mu: float) -> tuple[float, float]:
    root = np.sqrt(t * t + 4.0 * mu * mu)
    if not 1e-140 < root < 1e140:
        root = np.hypot(t, 2.0 * mu)
    large = 0.5 * (abs(t) + root)
    small = mu / large * mu if large != 0.0 else 0.0
    return (large, small) if t > 0.0 else (small, large)


@unrolled
def split_into(values: Array, mu: float, free: Indices, plus: Array, minus: Array) -> None:
    for i in range(values.size):
        plus[i], minus[i] = plus_and_minus(values[i], mu)
    for i in free:
        plus[i], minus[i] = values[i], 0.0


@kernel("vec vec idx idx idx")
def slopes(
    plus: Array, minus: Array, free: Indices, first: Indices, second: Indices
) -> tuple[Array, Array]:
    """(p(a) - p(b)) / (a - b) = (p(a) + p(b)) / (p(a) + p(b) + p(-a) + p(-b))."""
    slope, rest = np.empty(first.size), np.empty(first.size)
    for k in range(first.size):
        up, down = plus[first[k]] + plus[second[k]], minus[first[k]] + minus[second[k]]
        slope[k], rest[k] = (up / (up + down), down / (up + down)) if up + down else (0.5, 0.5)
    count = free.size // 2
    for k in range(count):  # p is the identity there; a block's three weights are evenly apart
        for at in (free[k], free[count + k], 2 * free[count + k] - free[k]):
            slope[at], rest[at] = 1.0, 0.0
    return slope, rest
