"""Smooth lower-order penalty method: Algorithm 4.5 of Sun and Hao (2024).

It solves F(x) = alpha Phi^-(mu, x) for growing alpha and shrinking mu. The paper leaves its
Newton method unstated; ours backtracks on the residual with a nonmonotone rule, and runs until
rounding stops it. `iterations` counts Newton steps. The paper treats F = Ax - b with A positive
definite; any other F, and free variables, which get no penalty, are our extension.
"""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from socbench.cones.minus import MINUS_FUNCTIONS, NAIVE_PHI6, MinusFunction
from socbench.errors import Stalled, Unsupported
from socbench.parameters import AtLeastOne, Fraction, Interval, Natural, NonNegative, Positive
from socbench.problems import SOCP, AffineSOCCP
from socbench.solvers.line_search import Reference, backtracking
from socbench.solvers.result import Answer
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Iterate, Task
from socbench.types import Array

_LARGEST_ALPHA = 1e16  # beyond it F is lost to rounding


def solve(
    task: Task,
    function: Literal["phi1", "phi2", "phi3", "phi4", "phi5", "phi6", "unsmoothed"] = "phi5",
    alpha: AtLeastOne = 100.0,
    mu: Annotated[float, Interval(0, 1, "(]")] = 1e-5,
    c1: Annotated[float, Interval(1)] = 10.0,
    c2: Fraction = 0.1,
    fixed: bool = False,
    max_iterations: Natural = 500,
    threshold: Positive | None = None,
    inner_tolerance: NonNegative = 0.0,
    naive: bool = False,
    by_difference: bool = False,
    perturbation: Natural = 0,
) -> Answer:
    """`threshold` is the paper's eps on |x.F(x)|, 1e-6 there. `fixed` solves one equation only.

    Readings: `inner_tolerance` ends Newton's method at that norm of the residual; `naive`
    evaluates phi6 term by term, so that mu is lost to rounding in the end; `by_difference` forms
    Phi^- as Phi^+ less x, which rounds more. `perturbation` seeds a change of 1 % in the start.
    """
    if isinstance(task.problem, SOCP):
        raise Unsupported("Assumption 4.1 needs a positive definite matrix; a program's is skew")
    minus = NAIVE_PHI6 if naive and function == "phi6" else MINUS_FUNCTIONS[function]
    equation = _PenaltyEquation(task, minus, alpha, mu, by_difference)

    def iterates() -> Iterator[Iterate]:
        soccp, zero = task.soccp, np.zeros(task.cone.n)
        if isinstance(soccp, AffineSOCCP) and not fixed and not task.cone.dual_distance(soccp.q):
            yield Iterate(zero, 0.0)  # Step 1
        x = task.start_or(np.ones(task.cone.n))
        if perturbation:
            x = x * np.random.default_rng(perturbation).uniform(0.99, 1.01, x.size)
        yield Iterate(x, abs(float(x @ task.F(x))), np.inf)
        while equation.alpha <= _LARGEST_ALPHA:
            for point, F, is_root in equation.newton(x, inner_tolerance):  # Step 3
                gap = abs(float(point @ F))
                yield Iterate(point, gap, np.inf if not is_root else 0.0 if fixed else gap)
            x, equation.alpha, equation.mu = point, c1 * equation.alpha, c2 * equation.mu  # Step 4
        raise Stalled(f"alpha has passed {_LARGEST_ALPHA:g}")

    answer = task.run(iterates(), max_iterations, np.finfo(float).tiny if fixed else threshold)
    answer.details["final_alpha"] = equation.alpha
    return answer


class _PenaltyEquation:
    """G(x) = F(x) - alpha Phi^-(mu, x) = 0, (4.5)."""

    def __init__(
        self, task: Task, minus: MinusFunction, alpha: float, mu: float, by_difference: bool
    ) -> None:
        self.task, self.minus, self.alpha, self.mu = task, minus, alpha, mu
        self.by_difference, self.linearisation = by_difference, Linearisation(task.soccp)
        self.is_penalised = np.ones(task.cone.rank)
        self.is_penalised[task.cone.free_values] = 0.0

    def newton(self, x: Array, tolerance: float) -> Iterator[tuple[Array, Array, bool]]:
        """Each Newton iterate, F there, and whether it is the root."""
        reference, G, previous = Reference(memory=10), self._G(x, self.task.F(x)), np.inf
        while True:
            dx, ceiling = self._step(x, G), reference.update(float(np.linalg.norm(G)))
            length = float(np.linalg.norm(dx) / np.maximum(np.linalg.norm(x), self.mu))
            # A short step that has stopped shrinking is rounding.
            if length <= 1e-13 or 0.5 * previous < length <= 1e-9:
                yield x + dx, self.task.F(x + dx), True
                return
            for step in backtracking(0.5, 1e-16):
                point = x + step * dx
                F = self.task.F(point)
                G = self._G(point, F)
                if np.linalg.norm(G) <= (1 - 1e-4 * step) * ceiling or length <= 1e-6:
                    break
            x, previous, is_root = point, length, bool(np.linalg.norm(G) < tolerance)
            yield x, F, is_root
            if is_root:
                return

    def _G(self, x: Array, F: Array) -> Array:
        spectrum = self.task.cone.spectrum(x)
        values = self.is_penalised * self.minus.value(self.mu, spectrum.values)
        if self.by_difference:
            return F - self.alpha * (spectrum.compose(values + spectrum.values) - x)
        return F - self.alpha * spectrum.compose(values)

    def _step(self, x: Array, G: Array) -> Array:
        """(F' + E) dx = -G with E = -alpha Phi^-', its rows divided by I + E."""
        minus, mu, cone = self.minus, self.mu, self.task.cone
        jacobian = cone.spectrum(x).jacobian(
            lambda t: minus.value(mu, t), lambda t: minus.slope(mu, t)
        )
        E = self.alpha * np.clip(-jacobian.weights, 0.0, 1.0) * self.is_penalised[cone.pairs[0]]
        slope, rest = jacobian.with_weights(1.0 / (1.0 + E)), jacobian.with_weights(E / (1.0 + E))
        system = self.linearisation.at(x)
        system.factor(slope, rest, shift=1e-12)
        return system.solve(-(slope @ G), refinements=2)
