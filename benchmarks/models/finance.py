"""Finance, in dollars."""

import cvxpy as cp
import numpy as np

from benchmarks.models.common import Model, Rng, by_peer, least, model
from socbench.types import Array


def _market(rng: Rng, n: int = 20) -> tuple[Array, Array, float]:
    factors = 0.1 * rng.normal(size=(n, 3))
    covariance = factors @ factors.T + np.diag(rng.uniform(0.01, 0.05, n))
    return rng.uniform(0.02, 0.12, n), covariance, 10.0 ** rng.uniform(4, 9)


@model
def least_variance(rng: Rng) -> Model:
    (_, S, budget), w = _market(rng), cp.Variable(20)
    truth = budget**2 / np.linalg.solve(S, np.ones(20)).sum()
    return least(cp.quad_form(w, S), cp.sum(w) == budget), truth


@model
def long_only(rng: Rng) -> Model:
    (mu, S, budget), w = _market(rng), cp.Variable(20)

    def built(total: float) -> cp.Problem:
        utility = mu @ w - 2.0 / total * cp.quad_form(w, S)
        return cp.Problem(cp.Maximize(utility), [cp.sum(w) == total, w >= 0, w <= 0.2 * total])

    return built(budget), budget * by_peer(built(1.0))


@model
def variance_limit(rng: Rng) -> Model:
    (mu, S, budget), w = _market(rng), cp.Variable(20)
    problem = cp.Problem(cp.Maximize(mu @ w), [cp.quad_form(w, S) <= (0.1 * budget) ** 2])
    return problem, 0.1 * budget * np.sqrt(mu @ np.linalg.solve(S, mu))


@model
def rebalancing(rng: Rng) -> Model:
    (mu, S, budget), w, held = _market(rng), cp.Variable(20), rng.dirichlet(np.ones(20))

    def built(total: float) -> cp.Problem:
        risk = cp.norm(np.linalg.cholesky(S).T @ w)
        gain = mu @ w - 0.005 * cp.norm1(w - total * held)
        return cp.Problem(cp.Maximize(gain), [cp.sum(w) == total, w >= 0, risk <= 0.12 * total])

    return built(budget), budget * by_peer(built(1.0))


@model
def value_at_risk(rng: Rng) -> Model:
    (mu, S, budget), w, level = _market(rng), cp.Variable(20), cp.Variable()
    returns = rng.multivariate_normal(mu - 0.1, S, 200)

    def built(total: float) -> cp.Problem:
        shortfall = level + cp.sum(cp.pos(-returns @ w - level)) / 10
        return least(shortfall, cp.sum(w) == total, w >= 0)

    return built(budget), budget * by_peer(built(1.0))


@model
def arbitrage(rng: Rng) -> Model:
    payoffs, w = rng.uniform(50, 150, (6, 8)), cp.Variable(8)
    prices = rng.dirichlet(np.ones(6)) @ payoffs - 0.01 * np.eye(8)[0]
    return least(prices @ w, payoffs @ w >= 1e6), -np.inf
