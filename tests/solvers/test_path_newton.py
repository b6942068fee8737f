import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import socbench as sb
from tests.oracles import is_solution, seeds


@given(
    seeds,
    st.sampled_from([1, 3, 10, 30]),
    st.sampled_from([1.0, 1e4, 1e8]),
    st.sampled_from([0.3, 1.0]),
    st.sampled_from([0.0, 3.0]),
    st.sampled_from([1e-8, 1e8]),
)
def test_hard_planted_problems(seed, cone_size, condition, rank, asymmetry, scale):
    options = {"condition": condition, "rank": rank, "asymmetry": asymmetry, "degenerate": 0.3}
    p = sb.generate("planted", seed, n=30, cone_size=cone_size, scale=scale, **options)
    result = sb.solve(p, "path_newton")
    assert result.status == "solved"
    assert is_solution(p.cone.sizes, result.x, p.F(result.x) / scale, 1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"n": 600},
        {"n": 600, "asymmetry": 1.0, "condition": 1e4},
        {"n": 3000, "bandwidth": 4},
        {"n": 3000, "bandwidth": 4, "cone_size": 3000, "asymmetry": 1.0},
        {"n": 300, "bandwidth": 4, "semidefinite": [4]},
    ],
)
def test_each_linear_algebra_route(options):
    problem = sb.generate("planted", **options)
    assert_allclose(sb.solve(problem, "path_newton", 1e-11).x, problem.solution, atol=1e-5)


@pytest.mark.parametrize("redundant", [False, True])
def test_large_dense_program(redundant):
    p = sb.generate("dense_socp", n=400)
    rows = np.r_[np.arange(200), [0, 1] * redundant].astype(int)
    result = sb.solve(sb.SOCP(p.c, p.A[rows], p.b[rows], p.cone), "path_newton")
    assert result.status == "solved"
    assert result.objective == pytest.approx(sb.solve(p, "clarabel").objective, rel=1e-7)


@pytest.mark.parametrize("kind", ["dense", "sparse", "absent"])
def test_hayashi_yamashita_fukushima(kind):
    given = sb.generate("example", name="hayashi")
    jacobians = {"dense": given.jacobian, "sparse": lambda z: sp.coo_array(given.jacobian(z))}
    x = sb.solve(sb.NonlinearSOCCP(given.F, [3, 2], jacobians.get(kind))).x[:3]
    assert_allclose(x, [0.23240248, -0.07307928, 0.22061354], atol=1e-7)
    value = np.exp(x[0] - x[2]) + 3 * (2 * x[0] - x[1]) ** 4 + np.hypot(1, 3 * x[1] + 5 * x[2])
    assert value == pytest.approx(2.59757523, abs=1e-7)


def test_large_sparse_jacobian():
    p = sb.generate("planted", n=3000, bandwidth=2)
    problem = sb.NonlinearSOCCP(
        lambda x: p.F(x) + x**3, p.cone, lambda x: p.M + sp.diags_array(3 * x**2)
    )
    x = sb.solve(problem).x
    assert is_solution(p.cone.sizes, x, problem.F(x), 1e-5)


def test_function_undefined_at_zero():
    result = sb.solve(sb.NonlinearSOCCP(lambda x: np.log(x / 3), [1, 1]))
    assert result.status == "solved"
    assert_allclose(result.x, 3.0)


@pytest.mark.parametrize("name", ["planted", "dense_socp"])
def test_warm_start_from_a_result(name):
    old = sb.generate(name, n=100)
    nudge = 1 + 1e-3 * np.cos(np.arange(100))
    is_program = isinstance(old, sb.SOCP)
    new = (
        sb.SOCP(old.c * nudge, old.A, old.b, old.cone)
        if is_program
        else sb.AffineSOCCP(old.M, old.q * nudge, old.cone)
    )
    warm = sb.solve(new, x0=sb.solve(old))
    assert warm.status == "solved" and 2 * warm.iterations <= sb.solve(new).iterations


def test_a_bad_warm_start_is_survived():
    assert sb.solve(sb.generate("planted"), x0=np.full(60, -1e12)).status == "solved"


