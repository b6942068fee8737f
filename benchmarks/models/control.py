"""Control."""

import cvxpy as cp
import numpy as np
from scipy.linalg import solve_discrete_are

from benchmarks.models.common import Model, Rng, by_peer, least, model
from socbench.types import Array


def _plant(rng: Rng) -> tuple[Array, Array, cp.Variable, cp.Variable, cp.Constraint]:
    A, B, x, u = (
        rng.normal(size=(4, 4)),
        rng.normal(size=(4, 2)),
        cp.Variable((31, 4)),
        cp.Variable((30, 2)),
    )
    A *= 0.9 / np.abs(np.linalg.eigvals(A)).max()
    return A, B, x, u, x[1:] == x[:-1] @ A.T + u @ B.T


@model
def regulator(rng: Rng) -> Model:
    (A, B, x, u, law), start = _plant(rng), rng.normal(size=4) * 10.0 ** rng.uniform(-3, 4)
    S = solve_discrete_are(A, B, np.eye(4), np.eye(2))
    cost = cp.sum_squares(x[:-1]) + cp.sum_squares(u) + cp.quad_form(x[-1], S)
    return least(cost, law, x[0] == start), start @ S @ start


@model
def sum_of_norms_control(rng: Rng) -> Model:
    (_, _, x, u, law), start = _plant(rng), 3 * rng.normal(size=4)

    def built(unit: float) -> cp.Problem:
        cost = cp.sum(cp.norm(x, axis=1)) + 0.1 * cp.sum(cp.norm(u, axis=1))
        return least(cost, law, x[0] == unit * start, cp.abs(u) <= 0.5 * unit)

    unit = 10.0 ** rng.integers(-2, 3)
    return built(unit), unit * by_peer(built(1.0))


@model
def least_fuel(rng: Rng) -> Model:
    """A rest-to-rest move with one burn at each end: the speed is the distance over the time."""
    distance, step, mass = (
        10.0 ** rng.uniform(3, 7),
        rng.uniform(10, 100),
        10.0 ** rng.uniform(2, 5),
    )
    x, v, thrust = cp.Variable(41), cp.Variable(41), cp.Variable(40)
    laws = x[1:] == x[:-1] + step * v[:-1], v[1:] == v[:-1] + step / mass * thrust
    ends = x[0] == 6.7e6, x[-1] == 6.7e6 + distance, v[0] == 0, v[-1] == 0
    return least(step * cp.norm1(thrust), *laws, *ends), 2 * mass * distance / (39 * step)


@model
def landing(rng: Rng) -> Model:
    start, drift = rng.uniform(500, 2000, 3), rng.uniform(-30, 0, 3)

    def built(metre: float, kilogram: float) -> cp.Problem:
        x, v, thrust = cp.Variable((26, 3)), cp.Variable((26, 3)), cp.Variable((25, 3))
        push = thrust / (2e4 * kilogram) - np.outer(np.ones(25), [0, 0, 3.7 * metre])
        laws = v[1:] == v[:-1] + 2 * push, x[1:] == x[:-1] + v[:-1] + v[1:]
        ends = x[0] == metre * start, v[0] == metre * drift, x[-1] == 0, v[-1] == 0
        sizes = cp.norm(thrust, axis=1)
        return least(cp.sum(sizes), *laws, *ends, x[:, 2] >= 0, sizes <= 3e5 * kilogram * metre)

    return built(1.0, 1.0), by_peer(built(0.01, 1e-3)) * 1e5
