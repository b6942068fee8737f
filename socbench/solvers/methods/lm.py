"""Smoothing Levenberg-Marquardt method for symmetric cones, with the adaptive exponent (5.1).

Deviations from the print:
- The root holds 2 eps^2 e. With 2 eps e, as (1.2) prints it (`smoothing=printed`), rule (3.4)
  drives the step to zero on most of the paper's own examples.
- Step 3's "positive integer" is read as non-negative (`first_step=shortened` takes it at its word).
- The unstated y0 is 0 (`start_y=F` makes it F(x0)).
- Norms are Euclidean. The paper's trace norm (`norm=trace`) is sqrt(2) times that on a
  second-order block.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Literal

import numpy as np

from socbench.cones import Cone, Operator, SmoothedProjection
from socbench.errors import Unsupported
from socbench.linalg.systems.choice import factorisable
from socbench.linalg.systems.damped import damped_normal_solver
from socbench.parameters import Fraction, Interval, Natural, Positive
from socbench.solvers.line_search import backtracking
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array, Matrix


class Point:
    """H = (eps, y - F(x), phi(eps, x, y)) at one point, (1.3)."""

    def __init__(
        self,
        cone: Cone,
        eps: float,
        x: Array,
        y: Array,
        F: Array,
        squared: bool,
        weight: float = 1.0,
    ) -> None:
        """For a norm of `weight` times the Euclidean one, `eps` and H are divided by that."""
        self.eps, self.x, self.y = eps, x, y
        # phi is twice the smoothed natural residual, with 4 mu^2 = 2 eps^2 (or 2 eps).
        mu = weight * eps / np.sqrt(2.0) if squared else np.sqrt(weight * eps / 2.0)
        self._mu_rate = weight * np.sqrt(0.5) if squared else 0.5 * mu / eps
        self._projection = SmoothedProjection(cone, x - y, mu)
        self.misfit, self.phi = y - F, 2.0 * self._projection.residual(y)
        self.Psi = 0.5 * float(eps * eps + self.misfit @ self.misfit + self.phi @ self.phi)

    def partials(self) -> tuple[Array, Operator, Operator]:
        """The Jacobians of phi in eps, x and y."""
        slope, rest = self._projection.slopes()
        in_eps = -2.0 * self._mu_rate * self._projection.mu_derivative()
        return in_eps, rest.with_weights(2 * rest.weights), slope.with_weights(2 * slope.weights)


def eliminated_step(z: Point, J: Matrix, damping: float, eps_sign: float = 1.0) -> Array:
    """(d eps, dx, dy) of (3.2). Both eps and y are eliminated, which leaves an n x n system."""
    in_eps, A, B = z.partials()
    in_eps = eps_sign * in_eps
    normal = damped_normal_solver(J, A, B, damping)
    coupling = np.concatenate([A @ in_eps, B @ in_eps])
    gradient = np.concatenate([A @ z.phi - J.T @ z.misfit, B @ z.phi + z.misfit])
    plain, response = normal(-gradient), normal(coupling)
    pivot = 1.0 + damping + in_eps @ in_eps - coupling @ response
    d_eps = -(z.eps + in_eps @ z.phi + coupling @ plain) / pivot
    return np.r_[d_eps, plain - d_eps * response]


def iterates(
    task: Task,
    rho: float,
    sigma: float,
    eps0: float,
    exponent: float | None,
    squared: bool,
    step_of: Callable[[Point, Matrix, float], Array] = eliminated_step,
    keep_eps_positive: bool = True,
    details: dict[str, float] | None = None,
    weight: float = 1.0,
    first_step: float = 1.0,
    starts_at_F: bool = False,
) -> Iterator[Iterate]:
    cone, n = task.cone, task.cone.n
    x = task.start_or(np.zeros(n))
    F = task.F(x)
    z = Point(cone, eps0 / weight, x, F if starts_at_F else np.zeros(n), F, squared, weight)
    while True:
        norm = weight * np.sqrt(2.0 * z.Psi)
        if details is not None:
            details["x_dot_y"] = float(z.x @ z.y)
        yield Iterate(z.x, norm)
        damping = norm ** (exponent or (1.0 / (weight**2 * z.Psi) if norm >= 1.0 else 2.0))  # (5.1)
        d = step_of(z, factorisable(task.soccp.jacobian(z.x)), damping)  # (3.2)
        for step in (first_step * t for t in backtracking(rho, 1e-12)):
            if abs(step * d[0]) < z.eps or not keep_eps_positive:  # (3.4)
                x, y = z.x + step * d[1 : n + 1], z.y + step * d[n + 1 :]
                trial = Point(cone, abs(z.eps + step * d[0]), x, y, task.F(x), squared, weight)
                if trial.Psi <= z.Psi - sigma * step * damping * (d @ d):  # (3.3)
                    break
        z = trial


def solve(
    task: Task,
    rho: Fraction = 0.85,
    sigma: Fraction = 0.01,
    eps0: Positive = 0.8,
    exponent: Annotated[float, Interval(0, 2, "(]")] | None = None,
    smoothing: Literal["squared", "printed"] = "squared",
    max_iterations: Natural = 500,
    threshold: Positive | None = None,
    rule_3_4: bool = True,
    eps_derivative: Literal["exact", "negated"] = "exact",
    norm: Literal["euclidean", "trace"] = "euclidean",
    first_step: Literal["full", "shortened"] = "full",
    start_y: Literal["zero", "F"] = "zero",
) -> Answer:
    """`exponent` fixes delta instead of (5.1). `threshold` bounds |H|; 1e-6 in the paper.

    Not the published method: `rule_3_4=false` takes |eps| after a step in place of that rule, and
    `eps_derivative=negated` gives the derivative of phi in eps the wrong sign.
    """
    step_of = partial(eliminated_step, eps_sign=1.0 if eps_derivative == "exact" else -1.0)
    squared, details = smoothing == "squared", dict[str, float]()
    method = iterates(
        *(task, rho, sigma, eps0, exponent, squared, step_of, rule_3_4, details),
        weight=_trace_weight(task.cone) if norm == "trace" else 1.0,
        first_step=1.0 if first_step == "full" else rho,
        starts_at_F=start_y == "F",
    )
    answer = task.run(method, max_iterations, threshold)
    answer.details |= details
    return answer


def _trace_weight(cone: Cone) -> float:
    """On a half-line or a semidefinite block, the trace norm is the Euclidean one."""
    if not (is_lorentz := cone.sizes > 1).any():
        return 1.0
    if cone.semidefinite or not is_lorentz.all():
        raise Unsupported("norm=trace needs second-order cones alone, or none of them")
    return float(np.sqrt(2.0))
