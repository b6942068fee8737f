"""Inexact smoothing Newton method: a substitute for the undescribed rival in the LM paper.

It is the squared smoothing Newton method of Qi, Sun and Zhou (2000), with each Newton system
solved by GMRES until its residual is at most forcing * min(1, |H|) * |H|. The line search takes
the LM paper's parameters.
"""

from collections.abc import Callable, Iterator

import numpy as np

from socbench.errors import InputError
from socbench.linalg.systems.krylov import gmres
from socbench.parameters import BelowHalf, Count, Fraction, Natural, Positive
from socbench.solvers.line_search import backtracking
from socbench.solvers.result import Answer
from socbench.solvers.smoothed import SmoothedPoint
from socbench.solvers.task import Iterate, Task
from socbench.types import Array, Matrix


def solve(
    task: Task,
    rho: Fraction = 0.85,
    sigma: BelowHalf = 0.01,
    eps0: Positive = 0.8,
    gamma: Fraction = 0.2,
    forcing: Fraction = 0.1,
    krylov_iterations: Count = 500,
    max_iterations: Natural = 200,
    threshold: Positive | None = None,
) -> Answer:
    """`threshold` bounds |H|; 1e-6 in the paper."""
    slack = 1.0 - gamma * eps0 - forcing
    if slack <= 0.0:
        raise InputError("inexact_newton: gamma * eps0 + forcing must be below 1")
    cone = task.cone

    def iterates() -> Iterator[Iterate]:
        x = task.start_or(np.zeros(cone.n))
        z = SmoothedPoint(cone, x, task.F(x), eps0)
        while True:
            norm = np.sqrt(z.merit)
            yield Iterate(z.x, norm)
            d_eps = gamma * min(1.0, z.merit) * eps0 - z.eps
            right = z.projection.mu_derivative() * d_eps - z.Phi
            J, allowed = task.soccp.jacobian(z.x), forcing * min(1.0, norm) * norm
            dx = gmres(_newton_product(z, J), right, allowed, krylov_iterations)[0]
            for step in backtracking(rho, 1e-12):
                x = z.x + step * dx
                trial = SmoothedPoint(cone, x, task.F(x), z.eps + step * d_eps)
                if trial.merit <= (1 - 2 * sigma * slack * step) * z.merit:
                    break
            z = trial

    answer = task.run(iterates(), max_iterations, threshold)
    answer.details["substitute"] = "GMRES smoothing Newton method"
    return answer


def _newton_product(z: SmoothedPoint, J: Matrix) -> Callable[[Array], Array]:
    slope, rest = z.projection.slopes()
    return lambda dx: rest @ dx + slope @ (J @ dx)
