"""Smoothing Fischer-Burmeister Newton method of Fang and Feng (2011), with a substitute function.

The paper's smoothing function (10) is lost from our text. The substitute `perturbed` is
(1 + mu)(x + s) - sqrt((x + mu s)^2 + (mu x + s)^2 + 2 mu^2 e), and `plain` is
x + s - sqrt(x^2 + s^2 + 2 mu^2 e). `reconstructed` is the function that its proofs suggest, which
we have not seen in print: x + s - h(w) for w = sqrt(x^2 + s^2), with h(t) = (t^2 + mu^2) / (2 mu)
below mu and, by our extension, h(t) = t above. Algorithm 4.1 is recovered from the proofs too.
`regularisation` enters the factorisation only, and refinement undoes it.
"""

from collections.abc import Iterator
from functools import partial
from typing import Literal

import numpy as np

from socbench.cones import Cone, Operator
from socbench.cones.fischer import root_of_squares
from socbench.errors import InputError
from socbench.linalg.matrices.structured import Chains
from socbench.linalg.systems.general import solve_general
from socbench.parameters import Fraction, Natural, NonNegative, Positive
from socbench.solvers.line_search import backtracking
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array


def solve(
    task: Task,
    function: Literal["perturbed", "plain", "reconstructed"] = "perturbed",
    mu0: Fraction = 0.01,
    sigma: Fraction = 0.35,
    delta: Fraction = 0.65,
    gamma: Fraction = 0.9,
    regularisation: NonNegative = 1e-9,
    max_iterations: Natural = 200,
    threshold: Positive | None = None,
) -> Answer:
    """`threshold` is the paper's bound on |G|, 1e-5 in its experiments."""
    if gamma * mu0 >= 0.5:
        raise InputError(f"fb_newton: gamma * mu0 must be below 1/2, not {gamma * mu0}")
    task.require_second_order_cones()
    cone = task.cone
    substitute = partial(FischerPoint, perturbed=function == "perturbed")
    point = ReconstructedPoint if function == "reconstructed" else substitute

    def iterates() -> Iterator[Iterate]:
        x = task.start_or(cone.identity())
        z = point(cone, x, task.F(x), mu0)  # Step 0
        while True:
            yield Iterate(z.x, np.sqrt(z.merit))
            d_mu = gamma * min(1.0, z.merit) * mu0 - z.mu  # (14)
            in_x, in_s, in_mu = z.partials()
            J, right = task.soccp.jacobian(z.x), -z.Phi - in_mu * d_mu
            dx = solve_general(in_x, in_s, J, cone, right, regularisation)  # (15)
            for step in backtracking(delta, 1e-12):
                x = z.x + step * dx
                trial = point(cone, x, task.F(x), z.mu + step * d_mu)
                if trial.merit <= (1 - sigma * (1 - 2 * gamma * mu0) * step) * z.merit:  # (16)
                    break
            z = trial

    answer = task.run(iterates(), max_iterations, threshold)
    answer.details["substitute"] = f"{function} Fischer-Burmeister function"
    return answer


class FischerPoint:
    """G = (mu, Phi) at one point. Where x is free, Phi is s."""

    def __init__(self, cone: Cone, x: Array, s: Array, mu: float, perturbed: bool) -> None:
        self.cone, self.x, self.s, self.mu, self.perturbed = cone, x, s, mu, perturbed
        self.mix = mu if perturbed else 0.0
        self.a, self.b = x + self.mix * s, self.mix * x + s
        self.root = root_of_squares(cone, self.a, self.b, 2.0 * mu * mu)
        self.Phi = self.a + self.b - self.root.compose(self.root.values)
        self.Phi[cone.free] = s[cone.free]
        self.merit = float(self.Phi @ self.Phi + mu * mu)

    def partials(self) -> tuple[Chains, Chains, Array]:
        """In x, s and mu, from w o dw = a o da + b o db + 2 mu dmu e for the root w."""
        cone, mix, a, b = self.cone, self.mix, self.a, self.b
        inverse = self.root.multiplication()
        inverse.weights = np.where(np.tile(cone.is_free, 3), 0.0, 1.0 / inverse.weights)
        in_mu = -(inverse @ (2.0 * self.mu * cone.identity()))
        if self.perturbed:
            cross = cone.product(a, self.s) + cone.product(b, self.x)
            in_mu += self.x + self.s - inverse @ cross
            in_mu[cone.free] = 0.0
        return *_partials(1.0 + mix, inverse, a + mix * b, mix * a + b), in_mu


class ReconstructedPoint:
    """G = (mu, x + s - h(w)), where h is a spectral function of v = x^2 + s^2 = w^2."""

    def __init__(self, cone: Cone, x: Array, s: Array, mu: float) -> None:
        self.cone, self.x, self.s, self.mu = cone, x, s, mu
        self.root = root_of_squares(cone, x, s, 0.0)
        w = self.root.values
        self.Phi = x + s - self.root.compose(np.where(w < mu, (w * w + mu * mu) / (2.0 * mu), w))
        self.Phi[cone.free] = s[cone.free]
        self.merit = float(self.Phi @ self.Phi + mu * mu)

    def partials(self) -> tuple[Chains, Chains, Array]:
        """dv = 2 x o dx + 2 s o ds, so the weights are twice the divided differences of h in v."""
        cone, mu, w = self.cone, self.mu, self.root.values
        low, high = (w[index] for index in cone.pairs)
        # The share of [low^2, high^2] that lies below mu^2; the rest has the slope of a root.
        below = np.clip((mu * mu - low * low) / np.maximum(high * high - low * low, 1e-300), 0, 1)
        weights = below / mu + (1.0 - below) * 2.0 / (np.maximum(low, mu) + np.maximum(high, mu))
        slope = Operator(self.root, np.where(np.tile(cone.is_free, 3), 0.0, weights))
        in_mu = self.root.compose(np.where(w < mu, 0.5 * (w * w / (mu * mu) - 1.0), 0.0))
        in_mu[cone.free] = 0.0
        return *_partials(1.0, slope, self.x, self.s), in_mu


def _partials(
    diagonal: float, outer: Operator, for_x: Array, for_s: Array
) -> tuple[Chains, Chains]:
    """diagonal I - outer L_v for both v; where x is free, 0 and 1."""
    cone = outer.spectrum.cone

    def one(v: Array, where_free: float) -> Chains:
        first = outer.with_weights(np.where(np.tile(cone.is_free, 3), where_free, diagonal))
        return Chains([[first], [outer, cone.spectrum(-v).multiplication()]])

    return one(for_x, 0.0), one(for_s, 1.0)
