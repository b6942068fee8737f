import cvxpy as cp
import numpy as np
import pytest
from scipy.linalg import block_diag

import socbench as sb
from socbench.check import proves_infeasible, proves_unbounded
from socbench.check.rays import Ray
from tests.oracles import lie


def test_certificates_are_verified():
    hopeless = sb.AffineSOCCP(np.diag([0, 1]), [-1, -1], [1, 1])
    assert sb.solve(hopeless, lie([0, 0], "infeasible", [1, 0])).status == "infeasible"
    for ray in (None, [0, 1], [-1, 0], [np.nan, 0]):
        assert sb.solve(hopeless, lie([0, 0], "infeasible", ray)).status == "inaccurate"


def test_a_weak_direction_of_a_definite_matrix_is_no_certificate():
    weak = sb.AffineSOCCP([[1 + 1e-10, -1], [-1, 1]], [-1, -1], [1, 1])
    assert sb.solve(weak, lie([0, 0], "infeasible", [1, 1])).status == "inaccurate"


@pytest.mark.parametrize(("slant", "is_proof"), [(1e-13, True), (1e-11, False)])
def test_a_ray_must_hold_to_twelve_digits(slant, is_proof):
    # x0 - x1 >= 1 and x0 <= (1 + slant) x1 hold from x1 = 1 / slant on.
    program = sb.conic_program([0, 0], [[1, -1], [-1, 1 + slant]], [1, 0], [("F", 2)], [("L+", 2)])
    assert proves_infeasible(program, np.array([0, 0, 1, 1.0])) == is_proof


@pytest.mark.parametrize(("overlap", "is_proof"), [(1e-15, False), (1e-13, True)])
def test_the_sign_of_a_rays_value_must_be_no_rounding(overlap, is_proof):
    A, b = [[1, -1], [-1, 1]], [1 + overlap, -1]
    program = sb.conic_program([0, 0], A, b, [("F", 2)], [("L+", 2)])
    assert proves_infeasible(program, np.array([0, 0, 1, 1.0]), tol=0.0) == is_proof


@pytest.mark.parametrize(("overlap", "is_proof"), [(1e-8, False), (1e-5, True)])
def test_on_a_curved_boundary_it_needs_half_the_digits(overlap, is_proof):
    # x in the cone with x0 = 1 and x1 = 1 + overlap.
    program = sb.SOCP(np.zeros(3), np.eye(2, 3), [1, 1 + overlap], [3])
    assert proves_infeasible(program, np.array([0, 0, 0, -1, 1.0]), tol=0.0) == is_proof


def test_one_huge_row_does_not_make_a_certificate():
    # x0 = 1 and 1e12 x1 = 0 are feasible, however small the first row looks beside the second.
    program = sb.SOCP([1, 1], [[1, 0], [0, 1e12]], [1, 0], [1, 1])
    assert sb.solve(program, lie([0, 0, 0, 0], "infeasible", [0, 0, 1, 0])).status == "inaccurate"


def test_an_improving_ray_needs_a_feasible_point():
    # min -x0 with x1 = 1
    program, ray = sb.SOCP([-1, 0], [[0, 1]], [1], [1, 1]), [1, 0, 0]
    assert sb.solve(program, lie([0, 1, 0], "unbounded", ray)).status == "unbounded"
    assert sb.solve(program, lie([0, 0, 0], "unbounded", ray)).status == "inaccurate"


@pytest.mark.parametrize(("kind", "maximize"), [("L+", False), ("L-", True)])
def test_a_long_solution_is_no_proof_that_there_is_none(kind, maximize):
    n = 30  # x0 = 1, and each entry triples the last
    A, first, last = np.eye(n) - 3 * np.eye(n, k=-1), np.eye(n)[0], np.eye(n)[-1]
    program = sb.conic_program(last, A, first, [("L+", n)], [(kind, n)], maximize)
    assert sb.solve(program).objective == pytest.approx(3.0 ** (n - 1), rel=1e-6)
    growth = 3.0 ** np.arange(n)
    ray = np.r_[growth, 0 * growth] if maximize else np.r_[0 * growth, 1 / growth]
    claim = "unbounded" if maximize else "infeasible"
    result = sb.solve(program, lie(np.zeros(2 * n), claim, list(ray)))
    assert result.status == "inaccurate" and "no proof" in result.message


