"""What every solver must do. Siconos, SDPT3 and SeDuMi have tests of their own."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import socbench as sb
from socbench.plugins import SOLVERS
from tests.oracles import is_solution

PEERS = {"clarabel", "scs", "ecos", "cvxopt", "qoco", "moreau"}
AFFINE = {*PEERS, "admm", "apgd", "block_sor"}
pytestmark = pytest.mark.parametrize(
    "solver", sorted(set(SOLVERS.files()) - {"siconos", "sdpt3", "sedumi"})
)


def planted():
    return sb.generate("planted", n=9, condition=3.0)


def tolerance(solver):
    return 1e-3 if solver == "descent" else 1e-7  # its convergence is sublinear


@pytest.mark.parametrize("convert", [np.array, sp.csc_array])
def test_known_solution_and_inputs_left_unchanged(solver, convert):
    M, q, x0 = convert(np.diag([1.0, 2, 2, 1])), np.array([-1.0, 0, 4, 3]), np.array([1.0, 0, 0, 0])
    result = sb.solve(sb.AffineSOCCP(M, q, [3, 1]), solver, tolerance(solver), x0)
    assert result.status == "solved" and result.time > 0
    assert_allclose(result.x, [5 / 3, 0, -5 / 3, 0], atol=np.sqrt(tolerance(solver)))
    assert_array_equal(sp.csr_array(M).toarray(), np.diag([1, 2, 2, 1]))
    assert q.tolist() == [-1, 0, 4, 3] and x0.tolist() == [1, 0, 0, 0]


def test_cone_program(solver):
    # min x0 with |(3, 4)| <= x0
    result = sb.solve(sb.SOCP([1, 0, 0], [[0, 1, 0], [0, 0, 1]], [3, 4], [3]), solver, 1e-7)
    if solver in ("descent", "penalty", "apgd", "block_sor"):
        assert result.status == "unsupported" and len(result.message) > 30
    else:
        assert result.status == "solved" and result.objective == pytest.approx(5.0)
        assert_allclose(result.y, [0.6, 0.8], atol=1e-3)


def test_nonlinear_function_without_a_jacobian(solver):
    def F(x):
        return x + 0.1 * x**3 + [-1, 0, 4]

    result = sb.solve(sb.NonlinearSOCCP(F, [3]), solver, tolerance(solver))
    assert result.status == ("unsupported" if solver in AFFINE else "solved")
    assert solver in AFFINE or is_solution([3], result.x, F(result.x), 30 * tolerance(solver))


def test_iteration_limit(solver):
    result = sb.solve(planted(), solver, max_iterations=1)
    assert (result.status, result.iterations) == ("iteration_limit", 1)


def test_time_limit(solver):
    assert sb.solve(planted(), solver, time_limit=1e-9).status == "time_limit"


def test_start_point(solver):
    problem = planted()
    result = sb.solve(problem, solver, 1e-6, problem.solution)
    assert result.status == "solved"
    if solver not in PEERS:
        assert result.iterations == 0
        assert_allclose(result.x, problem.solution)


@pytest.mark.parametrize("good_calls", [0, 60])
def test_function_that_returns_nan(solver, good_calls):
    calls = iter(range(good_calls))
    inner = sb.generate("planted", n=30, condition=1e3)

    def F(x):
        return inner.F(x) if next(calls, None) is not None else np.full(30, np.nan)

    result = sb.solve(sb.NonlinearSOCCP(F, inner.cone), solver)
    assert result.status in (("unsupported",) if solver in AFFINE else ("error", "stalled"))


def test_a_problem_without_a_solution_is_never_solved(solver):
    hopeless = sb.AffineSOCCP(np.diag([0.0, 1.0]), [-1, 1], [1, 1])
    status = sb.solve(hopeless, solver, max_iterations=100).status
    certifies = solver in ("auto", "path_newton", "clarabel", "scs")
    assert status == "infeasible" if certifies else status != "solved"


def test_nothing_to_solve(solver):
    for problem in (sb.AffineSOCCP(np.eye(3), np.zeros(3), [3]), sb.AffineSOCCP([], [], [])):
        result = sb.solve(problem, solver)
        assert result.status == "solved" and not result.x.any()


def test_unknown_parameter(solver):
    with pytest.raises(ValueError, match=r"unknown .* 'sigmaa'; choose from: .*max_iterations"):
        sb.solve(planted(), solver, sigmaa=0.1)
