import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import socbench as sb
from socbench.check.errors import checked_at
from socbench.problems.generators.disguised import DISGUISES, disguise
from socbench.problems.generators.known import known
from tests.oracles import lie, seeds

factors = st.sampled_from([1e-8, 1.0, 1e8])


def assert_only_the_guarantee_tells_apart(problem, point, rescaled, rescaled_point, rtol=1e-4):
    before, after = (
        checked_at(p.snapshot(), p.pack(*v))
        for p, v in ((problem, point), (rescaled, rescaled_point))
    )
    assert_allclose(after.residual, before.residual, rtol=rtol)
    if not isinstance(problem, sb.SOCP):
        assert_allclose(after.in_own_scale, before.in_own_scale, rtol=rtol)
    assert sb.check(rescaled, *rescaled_point).kkt_error >= after.in_own_scale > 0


@given(seeds, factors, factors)
def test_affine_and_contact_errors_ignore_scale(seed, of_F, of_x):
    p = sb.generate("planted", seed, n=12, asymmetry=1.0)
    x = p.solution + 1e-3 * np.random.default_rng(seed).standard_normal(12)
    M, q, mu = of_F / of_x * p.M, of_F * p.q, [0.3] * 4
    assert_only_the_guarantee_tells_apart(p, [x], sb.AffineSOCCP(M, q, p.cone), [of_x * x])
    rescaled = sb.check(sb.ContactProblem(M, q, mu), of_x * x)
    assert_allclose(rescaled[:2], sb.check(sb.ContactProblem(p.M, p.q, mu), x)[:2], rtol=1e-4)


@given(seeds, factors, factors)
def test_nonlinear_errors_ignore_scale(seed, of_F, of_x):
    p = sb.generate("example", name="lm_5.3")
    x = p.solution + 1e-3 * np.random.default_rng(seed).standard_normal(4)
    rescaled = sb.NonlinearSOCCP(lambda v: of_F * p.F(v / of_x), [4])
    assert_only_the_guarantee_tells_apart(p, [x], rescaled, [of_x * x])


@given(seeds, factors, factors)
def test_program_errors_ignore_scale(seed, of_c, of_x):
    p, rng = sb.generate("dense_socp", seed, n=10), np.random.default_rng(seed)
    x, y = rng.standard_normal(10), rng.standard_normal(5)
    rescaled = sb.SOCP(of_c * p.c, p.A, of_x * p.b, p.cone)
    assert_only_the_guarantee_tells_apart(p, [x, y], rescaled, [of_x * x, of_c * y])


def test_errors_worked_by_hand():
    # F = x - 2 at x = 3: both units are 2, but x counts for at most 1: the pair is (1, 1/2).
    assert sb.check(sb.AffineSOCCP([[1]], [-2], [1]), [3])[:2] == pytest.approx((1 / 2, 1 / 2))


@pytest.mark.parametrize("x", [[0, 0], [1, 2], [np.nan, 1], [np.inf, 1], [1 + 1e-6, 1]])
@pytest.mark.parametrize("claim", ["converged", "solved"])
def test_a_lying_solver_is_rejected(x, claim):
    result = sb.solve(sb.AffineSOCCP(np.eye(2), [-1, -1], [1, 1]), lie(x, claim))
    assert (result.solver_status, result.status) == (claim, "inaccurate")


@pytest.mark.parametrize(("q", "x"), [([0, -1], [1e14, 5]), ([0, 5], [1e14, -5])])
def test_a_wrong_point_cannot_hide_far_out_on_a_ray(q, x):
    assert sb.check(sb.AffineSOCCP(np.diag([0, 1]), q, [1, 1]), x).kkt_error > 0.5


def test_a_steep_function_or_a_wrong_jacobian_hides_nothing():
    steep = sb.NonlinearSOCCP(lambda x: 1 - np.exp(50 - x), [1], lambda x: [[1e30]])
    assert sb.check(steep, [30.0]).kkt_error > 1e-3
    assert sb.check(steep, [50.0]).kkt_error == 0.0


