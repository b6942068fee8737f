"""The smoothing path of a scaled problem, and how its parameters move.

The path is u o (F(x) + rho u) = mu^2 e, with u = x / scale and rho a multiple of mu^2. The
term in rho makes the path exist when no point is strictly feasible. The primal scale keeps u
comparable with F; without a solution it grows without bound, and x turns into a certificate.
"""

from typing import Any, NamedTuple

import numpy as np

from socbench.cones import kernels, smoothing
from socbench.jit import kernel, shared
from socbench.solvers.own import settings
from socbench.types import Array, Indices

COLD = -1.0  # stands for the length of the step that led to a cold start


class Path(NamedTuple):
    """The parameters now. They start as the strategy's, which also bound them."""

    mu: float
    residual_to_mu: float
    primal_scale: float


class Equation(NamedTuple):
    """Phi = G - p(G - u) at one point, for G = F + rho u and the smoothed projection p."""

    Phi: Array
    merit: float  # |Phi|^2
    frame: Any  # that of w = u - G
    plus: Array  # p(w) and p(-w) on its spectral values
    minus: Array


@shared
def rho_of(path: Path) -> float:
    return settings.RHO * path.mu * path.mu


@shared
def next_scale(path: Path, x: Array, F: Array, length: float) -> float:
    """At a point reached by a step of that length."""
    largest, ratio = _sizes(x, F)
    wanted = largest / settings.LARGEST_U
    if length > 0.0 and path.mu > settings.EARLY_MU:
        wanted = max(wanted, min(ratio, settings.LARGEST_RATIO))
    return max(path.primal_scale, min(wanted, settings.SCALE_GROWTH * path.primal_scale))


@shared
def next_path(path: Path, first: Path, scale: float, residual: float, length: float) -> Path:
    mu, residual_to_mu = path.mu, path.residual_to_mu
    if length >= settings.SHORT_STEP:
        residual_to_mu = (
            min(1.5 * residual_to_mu, first.residual_to_mu) if length == 1.0 else residual_to_mu
        )
        mu = min(mu, max(residual / residual_to_mu, settings.LEAST_MU))
    elif length != COLD:
        residual_to_mu = max(0.5 * residual_to_mu, 1.0)
        mu = max(mu, min(residual / residual_to_mu, 3.0 * mu, first.mu))
    return Path(mu, residual_to_mu, scale)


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
    scale: float,
    rho: float,
    mu: float,
    starts: Indices,
    sizes: Indices,
    free: Indices,
) -> tuple[Array, float, Array, Array, Array, Array]:
    """Phi, the merit, the spectral values of w and its axis, plus and minus."""
    n, rank, merit = x.size, 2 * starts.size, 0.0
    room = np.empty(2 * n + 3 * rank)  # one allocation, since on a small problem each one shows
    Phi, axis, values = room[:n], room[n : 2 * n], room[2 * n : 2 * n + rank]
    plus, minus = room[2 * n + rank : -rank], room[-rank:]
    for i in range(n):
        Phi[i] = (1.0 - rho) / scale * x[i] - F[i]  # w, for now
    kernels.decompose_into(Phi, starts, sizes, values, axis)
    smoothing.split_into(values, mu, free, plus, minus)
    kernels.compose_into(minus, axis, starts, sizes, Phi)
    for i in range(n):
        Phi[i] = F[i] + rho / scale * x[i] - Phi[i]
        merit += Phi[i] * Phi[i]
    return Phi, merit, values, axis, plus, minus


@kernel("vec vec real real")
def newton_weights(
    D: Array, complement: Array, rho: float, scale: float
) -> tuple[Array, Array, Array]:
    """With D = p'(w), Newton's equation is ((I - D + rho D) / scale + D M) d = -Phi.

    Returned: slope, rest and divide, with which it reads (rest + slope M) d = divide Phi.
    """
    divide = np.empty(D.size)
    for k in range(D.size):
        added = (complement[k] + rho * D[k]) / scale
        inverse = 1.0 / (added + D[k])
        D[k], complement[k], divide[k] = D[k] * inverse, added * inverse, -inverse
    return D, complement, divide
