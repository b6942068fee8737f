import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as standard
from scipy.optimize import nnls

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


@pytest.mark.filterwarnings("error")
def test_cvxpy_does_not_advise_the_power_cones_that_we_refuse():
    x = cp.Variable(2)
    model = cp.Problem(cp.Minimize(cp.pnorm(x, 1.37)), [cp.sum(x) >= 2])
    assert model.solve(solver=sb.cvxpy_solver()) == pytest.approx(2 ** (1 / 1.37), rel=1e-5)
    with pytest.raises(cp.SolverError, match=r"power cone|PowCone3D"):
        cp.Problem(cp.Minimize(x[0]), [cp.PowCone3D(x[0], x[1], 1, 0.3)]).solve(sb.cvxpy_solver())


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
    program = sb.from_cvxpy(model)
    result = sb.solve(program)
    assert result.status == "solved" and result.objective == pytest.approx(least)
    assert program.P is None and program.c @ result.x == pytest.approx(least)
    assert sb.check(program, result.x, result.y).kkt_error <= 1e-8
    result.x[program.c != 0] *= 0.999  # the variable that stands for the square
    assert sb.check(program, result.x, result.y).kkt_error > 1e-6


def least_squares(residual=1.0, norm=cp.sum_squares):
    rng, x = np.random.default_rng(0), cp.Variable(10)
    A, b = rng.normal(size=(30, 10)), residual * rng.normal(size=30)
    return cp.Problem(cp.Minimize(norm(A @ x - b)), [x >= 0]), nnls(A, b)[1] ** 2


@pytest.mark.parametrize("peer", ["clarabel", "scs", "qoco", "moreau", "cvxopt"])
def test_peers_get_the_square_as_it_is(peer):
    model, least = least_squares(1e3)
    assert model.solve(solver=sb.cvxpy_solver(peer, tol=1e-6)) == pytest.approx(least)
    assert model.status == "optimal" and model.solver_stats.num_iters < 1000


@pytest.mark.parametrize("norm", [cp.sum_squares, cp.norm])
def test_warm_starts(norm):
    model = least_squares(norm=norm)[0]

    def iterations(**options):
        model.solve(solver=sb.cvxpy_solver(), **options)
        assert model.status == "optimal"
        return model.solver_stats.num_iters

    assert iterations() == iterations(warm_start=False) > 0 == iterations(warm_start=True)
    assert iterations(warm_start=False, x0=model.solver_stats.extra_stats) == 0


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("solver", ["auto", "clarabel", "scs", "ecos", "qoco", "cvxopt"])
def test_a_time_limit_is_the_users_limit(solver):
    model = least_squares(norm=cp.norm)[0]
    model.solve(solver=sb.cvxpy_solver(solver), time_limit=1e-9)
    assert model.status == "user_limit"


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("solver", ["auto", "clarabel", "scs", "ecos", "qoco", "cvxopt"])
def test_a_model_can_be_solved_again_after_a_limit(solver):
    x = cp.Variable(2)
    model = cp.Problem(cp.Minimize(cp.sum(cp.abs(x - 2)) + cp.norm(x) / 2))
    model.solve(solver=sb.cvxpy_solver(solver), time_limit=1e-9)
    assert np.isfinite(x.value).all()
    assert model.solve(solver=sb.cvxpy_solver()) == pytest.approx(np.sqrt(2))


@pytest.mark.skipif(cp.__version__.startswith("1.8."), reason="it discards every certificate")
def test_the_duals_hold_the_certificate():
    x = cp.Variable(3)
    model = cp.Problem(cp.Minimize(cp.sum(x)), [x >= 1, cp.sum(x) <= 1])
    model.solve(solver=sb.cvxpy_solver())
    floors, total = (constraint.dual_value for constraint in model.constraints)
    assert model.status == "infeasible" and x.value is None
    assert total > 0 and floors == pytest.approx([total] * 3)


def test_a_failure_gives_our_reason():
    model = least_squares(norm=cp.norm)[0]
    with pytest.raises(cp.SolverError) as error:
        model.solve(solver=sb.cvxpy_solver("descent"))
    assert sb.solve(sb.from_cvxpy(model), "descent").message in str(error.value)


def test_a_rejection_names_cvxpys_constraint():
    x = cp.Variable(2)
    model = cp.Problem(cp.Minimize(cp.sum(x)), [x >= 0, x[0] - x[1] >= 3])
    with pytest.raises(cp.SolverError, match=rf"id {model.constraints[1].id}\) is violated by 3"):
        model.solve(solver=sb.cvxpy_solver(lambda task: np.zeros(task.cone.n)))
