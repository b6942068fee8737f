"""Squared smoothing Newton method: Algorithm 5.1 of Chen, Sun and Sun (2003).

Deviations from the print:
- z-bar is (0, eps_bar); Step 0 prints z0 (`z_bar=printed`), which stalls from a large start.
- `regularisation` is added to the eigenvalues of I - D in the factorisation, and one refinement
  step on the true system follows. A bare Cholesky of the reduced system often breaks down.
- `hqs`, the device of Huang, Qi and Sun, is published for the LCP only. Reading spectral values
  for components and the Jordan identity for e is our extension.
- The projection (6.4) ignores a rise of |Ax - b| that stays below 1e-12 |b|, which is rounding.
- On a cone program Phi has no factor 1/2, as in (6.3); with `theta` it is twice (6.7).
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Literal

import numpy as np

from socbench.cones import SmoothedProjection
from socbench.errors import InputError
from socbench.linalg.factors.direct import null_space_projector
from socbench.linalg.systems.general import solve_general
from socbench.parameters import BelowHalf, Fraction, Natural, NonNegative, Positive, Share
from socbench.problems import SOCP
from socbench.solvers.line_search import backtracking
from socbench.solvers.result import Answer
from socbench.solvers.smoothed import Linearisation, PenaltyJacobian, SmoothedPoint
from socbench.solvers.task import Iterate, Task
from socbench.types import Array


def solve(
    task: Task,
    sigma: BelowHalf = 0.35,
    delta: Fraction = 0.95,
    gamma: Fraction = 0.2,
    eps_bar: Positive = 1.0,
    theta: Share = 0.0,
    projection: bool = True,
    hqs: bool = True,
    t: Fraction = 0.2,
    kappa: Positive = 2.0,
    tau: Fraction = 0.1,
    regularisation: NonNegative = 1e-9,
    min_step: Fraction = 1e-6,
    max_iterations: Natural = 100,
    threshold: Positive | None = None,
    penalty_jacobian: PenaltyJacobian = "exact",
    z_bar: Literal["corrected", "printed"] = "corrected",
) -> Answer:
    """`threshold` is the paper's restol on |H|, 1e-6 in its experiments.

    The other values of `penalty_jacobian` are readings of Table 5. They leave out the Jacobian of
    the penalty term, or those of its projections, or give its part in F the wrong sign.
    """
    if gamma * eps_bar >= 1.0:
        raise InputError(
            f"smoothing_newton: gamma * eps_bar must be below 1, not {gamma * eps_bar}"
        )
    cone, linearisation = task.cone, Linearisation(task.soccp)
    weights = np.full(cone.n, 2.0 if isinstance(task.problem, SOCP) else 1.0)
    weights[cone.free] = 1.0
    root_n = np.sqrt(cone.n - cone.free.size)
    keep_feasible = _feasibility_projection(task) if projection else None

    def evaluate(x: Array, F: Array, eps: float) -> SmoothedPoint:
        return SmoothedPoint(cone, x, F, eps, theta, weights)

    def direction(z: SmoothedPoint, right: Array) -> Array:
        if theta:
            J = task.soccp.jacobian(z.x)
            return solve_general(*z.partials(penalty_jacobian), J, cone, right, regularisation)
        system = linearisation.at(z.x)
        system.factor(*z.projection.slopes(), regularisation)
        return system.solve(right)

    def iterates(gamma: float, tau: float) -> Iterator[Iterate]:
        x = task.start_or(0.2 * cone.identity())
        z = evaluate(x, task.F(x), eps_bar)  # Step 0
        yield Iterate(z.x, np.sqrt(z.merit))
        x_bar = x / weights if z_bar == "printed" else None
        while hqs and gamma * max(np.sqrt(z.merit), eps_bar) + tau * root_n >= 1.0:  # (6.6)
            gamma, tau = gamma / 2, tau / 2
        eta = gamma * eps_bar + tau * root_n
        while True:
            target = gamma * min(1.0, z.merit) * eps_bar  # (5.2)
            d_eps, rate = target - z.eps, z.projection.mu_derivative()
            right = rate * d_eps - z.Phi
            if x_bar is not None:
                right += target / eps_bar * x_bar
            if hqs and _is_clear_of_kinks(z, kappa * z.eps**t):
                right += _hqs_term(z, target * rate, weights, tau, root_n)
            dx = direction(z, right)  # (5.3)
            if keep_feasible:
                dx = keep_feasible(z.x, dx)  # (6.4)
            line = task.along(z.x, z.F, dx)
            for step in backtracking(delta, min_step):
                trial = evaluate(*line(step), z.eps + step * d_eps)
                if trial.merit <= (1 - 2 * sigma * (1 - eta) * step) * z.merit:  # (5.4)
                    break
            z = evaluate(trial.x, task.soccp.F(trial.x), trial.eps)  # sheds the line's rounding
            yield Iterate(z.x, np.sqrt(z.merit))

    return task.run(iterates(gamma, tau if hqs else 0.0), max_iterations, threshold)


def _is_clear_of_kinks(z: SmoothedPoint, margin: float) -> bool:
    distances = np.delete(np.abs(z.projection.spectrum.values), z.cone.free_values)
    return bool(distances.min(initial=np.inf) > margin)


def _hqs_term(z: SmoothedPoint, pull: Array, weights: Array, tau: float, root_n: float) -> Array:
    """u = Phi(0) - Phi(eps) + beta eps_bar dPhi/deps, or tau eps e if that is shorter."""
    unsmoothed = SmoothedProjection(z.cone, z.x - z.F, 0.0).residual(z.F)
    u = unsmoothed - z.projection.residual(z.F) - pull
    if tau * root_n * z.eps <= np.linalg.norm(weights * u):
        return tau * z.eps * z.cone.identity() / weights
    return u


def _feasibility_projection(task: Task) -> Callable[[Array, Array], Array] | None:
    """A step that would raise |Ax - b| is projected onto the null space of A."""
    problem = task.problem
    if not isinstance(problem, SOCP) or not 0 < problem.rows.free.size == problem.m:
        return None
    A, b, n = problem.A, problem.b, problem.n
    noise = 1e-12 * float(np.linalg.norm(b))
    projector = cache(lambda: null_space_projector(A))

    def project(z: Array, dz: Array) -> Array:
        residual = A @ z[:n] - b
        if np.linalg.norm(residual + A @ dz[:n]) <= max(float(np.linalg.norm(residual)), noise):
            return dz
        return np.concatenate([projector()(dz[:n]), dz[n:]])

    return project
