import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as standard

import socbench as sb

STANDARD = [
    getattr(suite, name)
    for suite in (standard.StandardTestLPs, standard.StandardTestQPs, standard.StandardTestSOCPs)
    for name in vars(suite)
    if name.startswith("test_") and "_mi_" not in name and "bound_attr" not in name
    if name != "test_lp_7"  # it imports the multiple-precision solver SDPA
]


@pytest.mark.parametrize("test", STANDARD, ids=lambda test: test.__name__)
def test_cvxpys_own_solver_tests(test):
    test(solver=sb.cvxpy_solver())


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
def test_the_models_own_objective(solver):
    x = cp.Variable(2)
    model = cp.Problem(cp.Maximize(7 + 3 * x[0] + 4 * x[1]), [cp.norm(x) <= 1, x <= np.inf])
    assert sb.solve(sb.from_cvxpy(model), solver).objective == pytest.approx(12.0)
    assert model.solve(solver=sb.cvxpy_solver(solver)) == pytest.approx(12.0)
    assert model.constraints[0].dual_value == pytest.approx(5.0)


def test_statuses():
    x = cp.Variable(2)
    for constraints, status in (([x >= 1, x <= 0], "infeasible"), ([], "unbounded")):
        for objective in (cp.sum(x), x[0] ** 2 + x[1]):
            model = cp.Problem(cp.Minimize(objective), constraints)
            model.solve(solver=sb.cvxpy_solver())
            assert model.status == status
    model = cp.Problem(cp.Minimize(cp.norm(x - 1) + cp.norm1(x)))
    with pytest.warns(UserWarning, match="inaccurate"):
        model.solve(solver=sb.cvxpy_solver(), max_iterations=1)
    assert model.status == "user_limit"


@pytest.mark.parametrize(
    ("objective", "name"),
    [
        (lambda: cp.exp(cp.Variable()), "exponential"),
        (lambda: cp.lambda_max(cp.Variable((3, 3), symmetric=True)), "semidefinite"),
    ],
)
def test_other_cones_are_refused_by_name(objective, name):
    with pytest.raises(sb.InputError, match=name):
        sb.from_cvxpy(cp.Problem(cp.Minimize(objective())))
    with pytest.raises(cp.SolverError, match=name):
        cp.Problem(cp.Minimize(objective())).solve(solver=sb.cvxpy_solver())


def test_integers_are_refused():
    with pytest.raises(sb.InputError, match="integer"):
        sb.from_cvxpy(cp.Problem(cp.Minimize(cp.abs(cp.Variable(integer=True)))))


@pytest.mark.parametrize("scale", [1e3, 1e7])
def test_least_squares_with_a_large_residual(scale):
    rng, x = np.random.default_rng(0), cp.Variable(10)
    A, b = rng.normal(size=(20, 10)), scale * rng.normal(size=20)
    model, least = cp.Problem(cp.Minimize(cp.sum_squares(A @ x - b))), np.linalg.lstsq(A, b)[1][0]
    assert model.solve(solver=sb.cvxpy_solver()) == pytest.approx(least)
    assert model.status == "optimal"
    as_cone = sb.solve(sb.from_cvxpy(model))  # rounding alone defeats this form at 1e7
    assert as_cone.status == "solved" or (scale > 1e4 and not as_cone.status.is_answer)
    assert as_cone.status != "solved" or as_cone.objective == pytest.approx(least)