def disc(bound):
    """Minimise x + y over the unit disc around (1, 2), with x <= bound."""
    A, rows = [[0, 0], [1, 0], [0, 1], [1, 0]], [("Q", 3), ("L-", 1)]
    return sb.conic_program([1, 1], A, [-1, 1, 2, bound], [("F", 2)], rows)


@pytest.mark.parametrize("bound", [1e6, 1e10, 1e20, np.inf])
def test_an_inactive_bound_hides_nothing(bound):
    result = sb.solve(disc(bound))
    assert result.status == "solved" and result.objective == pytest.approx(3 - 2**0.5, abs=1e-7)
    off = result.x - 1e-4, result.y
    assert sb.check(disc(bound), *off).kkt_error == pytest.approx(
        sb.check(disc(10), *off).kkt_error, rel=0.5
    )


@given(seeds, st.sampled_from(["affine", "program"]), st.sampled_from([1e4, 1e10, 1e20]))
@pytest.mark.parametrize("name", DISGUISES)
def test_a_disguise_passes_the_solution_and_hides_no_error(name, seed, kind, size):
    rng = np.random.default_rng(seed)
    plain = known(rng, kind, "solved", 6)
    wrong = plain.z + 1e-4 * rng.standard_normal(plain.z.size)

    def errors(names):
        model = disguise(plain, rng, names, size)
        right, order = model.plain.z + model.slack, np.argsort(model.plain.is_row, kind="stable")
        problem = model.problem()
        points = ((model.x_unit * z)[order] for z in (right, np.r_[wrong, right[wrong.size :]]))
        return [sb.check(problem, *split(problem, z)).kkt_error for z in points]

    (_, before), (right, after) = errors([]), errors([name])
    assert right < 1e-9 and after > 1e-3 * before


