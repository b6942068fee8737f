"""Baseline: Newton's method on the Fischer-Burmeister function or on the natural residual.

Our implementation of a known idea, for any F on second-order cones. With y = F(x),
    Phi = x + y - sqrt(x^2 + y^2)   (fischer),    or    Phi = x - proj(x - y)   (natural),
it solves (V + shift I) d = -Phi for a generalised Jacobian V. Both use the smooth merit
Psi = |Phi_fischer|^2 / 2. The full step is taken if it cuts Psi to `enough` of its value. Otherwise
d gives way to -grad Psi unless grad Psi . d <= -1e-8 |d|^2.1, and a nonmonotone Armijo search
follows.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

import numpy as np

from socbench.cones import SmoothedProjection, fischer
from socbench.errors import Stalled
from socbench.linalg.systems.choice import factorisable
from socbench.linalg.systems.general import solve_general
from socbench.parameters import BelowHalf, Fraction, Natural, NonNegative
from socbench.problems import SOCCP
from socbench.solvers.baselines.scaled import run
from socbench.solvers.line_search import Reference, backtracking
from socbench.solvers.methods.fb_newton import FischerPoint
from socbench.solvers.result import Answer
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_KINK = 1e-14  # a smoothing at the level of rounding, which picks V where Phi has no derivative


def solve(
    task: Task,
    function: Literal["fischer", "natural"] = "fischer",
    beta: Fraction = 0.5,
    sigma: BelowHalf = 1e-4,
    enough: Fraction = 0.9,
    memory: Natural = 5,
    regularisation: NonNegative = 1e-3,
    equilibrate: bool = True,
    max_iterations: Natural = 500,
) -> Answer:
    """The shift is `regularisation` times min(1, |Phi|), which keeps the rate quadratic."""
    task.require_second_order_cones()

    def iterates(soccp: SOCCP, x: Array) -> Iterator[tuple[Array, float]]:
        cone, systems, reference = soccp.cone, Linearisation(soccp), Reference(memory)

        def newton(x: Array, y: Array, shift: float) -> Array:
            if function == "fischer":
                point = FischerPoint(cone, x, y, _KINK, perturbed=False)
                return solve_general(
                    *point.partials()[:2], soccp.jacobian(x), cone, -point.Phi, shift
                )
            projection = SmoothedProjection(cone, x - y, 0.0)
            (system := systems.at(x)).factor(*projection.slopes(), shift)
            return system.solve(-projection.residual(y), refinements=0)

        merit = fischer.merit(cone, x, y := soccp.F(x))
        while True:
            yield x, (norm := float(np.sqrt(2.0 * merit)))
            d, ceiling = np.full(cone.n, np.nan), reference.update(merit)
            with suppress(Stalled):
                d = newton(x, y, regularisation * min(1.0, norm))
            point, value = task.along(x, y, d, soccp=soccp)(1.0) if np.isfinite(d).all() else (x, y)
            if not fischer.merit(cone, point, value) <= enough * merit:
                in_x, in_y = fischer.merit_gradients(cone, x, y)
                gradient = in_x + factorisable(soccp.jacobian(x)).T @ in_y
                d = d if gradient @ d <= -1e-8 * np.linalg.norm(d) ** 2.1 else -gradient
                line = task.along(x, y, d, soccp=soccp)
                for step in backtracking(beta, 1e-16):
                    point, value = line(step)
                    if fischer.merit(cone, point, value) <= ceiling + sigma * step * (gradient @ d):
                        break
            x, y, merit = point, value, fischer.merit(cone, point, value)

    return run(task, iterates, equilibrate, max_iterations)
