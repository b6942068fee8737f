"""Planning."""

import cvxpy as cp
import numpy as np

from benchmarks.models.common import UNIX, Model, Rng, by_peer, least, model


@model
def job_shop(rng: Rng) -> Model:
    lengths, s = rng.uniform(5, 600, 6), cp.Variable(6)
    problem = least(cp.sum(s - UNIX), s >= UNIX, s[1:] >= s[:-1] + lengths[:-1])
    return problem, np.cumsum(lengths[:-1]).sum()


@model
def overbooked(rng: Rng) -> Model:
    lengths, s = rng.uniform(5, 600, 6), cp.Variable(6)
    late = s[-1] + lengths[-1] <= UNIX + lengths.sum() - rng.uniform(2, 30)
    return least(s[-1] - s[0], s >= UNIX, s[1:] >= s[:-1] + lengths[:-1], late), np.inf


@model
def transport(rng: Rng) -> Model:
    n = int(rng.integers(10, 35))
    X, demand, cost = cp.Variable((n, n)), rng.uniform(40, 120, n), rng.uniform(1, 9, (n, n))
    supply = rng.permutation(demand) * 1.2
    supply[0] = 0.3 - 0.1 - 0.2  # used up
    limits = X >= 0, cp.sum(X, axis=1) <= supply, cp.sum(X, axis=0) == 0.9 * demand
    problem = least(cp.sum(cp.multiply(cost, X)), *limits)
    return problem, by_peer(least(problem.objective.expr, *limits))


@model
def fixed_switches(rng: Rng) -> Model:
    on, cap, x, y = (
        np.r_[1, rng.random(4) < 0.6],
        rng.uniform(1, 3, 5),
        cp.Variable(5),
        cp.Variable(5),
    )
    limits = x <= 5, x >= 0, x <= cap + 10.0 ** rng.integers(4, 10) * (1 - y), y == on
    return least(cp.sum_squares(x - 4), *limits), on @ (4 - cap) ** 2


@model
def lost_sales(rng: Rng) -> Model:
    costs, most, make, lost = (
        np.sort(rng.uniform(1, 9, 6)),
        rng.uniform(5, 20, 6),
        cp.Variable(6),
        cp.Variable(),
    )
    demand, penalty = 0.7 * most.sum(), 10.0 ** rng.integers(6, 16)
    limits = make >= 0, make <= most, lost >= 0, cp.sum(make) + lost >= demand
    truth = costs @ np.clip(demand - (np.cumsum(most) - most), 0, most)
    return least(costs @ make + penalty * lost, *limits), truth
