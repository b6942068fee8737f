"""Smoothing Fischer-Burmeister Newton method of Fang and Feng (2011), with a substitute function.

The paper's smoothing function (10) is lost from our text. The substitute `perturbed` is
(1 + mu)(x + s) - sqrt((x + mu s)^2 + (mu x + s)^2 + 2 mu^2 e), and `plain` is
x + s - sqrt(x^2 + s^2 + 2 mu^2 e). Algorithm 4.1 itself is recovered from the paper's proofs.
`regularisation` enters the factorisation only, and refinement undoes it.
"""

from collections.abc import Iterator
from typing import Literal

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.fischer import root_of_squares
from socbench.errors import InputError
from socbench.linalg.general import solve_general
from socbench.linalg.structured import Structured
from socbench.parameters import Fraction, Natural, NonNegative, Positive
from socbench.solvers.line_search import backtracking
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array


def solve(
    task: Task,
    function: Literal["perturbed", "plain"] = "perturbed",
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
    cone, perturbed = task.cone, function == "perturbed"

    def iterates() -> Iterator[Iterate]:
        x = task.start_or(cone.identity())
        z = FischerPoint(cone, x, task.F(x), mu0, perturbed)  # Step 0
        while True:
            yield Iterate(z.x, np.sqrt(z.merit))
            d_mu = gamma * min(1.0, z.merit) * mu0 - z.mu  # (14)
            in_x, in_s, in_mu = z.partials()
            J, right = task.soccp.jacobian(z.x), -z.Phi - in_mu * d_mu
            dx = solve_general(in_x, in_s, J, cone, right, regularisation)  # (15)
            for step in backtracking(delta, 1e-12):
                x = z.x + step * dx
                trial = FischerPoint(cone, x, task.F(x), z.mu + step * d_mu, perturbed)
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

    def partials(self) -> tuple[Structured, Structured, Array]:
        """In x, s and mu, from w o dw = a o da + b o db + 2 mu dmu e for the root w."""
        cone, mix, a, b = self.cone, self.mix, self.a, self.b
        is_free = np.isin(np.arange(cone.n), cone.free)
        inverse = self.root.multiplication()
        inverse.weights = np.where(np.tile(cone.is_free, 3), 0.0, 1.0 / inverse.weights)
        divide = Structured.of(inverse)

        def partial(factor: Array, where_free: float) -> Structured:
            diagonal = sp.diags_array(np.where(is_free, where_free, 1.0 + mix))
            arrow = Structured.of(cone.spectrum(-factor).multiplication())
            return Structured.sparse(diagonal) + divide @ arrow

        in_mu = -(inverse @ (2.0 * self.mu * cone.identity()))
        if self.perturbed:
            cross = cone.product(a, self.s) + cone.product(b, self.x)
            in_mu += (self.x + self.s) * ~is_free - inverse @ cross
        return partial(a + mix * b, 0.0), partial(mix * a + b, 1.0), in_mu
