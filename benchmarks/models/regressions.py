"""Regressions on raw features."""

import cvxpy as cp
import numpy as np
from scipy.optimize import isotonic_regression, nnls

from benchmarks.models.common import UNIX, Model, Rng, by_peer, least, model
from socbench.types import Array


def _houses(rng: Rng) -> tuple[Array, Array, Array]:
    """Area, rooms, year, income and a constant; the same, standardised; and the price."""
    X = np.c_[rng.uniform([40, 1, 1950, 2e4], [300, 8, 2020, 2e5], (60, 4)), np.ones(60)]
    return X, np.linalg.qr(X)[0], X @ [2e3, 1e4, 500, 1, -9e5] + 3e4 * rng.standard_t(3, 60)


@model
def house_prices(rng: Rng) -> Model:
    (X, Q, y), w = _houses(rng), cp.Variable(5)
    return least(cp.sum_squares(X @ w - y)), np.sum((y - Q @ (Q.T @ y)) ** 2)


@model
def least_deviations(rng: Rng) -> Model:
    (X, Q, y), w = _houses(rng), cp.Variable(5)
    return least(cp.norm1(X @ w - y)), 1e5 * by_peer(least(cp.norm1(Q @ w - y / 1e5)))


@model
def huber_regression(rng: Rng) -> Model:
    (X, Q, y), w = _houses(rng), cp.Variable(5)
    truth = 9e8 * by_peer(least(cp.sum(cp.huber(Q @ w - y / 3e4, 1.0))))
    return least(cp.sum(cp.huber(X @ w - y, 3e4))), truth


@model
def lasso(rng: Rng) -> Model:
    (_, Q, y), sizes, w = _houses(rng), 10.0 ** rng.uniform(-2, 5, 5), cp.Variable(5)
    best = np.sign(Q.T @ y) * np.maximum(np.abs(Q.T @ y) - 5e5 / sizes, 0.0) / sizes
    loss = cp.sum_squares(Q * sizes @ w - y) + 1e6 * cp.norm1(w)
    return least(loss), np.sum((Q * sizes @ best - y) ** 2) + 1e6 * np.abs(best).sum()


@model
def normal_equations(rng: Rng) -> Model:
    A, x = rng.normal(size=(40, 8)), cp.Variable(8)
    y = A @ rng.uniform(100, 1000, 8) + rng.normal(size=40)
    return least(cp.quad_form(x, A.T @ A) - 2 * (A.T @ y) @ x + y @ y, x >= 0), nnls(A, y)[1] ** 2


@model
def trend_in_years(rng: Rng) -> Model:
    years, c = 1990.0 + np.arange(30), cp.Variable(rng.integers(3, 5))
    t = (years - years.mean()) / 30
    y = 50 + 20 * t + 30 * t**2 + rng.normal(size=30)
    raw, tame = (least(cp.norm_inf(np.vander(v, c.size) @ c - y)) for v in (years, t))
    return raw, by_peer(tame)


@model
def monotone_clock(rng: Rng) -> Model:
    read, t = np.arange(40) + 3 * rng.normal(size=40), cp.Variable(40)
    truth = np.sum((isotonic_regression(read).x - read) ** 2)
    return least(cp.sum_squares(t - UNIX - read), cp.diff(t) >= 0), truth
