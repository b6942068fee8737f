"""The smoothing path of a scaled problem, and how its parameters move.

The path is u o (F(x) + rho u) = mu^2 e, with u = x / balance and rho a multiple of mu^2. The
term in rho makes the path exist when no point is strictly feasible. The balance keeps u
comparable with F; without a solution it grows without bound, and x turns into a certificate.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from socbench.cones import Cone, Operator, Spectrum, kernels, smoothing
from socbench.jit import kernel
from socbench.types import Array, Indices

_RHO = 1e-3  # rho / mu^2: small, so that it hardly bends the path of a regular problem
_LARGEST_U = 100.0  # the balance keeps u below this, or the smoothing would not be felt
_LARGEST_RATIO = 100.0  # it follows |x| / |F| only so far, since F may vanish at the solution
_EARLY = 1e-3  # and, for that reason, only while mu is above this
_GROWTH = 5.0  # of the balance per step at most; a jump would undo the step's progress
_SHORT_STEP = 0.3  # below it, mu has fallen too fast for Newton's method
_LEAST_MU = 1e-17  # rounding


@dataclass(frozen=True)
class Strategy:
    mu: float = 0.1  # the largest smoothing parameter
    boldness: float = 10.0  # mu follows the natural residual's largest entry divided by this
    balance: float = 2.0
    memory: int = 5  # of the nonmonotone search; a monotone one creeps along curved boundaries
    patience: int = 15  # iterations without halving the residual before giving up


class Equation(NamedTuple):
    """Phi = G - p(G - u) at one point, for G = F + rho u and the smoothed projection p."""

    Phi: Array
    merit: float  # |Phi|^2
    values: Array  # the spectrum of w = u - G
    axis: Array
    plus: Array  # p(w) and p(-w) on those values
    minus: Array
    bases: list[Array] = []  # noqa: RUF012


class Path:
    def __init__(self, cone: Cone, strategy: Strategy) -> None:
        self.cone, self.strategy = cone, strategy
        self.mu, self.boldness, self.balance = strategy.mu, strategy.boldness, strategy.balance

    def advance(self, x: Array, F: Array, step: float | None) -> float:
        """Adapts to a point reached by `step` (None at a cold start); returns its residual."""
        largest, ratio = _sizes(x, F)
        wanted = largest / _LARGEST_U
        if step and self.mu > _EARLY:
            wanted = max(wanted, min(ratio, _LARGEST_RATIO))
        self.balance = max(self.balance, min(wanted, _GROWTH * self.balance))
        residual = self.residual(x, F)
        if step is None:
            pass
        elif step < _SHORT_STEP:
            self.boldness = max(0.5 * self.boldness, 1.0)
            self.mu = max(self.mu, min(residual / self.boldness, 3.0 * self.mu, self.strategy.mu))
        else:
            if step == 1.0:
                self.boldness = min(1.5 * self.boldness, self.strategy.boldness)
            self.mu = min(self.mu, max(residual / self.boldness, _LEAST_MU))
        return residual

    def residual(self, x: Array, F: Array) -> float:
        return self.cone.largest_residual(x, F, self.balance)

    def equation(self, x: Array, F: Array) -> Equation:
        cone, rho = self.cone, _RHO * self.mu**2
        if not cone.semidefinite:
            blocks = cone.starts, cone.sizes, cone.free_values
            return Equation(*_equation(x, F, self.balance, rho, self.mu, *blocks))
        G = F + rho / self.balance * x
        spectrum = cone.spectrum(x / self.balance - G)
        plus, minus = smoothing.split(spectrum.values, self.mu, cone.free_values)
        Phi = G - spectrum.compose(minus)
        merit = float(Phi @ Phi)
        return Equation(Phi, merit, spectrum.values, spectrum.axis, plus, minus, spectrum.bases)

    def jacobian(self, at: Equation) -> tuple[Operator, Operator, Operator]:
        """With D = p'(w), Newton's equation is ((I - D + rho D) / balance + D M) d = -Phi.

        Returned: slope, rest and divide, with which it reads (rest + slope M) d = divide Phi.
        """
        cone, frame = self.cone, Spectrum(self.cone, at.values, at.axis, at.bases)
        D, complement = smoothing.slopes(at.plus, at.minus, cone.free_values, *cone.pairs)
        slope, rest, divide = _normalised(D, complement, _RHO * self.mu**2, self.balance)
        return Operator(frame, slope), Operator(frame, rest), Operator(frame, divide)


@kernel("vec vec")
def _sizes(x: Array, F: Array) -> tuple[float, float]:
    """The largest |entry| of x, and |x| / |F|."""
    largest = x_square = F_square = 0.0
    for i in range(x.size):
        largest = max(largest, abs(x[i]))
        x_square, F_square = x_square + x[i] * x[i], F_square + F[i] * F[i]
    return largest, np.sqrt(x_square / F_square)


@kernel("vec vec real real real idx idx idx")
def _equation(
    x: Array,
    F: Array,
    balance: float,
    rho: float,
    mu: float,
    starts: Indices,
    sizes: Indices,
    free: Indices,
) -> tuple[Array, float, Array, Array, Array, Array]:
    w, merit = np.empty(x.size), 0.0
    for i in range(x.size):
        w[i] = (1.0 - rho) / balance * x[i] - F[i]
    values, axis = kernels.decompose(w, starts, sizes, 2 * starts.size)
    plus, minus = smoothing.split(values, mu, free)
    Phi = kernels.compose(minus, axis, starts, sizes)
    for i in range(x.size):
        Phi[i] = F[i] + rho / balance * x[i] - Phi[i]
        merit += Phi[i] * Phi[i]
    return Phi, merit, values, axis, plus, minus


@kernel("vec vec real real")
def _normalised(
    D: Array, complement: Array, rho: float, balance: float
) -> tuple[Array, Array, Array]:
    divide = np.empty(D.size)
    for k in range(D.size):
        added = (complement[k] + rho * D[k]) / balance
        inverse = 1.0 / (added + D[k])
        D[k], complement[k], divide[k] = D[k] * inverse, added * inverse, -inverse
    return D, complement, divide
