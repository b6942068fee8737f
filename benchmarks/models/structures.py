"""Structures and machines, in SI units."""

import cvxpy as cp
import numpy as np
from scipy.optimize import brentq

from benchmarks.models.common import Model, Rng, by_peer, least, model
from socbench.types import Array

_STEEL = 2.1e11


def _truss(rng: Rng) -> tuple[Array, Array, Array]:
    """The equilibrium matrix of a plane ground structure in space, its lengths, and a load."""
    nodes = np.array([(i, j) for i in range(4) for j in range(3)]) * rng.uniform(0.5, 3.0)
    bars = [(a, b) for b in range(3, 12) for a in range(b)]
    B, lengths = np.zeros((12, 3, len(bars))), np.zeros(len(bars))
    for k, (a, b) in enumerate(bars):
        lengths[k] = np.linalg.norm(nodes[b] - nodes[a])
        B[b, :, k] = *(nodes[b] - nodes[a]) / lengths[k], np.cos(np.pi / 2)
        B[a, :, k] = -B[b, :, k]
    load = np.zeros((9, 3))
    load[7, :2] = rng.normal(size=2) * 10.0 ** rng.uniform(4, 7)
    return B[3:].reshape(27, -1), lengths, load.ravel()


@model
def lightest_truss(rng: Rng) -> Model:
    B, lengths, load = _truss(rng)
    force, area, size = cp.Variable(lengths.size), cp.Variable(lengths.size), np.abs(load).max()
    problem = least(7850 * lengths @ area, B @ force == load, cp.abs(force) <= 2.5e8 * area)
    tame = least(lengths @ cp.abs(force), B.round(14) @ force == load / size)
    return problem, 7850 / 2.5e8 * size * by_peer(tame)


@model
def elastic_truss(rng: Rng) -> Model:
    B, lengths, load = _truss(rng)
    stiffness, force = (
        _STEEL * rng.uniform(1e-4, 1e-2, lengths.size) / lengths,
        cp.Variable(B.shape[1]),
    )
    energy = cp.sum(cp.multiply(0.5 / stiffness, cp.square(force)))
    return least(energy, B @ force == load), 0.5 * load @ np.linalg.lstsq(
        B * stiffness @ B.T, load
    )[0]


@model
def stretched_rods(rng: Rng) -> Model:
    lengths, stress, stretch = rng.uniform(0.05, 2.0, 6), cp.Variable(6), cp.Variable(6)
    limits = rng.uniform(1e8, 4e8, 6)
    laws = [stretch == cp.multiply(lengths / _STEEL, stress), cp.abs(stress) <= limits]
    return cp.Problem(cp.Maximize(cp.sum(stretch)), laws), lengths @ limits / _STEEL


@model
def power_dispatch(rng: Rng) -> Model:
    a, b, most = rng.uniform(1e-15, 9e-15, 8), rng.uniform(1e-5, 4e-5, 8), rng.uniform(2e8, 9e8, 8)
    p, demand = cp.Variable(8), 0.6 * most.sum()
    price = brentq(lambda v: np.clip((v - b) / (2 * a), 0, most).sum() - demand, 0, 1, xtol=1e-20)
    best = np.clip((price - b) / (2 * a), 0, most)
    problem = least(a @ cp.square(p) + b @ p, cp.sum(p) == demand, p >= 0, p <= most)
    return problem, a @ best**2 + b @ best


@model
def micro_positioner(rng: Rng) -> Model:
    x, reach, direction = cp.Variable(3), 10.0 ** rng.uniform(-5.5, -3), rng.normal(size=3)
    problem = cp.Problem(cp.Maximize(direction @ x), [cp.sum_squares(x) <= reach**2])
    return problem, reach * np.linalg.norm(direction)


@model
def out_of_reach(rng: Rng) -> Model:
    x, reach = cp.Variable(3), 10.0 ** rng.uniform(-5, 7)
    return least(cp.Constant(0), cp.sum_squares(x) <= reach**2, x[0] >= 1.2 * reach), np.inf
