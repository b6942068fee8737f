"""Models as users write them in cvxpy, in their own units, each with an independent truth.

The truth is a closed form, or SciPy's answer, or a peer's answer to the model in tame units.
"""

from collections.abc import Callable

import cvxpy as cp
import numpy as np
from scipy.linalg import solve_discrete_are
from scipy.optimize import brentq, isotonic_regression, minimize, nnls

from socbench.types import Array

Rng = np.random.Generator
Model = tuple[cp.Problem, float]  # the optimal value; that of a minimum is inf if infeasible
MODELS: dict[str, Callable[[Rng], Model]] = {}
_UNIX, _UTM, _STEEL = 1.7e9, np.array([5e5, 5.4e6]), 2.1e11


def model(build: Callable[[Rng], Model]) -> Callable[[Rng], Model]:
    MODELS[build.__name__] = build
    return build


def _least(objective: cp.Expression, *constraints: cp.Constraint) -> cp.Problem:
    return cp.Problem(cp.Minimize(objective), list(constraints))


def _tame(problem: cp.Problem) -> float:
    if problem.is_lp():
        return problem.solve(solver="HIGHS")
    return problem.solve(solver="CLARABEL", tol_gap_abs=1e-9, tol_gap_rel=1e-9)


# Finance, in dollars.
def _market(rng: Rng, n: int = 20) -> tuple[Array, Array, float]:
    factors = 0.1 * rng.normal(size=(n, 3))
    covariance = factors @ factors.T + np.diag(rng.uniform(0.01, 0.05, n))
    return rng.uniform(0.02, 0.12, n), covariance, 10.0 ** rng.uniform(4, 9)


@model
def least_variance(rng: Rng) -> Model:
    (_, S, budget), w = _market(rng), cp.Variable(20)
    truth = budget**2 / np.linalg.solve(S, np.ones(20)).sum()
    return _least(cp.quad_form(w, S), cp.sum(w) == budget), truth


@model
def long_only(rng: Rng) -> Model:
    (mu, S, budget), w = _market(rng), cp.Variable(20)

    def built(total: float) -> cp.Problem:
        utility = mu @ w - 2.0 / total * cp.quad_form(w, S)
        return cp.Problem(cp.Maximize(utility), [cp.sum(w) == total, w >= 0, w <= 0.2 * total])

    return built(budget), budget * _tame(built(1.0))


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

    return built(budget), budget * _tame(built(1.0))


@model
def value_at_risk(rng: Rng) -> Model:
    (mu, S, budget), w, level = _market(rng), cp.Variable(20), cp.Variable()
    returns = rng.multivariate_normal(mu - 0.1, S, 200)

    def built(total: float) -> cp.Problem:
        shortfall = level + cp.sum(cp.pos(-returns @ w - level)) / 10
        return _least(shortfall, cp.sum(w) == total, w >= 0)

    return built(budget), budget * _tame(built(1.0))


@model
def arbitrage(rng: Rng) -> Model:
    payoffs, w = rng.uniform(50, 150, (6, 8)), cp.Variable(8)
    prices = rng.dirichlet(np.ones(6)) @ payoffs - 0.01 * np.eye(8)[0]
    return _least(prices @ w, payoffs @ w >= 1e6), -np.inf


# Structures and machines, in SI units.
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
    problem = _least(7850 * lengths @ area, B @ force == load, cp.abs(force) <= 2.5e8 * area)
    tame = _least(lengths @ cp.abs(force), B.round(14) @ force == load / size)
    return problem, 7850 / 2.5e8 * size * _tame(tame)