@pytest.mark.parametrize("seed", range(6))
def test_sparse_affine_is_classified_as_by_clarabel(seed):
    problem = sb.generate("sparse_affine", seed, n=400, density=0.01, cones=4)
    ours = sb.solve(problem, "path_newton")
    assert ours.status.is_answer and ours.status == sb.solve(problem, "clarabel").status
    if ours.status == "infeasible":
        u = ours.certificate / np.linalg.norm(ours.certificate)
        assert problem.q @ u < -1e-3 and is_solution([100] * 4, u, -problem.M @ u)


def test_a_solution_far_away_is_not_called_infeasible():
    turn = np.array([[1.0, 1.0], [1.0, -1.0]]) / np.sqrt(2)
    result = sb.solve(
        sb.AffineSOCCP(turn @ np.diag([1e-9, 1.0]) @ turn, [-1, -1], [1, 1]), tol=1e-6
    )
    assert result.status == "solved"
    assert_allclose(result.x, 1e9, rtol=1e-4)


@pytest.mark.parametrize("solver", ["path_newton", "auto", "clarabel", "scs", "ecos", "cvxopt"])
@pytest.mark.parametrize(
    ("c", "A", "b", "status", "objective"),
    [
        ([1, 0, 0], [[1, 0, 0], [0, 1, 0]], [1, 2], "infeasible", np.inf),
        ([-1, 0, 0], [[0, 1, 0]], [1], "unbounded", -np.inf),
        ([0, 0, 0], [[0, 1, 0]], [1], "solved", 0.0),
        ([2, 1, 0], [[0, 0, 1]], [0], "solved", 0.0),
    ],
)
def test_programs_at_the_edges(c, A, b, status, objective, solver):
    result = sb.solve(sb.SOCP(c, A, b, [3]), solver)
    assert (result.status, result.objective) == (status, objective)


@pytest.mark.parametrize("solver", ["path_newton", "smoothing_newton"])
@pytest.mark.parametrize("zero", ["b", "c"])
def test_a_program_without_b_or_c_ends_by_the_solvers_own_test(zero, solver):
    p = sb.generate("dense_socp", n=30)
    result = sb.solve(sb.SOCP(p.c * (zero != "c"), p.A, p.b * (zero != "b"), p.cone), solver)
    assert (result.solver_status, result.status) == ("converged", "solved")
    assert result.iterations < 15


@pytest.mark.parametrize("solver", ["path_newton", "auto"])
def test_a_random_unbounded_program(solver):
    p = sb.generate("dense_socp", n=30)
    ray = p.cone.identity()
    A = p.A - np.outer(p.A @ ray, ray) / (ray @ ray)
    result = sb.solve(sb.SOCP(-ray, A, A @ p.c, p.cone), solver)
    assert (result.status, result.route) == ("unbounded", "path_newton")
    assert np.linalg.norm(A @ result.certificate) < 1e-6 * np.linalg.norm(result.certificate)


def test_the_search_under_its_released_name():
    from socbench.solvers.path.search import search

    problem = sb.generate("planted", n=9)
    steps = search(sb.Task(problem, 1e-8, None, None), problem, None, 0)
    assert_allclose(next(s.x for s in steps if s.residual < 1e-10), problem.solution, atol=1e-7)


@pytest.mark.parametrize("name", ["planted", "dense_socp"])
def test_the_compiled_step_and_the_plain_one_take_the_same_path(name, monkeypatch):
    problem, paths = sb.generate(name, 3, n=30), []
    monkeypatch.setattr("socbench.solvers.own.stages.compiled.form_of", lambda *_: None)
    for is_small in (True, False):
        monkeypatch.setattr(
            "socbench.solvers.own.newton.follow._is_small", lambda _, own=is_small: own
        )
        paths.append(steps := [])
        assert sb.solve(problem, "path_newton", callback=steps.append).status == "solved"
    rough = [(a.x, b.x) for a, b in zip(*paths, strict=False) if b.merit > 1e-6]
    assert len(rough) > 1 and all(np.allclose(a, b, rtol=0, atol=1e-4) for a, b in rough)