@given(seeds, st.sampled_from([1e-20, 1e-4, 1e4, 1e20]), st.integers(0, 3))
def test_rescaling_one_block_row_or_column_hardly_changes_the_scaled_errors(seed, size, block):
    p, rng = sb.generate("planted", seed, n=12), np.random.default_rng(seed)
    x = p.solution + 1e-6 * rng.standard_normal(12)
    factor, one = np.where(np.arange(12) // 3 == block, size, 1.0), np.ones(12)
    for rows, columns in ((factor, one), (one, factor), (factor, factor)):
        rescaled = sb.AffineSOCCP(rows[:, None] * p.M * columns, rows * p.q, p.cone)
        assert_only_the_guarantee_tells_apart(p, [x], rescaled, [x / columns], rtol=0.5)


def split(problem, z):
    return (z[: problem.n], z[problem.n :]) if isinstance(problem, sb.SOCP) else (z,)


@pytest.mark.parametrize("far", [1e8, 1e14, 1e20])
@pytest.mark.parametrize("bound", [np.inf, 1.0, 2.0])
def test_terms_that_cancel_along_a_ray_hide_nothing(far, bound):
    # x0 - x1 >= 1 and x1 >= x0 contradict each other, with or without the bound on x0.
    A, b = [[1, -1], [-1, 1], [-1, 0]], [1, 0, -bound * far]
    program = sb.conic_program([0, 0], A, b, [("L+", 2)], [("L+", 3)])
    for x in ([far, far], [far + 1, far]):
        assert sb.check(program, x).kkt_error > 1e-4


@pytest.mark.parametrize("noise", [0.0, 1e-17, -1e-17])
@pytest.mark.parametrize("scale", [1e-8, 1.0, 1e8])
def test_rows_of_zeros_and_noise_in_the_data_pass(noise, scale):
    # Ship one unit on arc 0. The dearer way, by arcs 1 and 2 through an unused node, stays empty.
    A, b = (
        np.array([[1, 1, 0], [0, scale, -scale], [0, 0, 0]]),
        [1, noise * scale, noise * min(scale, 1)],
    )
    program, y = sb.SOCP([1, 2, 2], A, b, [1, 1, 1]), [1, 0, 0]
    assert sb.check(program, [1, 0, 0], y).kkt_error < 1e-10
    # The guarantee is in the user's units, where the scale 1e8 makes this a violation of 0.002.
    assert (sb.check(program, [1, 1e-11, 3e-11], y).kkt_error < 1e-9) == (scale <= 1)
    assert sb.check(program, [1, 0, 1e-4], y).kkt_error > 1e-5


def test_an_interior_point_answer_passes_where_the_solution_fades_to_zero():
    n = 60
    M = 4 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    problem = sb.AffineSOCCP(M, -np.eye(n)[0], sb.Cone(free=n))
    x = np.linalg.solve(M, -problem.q)
    assert sb.check(problem, x + 1e-11 * np.cos(np.arange(n) ** 2)).kkt_error < 1e-9


def test_an_error_far_from_the_data_is_seen():
    n = 200
    M = 2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    problem = sb.AffineSOCCP(M, -np.eye(n)[0] - np.eye(n)[-1], sb.Cone(free=n))
    assert sb.check(problem, 1 + 1e-5 * np.eye(n)[n // 2]).kkt_error > 1e-6


@pytest.mark.parametrize("size", [1e-12, 1e12])
def test_independent_parts_of_a_nonlinear_function(size):
    problem = sb.NonlinearSOCCP(lambda x: [np.exp(x[0]) - 2, size * (x[1] ** 3 - 8)], [1, 1])
    for x in ([np.log(2), 2.001], [0.694, 2]):
        assert sb.check(problem, x).kkt_error > 1e-4
    assert_allclose(sb.solve(problem).x, [np.log(2), 2], rtol=1e-7)


def test_a_flat_root_passes():
    problem = sb.NonlinearSOCCP(lambda x: (x - 1) ** 3, [1])
    assert sb.check(problem, [1.0001]).kkt_error < 1e-9 < sb.check(problem, [1.01]).kkt_error


@given(seeds, st.sampled_from([1.0, 1e2, 1e4, 1e10]))
def test_an_error_is_not_lost_in_a_chain_of_rescaled_rows(seed, size):
    n, rng = 200, np.random.default_rng(seed)
    rows, columns = size ** rng.uniform(-1, 1, (2, n))
    M, q = np.eye(n) - np.eye(n, k=-1), -np.eye(n)[0]
    problem = sb.AffineSOCCP(rows[:, None] * M / columns, rows * q, sb.Cone(free=n))
    assert sb.check(problem, columns * (1 + 1e-3 * np.eye(n)[-1])).kkt_error > 1e-6


@pytest.mark.parametrize("noise", [0.0, 1e-30, 1e-20])
@pytest.mark.parametrize("has_slack", [False, True])
def test_a_small_cost_cannot_run_out_to_a_bound_that_it_shares(noise, has_slack):
    # Minimise a + 1e-16 b with a >= 1 and a + b <= 1e18. The answer is 1; b = 1e18 gives 101.
    A, rows = (
        [[1, 0, 0], [-1, -1, -has_slack]],
        sb.Cone([1]) * sb.Cone([1] * (not has_slack), has_slack),
    )
    program = sb.SOCP([1, 1e-16, 0], A, [1, -1e18], [1, 1, 1], rows)
    assert sb.check(program, [1, 1e18, 0], [1, noise]).kkt_error > 1e-4
    assert sb.solve(program).objective == pytest.approx(1.0)


def test_a_costless_variable_far_out_excuses_no_penalty():
    # Minimise a + 1e22 p with a + p >= 1, a + t <= 1e22 and t <= 2e22. Any such t will do,
    # but p = 1e-16 costs a million.
    A, y = [[1, 1, 0], [-1, 0, -1], [0, 0, -1]], [1, 1e-32, 1e-32]
    program = sb.SOCP([1, 1e22, 0], A, [1, -1e22, -2e22], [1] * 3, [1] * 3)
    assert sb.check(program, [1, 0, 0.9999999e22], y).kkt_error < 1e-8
    assert sb.check(program, [1, 1e-16, 0.9999999e22], y).kkt_error > 1e-4


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e308])
def test_a_point_that_overflows_is_rejected_in_finite_time(value):
    problem = sb.AffineSOCCP([[10, 10, 0], [10, 20, 10], [0, 10, 30]], [-1, 0, 0], sb.Cone(free=3))
    with np.errstate(all="ignore"):
        for x in ([1, value, 1], [value] * 3):
            assert checked_at(problem, np.array(x, float)).kkt_error > 1e-3


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("solver", ["auto", "clarabel"])
def test_least_squares_with_a_feasible_target(seed, solver):
    rng = np.random.default_rng(seed)
    n, unit = int(rng.integers(1, 30)), 10.0 ** rng.integers(-2, 3)
    x, target, A = cp.Variable(n), unit * rng.uniform(-1, 1, n), rng.normal(size=(2 * n, n))
    misfit = x - target if seed % 2 else A @ x - A @ target
    limits = [[cp.abs(x) <= 9 * unit], [cp.norm(x) <= 9 * unit], [A @ x <= A @ target + unit]]
    model = cp.Problem(cp.Minimize(cp.sum_squares(misfit)), limits[seed % 3])
    model.solve(solver=sb.cvxpy_solver(solver))
    assert model.status == "optimal" and x.value == pytest.approx(target, abs=1e-4 * unit)


def test_a_zero_optimum_excuses_no_error():
    # Minimise t^2 with t = x - 1 and |x| <= 10, in units that the guarantee cannot see.
    A, rows = [[1, -1], [0, 1], [0, -1]], sb.Cone([1, 1], free=1)
    b = 1e-9 * np.array([-1, -10, -10])
    program = sb.SOCP([0, 0], A, b, sb.Cone(free=2), rows, P=np.diag([2.0, 0]))
    for miss, is_right in ((1e-13, True), (1e-4, False)):
        x, y = 1e-9 * np.array([miss, 1 + miss]), [2e-9 * miss, 3e-23, 1e-23]
        assert (sb.check(program, x, y).kkt_error < 1e-8) == is_right


def test_a_solution_that_decays_to_nothing_needs_no_restart():
    """An implicit step of a diffusion above an obstacle, which is zero on most of the line."""
    n = 300
    M = np.eye(n) + np.linspace(0, 0.5, n)[:, None] * (
        2 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    )
    value = floor = np.maximum(50.0 - np.arange(n), 0)
    space = sb.Workspace(sb.AffineMCP(M, -floor, floor, np.inf))
    for _ in range(4):
        result = space.solve(q=-0.999 * value)
        assert result.status == "solved" and len(result.stages) == 1
        assert np.abs(np.minimum(M @ result.x - 0.999 * value, result.x - floor)).max() < 1e-6
        value = result.x


def test_each_independent_part_has_its_own_scale():
    tiny = sb.AffineSOCCP(np.eye(2), [-1, -1e-9], [1, 1])
    assert sb.check(tiny, [1, 1e-9 + 1e-19]).kkt_error < 1e-9
    assert sb.check(tiny, [1, 2e-9]).kkt_error > 0.1 < sb.check(tiny, [1e3, 1e-9]).kkt_error


def test_the_units_follow_a_chain_and_no_point_changes_them():
    chain = sb.AffineSOCCP(np.eye(3) - 1e3 * np.eye(3, k=-1), -np.eye(3)[0], [1] * 3)
    for x in (np.zeros(3), np.full(3, 1e30)):
        units = checked_at(chain.snapshot(), x).units
        assert_allclose([units.of_z, units.of_F], [[1, 1e3, 1e6]] * 2, rtol=0.1)
