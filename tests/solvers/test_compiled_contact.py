"""The compiled loop on sparse contact problems, and its hand-over to the driver."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from benchmarks.contact import stack
from socbench.problems.contact import GlobalContactProblem
from socbench.solvers.compiled import forms


def definite(contacts, dimension, friction, skew=0.0, density=0.02):
    """Its solution is unique."""
    rng, n = np.random.default_rng(contacts), contacts * dimension
    H = sp.random_array((n, n), density=density, rng=rng, data_sampler=rng.standard_normal)
    W = H @ H.T + 1e-3 * sp.eye_array(n) + skew * (H - H.T)
    return sb.ContactProblem(W, rng.normal(size=n), np.full(contacts, 0.1), dimension, friction)


@pytest.mark.parametrize("skew", [0.0, 0.1])
@pytest.mark.parametrize("friction", ["convex", "coulomb"])
@pytest.mark.parametrize("dimension", [2, 3])
def test_it_agrees_with_the_driver_and_the_checker(dimension, friction, skew, monkeypatch):
    problem = definite(60, dimension, friction, skew, 0.006)
    ours, rough = sb.solve(problem), sb.Workspace(problem, tol=1e-3).solve()
    monkeypatch.setattr("socbench.solvers.own.settings.CONTACTS", 0)
    driven = sb.solve(problem)
    assert ours.status == driven.status == "solved"
    assert ours.stages[0].name.endswith("newton") and "compiled" not in driven.stages[0].name
    assert friction == "coulomb" or len(ours.stages) == 1
    assert_allclose(ours.x, driven.x, atol=1e-5 * np.abs(driven.x).max())
    errors = rough.kkt_error, rough.residual, rough.field_error
    assert_allclose(errors, sb.check(problem, rough.x), rtol=1e-4, atol=1e-12)


def test_heavy_fill_is_left_to_the_driver():
    result = sb.solve(definite(100, 3, "convex", density=0.2))
    assert result.status == "solved" and [s.iterations > 0 for s in result.stages] == [False, True]


def test_the_driver_goes_on_where_the_loop_gave_up():
    names = [[s.name for s in sb.solve(stack(seed)).stages] for seed in (22, 25)]
    assert ["compiled_sweeps_and_newton", "proximal"] in [own[:2] for own in names]


def test_a_large_problem_in_a_workspace_and_a_batch():
    problem = definite(60, 3, "coulomb")
    space, W, q, mu = sb.Workspace(problem), problem.W, problem.q, problem.mu
    for change in ({"q": (q := 2 * q)}, {"mu": (mu := 2 * mu)}, {"W": (W := 3 * W)}):
        result = space.solve(**change)
    fresh = sb.solve(sb.ContactProblem(W, q, mu))
    assert_allclose(result.x, fresh.x, atol=1e-5 * np.abs(fresh.x).max())
    assert_allclose(result.velocities, W @ result.x + q)
    found = sb.solve_batch(problem, q=(qs := np.array([q, -q, np.nan * q])))
    assert found.status.tolist() == ["solved", "solved", "error"]
    qs[:] = 0.0
    assert_allclose(found[1].velocities, problem.W @ found.x[1] - q)


@pytest.mark.parametrize("friction", ["convex", "coulomb"])
def test_a_matrix_without_entries(friction):
    free = sb.ContactProblem(sp.csr_array((120, 120)), [1, 0, 0] * 40, [0.5] * 40, 3, friction)
    assert sb.solve(free).status == "solved"
    free.q = -free.q
    assert sb.solve(free, max_iterations=300).status != "solved"


def test_condensing_a_global_problem_is_on_the_clock(monkeypatch):
    M, now, condensed = np.eye(3) + 0.1, [0.0], GlobalContactProblem.condensed
    for module in ("api", "task"):
        monkeypatch.setattr(f"socbench.solvers.{module}.perf_counter", lambda: now[0])
    monkeypatch.setattr(
        GlobalContactProblem, "condensed", lambda p: now.insert(0, now[0] + 50.0) or condensed(p)
    )
    space = sb.Workspace(
        sb.ContactProblem.from_global(M, np.eye(3), [-1, 2, 0], np.zeros(3), [0.5])
    )
    assert space.solve().time == 50


def test_finding_a_small_problems_units_is_on_the_clock(monkeypatch):
    now, checker_of = [0.0], forms.checker_of
    monkeypatch.setattr("socbench.solvers.api.perf_counter", lambda: now[0])
    monkeypatch.setattr(forms, "checker_of", lambda p: now.insert(0, 50.0) or checker_of(p))
    assert sb.solve(sb.ContactProblem(np.eye(3), [-1, 2, 0], [0.5])).time == 50
