"""The list of models, and what they share."""

from collections.abc import Callable

import cvxpy as cp
import numpy as np

Rng = np.random.Generator
Model = tuple[cp.Problem, float]  # the optimal value; that of a minimum is inf if infeasible
MODELS: dict[str, Callable[[Rng], Model]] = {}
UNIX, UTM = 1.7e9, np.array([5e5, 5.4e6])


def model(build: Callable[[Rng], Model]) -> Callable[[Rng], Model]:
    MODELS[build.__name__] = build
    return build


def least(objective: cp.Expression, *constraints: cp.Constraint) -> cp.Problem:
    return cp.Problem(cp.Minimize(objective), list(constraints))


def by_peer(problem: cp.Problem) -> float:
    if problem.is_lp():
        return problem.solve(solver="HIGHS")
    return problem.solve(solver="CLARABEL", tol_gap_abs=1e-9, tol_gap_rel=1e-9)
