"""Nonlinear F: steep, flat, defined on a box only, or slow to evaluate."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import expit

import socbench as sb
from socbench.check import errors_of
from socbench.linalg.factors import deadline
from socbench.problems.differences import dense_differences
from socbench.solvers import task as tasks
from tests.oracles import lie

KINDS = [lambda F: sb.NonlinearMCP(F, [0], [np.inf]), lambda F: sb.NonlinearSOCCP(F, [1])]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("centre", [90.0, 300.0])
def test_a_steep_function_is_judged_by_its_tangent(kind, centre):
    problem, root = kind(lambda x: np.sinh(x - centre) - 3), centre + math.asinh(3)
    assert sb.check(problem, [root]).kkt_error < 1e-8
    assert min(sb.check(problem, [root + miss]).kkt_error for miss in (-3, -1e-3, 1e-3)) > 1e-8


def test_a_flat_root_is_still_accepted():
    assert sb.check(sb.NonlinearSOCCP(lambda x: (x - 1) ** 3, [1]), [1 + 1e-5]).kkt_error < 1e-8


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("appeal", [6.0, 8.0])
def test_the_solver_does_not_settle_where_F_underflows(kind, appeal):
    def F(price):  # less the slope of the profit under logit demand, at unit cost 1
        share = expit(appeal - price)
        return share * ((price - 1) * (1 - share) - 1)

    result = sb.solve(kind(F), callback=(steps := []).append)
    assert kind is KINDS[0] or max(step.x[0] for step in steps) < 700  # from there F is zero
    assert result.x == pytest.approx([brentq(F, 1, 20)]) and not result.note
    far = sb.solve(kind(F), lie([2000.0]))
    assert far.status == "solved" and "F[0] is flat to rounding" in far.note


def test_a_solution_that_is_truly_flat_is_found_and_named():
    hinge = sb.NonlinearSOCCP(lambda x: [x[0] - 5, min(x[0] + x[1] - 3, 0)], sb.Cone(free=2))
    result = sb.solve(hinge, x0=[1, 1], max_iterations=200)
    assert result.status == "solved" and result.x.sum() >= 3 and "F[1] is flat" in result.note


def test_a_row_that_is_always_zero_costs_no_search():
    result = sb.solve(sb.NonlinearMCP(lambda x: [x[0] ** 3 - 8, 0], [1, 1], 9))
    assert result.x[0] == pytest.approx(2) and len(result.stages) == 1


@pytest.mark.parametrize("solver", ["auto", "semismooth_newton", "fb_newton"])
@pytest.mark.parametrize("has_jacobian", [True, False])
def test_F_is_called_within_its_box_only(solver, has_jacobian):
    lower, upper, seen = np.array([0.5, 0.2, 3, 1]), np.array([np.inf, 1, 3, 1 + 1e-9]), []

    def F(x):
        seen.append(x)
        return np.log(x) - [1, 2, 0, -1]

    def jacobian(x):
        seen.append(x)
        return np.diag(1 / x)

    result = sb.solve(sb.NonlinearMCP(F, lower, upper, jacobian if has_jacobian else None), solver)
    assert result.x == pytest.approx([math.e, 1, 3, 1], rel=1e-5)
    assert (lower <= seen).all() and (seen <= upper).all()


def test_the_checker_sees_a_change_of_the_data_that_F_reads():
    """A workspace keeps one snapshot for all its solves."""
    load = [8.0]
    snapshot = sb.NonlinearMCP(lambda x: x**3 - load[0], [0], [np.inf]).snapshot()
    assert errors_of(snapshot, [2.0]).kkt_error < 1e-8
    load[0] = 27.0
    assert errors_of(snapshot, [2.0]).kkt_error > 0.1


def test_outside_its_box_an_affine_function_goes_on_as_it_is():
    M, x = np.array([[2.0, 1], [-1, 3]]), np.array([-40.0, 1.5])
    problem = sb.NonlinearMCP(lambda x: M @ x - 1, [0, 0], [1, 1])
    assert problem.F(x) == pytest.approx(M @ x - 1)
    assert dense_differences(problem.F, np.ones(2), 1.0) == pytest.approx(M, rel=1e-6)


@pytest.mark.parametrize("solver", ["auto", "semismooth_newton"])
@pytest.mark.parametrize("limit", [50, 250, 450])
@pytest.mark.parametrize("sparsity", [None, np.ones((100, 100))])
def test_one_jacobian_at_most_follows_the_time_limit(solver, limit, sparsity, monkeypatch):
    """The clock counts evaluations."""
    calls = []
    for module in (deadline, tasks, sb.solvers.api):
        monkeypatch.setattr(module, "perf_counter", calls.__len__)

    def F(x):
        calls.append(x)
        return x**3 + x - 20

    box = sb.NonlinearMCP(F, [0] * 100, 5, sparsity=sparsity)
    problem = box if solver == "auto" else sb.NonlinearSOCCP(F, [1] * 100, sparsity=sparsity)
    result = sb.solve(problem, solver, 1e-12, time_limit=limit)
    assert result.status == "time_limit" and len(calls) < limit + 100 + 40
