"""Box bounds: against planted solutions, the equivalent cone problem, and published digits."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from benchmarks.boxes import natural_residual, planted_box
from socbench.cones.box import Box
from socbench.problems.differences import dense_differences

inf = np.inf
LOWER, UPPER = [0, -inf, -1, 2, -1e20, -inf, 3, -5], [inf, 0, 1, 2, 1e20, inf, 4, 0]
TARGET = np.array([-1.0, 1, 5, 7, 0.25, -3, 0, -9])


def nearest(nonlinear=False):
    if nonlinear:
        return sb.NonlinearMCP(lambda x: np.arcsinh(x - TARGET), LOWER, UPPER)
    return sb.AffineMCP(np.eye(8), -TARGET, LOWER, UPPER)


def own_solver(task):
    assert not isinstance(task.cone, Box)
    return sb.solve(task.soccp, tol=1e-10).x


@pytest.mark.parametrize("solver", ["auto", "semismooth_newton", "clarabel", "admm", own_solver])
def test_every_kind_of_bound(solver):
    result = sb.solve(nearest(), solver)
    assert result.status == "solved" and (result.x >= LOWER).all() and (result.x <= UPPER).all()
    assert_allclose(result.x, np.clip(TARGET, LOWER, UPPER), atol=1e-6)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_the_checker_rejects_a_wrong_entry_of_any_kind(nonlinear):
    problem, x = nearest(nonlinear), np.clip(TARGET, LOWER, UPPER)
    assert sb.check(problem, x).kkt_error < 1e-14
    for step in np.vstack([np.eye(8), -np.eye(8)]):
        assert sb.check(problem, x + 1e-4 * step).kkt_error > 1e-7, step
    assert_allclose(sb.solve(problem).x, x, atol=1e-7)


def test_the_guarantee_holds_far_from_the_origin():
    problem = sb.AffineMCP([[1.0]], [-1.7e9 - 5], 1.7e9, 1.7e9 + 10)
    assert sb.solve(problem).x == pytest.approx(1.7e9 + 5, abs=1e-2, rel=0)
    assert min(sb.check(problem, [1.7e9 + off]).kkt_error for off in (0, 4, 6, 10)) > 1e-6


@pytest.mark.parametrize("size", [1e10, 1e13])
def test_the_rounding_of_a_huge_F_is_no_multiplier(size):
    for rng in map(np.random.default_rng, range(20)):
        B, x = rng.normal(size=(6, 6)), -size * rng.uniform(1, 2, 6)
        M = B @ B.T + np.eye(6)
        problem = sb.AffineMCP(M, -M @ x, -np.inf, 1)
        assert sb.check(problem, np.linalg.solve(M, M @ x)).kkt_error < 1e-8
        assert sb.check(problem, x * (1 + 1e-9)).kkt_error > 1e-8


def test_planted_problems_are_solved_as_boxes():
    for seed in range(60):
        result = sb.solve(problem := planted_box(seed))
        assert result.status == "solved" and natural_residual(problem, result.x) < 1e-5, seed
        assert {stage.name for stage in result.stages} <= {"compiled_newton", "box_newton"}
        assert natural_residual(problem, problem.solution + abs(problem.solution).max()) > 1e-2


@pytest.mark.parametrize("options", [{}, {"cubic": 1.0}, {"bandwidth": 2, "n": 300}])
def test_the_cone_problem_has_the_same_solution(options):
    problem = sb.generate("planted_box", huge=10.0, asymmetry=1.0, **options)
    lifted = problem.unpack(sb.solve(problem.soccp).x)[0]
    assert_allclose([sb.solve(problem).x, lifted], [problem.solution] * 2, atol=1e-5)


def test_the_smoothed_projections_slope():
    box, (x, y) = (
        Box(np.array(LOWER), np.array(UPPER)),
        np.random.default_rng(0).normal(size=(2, 8)),
    )
    _, slope, rest = box.smoothed(x, y, 2.0, 0.3)
    change = box.smoothed(x, y + 1e-6, 2.0, 0.3)[0] - box.smoothed(x, y - 1e-6, 2.0, 0.3)[0]
    assert_allclose([change / 2e-6, 1 - rest], [slope] * 2, atol=1e-8)


def test_the_obstacle_problem():
    result = sb.solve(sb.generate("obstacle"))
    assert result.x.sum() == pytest.approx(624.55308496, abs=1e-6) and result.iterations < 20


def test_a_function_that_is_not_defined_at_a_bound():
    assert sb.solve(sb.NonlinearMCP(lambda x: np.log(x / 3), [0], [5])).x == pytest.approx(3.0)


def test_a_box_without_a_solution():
    result = sb.solve(sb.AffineMCP([[0.0, 0], [0, 1]], [-1, 1], [1, -2], [inf, 2]))
    assert result.status == "infeasible" and result.certificate[0] > 0 == result.certificate[1]


@pytest.mark.parametrize(
    ("lower", "upper", "message"),
    [
        ([0, 2], [1, 1], r"x\[1\] lies between lower = 2 and upper = 1"),
        ([0, np.nan], 1, r"lower\[1\] is NaN"),
        (inf, inf, r"x\[0\]"),
        ([0, 0, 0], 1, "lower must have length 2"),
    ],
)
def test_bad_bounds_are_named(lower, upper, message):
    with pytest.raises(sb.InputError, match=message):
        sb.AffineMCP(np.eye(2), [1, 1], lower, upper)


def test_in_files_sweeps_workspaces_and_batches(cli):
    problem = sb.AffineMCP(sp.eye_array(8), -TARGET, LOWER, UPPER)
    sb.write(problem, "p.npz")
    assert np.load("p.npz")["format_version"] == 2 and sb.read("p.npz").upper.tolist() == UPPER
    rows = sb.run(problem="file", solver=["auto", "resna"], workers=0, **{"problem.path": "p.npz"})
    assert rows["status"].tolist() == ["solved"] * 2
    space = sb.Workspace(problem)
    space.solve()
    assert_allclose(space.solve(q=TARGET, upper=9).x, np.clip(-TARGET, LOWER, 9), atol=1e-7)
    found = sb.solve_batch(problem, lower=np.array([LOWER, [99] * 8, [-1] * 8]))
    assert found.status.tolist() == ["solved", "error", "solved"]
    assert_allclose(found.x[2], np.clip(TARGET, -1, UPPER), atol=1e-7)


@pytest.mark.parametrize("family", ["convex", "nonconvex"])
def test_kato_and_fukushimas_programs(family):
    problem = sb.generate("kato_fukushima", family=family, cones=[3, 4])
    z = np.random.default_rng(0).normal(size=14)
    assert_allclose(problem.jacobian(z), dense_differences(problem.F, z, 1.0), atol=1e-4)
    assert sb.solve(problem).status == "solved"
