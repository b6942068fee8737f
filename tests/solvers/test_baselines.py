"""Each baseline converges at its known rate."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb


def errors(problem, solver, **options):
    steps = []
    result = sb.solve(problem, solver, 1e-12, callback=steps.append, equilibrate=False, **options)
    assert result.kkt_error < 1e-8
    return np.array([np.linalg.norm(step.x - problem.solution) for step in steps])


def rate(distances):
    """Per iteration, in the linear phase."""
    late = np.flatnonzero((distances < 1e-3) & (distances > 1e-9))
    return np.exp(np.polyfit(late, np.log(distances[late]), 1)[0])


def interior(M):
    """Its solution is deep inside the cone, so that the rate is that on Mx = b."""
    x = 10.0 + np.random.default_rng(0).normal(size=len(M))
    problem = sb.AffineSOCCP(M, -M @ x, [1] * len(M))
    problem.solution = x
    return problem


def spectrum(condition):
    Q = np.linalg.qr(np.random.default_rng(1).normal(size=(20, 20)))[0]
    return interior(Q * np.geomspace(1, 1 / condition, 20) @ Q.T)


@pytest.mark.parametrize(
    ("solver", "options"),
    [("semismooth_newton", {}), ("semismooth_newton", {"function": "natural"}), ("resna", {})],
)
def test_the_newton_methods_are_quadratic(solver, options):
    orders = []
    for seed in range(5):
        found = errors(sb.generate("planted", seed, n=30, asymmetry=1.0), solver, **options)
        gains = np.diff(np.log(found[found > 1e-13][-3:]))
        orders.append(gains[1] / gains[0])
    assert np.median(orders) > 1.7


def test_sor_has_youngs_rates():
    problem = interior(2 * np.eye(20) - np.eye(20, k=1) - np.eye(20, k=-1))
    assert rate(errors(problem, "block_sor")) == pytest.approx(np.cos(np.pi / 21) ** 2, abs=1e-4)
    assert rate(errors(problem, "block_sor", omega=1.85)) == pytest.approx(0.85, abs=0.01)


def test_sor_solves_one_cone_in_one_sweep():
    for seed in range(60):
        problem = sb.generate("planted", seed, n=1 + seed % 7, cone_size=7, condition=1e4)
        problem.q = np.random.default_rng(seed).normal(size=problem.n)
        result = sb.solve(problem, "block_sor", 1e-5, max_iterations=1)
        assert result.status == "solved", seed


@pytest.mark.parametrize("rho", [0.1, 1.0])
def test_admm_is_linear_at_the_rate_that_its_penalty_gives(rho):
    found = errors(spectrum(100.0), "admm", rho=rho, alpha=1.0, adaptive=False)
    assert 1 - rate(found) == pytest.approx(0.01 / (rho + 0.01), rel=0.1)


def test_admm_recovers_from_a_bad_penalty():
    problem = sb.generate("planted")
    assert sb.solve(problem, "admm", rho=1e3).iterations < 2000
    assert (
        sb.solve(problem, "admm", rho=1e3, adaptive=False, max_iterations=4000).status != "solved"
    )


@pytest.mark.parametrize("condition", [1e2, 1e4])
def test_apgds_rate_goes_with_the_root_of_the_condition(condition):
    gain = 1 - rate(errors(spectrum(condition), "apgd"))
    assert 0.4 < gain * np.sqrt(condition) < 2.0
    plain = sb.solve(spectrum(condition), "apgd", restart=False, max_iterations=50_000, tol=1e-6)
    assert plain.status == "solved"
    assert plain.iterations > sb.solve(spectrum(condition), "apgd", tol=1e-6).iterations


@pytest.mark.parametrize("solver", ["semismooth_newton", "resna", "block_sor", "admm"])
def test_a_block_that_slides(solver):
    result = sb.solve(sb.ContactProblem(np.eye(3), [-1.0, 0.6, 0.8], [0.5]), solver)
    assert_allclose(result.x, [1.0, -0.3, -0.4], atol=1e-6)


@pytest.mark.parametrize("solver", ["resna", "semismooth_newton", "admm"])
@pytest.mark.parametrize("n", [20, 300])
def test_one_huge_bound_sets_no_scale(solver, n):
    target, upper = np.linspace(-1, 2, n), np.r_[np.ones(n - 1), 1e20]
    result = sb.solve(sb.AffineMCP(np.eye(n), -target, 0, upper), solver, max_iterations=2000)
    assert result.status == "solved" and np.allclose(result.x, target.clip(0, upper), atol=1e-6)


def test_sor_refuses_what_its_theory_does_not_cover():
    triangular, saddle = (
        sb.generate("triangular", n=30),
        sb.AffineSOCCP([[1, 2], [2, 1]], [-1, -1], [1, 1]),
    )
    for problem, reason in ((triangular, "symmetric M"), (saddle, "semidefinite M")):
        result = sb.solve(problem, "block_sor")
        assert result.status == "unsupported" and reason in result.message
    assert sb.solve(saddle, "block_sor", anyway=True).status == "solved"
