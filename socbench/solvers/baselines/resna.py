"""Baseline: smoothing with regularisation, after Hayashi, Yamashita and Fukushima.

Our implementation of the idea, for any F and cone; we have not opened their paper or their code.
With the smoothed projection p and the natural residual's norm r, outer iteration k solves
    H(x, y) = (x - p_mu(x - y), F(x) + eps x - y) = 0
by damped Newton steps, until |H| <= beta. Then
    eps = min(kappa r^2, eps_0 decay^k),   mu likewise,   beta = beta_0 eta^k,
from eps_0 = mu_0 = r. `iterations` counts the Newton steps.
"""

from collections.abc import Iterator

import numpy as np

from socbench.cones import SmoothedProjection
from socbench.parameters import BelowHalf, Fraction, Natural, Positive
from socbench.problems import SOCCP
from socbench.solvers.baselines.scaled import run
from socbench.solvers.line_search import backtracking
from socbench.solvers.result import Answer
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array


def solve(
    task: Task,
    eta: Fraction = 0.1,
    decay: Fraction = 0.1,
    kappa: Positive = 0.01,
    rho: Fraction = 0.5,
    sigma: BelowHalf = 1e-4,
    equilibrate: bool = True,
    max_iterations: Natural = 500,
) -> Answer:
    """`rho` and `sigma` are the factor and the constant of Armijo's rule."""

    def iterates(soccp: SOCCP, x: Array) -> Iterator[tuple[Array, float]]:
        cone, systems, y = soccp.cone, Linearisation(soccp), soccp.F(x)

        def residual(x: Array, F: Array) -> float:
            return float(np.linalg.norm(cone.natural_residual(x, F)))

        def H(x: Array, y: Array, F: Array) -> tuple[SmoothedProjection, Array, Array, float]:
            projection, misfit = SmoothedProjection(cone, x - y, eps), F + eps * x - y
            Phi = projection.residual(y)
            return projection, Phi, misfit, float(Phi @ Phi + misfit @ misfit)

        F, bound = y, (eps := residual(x, y))
        yield x, eps
        beta = np.sqrt(H(x, y, F)[3])
        while True:
            projection, Phi, misfit, merit = H(x, y, F)
            # With dy = (J + eps) dx + misfit, it is (I - D + eps D + D J) dx = -Phi - D misfit.
            D, rest = projection.slopes()
            divide = D.with_weights(1.0 / (1.0 + eps * D.weights))
            weights = (D.weights, rest.weights + eps * D.weights)
            system = systems.at(x)
            of_F, of_x = (D.with_weights(w * divide.weights) for w in weights)
            system.factor(of_F, of_x, 1e-12)
            dx = system.solve(divide @ (-Phi - D @ misfit), refinements=2)
            dy, line = system.M @ dx + eps * dx + misfit, task.along(x, F, dx, soccp=soccp)
            for step in backtracking(rho, 1e-16):
                point, value = line(step)
                if (new := H(point, y + step * dy, value)[3]) <= (1 - 2 * sigma * step) * merit:
                    break
            x, y, F = point, y + step * dy, value
            yield x, (r := residual(x, F))
            if np.sqrt(new) <= beta:
                bound, beta = decay * bound, eta * beta
                eps = min(kappa * r * r, bound)

    return run(task, iterates, equilibrate, max_iterations)
