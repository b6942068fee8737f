"""The smoothing path of a scaled problem, and how its parameters move.

The path is u o (F(x) + rho u) = mu^2 e, with u = x / balance and rho a multiple of mu^2. The
term in rho makes the path exist when no point is strictly feasible. The balance keeps u
comparable with F; without a solution it grows without bound, and x turns into a certificate.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from socbench.cones import kernels, smoothing
from socbench.jit import kernel, shared
from socbench.types import Array, Indices

COLD = -1.0  # stands for the length of the step that led to a cold start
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


class Path(NamedTuple):
    """The parameters now. They start as the strategy's, which also bound them."""

    mu: float
    boldness: float
    balance: float


class Equation(NamedTuple):
    """Phi = G - p(G - u) at one point, for G = F + rho u and the smoothed projection p."""

    Phi: Array
    merit: float  # |Phi|^2
    frame: Any  # that of w = u - G
    plus: Array  # p(w) and p(-w) on its spectral values
    minus: Array


@shared
def rho_of(path: Path) -> float:
    return _RHO * path.mu * path.mu


@shared
def next_balance(path: Path, x: Array, F: Array, length: float) -> float:
    """At a point reached by a step of that length."""
    largest, ratio = _sizes(x, F)
    wanted = largest / _LARGEST_U
    if length > 0.0 and path.mu > _EARLY:
        wanted = max(wanted, min(ratio, _LARGEST_RATIO))
    return max(path.balance, min(wanted, _GROWTH * path.balance))


@shared
def next_path(path: Path, first: Path, balance: float, residual: float, length: float) -> Path:
    mu, boldness = path.mu, path.boldness
    if length >= _SHORT_STEP:
        boldness = min(1.5 * boldness, first.boldness) if length == 1.0 else boldness
        mu = min(mu, max(residual / boldness, _LEAST_MU))
    elif length != COLD:
        boldness = max(0.5 * boldness, 1.0)
        mu = max(mu, min(residual / boldness, 3.0 * mu, first.mu))
    return Path(mu, boldness, balance)


@kernel("vec vec")
def _sizes(x: Array, F: Array) -> tuple[float, float]:
    """The largest |entry| of x, and |x| / |F|."""
    largest = x_square = F_square = 0.0
    for i in range(x.size):
        largest = max(largest, abs(x[i]))
        x_square, F_square = x_square + x[i] * x[i], F_square + F[i] * F[i]
    return largest, np.sqrt(x_square / F_square)


@kernel("vec vec real real real idx idx idx")
def second_order_equation(
    x: Array,
    F: Array,
    balance: float,
    rho: float,
    mu: float,
    starts: Indices,
    sizes: Indices,
    free: Indices,
) -> tuple[Array, float, Array, Array, Array, Array]:
    """Phi, the merit, the spectral values of w and its axis, plus and minus."""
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
def newton_weights(
    D: Array, complement: Array, rho: float, balance: float
) -> tuple[Array, Array, Array]:
    """With D = p'(w), Newton's equation is ((I - D + rho D) / balance + D M) d = -Phi.

    Returned: slope, rest and divide, with which it reads (rest + slope M) d = divide Phi.
    """
    divide = np.empty(D.size)
    for k in range(D.size):
        added = (complement[k] + rho * D[k]) / balance
        inverse = 1.0 / (added + D[k])
        D[k], complement[k], divide[k] = D[k] * inverse, added * inverse, -inverse
    return D, complement, divide
