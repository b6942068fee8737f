"""Smoothings of the minus function [t]_- = max(0, -t): Sun and Hao (2024), (3.6)-(3.11).

Each is mu * g(t / mu), with g written so that it does not cancel for large |t| / mu.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from socbench.types import Array


@dataclass(frozen=True)
class MinusFunction:
    g: Callable[[Array], Array]
    g_slope: Callable[[Array], Array]

    def value(self, mu: float, t: Array) -> Array:
        return mu * self.g(t / mu)

    def slope(self, mu: float, t: Array) -> Array:
        return self.g_slope(t / mu)


def _ramp(s: Array) -> Array:
    return np.maximum(-s, 0.0)


def _huber(s: Array) -> Array:
    return 0.5 * np.clip(s, -1.0, 0.0) ** 2 + _ramp(s + 1.0)


def _hyperbola(s: Array, width: float) -> Array:
    """(sqrt(s^2 + width^2) - s) / 2"""
    return _ramp(s) + 0.5 * width**2 / (np.hypot(s, width) + np.abs(s))


def _hyperbola_slope(s: Array, width: float) -> Array:
    return -_hyperbola(s, width) / np.hypot(s, width)


def _logarithmic(s: Array) -> Array:
    inner = np.clip(s, -1.0, 1.0)
    curve = 0.5 * (np.log1p(inner**2) + 1.0 - np.log(2.0) - inner)
    return np.where(np.abs(s) < 1.0, curve, _ramp(s))


def _logarithmic_slope(s: Array) -> Array:
    inner = np.clip(s, -1.0, 1.0)
    return inner / (1.0 + inner**2) - 0.5


MINUS_FUNCTIONS = {
    "phi1": MinusFunction(lambda s: np.logaddexp(0.0, -s), lambda s: -expit(-s)),
    "phi2": MinusFunction(lambda s: _huber(s - 0.5), lambda s: np.clip(s - 0.5, -1.0, 0.0)),
    "phi3": MinusFunction(lambda s: _hyperbola(s, 2.0), lambda s: _hyperbola_slope(s, 2.0)),
    "phi4": MinusFunction(_huber, lambda s: np.clip(s, -1.0, 0.0)),
    "phi5": MinusFunction(_logarithmic, _logarithmic_slope),
    "phi6": MinusFunction(lambda s: _hyperbola(s, 1.0) - 0.5, lambda s: _hyperbola_slope(s, 1.0)),
    "unsmoothed": MinusFunction(_ramp, lambda s: np.where(s < 0.0, -1.0, 0.0)),
}


class _NaivePhi6(MinusFunction):
    def value(self, mu: float, t: Array) -> Array:
        return 0.5 * np.sqrt(mu * mu + t * t) - 0.5 * mu - 0.5 * t


NAIVE_PHI6 = _NaivePhi6(MINUS_FUNCTIONS["phi6"].g, MINUS_FUNCTIONS["phi6"].g_slope)  # as printed