def test_a_rough_certificate_is_cleaned_and_then_holds():
    # x0 - x1 >= 1 and x1 >= x0; x2 >= 3 has nothing to do with it.
    A = np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 1]])
    program = sb.conic_program([0, 0, 0], A, [1, 0, 3], [("F", 3)], [("L+", 3)])
    result = sb.solve(program, lie(np.zeros(6), "infeasible", [0, 0, 0, 1, 1 + 1e-8, 1e-9]))
    assert result.status == "infeasible" and np.abs(result.certificate @ A).max() < 1e-12


@pytest.mark.parametrize("far", [1e6, 1e7, 1e9, 1e14])
@pytest.mark.parametrize("angle", [0.0, 0.7])
def test_a_ray_that_only_slides_along_a_curved_boundary_is_no_proof(far, angle):
    """x0 - x1 = 2 and x2 = far hold at a point of the cone, however far."""
    turn = np.eye(3)
    turn[1:, 1:] = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    A, b, y = np.array([[1.0, -1, 0], [0, 0, 1]]) @ turn, np.array([2.0, far]), [-1, 4 / far]
    program = sb.SOCP(np.zeros(3), A, b, [3])
    assert not proves_infeasible(program, np.r_[0, 0, 0, y])
    hopeless = sb.SOCP(np.zeros(3), A, [-2.0, 1.0], [3])
    assert proves_infeasible(hopeless, np.r_[0, 0, 0, -1, 1e-9])


@pytest.mark.parametrize("tol", [1e-4, 1e-8, 1e-11])
@pytest.mark.parametrize("origin", [0.0, 1e3, 1.7e9])
def test_no_problem_is_both_solved_and_infeasible(origin, tol):
    """x0 - x1 >= 1 + overlap and x0 - x1 <= 1, where x1 = origin."""
    A, rows, verdicts = [[1, -1], [-1, 1], [0, 1]], [("L+", 2), ("L=", 1)], []
    for overlap in 10.0 ** np.arange(-15, 12):
        program = sb.conic_program([0, 0], A, [1 + overlap, -1, origin], [("F", 2)], rows)
        is_solved = sb.check(program, [origin + 1 + overlap / 2, origin]).kkt_error <= tol
        verdicts.append((is_solved, proves_infeasible(program, np.array([0, 0, 1, 1, 0.0]), tol)))
    assert (True, True) not in verdicts
    assert verdicts[0] == (True, False) and verdicts[-1] == (False, True)


def within_reach(reach, factor, others=0):
    """x >= factor * reach, with x^2 + |others|^2 <= t <= reach^2 as cvxpy writes it."""
    A, b = [[-1, 0], [0, 1], [1, 0], [-1, 0], [0, 2]], [-(reach**2), factor * reach, -1, -1, 0]
    A, b = block_diag(A, 2 * np.eye(others)), np.r_[b, np.zeros(others)]
    return sb.SOCP(np.zeros(2 + others), A, b, sb.Cone(free=2 + others), [1, 1, 3 + others])


@pytest.mark.parametrize("others", [0, 2])
@pytest.mark.parametrize("reach", [3e-4, 1e-3, 1.0])
def test_a_rotated_cones_short_side_excuses_no_more_in_a_proof_than_in_a_point(reach, others):
    assert sb.solve(within_reach(reach, 1.2, others)).status == "infeasible"
    for factor in (0.9, 1.0, 1.0 + 1e-9):
        assert sb.solve(within_reach(reach, factor, others)).status != "infeasible"


