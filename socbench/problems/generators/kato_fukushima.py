"""Kato and Fukushima's random nonlinear cone programs, as their optimality conditions."""

from typing import Literal

import numpy as np

from socbench.cones import Cone
from socbench.problems.nonlinear import NonlinearSOCCP
from socbench.types import Array


def generate(
    rng: np.random.Generator,
    family: Literal["convex", "nonconvex"] = "convex",
    cones: list[int] | None = None,
) -> NonlinearSOCCP:
    """Minimise x.Cx + sum(d x^4 + g x^3 + f x) with G(x) + e in the cones, [5, 5] by default.

    The unknown is (x, y). `convex` has C = Z'Z, g = 0 and G = Ax; in the other family
    G_i = a_i (exp(x_i) - 1) + b_i x_i x_(i+1), and a solution is only a stationary point. The
    formulas are those of the package FDIPA-SOC's example; we have not seen the paper.
    """
    cone, is_convex = Cone(cones or [5, 5]), family == "convex"
    n, e = cone.n, cone.identity()
    d, (f, g, a, b) = rng.random(n), rng.uniform(-1.0, 1.0, (4, n))
    Z, A = rng.random((n, n)), rng.uniform(0.0, 2.0, (n, n)) * is_convex
    C = Z.T @ Z if is_convex else 2.0 * Z - 1.0
    g, a, b = (v * (not is_convex) for v in (g, a, b))
    following = np.roll(np.eye(n), 1, axis=1)

    def slopes(x: Array) -> Array:
        return (
            A
            + np.diag(a * np.exp(x * (a != 0)) + b * (following @ x))
            + (b * x)[:, None] * following
        )

    def F(z: Array) -> Array:
        x, y = z[:n], z[n:]
        gradient = (C + C.T) @ x + 4.0 * d * x**3 + 3.0 * g * x**2 + f
        G = A @ x + a * np.expm1(x * (a != 0)) + b * x * (following @ x)
        return np.concatenate([gradient - y @ slopes(x), G + e])

    def jacobian(z: Array) -> Array:
        x, y = z[:n], z[n:]
        diagonal = 12.0 * d * x**2 + 6.0 * g * x - y * a * np.exp(x * (a != 0))
        half = C - (b * y)[:, None] * following
        return np.block([[half + half.T + np.diag(diagonal), -slopes(x).T], [slopes(x), 0.0 * A]])

    return NonlinearSOCCP(F, Cone(free=n) * cone, jacobian)
