import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import socbench as sb
from tests.oracles import seeds

factors = st.sampled_from([1e-8, 1.0, 1e8])


def lie(x, claim="converged", ray=None):
    return lambda task: sb.Answer(np.array(x, float), claim, ray=ray and np.array(ray, float))


@given(seeds, factors, factors)
def test_affine_and_contact_errors_ignore_scale(seed, of_F, of_x):
    p = sb.generate("planted", seed, n=12, asymmetry=1.0)
    x = p.solution + 1e-3 * np.random.default_rng(seed).standard_normal(12)
    for build in (
        lambda M, q: sb.AffineSOCCP(M, q, p.cone),
        lambda M, q: sb.ContactProblem(M, q, [0.3] * 4),
    ):
        rescaled = sb.check(build(of_F / of_x * p.M, of_F * p.q), of_x * x)
        assert_allclose(rescaled[:2], sb.check(build(p.M, p.q), x)[:2], rtol=1e-6)


@given(seeds, factors, factors)
def test_nonlinear_errors_ignore_scale(seed, of_F, of_x):
    p = sb.generate("example", name="lm_5.3")
    x = p.solution + 1e-3 * np.random.default_rng(seed).standard_normal(4)
    rescaled = sb.NonlinearSOCCP(lambda v: of_F * p.F(v / of_x), [4])
    assert_allclose(sb.check(rescaled, of_x * x)[:2], sb.check(p, x)[:2], rtol=1e-6)


@given(seeds, factors, factors)
def test_program_errors_ignore_scale(seed, of_c, of_x):
    p, rng = sb.generate("dense_socp", seed, n=10), np.random.default_rng(seed)
    x, y = rng.standard_normal(10), rng.standard_normal(5)
    rescaled = sb.check(sb.SOCP(of_c * p.c, p.A, of_x * p.b, p.cone), of_x * x, of_c * y)
    assert_allclose(rescaled[:2], sb.check(p, x, y)[:2], rtol=1e-9)


def test_errors_worked_by_hand():
    # F = x - 2 at x = 3: the unit of F is 2 and of x is 3, so the pair is (1, 1/2).
    assert sb.check(sb.AffineSOCCP([[1]], [-2], [1]), [3])[:2] == (0.5, 0.5)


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


def test_certificates_are_verified():
    hopeless = sb.AffineSOCCP(np.diag([0, 1]), [-1, -1], [1, 1])
    assert sb.solve(hopeless, lie([0, 0], "infeasible", [1, 0])).status == "infeasible"
    for ray in (None, [0, 1], [-1, 0], [np.nan, 0]):
        assert sb.solve(hopeless, lie([0, 0], "infeasible", ray)).status == "inaccurate"


def test_a_weak_direction_of_a_definite_matrix_is_no_certificate():
    weak = sb.AffineSOCCP([[1 + 1e-10, -1], [-1, 1]], [-1, -1], [1, 1])
    assert sb.solve(weak, lie([0, 0], "infeasible", [1, 1])).status == "inaccurate"


def test_one_huge_row_does_not_make_a_certificate():
    # x0 = 1 and 1e12 x1 = 0 are feasible, however small the first row looks beside the second.
    program = sb.SOCP([1, 1], [[1, 0], [0, 1e12]], [1, 0], [1, 1])
    assert sb.solve(program, lie([0, 0, 0, 0], "infeasible", [0, 0, 1, 0])).status == "inaccurate"


def test_an_improving_ray_needs_a_feasible_point():
    # min -x0 with x1 = 1
    program, ray = sb.SOCP([-1, 0], [[0, 1]], [1], [1, 1]), [1, 0, 0]
    assert sb.solve(program, lie([0, 1, 0], "unbounded", ray)).status == "unbounded"
    assert sb.solve(program, lie([0, 0, 0], "unbounded", ray)).status == "inaccurate"
