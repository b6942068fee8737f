"""Monotone weighted complementarity, x o s = w with Px + Qs + Ry = a, with a known solution."""

import numpy as np

from socbench.cones import Cone
from socbench.cones.spectral import Spectrum
from socbench.errors import InputError
from socbench.parameters import Count, Natural, Share
from socbench.problems.equation import Equation
from socbench.problems.sampling import equal_blocks
from socbench.types import Array


def generate(
    rng: np.random.Generator,
    n: Count = 60,
    m: Natural | None = None,
    cone_size: Count = 1,
    unweighted: Share = 0.0,
) -> Equation:
    """Potra's problem (SIAM J. Optim. 22, 2012): Ax = b and s = Mx - A'y + f, with x and s in K.

    The unknown is (x, s, y), of length 2n + m; m is n / 2 by default. The residual is
    Px + Qs + Ry - a, and then x + s - sqrt(x o x + s o s + 2w).
    unweighted: the share of blocks with w = 0.
    The data are P, Q, R, a, w and cones.
    """
    if (m := n // 2 if m is None else m) > n:
        raise InputError(f"m = {m} is larger than n = {n}")
    cone = equal_blocks(n, min(cone_size, n))
    A, root = np.split(rng.standard_normal((m + n, n)) / np.sqrt(n), [m])
    P, Q, R = np.r_[A, root @ root.T], -np.eye(m + n, n, -m), np.r_[np.zeros((m, m)), -A.T]
    x, s, w = _planted(rng, cone, unweighted)
    linear, solution = np.c_[P, Q, R], np.r_[x, s, rng.standard_normal(m)]
    a = linear @ solution

    def root_at(x: Array, s: Array) -> Spectrum:
        squares = cone.spectrum(cone.product(x, x) + cone.product(s, s) + 2.0 * w)
        return Spectrum(cone, np.sqrt(squares.values.clip(min=0.0)), squares.axis, [])

    def residual(z: Array) -> Array:
        u = root_at(x := z[:n], s := z[n : 2 * n])
        return np.r_[linear @ z - a, x + s - u.compose(u.values)]

    def jacobian(z: Array) -> Array:
        L = root_at(x := z[:n], s := z[n : 2 * n]).multiplication()
        inverse = L.with_weights(1.0 / np.where(L.weights > 0.0, L.weights, np.inf))
        slopes = (np.eye(n) - inverse @ cone.spectrum(v).multiplication().toarray() for v in (x, s))
        return np.r_[linear, np.hstack([*slopes, np.zeros((n, m))])]

    data = {"P": P, "Q": Q, "R": R, "a": a, "w": w, "cones": cone.lengths}
    problem = Equation(residual, 2 * n + m, jacobian, data)
    problem.solution, problem.start = solution, np.r_[cone.identity(), cone.identity(), np.zeros(m)]
    return problem


def _planted(rng: np.random.Generator, cone: Cone, unweighted: float) -> tuple[Array, Array, Array]:
    """x, s and w share a frame, so that their spectral values multiply."""
    frame, p = cone.spectrum(rng.standard_normal(cone.n)), cone.sizes.size
    of_x, of_s = values = rng.uniform(0.2, 2.0, (2, 2, p))
    for k in rng.permutation(p)[: round(unweighted * p)]:
        values[rng.integers(2, size=2), [0, 1], k] = 0.0
    values[:, 1, cone.sizes == 1] = values[:, 0, cone.sizes == 1]
    x, s, w = (frame.compose(own.ravel()) for own in (of_x, of_s, of_x * of_s))
    return x, s, w