@pytest.mark.parametrize("reach", [1e-3, 1e-2, 0.03, 0.1, 1.0])
def test_nor_does_it_excuse_less(reach):
    tangent = np.array([0, 0, 1, 2 * reach, (1 + reach**2) / 2, (reach**2 - 1) / 2, -reach])
    verdicts = []
    for factor in 1.0 + np.logspace(-9, 0, 37):
        program = within_reach(reach, factor)
        is_solved = sb.check(program, [reach**2, factor * reach]).kkt_error <= 1e-8
        verdicts.append((is_solved, proves_infeasible(program, tangent)))
    assert (True, True) not in verdicts
    assert verdicts[0] == (True, False) and verdicts[-1] == (False, True)


@pytest.mark.parametrize(
    ("problem", "u", "loosest"),
    [
        # z and F = -z - 1 may each miss by their unit.
        (sb.AffineSOCCP([[-1]], [-1], [1]), [1], 1 / 2),
        # The signs of x get no slack. The row's terms are taken at x = 10 * 1e9.
        (sb.SOCP([0, 0], [[-1, -1]], [1e9], [1, 1], [1]), [0, 0, 1], 1e9 / (100 + 1e-4 * 21e9)),
        # The rows of the dual do get slack, also where their variables are bounded.
        (sb.SOCP([-1, 0], [[1, -1]], [0], [1, 1]), [1, 1, 0], 1 / (200 + 1e-4 * 21)),
    ],
)
def test_the_loosest_tolerance_that_a_proof_survives(problem, u, loosest):
    ray = Ray(problem.soccp, np.array(u, float))
    assert ray.survives(0.99 * loosest) and not ray.survives(1.01 * loosest)


def test_a_rays_own_error_may_not_make_up_its_value():
    # x0 - x1 >= 1 + 1e-13 and x0 <= 1 + (1 + 1e-13) x1 hold from x1 = 1 on.
    A, b = [[1, -1], [-1, 1 + 1e-13]], [1 + 1e-13, -1]
    program = sb.conic_program([0, 0], A, b, [("L+", 2)], [("L+", 2)])
    assert not proves_infeasible(program, np.array([0, 0, 1, 1.0]), tol=0.0)


def test_bounds_that_cross_by_a_hair_are_no_proof():
    program = sb.conic_program([0], [[1], [-1]], [1 + 1e-12, -1], [("F", 1)], [("L+", 2)])
    assert sb.solve(program).status == "solved"
    assert not proves_infeasible(program, np.array([0, 1, 1.0]))


def test_unbounded_needs_a_point_that_meets_the_guarantee():
    # Minimise -x0 with x1 - x2 >= 10 and x2 = 1.7e9.
    A, rows = [[0, 1, -1], [0, 0, 1]], [("L+", 1), ("L=", 1)]
    program, ray = sb.conic_program([-1, 0, 0], A, [10, 1.7e9], [("F", 3)], rows), np.eye(5)[0]
    assert proves_unbounded(program, ray, np.array([0, 1.7e9 + 10, 1.7e9, 0, 0]))
    assert not proves_unbounded(program, ray, np.array([0, 1.7e9 + 9, 1.7e9, 0, 0]))


def test_a_ray_must_leave_the_square_alone():
    program = sb.SOCP([-1, 0], [[0, 1]], [1], [1, 1], P=np.diag([1e-9, 1]))
    assert not proves_unbounded(program, np.array([1.0, 0, 0]), np.array([0, 1.0, 0]))
    assert sb.solve(program).objective == pytest.approx(-5e8)


def test_a_square_over_discs_that_do_not_meet_is_infeasible():
    x, centre = cp.Variable(2), np.array([4e5, 6.1e6])
    discs = [cp.norm(x - centre) <= 4, cp.norm(x - centre - [8.1, 0]) <= 4]
    model = cp.Problem(cp.Minimize(cp.sum_squares(x - centre - 5)), discs)
    assert sb.solve(sb.from_cvxpy(model)).status == "infeasible"
