"""The compiled loop on boxes, LCPs, LPs and QPs; and batches on several threads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import socbench as sb
from benchmarks.specialists import american_put, dense_lcp
from socbench.problems.affine import AffineSOCCP

INF = np.inf


def is_compiled(result):
    return result.status == "solved" and [s.name for s in result.stages] == ["compiled_newton"]


def box(seed, n=12):
    """Every kind of bound: none, zero on either side, fixed, one-sided, two-sided and huge."""
    rng = np.random.default_rng(seed)
    root, skew = rng.standard_normal((2, n, n))
    kinds = [(-INF, INF), (0, INF), (-INF, 0), (0.5, 0.5), (-1, INF), (-0.3, 0.2), (0, 1e15)]
    lower, upper = np.resize(kinds, (n, 2)).T
    M = root @ root.T + (seed % 2) * (skew - skew.T)
    return sb.AffineMCP(M, 3 * rng.standard_normal(n), lower, upper)


def misses(problem, x, **data):
    M, q, lower, upper = (data.get(k, getattr(problem, k)) for k in ("M", "q", "lower", "upper"))
    return np.abs(x - np.clip(x - (M @ x + q), lower, upper)).max()


@pytest.mark.parametrize("seed", range(8))
def test_a_box_gets_the_verdict_of_check(seed):
    result = sb.solve(problem := box(seed))
    assert is_compiled(result) and misses(problem, result.x) < 1e-6
    assert sb.check(problem, result.x).kkt_error == pytest.approx(result.kkt_error, abs=1e-11)
    early = sb.solve(problem, max_iterations=1)
    assert early.status == "iteration_limit"


@pytest.mark.parametrize("name", ["q", "M", "lower", "upper"])
def test_new_data_of_a_box_in_a_workspace_and_a_batch(name):
    problem = box(1)
    stack = np.array([factor * getattr(problem, name) for factor in (1.0, 0.5, 2.0)])
    if name in ("lower", "upper"):
        stack[:, 3::7] = 0.5  # still fixed
    space, batch = sb.Workspace(problem), sb.solve_batch(problem, **{name: stack})
    for value, row in zip(stack, batch, strict=True):
        for result in (space.solve(**{name: value}), row):
            assert is_compiled(result) and misses(problem, result.x, **{name: value}) < 1e-6


def test_bounds_of_another_kind_make_another_problem():
    problem = sb.AffineMCP([[1.0]], [2.0], -1.0, 3.0)
    space = sb.Workspace(problem)
    assert [space.solve(lower=[v]).x[0] for v in (0, -INF, 3, -1)] == pytest.approx([0, -2, 3, -1])
    batch = sb.solve_batch(problem, lower=np.c_[[-1, 0, -INF, 4, np.nan]])
    assert batch.x[:3, 0] == pytest.approx([-1, 0, -2]) and set(batch.status[3:]) == {"error"}
    with pytest.raises(sb.InputError, match="lies between"):
        space.solve(lower=[4.0])


@pytest.mark.parametrize(
    "pair", [american_put(1200, 0.2, 0.5), dense_lcp(600, 0)], ids=["put", "lcp"]
)
def test_against_an_active_set_method(pair):
    assert pair[0]() == pytest.approx(pair[1](), abs=1e-5)


@pytest.mark.parametrize(
    "options", [{"n": 600}, {"n": 600, "asymmetry": 2}, {"n": 3000, "bandwidth": 3}]
)
def test_a_large_lcp_takes_one_call_and_heeds_its_time_limit(options):
    problem = sb.generate("planted", cone_size=1, **options)
    result = sb.solve(problem)
    assert is_compiled(result) and result.x == pytest.approx(problem.solution, abs=1e-6)
    assert (result.x[problem.solution == 0] == 0).all()
    if problem.n > 1000:
        assert sb.solve(problem, time_limit=2e-5).iterations == 0


@pytest.mark.parametrize("width", [0, 1, 2, 5])
def test_a_band_of_any_width_gives_the_planted_solution(width):
    rng, n = np.random.default_rng(width), 300
    offsets = range(-width, width + 1)
    bands = [rng.uniform(-1, 1, n - abs(k)) + (k == 0) * (2 + 2 * width) for k in offsets]
    M, w = sp.diags_array(bands, offsets=offsets).tocsr(), rng.standard_normal(n)
    x = np.maximum(w, 0.0)
    result = sb.solve(sb.AffineMCP(M, x - w - M @ x, 0.0, np.inf))
    assert is_compiled(result)
    assert result.iterations <= 5
    assert result.x == pytest.approx(x, abs=1e-7)


def test_a_force_whose_square_overflows_holds_its_unknown():
    result = sb.solve(sb.AffineMCP([[2.0, 1], [1, 2]], [1e200, -1.0], 0.0, 1e300))
    assert is_compiled(result)
    assert result.x == pytest.approx([0.0, 0.5], abs=1e-8)


def test_a_wide_band_is_left_to_the_sparse_factors():
    M = sp.lil_array(sp.eye_array(500) * 3.0)
    M[0, -1] = 1.0
    result = sb.solve(sb.AffineSOCCP(M, -np.ones(500), [1] * 500))
    assert result.status == "solved" and not is_compiled(result)


@pytest.mark.parametrize("seed", range(10))
def test_lps_against_highs(seed):
    """With a nonmonotone search, two in three of these cycle."""
    rng = np.random.default_rng(seed)
    G, h = rng.standard_normal((60, 20)), rng.random(60)
    c = -G.T @ rng.random(60)
    result = sb.solve(sb.conic_program(c, G, h, [("F", 20)], [("L-", 60)]))
    highs = linprog(c, G, h, bounds=(None, None))
    assert is_compiled(result) and result.x == pytest.approx(highs.x, abs=1e-5)
    assert result.y == pytest.approx(highs.ineqlin.marginals, abs=1e-5)


@pytest.mark.parametrize("name", ["c", "A", "b"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_general_form_keeps_its_signs(name, sign):
    rng = np.random.default_rng(0)
    data = {
        "c": rng.standard_normal(4),
        "A": rng.standard_normal((6, 4)),
        "b": np.r_[1.0, 2, 1, -1, -2, 0],
    }
    rest = {"variables": [("L-", 2), ("F", 2)], "rows": [("L-", 3), ("L+", 2), ("L=", 1)]}
    rest |= {"P": sign * np.eye(4), "maximize": sign < 0}
    problem, new = (
        sb.conic_program(**data, **rest),
        {name: -3.0 * data[name] if name != "b" else 0.1 * data["b"]},
    )
    peer = sb.solve(sb.conic_program(**data | new, **rest), "clarabel")
    batch = sb.solve_batch(problem, **{name: new[name][None]})
    for result in (sb.Workspace(problem).solve(**new), batch[0]):
        assert is_compiled(result) and result.objective == pytest.approx(peer.objective, abs=1e-6)
        assert np.r_[result.x, result.y] == pytest.approx(np.r_[peer.x, peer.y], abs=1e-4)


def test_a_full_matrix_keeps_a_sample_with_its_largest_entries():
    rng = np.random.default_rng(0)
    M = 1e-9 * (1 + rng.random((600, 600))) + np.eye(600)
    M[7, 300] = 1e6
    problem = AffineSOCCP(M, -np.ones(600), [1] * 600)
    assert problem.graph.count < 600 * 70 and not problem.components.any()
    assert problem.units.of_F[7] >= 0.99e6 * problem.units.of_z[300]
    M[599, 1] = 0.0
    assert AffineSOCCP(M, -np.ones(600), [1] * 600).graph.count == 600**2 - 1


def test_threads_change_no_digit():
    problem = sb.generate("planted", n=12)
    qs = np.random.default_rng(0).standard_normal((101, 12))
    one, three = (sb.solve_batch(problem, q=qs, threads=k) for k in (1, 3))
    assert np.array_equal(one.x, three.x) and set(three.status) == {"solved"}
    with pytest.raises(sb.InputError, match="threads"):
        sb.solve_batch(problem, q=qs, threads=0)


def test_tiny_problems_of_one_shape_do_not_meet():
    problems = [sb.generate("planted", seed, n=6) for seed in range(40)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(sb.solve, problems * 5))
    for problem, result in zip(problems * 5, results, strict=True):
        assert np.array_equal(result.x, sb.solve(problem, time_limit=60.0).x)
    problems[0].M[0, 0] = np.nan
    with pytest.raises(sb.InputError, match="M contains NaN"):
        sb.solve(problems[0])