@model
def elastic_truss(rng: Rng) -> Model:
    B, lengths, load = _truss(rng)
    stiffness, force = (
        _STEEL * rng.uniform(1e-4, 1e-2, lengths.size) / lengths,
        cp.Variable(B.shape[1]),
    )
    energy = cp.sum(cp.multiply(0.5 / stiffness, cp.square(force)))
    return _least(energy, B @ force == load), 0.5 * load @ np.linalg.lstsq(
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
    problem = _least(a @ cp.square(p) + b @ p, cp.sum(p) == demand, p >= 0, p <= most)
    return problem, a @ best**2 + b @ best


@model
def micro_positioner(rng: Rng) -> Model:
    x, reach, direction = cp.Variable(3), 10.0 ** rng.uniform(-5.5, -3), rng.normal(size=3)
    problem = cp.Problem(cp.Maximize(direction @ x), [cp.sum_squares(x) <= reach**2])
    return problem, reach * np.linalg.norm(direction)


@model
def out_of_reach(rng: Rng) -> Model:
    x, reach = cp.Variable(3), 10.0 ** rng.uniform(-5, 7)
    return _least(cp.Constant(0), cp.sum_squares(x) <= reach**2, x[0] >= 1.2 * reach), np.inf


# Filters.
def _gains(rng: Rng) -> tuple[Array, Array, Array]:
    """Of an even-length filter: in the pass band, in the stop band, and at Nyquist, which is 0."""
    edge, k = rng.uniform(0.2, 0.4), np.arange(rng.integers(8, 14)) + 0.5
    bands = np.linspace(0, edge, 30), np.linspace(edge + 0.15, 0.98, 40), [1.0]
    passed, stopped, nyquist = (np.cos(np.pi * np.outer(w, k)) for w in bands)
    return passed, stopped, nyquist


@model
def minimax_filter(rng: Rng) -> Model:
    passed, stopped, nyquist = _gains(rng)
    h = cp.Variable(passed.shape[1])
    ripple, flat = cp.norm_inf(stopped @ h), cp.abs(passed @ h - 1) <= 0.02
    return _least(ripple, flat, nyquist @ h == 0), _tame(_least(ripple, flat))


@model
def least_squares_filter(rng: Rng) -> Model:
    passed, stopped, nyquist = _gains(rng)
    h, wanted = cp.Variable(passed.shape[1]), np.r_[np.ones(30), np.zeros(40)]
    gains = np.r_[passed, stopped]
    return _least(cp.norm(gains @ h - wanted), nyquist @ h == 0), np.sqrt(
        np.linalg.lstsq(gains, wanted)[1][0]
    )


@model
def beamformer(rng: Rng) -> Model:
    looks = np.exp(1j * np.pi * np.outer(np.sin(rng.uniform(-1, 1, 4)), np.arange(12)))
    noise = np.r_[1e3 * looks[1:], np.eye(12)] * 10.0 ** rng.uniform(-7, -3)  # volts
    w, weighted = (
        cp.Variable(12, complex=True),
        np.linalg.solve(noise.conj().T @ noise, looks[0].conj()),
    )
    return _least(cp.norm(noise @ w), looks[0] @ w == 1), (looks[0] @ weighted).real ** -0.5


# Control.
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
    return _least(cost, law, x[0] == start), start @ S @ start


@model
def sum_of_norms_control(rng: Rng) -> Model:
    (_, _, x, u, law), start = _plant(rng), 3 * rng.normal(size=4)

    def built(unit: float) -> cp.Problem:
        cost = cp.sum(cp.norm(x, axis=1)) + 0.1 * cp.sum(cp.norm(u, axis=1))
        return _least(cost, law, x[0] == unit * start, cp.abs(u) <= 0.5 * unit)

    unit = 10.0 ** rng.integers(-2, 3)
    return built(unit), unit * _tame(built(1.0))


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
    return _least(step * cp.norm1(thrust), *laws, *ends), 2 * mass * distance / (39 * step)


@model
def landing(rng: Rng) -> Model:
    start, drift = rng.uniform(500, 2000, 3), rng.uniform(-30, 0, 3)

    def built(metre: float, kilogram: float) -> cp.Problem:
        x, v, thrust = cp.Variable((26, 3)), cp.Variable((26, 3)), cp.Variable((25, 3))
        push = thrust / (2e4 * kilogram) - np.outer(np.ones(25), [0, 0, 3.7 * metre])
        laws = v[1:] == v[:-1] + 2 * push, x[1:] == x[:-1] + v[:-1] + v[1:]
        ends = x[0] == metre * start, v[0] == metre * drift, x[-1] == 0, v[-1] == 0
        sizes = cp.norm(thrust, axis=1)
        return _least(cp.sum(sizes), *laws, *ends, x[:, 2] >= 0, sizes <= 3e5 * kilogram * metre)

    return built(1.0, 1.0), _tame(built(0.01, 1e-3)) * 1e5


# Maps, in UTM metres.
@model
def depot(rng: Rng) -> Model:
    sites, x = rng.normal(size=(12, 2)) * 10.0 ** rng.uniform(0, 3), cp.Variable(2)
    best = minimize(
        lambda p: np.hypot(*(sites - p).T).sum(), [0, 0], method="Nelder-Mead", tol=1e-10
    )
    return _least(sum(cp.norm(x - _UTM - site) for site in sites)), best.fun


@model
def enclosing_circle(rng: Rng) -> Model:
    angles, radius = np.r_[0, 2.1, 4.2, rng.uniform(0, 6, 9)], 10.0 ** rng.uniform(0, 3)
    sites = radius * np.c_[np.cos(angles), np.sin(angles)] * np.c_[np.r_[1, 1, 1, rng.random(9)]]
    x, r = cp.Variable(2), cp.Variable()
    return _least(r, *(cp.norm(x - _UTM - site) <= r for site in sites)), radius


@model
def nearest_in_fence(rng: Rng) -> Model:
    x, offset = cp.Variable(2), rng.uniform(6, 20, 2)
    problem = _least(cp.sum_squares(x - _UTM - offset), cp.norm(x - _UTM) <= 5)
    return problem, (np.linalg.norm(offset) - 5) ** 2


@model
def fences_apart(rng: Rng) -> Model:
    x, angle = cp.Variable(2), rng.uniform(0, 6)
    other = _UTM + (10 + 10.0 ** rng.uniform(-1.5, 0)) * np.array([np.cos(angle), np.sin(angle)])
    return _least(cp.sum(x - _UTM), cp.norm(x - _UTM) <= 5, cp.norm(x - other) <= 5), np.inf


# Regressions on raw features.
def _houses(rng: Rng) -> tuple[Array, Array, Array]:
    """Area, rooms, year, income and a constant; the same, standardised; and the price."""
    X = np.c_[rng.uniform([40, 1, 1950, 2e4], [300, 8, 2020, 2e5], (60, 4)), np.ones(60)]
    return X, np.linalg.qr(X)[0], X @ [2e3, 1e4, 500, 1, -9e5] + 3e4 * rng.standard_t(3, 60)


@model
def house_prices(rng: Rng) -> Model:
    (X, Q, y), w = _houses(rng), cp.Variable(5)
    return _least(cp.sum_squares(X @ w - y)), np.sum((y - Q @ (Q.T @ y)) ** 2)


@model
def least_deviations(rng: Rng) -> Model:
    (X, Q, y), w = _houses(rng), cp.Variable(5)
    return _least(cp.norm1(X @ w - y)), 1e5 * _tame(_least(cp.norm1(Q @ w - y / 1e5)))


@model
def huber_regression(rng: Rng) -> Model:
    (X, Q, y), w = _houses(rng), cp.Variable(5)
    truth = 9e8 * _tame(_least(cp.sum(cp.huber(Q @ w - y / 3e4, 1.0))))
    return _least(cp.sum(cp.huber(X @ w - y, 3e4))), truth


@model
def lasso(rng: Rng) -> Model:
    (_, Q, y), sizes, w = _houses(rng), 10.0 ** rng.uniform(-2, 5, 5), cp.Variable(5)
    best = np.sign(Q.T @ y) * np.maximum(np.abs(Q.T @ y) - 5e5 / sizes, 0.0) / sizes
    loss = cp.sum_squares(Q * sizes @ w - y) + 1e6 * cp.norm1(w)
    return _least(loss), np.sum((Q * sizes @ best - y) ** 2) + 1e6 * np.abs(best).sum()


@model
def normal_equations(rng: Rng) -> Model:
    A, x = rng.normal(size=(40, 8)), cp.Variable(8)
    y = A @ rng.uniform(100, 1000, 8) + rng.normal(size=40)
    return _least(cp.quad_form(x, A.T @ A) - 2 * (A.T @ y) @ x + y @ y, x >= 0), nnls(A, y)[1] ** 2


@model
def trend_in_years(rng: Rng) -> Model:
    years, c = 1990.0 + np.arange(30), cp.Variable(rng.integers(3, 5))
    t = (years - years.mean()) / 30
    y = 50 + 20 * t + 30 * t**2 + rng.normal(size=30)
    raw, tame = (_least(cp.norm_inf(np.vander(v, c.size) @ c - y)) for v in (years, t))
    return raw, _tame(tame)


@model
def monotone_clock(rng: Rng) -> Model:
    read, t = np.arange(40) + 3 * rng.normal(size=40), cp.Variable(40)
    truth = np.sum((isotonic_regression(read).x - read) ** 2)
    return _least(cp.sum_squares(t - _UNIX - read), cp.diff(t) >= 0), truth


# Planning.
@model
def job_shop(rng: Rng) -> Model:
    lengths, s = rng.uniform(5, 600, 6), cp.Variable(6)
    problem = _least(cp.sum(s - _UNIX), s >= _UNIX, s[1:] >= s[:-1] + lengths[:-1])
    return problem, np.cumsum(lengths[:-1]).sum()


@model
def overbooked(rng: Rng) -> Model:
    lengths, s = rng.uniform(5, 600, 6), cp.Variable(6)
    late = s[-1] + lengths[-1] <= _UNIX + lengths.sum() - rng.uniform(2, 30)
    return _least(s[-1] - s[0], s >= _UNIX, s[1:] >= s[:-1] + lengths[:-1], late), np.inf


@model
def transport(rng: Rng) -> Model:
    n = int(rng.integers(10, 35))
    X, demand, cost = cp.Variable((n, n)), rng.uniform(40, 120, n), rng.uniform(1, 9, (n, n))
    supply = rng.permutation(demand) * 1.2
    supply[0] = 0.3 - 0.1 - 0.2  # used up
    limits = X >= 0, cp.sum(X, axis=1) <= supply, cp.sum(X, axis=0) == 0.9 * demand
    problem = _least(cp.sum(cp.multiply(cost, X)), *limits)
    return problem, _tame(_least(problem.objective.expr, *limits))


@model
def fixed_switches(rng: Rng) -> Model:
    on, cap, x, y = (
        np.r_[1, rng.random(4) < 0.6],
        rng.uniform(1, 3, 5),
        cp.Variable(5),
        cp.Variable(5),
    )
    limits = x <= 5, x >= 0, x <= cap + 10.0 ** rng.integers(4, 10) * (1 - y), y == on
    return _least(cp.sum_squares(x - 4), *limits), on @ (4 - cap) ** 2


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
    return _least(costs @ make + penalty * lost, *limits), truth
