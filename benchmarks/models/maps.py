"""Maps, in UTM metres."""

import cvxpy as cp
import numpy as np
from scipy.optimize import minimize

from benchmarks.models.common import UTM, Model, Rng, least, model


@model
def depot(rng: Rng) -> Model:
    sites, x = rng.normal(size=(12, 2)) * 10.0 ** rng.uniform(0, 3), cp.Variable(2)
    best = minimize(
        lambda p: np.hypot(*(sites - p).T).sum(), [0, 0], method="Nelder-Mead", tol=1e-10
    )
    return least(sum(cp.norm(x - UTM - site) for site in sites)), best.fun


@model
def enclosing_circle(rng: Rng) -> Model:
    angles, radius = np.r_[0, 2.1, 4.2, rng.uniform(0, 6, 9)], 10.0 ** rng.uniform(0, 3)
    sites = radius * np.c_[np.cos(angles), np.sin(angles)] * np.c_[np.r_[1, 1, 1, rng.random(9)]]
    x, r = cp.Variable(2), cp.Variable()
    return least(r, *(cp.norm(x - UTM - site) <= r for site in sites)), radius


@model
def nearest_in_fence(rng: Rng) -> Model:
    x, offset = cp.Variable(2), rng.uniform(6, 20, 2)
    problem = least(cp.sum_squares(x - UTM - offset), cp.norm(x - UTM) <= 5)
    return problem, (np.linalg.norm(offset) - 5) ** 2


@model
def fences_apart(rng: Rng) -> Model:
    x, angle = cp.Variable(2), rng.uniform(0, 6)
    other = UTM + (10 + 10.0 ** rng.uniform(-1.5, 0)) * np.array([np.cos(angle), np.sin(angle)])
    return least(cp.sum(x - UTM), cp.norm(x - UTM) <= 5, cp.norm(x - other) <= 5), np.inf
