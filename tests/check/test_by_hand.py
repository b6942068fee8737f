"""Each rule of the checker, on a point where it alone decides, with its error worked by hand."""

import numpy as np
import pytest
import scipy.sparse as sp

import socbench as sb
from benchmarks.disguises import case, verdict
from socbench.check.errors import checked_at

EPSILON, SPREAD, FREE = 2.0**-53, 3e-3, sb.Cone(free=2)


def at(problem, x, y=None):
    return checked_at(problem.snapshot(), problem.pack(x, y))


def near(value):
    return pytest.approx(value, rel=1e-3, abs=0)


@pytest.mark.parametrize(
    ("x", "error"),
    [
        ([2, 0], 0),
        ([2, -0.5], 0.5),  # x1 has the unit 1, in which F1 changes by its constant
        ([1.5, 0], 0.25),  # F0 = -0.5, in the unit 2
        ([2, 0.25], 0.25 * 1.25),  # a gap
        ([2, 9], 1 * 10),  # x counts for at most 1
    ],
)
def test_a_complementarity_problem_in_its_units(x, error):
    assert at(sb.AffineSOCCP(np.eye(2), [-2, 1], [1, 1]), x).in_own_scale == near(error)


def test_what_rounding_could_hide_counts_where_terms_cancel():
    equations = sb.AffineSOCCP([[1, -1], [0, 0]], [-1, 0], FREE)
    assert at(equations, [101, 100]).in_own_scale == 0
    assert at(equations, [1e9 + 1, 1e9]).in_own_scale == near(EPSILON * 2e9)
    program = sb.SOCP([0, 0], [[1, -1]], [1], FREE)  # as for its violations, more is allowed
    assert at(program, [1e9 + 1, 1e9], [0]).in_own_scale == near(3e-3 * EPSILON * 2e9)
    cone = sb.Cone([2]) * FREE
    M = np.zeros((4, 4))
    M[0, 2:] = 1, -1
    wedge = sb.AffineSOCCP(M, [-1, 0, 0, 0], cone)
    assert at(wedge, [0, 0, 1e9 + 1, 1e9]).in_own_scale == near(EPSILON * 2e9)
    assert at(wedge, [0, 0, 1e9 + 2, 1e9]).in_own_scale == 0  # it has room to spare
    assert at(wedge, [0, 0, 2.0**53, 2.0**53]).in_own_scale == near(2)


@pytest.mark.parametrize("x", [[np.nan, 0], [1e308, 1e308], [0, np.inf]])
def test_nothing_is_said_of_a_point_that_is_not_finite(x):
    with np.errstate(all="ignore"):
        found = checked_at(sb.AffineSOCCP(np.ones((2, 2)), [-1, -1], [1, 1]), np.array(x, float))
    assert found.kkt_error == found.residual == np.inf and np.isnan(found.violation)


def test_an_error_that_overflows_is_infinite():
    problem = sb.AffineSOCCP(np.diag([1e-300, 0]), [-1e-300, 1e-300], sb.Cone([1], free=1))
    assert at(problem, [1, 0]).kkt_error == 0
    assert at(sb.AffineSOCCP([[1, 0], [0, 1]], [-1, -1], [2]), [1e200, -1e200]).kkt_error > 1e100


def test_the_checker_takes_F_as_it_is_given():
    sliding = sb.ContactProblem(np.eye(2), [-1, 2], [0.5], dimension=2)
    assert sb.check(sliding, [1, -0.5]).kkt_error == 0  # without De Saxce's shift it would fail
    assert sb.check(sliding, [1, -0.4]).kkt_error > 0.01


def tiny(c, A, b, cones, rows=None, size=1e-9):
    """A program in units that neither the guarantee nor the duality gap can see."""
    return sb.SOCP(size * np.array(c), A, size * np.array(b), cones, rows, noise=0)


@pytest.mark.parametrize(
    ("x", "y", "error"),
    [
        ([1, 0], [1], 0),
        ([1.5, -0.5], [1], 0.5),  # x1 misses its sign
        ([0.75, 0], [1], 0.25),  # the row misses
        ([1, 0], [0.9], 0.1),  # x0 has a reduced cost
    ],
)
def test_a_programs_block_counts_for_a_share(x, y, error):
    program = tiny([1, 2], [[1, 1]], [1], [1, 1])
    found = at(program, 1e-9 * np.array(x), 1e-9 * np.array(y))
    assert found.in_own_scale == pytest.approx(SPREAD * error, rel=1e-3, abs=1e-15)


def test_a_gap_may_be_held_against_its_own_components_objective():
    """A chain x[0] = ... = x[n - 1] = 1 makes the objective, and u + v = 1 has the gap 1 / 2."""
    n = 2000

    def error(tie, bound):
        A = (sp.eye_array(n + 2) - sp.eye_array(n + 2, k=-1)).tolil()
        A[n, [n - 1, n + 1]], A[n + 1, [0, n, n + 1]] = [-tie, 1], [-bound, -bound, 0]
        b, y = np.r_[1, [0] * (n - 1), 1 - tie, -1e20], np.r_[np.arange(n, 0, -1) + tie, 1, 0]
        program = tiny([1] * (n + 1) + [2], A, b, [1] * (n + 2), sb.Cone([1], free=n + 1), 1e-12)
        return at(program, 1e-12 * np.r_[[1] * n, 0.5, 0.5], 1e-12 * y).in_own_scale

    assert error(tie=1, bound=0) == near(0.5 / n)
    assert error(tie=0, bound=0) == near(SPREAD * 0.25)
    assert error(tie=0, bound=1) == near(SPREAD * 0.25)  # a huge bound joins nothing


@pytest.mark.parametrize(("size", "error"), [(1e3, 0.5 / 1.5), (1e-1, 0.005)])
def test_the_duality_gap_is_held_against_the_objectives_terms_or_one(size, error):
    program = tiny([1, 2], [[1, 1]], [1], [1, 1], size=size)
    assert at(program, [size / 2] * 2, [size]).in_own_scale == near(error)


def test_a_square_counts_among_the_objectives_terms():
    program = sb.SOCP([0], [[1]], [10], sb.Cone(free=1), [1], P=[[1]])
    assert at(program, [20], [20]).in_own_scale == near(200 / 400)


@pytest.mark.parametrize("heavy", [0, 1e30])
def test_a_ray_along_which_costs_cancel_excuses_no_gap(heavy):
    """Minimise a - 0.999999 b with a - b >= 1, beside a component that may be heavy."""
    A, b = [[1, -1, 0], [0, 0, 1]], [1, heavy]
    program = tiny([1, -1 + 1e-6, 1], A, b, [1] * 3, [1, 1], 1e-20)
    found = at(program, 1e-20 * np.array([1e6 + 1, 1e6, heavy]), [1e-20] * 2)
    assert found.in_own_scale == near(1 / (100 * (2 + 1 + 1)))  # c.x, b.y and the least usual term
    assert at(program, 1e-20 * np.array([1, 0, heavy]), [1e-20] * 2).in_own_scale < 1e-15


def test_a_components_size_has_its_largest_term_that_must_be_met():
    """As above, with the optional a - b >= -100, and beside the far lighter w >= 1e-3."""
    A, b = [[1, -1, 0], [1, -1, 0], [0, 0, 1]], [1, -100, 1e-3]
    program = tiny([1, -1 + 1e-6, 1], A, b, [1] * 3, [1] * 3, 1e-20)
    found = at(program, 1e-20 * np.array([1e6 + 1, 1e6, 1e-3]), [1e-20, 0, 1e-20])
    assert found.in_own_scale == near(1 / (100 * (2 + 1 + 1)))


@pytest.mark.parametrize(("a", "y", "error"), [(1e15, 1e-15, 1 / 2e4), (1, 1e-15, 0)])
def test_a_variable_at_a_huge_bound_has_its_gap_held_against_the_objective(a, y, error):
    """Minimise w >= 1, beside an a <= 1e15 that has no cost and yet a multiplier."""
    program = tiny([1, 0], [[1, 0], [0, -1]], [1, -1e15], FREE, [1, 1], 1e-20)
    found = at(program, 1e-20 * np.array([1, a]), 1e-20 * np.array([1, y]))
    assert found.in_own_scale == pytest.approx(error, rel=1e-3, abs=1e-15)


def test_only_a_variable_that_no_constant_holds_can_have_run_out():
    held = tiny([1, 0], np.eye(2), [1, 1], FREE, [1, 1], 1e-30)  # a >= 1 gives a its unit
    assert at(held, [1e-30, 1e-18], [1e-30, 1e-42]).in_own_scale < 1e-15
    pinned = tiny([1], [[-1], [1]], [0, 0], [1], [1, 1])  # its multipliers have no bound
    assert at(pinned, [1e-20], [1e3, 1e3]).in_own_scale < 1e-15


def test_the_rounding_of_cancelling_costs_is_held_against_the_objective():
    """Minimise b - a + w with b >= a, a <= 1e15 and w >= 1, at a point without any gap."""
    A, b = [[-1, 0, 0], [-1, 1, 0], [0, 0, 1]], [-1e15, 0, 1]
    program = tiny([-1, 1, 1], A, b, [1] * 3, [1] * 3, 1e-30)
    found = at(program, 1e-30 * np.array([1e15, 1e15, 1]), [0, 1e-30, 1e-30])
    assert found.in_own_scale == near(EPSILON * 2e15 / 1e4)


def test_the_largest_cost_or_square_is_the_objectives_floor():
    program = sb.SOCP([1e-3, 0], [[1, 1]], [0], FREE, P=np.diag([0.5, 0.01]))
    assert at(program, [0, 0]).objective_allowance == near(100 * 0.5)


@pytest.mark.parametrize(("cost", "smaller"), [(1, 1), (-3, 2)])
def test_a_gap_is_held_against_the_smaller_objective(cost, smaller):
    """The chain again, with squares: c.x is `cost` times n, and b.y is n more."""
    n, size = 2000, 1e-12
    A = (sp.eye_array(n + 2) - sp.eye_array(n + 2, k=-1)).tolil()[: n + 1]
    A[n, n + 1] = 1
    c, b, P = np.r_[[cost] * n, 1, 2], np.eye(1, n + 1)[0], sp.diags_array(np.r_[[1.0] * n, 0, 0])
    program = sb.SOCP(size * c, A, size * b, [1] * (n + 2), P=P, noise=0)
    y = np.r_[(cost + 1) * np.arange(n, 0, -1) + 1, 1]
    found = at(program, size * np.r_[[1] * n, 0.5, 0.5], size * y)
    assert found.in_own_scale == near(0.5 / (smaller * n))


def test_the_rounding_of_cancelling_costs_is_no_gap():
    """Minimise 1e9 (a - b) + w with a - b >= 0, b >= 0.1 and w >= b, at a point one ulp off."""
    A, b = [[1, -1, 0], [0, 1, 0], [0, -1, 1]], [0, 0.1, 0]
    program = sb.SOCP([1e9, -1e9, 1], A, b, [1] * 3, [1] * 3)
    found = at(program, [np.nextafter(0.1, 1), 0.1, 0.1], [1e9, 1, 1])
    assert found.gaps[3] > 1e-8 and found.in_own_scale < 1e-10


def test_a_huge_bound_is_no_unit_in_which_the_objective_may_lose_its_digits():
    """Minimise a - b + w with w >= 1, a >= b and a <= 1e15. Any a = b will do, short of that."""
    A, y = [[0, 0, 1], [1, -1, 0], [-1, 0, 0], [0, -1, 0], [1, -1, 1]], [0, 0, 0, 0, 1]
    program = sb.SOCP([1, -1, 1], A, [0, -5e15, -1e15, -1e15, 1], [1] * 3, [1] * 5)
    assert at(program, [9, 9, 1], y).kkt_error < 1e-15
    assert at(program, [1e15, 1e15, 1], y).kkt_error > 1e-6


def test_a_huge_bound_lends_no_size_to_an_objective_that_is_zero():
    """Minimise a - b with b <= a <= 1e15, beside a w >= 1e20 that hides it in the whole."""
    A, y = [[1, -1, 0], [-1, 0, 0], [0, 0, 1]], [1, 0, 1]
    program = sb.SOCP([1, -1, 1], A, [0, -1e15, 1e20], [1] * 3, [1] * 3)
    assert at(program, [9, 9, 1e20], y).kkt_error < 1e-15
    assert at(program, [1e15, 1e15, 1e20], y).in_own_scale == near(EPSILON * 2e15 / 1e4)


@pytest.mark.parametrize(("offset", "size"), [(0, 1), (1e3, 1e3), (-1e3, 1e3)])
def test_cancelling_costs_do_not_loosen_the_whole_objective(offset, size):
    """Minimise a - b with b <= a <= 1e10. The guarantee would allow 1e-3 more at such a point."""
    program = sb.SOCP([1, -1], [[1, -1], [-1, 0]], [0, -1e10], [1, 1], [1, 1], offset=offset)
    found = at(program, [1e10, 1e10 - 2.0**-16], [1, 0])
    assert found.in_guarantee < 1e-10
    assert found.in_own_scale == near(max(2.0**-16 / (100 * size), EPSILON * 2e10 / 1e4))


def test_a_constant_that_cancels_the_objective_leaves_its_size():
    """Minimise 1e10 - a with a <= 1e10."""
    program = sb.SOCP([-1], [[-1]], [-1e10], [1], [1], offset=1e10)
    assert at(program, [1e10 - 2.0**-16], [1]).in_own_scale < 1e-14


def test_costs_may_cancel_within_the_unit_that_the_data_demand():
    """Minimise 1e12 (t + u) with t >= |(u, v)| and u <= -1, whose costs alone zero would meet."""
    program = sb.SOCP([1e12, 1e12, 0], [[0, -1, 0]], [1], [3], [1])
    assert at(program, [1 + 2.0**-50, -1, 0], [0]).in_own_scale < 1e-14


def test_a_huge_cost_that_is_not_paid_adds_nothing_to_the_objectives_size():
    """Minimise a - b + 1e20 s with b <= a <= 1e15, and w + s >= 1 for a w without cost."""
    A = [[1, -1, 0, 0], [-1, 0, 0, 0], [0, 0, 1, 1]]
    program = sb.SOCP([1, -1, 1e20, 0], A, [0, -1e10, 1], [1] * 4, [1] * 3, noise=0)
    found = at(program, [1e10, 1e10 - 2.0**-16, 0, 1], [1, 0, 0])
    assert found.in_own_scale == near(2.0**-16 / 100)


@pytest.mark.parametrize("seed", [20068, 21678, 63960, 103624, 159896])
def test_a_solver_that_runs_out_to_such_a_bound_makes_no_false_claim(seed):
    assert verdict(case(seed), "auto", max_iterations=700) != "false"


def test_the_multiplier_of_a_huge_bound_gives_no_unit_to_a_variable_without_cost():
    """No constant must be met in that variable's part of the dual, so a cost bounds its level."""
    assert verdict(case(139300), "auto") == "right"


def test_the_smaller_of_the_two_objectives_excuses_a_gap():
    """With P, c.x is twice the objective, and b.y is nothing."""
    program = sb.SOCP([-1e-9, 1e-9], [[1, 1]], [0], [1, 1], [1], P=[[1, 0], [0, 0]])
    assert at(program, [1e-9, 1e-15], [0]).in_own_scale == near(SPREAD * 1e-6)
    program = sb.SOCP([0, 1e-9], [[1, 0], [1, 1]], [1e-9, 0], [1, 1], [1, 1], P=[[1, 0], [0, 0]])
    assert at(program, [1e-9, 1e-15], [1e-9, 0]).in_own_scale == near(SPREAD * 1e-6)


def test_the_worst_block_is_named_by_either_test():
    small, far = (sb.AffineSOCCP(np.eye(2), [-size, size], [1, 1]) for size in (1e-9, 1e9))
    assert list(at(small, [0, -1e-9]).errors[:4]) == near([0, 1, 1, 0])
    assert list(at(far, [1e9 - 1, -1]).errors[:4]) == near([0, 0.01, 1 / 2.001e5, 0])


def test_a_point_inherits_no_errors_from_the_one_before():
    checker = at(sb.AffineSOCCP(np.eye(2), [-1, 1], [1, 1]), [0, -1])
    assert np.any(checker.errors)
    assert not np.any(checker.at(np.array([1.0, 0]), np.array([0, 1.0])).errors)


def ball(sign=1, order=(0, 1, 2), cone=None):
    """(1 + t, 1 - t, 2x) in the cone, and t <= 1e-10."""
    A, b = np.array([[1, 0], [-sign, 0], [0, 2.0]]), np.array([-1, -sign, 0])
    rows = (cone or sb.Cone([3])) * sb.Cone([1])
    return sb.SOCP([0, 0], [*A[[*order]], [-1, 0]], [*b[[*order]], -1e-10], FREE, rows)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1)])
def test_a_rotated_cones_short_side_has_its_own_scale(sign, order):
    program = ball(sign, order)
    assert at(program, [1e-10, 0.9e-5]).in_own_scale < 1e-15
    for t, x in ((1e-10, 2e-5), (0.5e-10, 1e-5)):  # 2 x^2 is needed, of 2 t, in the scale 2e-10
        found = at(program, [t, x])
        assert found.in_own_scale == found.errors[4 + 2] == near(SPREAD * (x * x - t) / 1e-10)


def test_a_rotated_cones_gap_is_in_that_scale_too():
    program = ball()
    y = np.array([1, -1, 0, 2.0])  # the cone has room, and yet a multiplier
    assert at(program, [1e-10, 0], y).in_own_scale == near(SPREAD)
    assert at(program, [1e-10, 0], y * [9, 9, 0, 9]).in_own_scale == near(SPREAD)  # at most 1
    assert at(program, [1e-10, 0], y / 9).in_own_scale == near(SPREAD / 9)


def test_a_short_side_excuses_nothing_that_its_whole_cone_fails():
    assert at(ball(), [1e-10, 0.9e-5]).errors[4 + 2] == 0  # its room is no negative error
    program = tiny([2, 0], [[1, 0], [-1, 0], [0, 2]], [-1, -1, 0], FREE, [3])
    assert at(program, [1e-14, 0], [1e-9, -1e-9, 0]).in_own_scale == near(SPREAD * 1e-5)


def test_a_short_side_has_the_terms_of_both_rows():
    """(1 + s, 1 - t, 2x) and (1 + t, 1 - s, 2x) with s, t <= 1e-10: the first cone is violated."""
    A = [[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, 2, 0], [0, 1, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 2]]
    A, b = [*A, [-1, 0, 0, 0], [0, -1, 0, 0]], [-1, -1, 0, -1, -1, 0, -1e-10, -1e-10]
    program = sb.SOCP([0] * 4, sp.csr_array(A), b, sb.Cone(free=4), [3, 3, 1, 1])
    assert at(program, [1e-10, 1e-10, 2e-5, 0]).in_own_scale == near(SPREAD * 3)
    assert at(program, [-3e-10, 1e-10, 0, 0]).in_own_scale == near(SPREAD * 2 / 4)


def test_no_other_block_is_read_as_rotated():
    assert at(ball(cone=sb.Cone(semidefinite=[2])), [0, 0.5]).in_own_scale < 1e-15
    constant = sb.SOCP([0], [[0], [0], [1]], [-1, -1, 0], sb.Cone(free=1), [3])
    assert at(constant, [1e-6]).in_own_scale < 1e-14  # its short side has no terms at all
    balanced = sb.SOCP([0], [[0], [1e-9], [1]], [-1, -0.99, 0], sb.Cone(free=1), [3])
    assert at(balanced, [0.9]).in_own_scale == near(SPREAD * (np.hypot(0.99, 0.9) - 1))


def switched(*rows):
    """x <= 1e9 s, and more rows (a, b, constant, kind) for a s + b w >= constant."""
    A, b = [[-1, 1e9, 0], *([0, a, b] for a, b, *_ in rows)], [0, *(row[2] for row in rows)]
    kinds = [("L+", 1), *((row[3], 1) for row in rows)]
    return sb.conic_program([0] * 3, A, b, [("F", 3)], kinds, noise=0)


@pytest.mark.parametrize(
    ("rows", "w"),
    [
        ([(-1, 0, 0, "L+")], 0),
        ([(1, 0, 0, "L=")], 0),
        ([(-1, 0, 0, "L=")], 0),
        ([(-1, 0, 0, "L+"), (-1, 0, -5, "L+")], 0),  # the tightest counts
        ([(1, 1, 3, "L="), (0, 1, 3, "L=")], 3),  # through a fixed variable
        ([(1, 1, 3, "L="), (0, -1, -3, "L=")], 3),
        ([(-1, -1, -3, "L+"), (0, 1, 3, "L+"), (1, 0, 0, "L+")], 3),  # each at its best bound
        ([(1, 1, 3, "L="), (0, 1, 3, "L+"), (1, 0, 0, "L+"), (1, 0, -5, "L+")], 3),
    ],
)
def test_rows_must_hold_once_x_is_within_its_bounds(rows, w):
    found = at(switched(*rows), [1, 1e-9, w])
    assert found.kkt_error == found.in_bounds == near(1 / (100 + 2e-4))
    assert at(switched(*rows), [0, 0, w]).kkt_error == 0


@pytest.mark.parametrize(
    "rows",
    [
        [(1, 0, 0, "L+")],
        [(-1, -1, -3, "L+")],
        [(-1, -1, -3, "L+"), (0, 1, 2, "L+"), (1, 0, 0, "L+")],
        [(1, 1, 3, "L+"), (0, 1, 3, "L+"), (1, 0, 0, "L+")],
    ],
)
def test_other_rows_are_no_bounds(rows):
    assert at(switched(*rows), [1, 1e-9, 3]).in_bounds == 0


def test_the_zeros_of_a_dense_row_do_not_keep_it_from_fixing_its_variables():
    """s + w <= 3 with w >= 3 and s >= 0; x, which that row leaves out, has no bound."""
    A = np.array([[-1, 1e9, 0], [0, -1, -1], [0, 0, 1], [0, 1, 0]])
    program = sb.SOCP([0] * 3, A, [0, -3, 3, 0], sb.Cone(free=3), [1] * 4, noise=0)
    assert at(program, [1, 1e-9, 3]).in_bounds == near(1 / (100 + 2e-4))


def test_a_sign_is_a_bound_and_the_move_to_it_counts():
    program = sb.SOCP([0, 0], [[-1, -1e9]], [0], sb.Cone([1], free=1), [1])
    assert at(program, [1, -1e-9]).in_bounds == near(0.01)
    assert at(program, [-9, -1e6]).in_bounds == near(1e6 / (100 + 100))
    assert at(program, [1, 0]).in_bounds == 0  # the guarantee's business
    costly = sb.SOCP([-5, 1], [[0, 0]], [0], [1, 1], [1])
    assert at(costly, [0, -1e-3]).in_bounds == near(1e-5)  # reduced costs take no part


def test_a_row_within_the_bounds_is_allowed_its_terms():
    program = sb.SOCP([0, 0], [[1, -1], [0, 1]], [0, 1e9 + 1000], FREE, [1, 1])
    assert at(program, [1e9, 1e9]).errors[2 * 4 + 2] == near(1000 / (100 + 1e-4 * 2e9))


def test_which_blocks_are_exact_bounds():
    A, b = [[1, 0, 0], [0, -1, 0], [1, 1, 0], [0, 0, 1], [0, 0, 1]], [1, 1, 0, -1, 0]
    program = sb.SOCP([0] * 3, A, b, sb.Cone([1, 1]) * sb.Cone(free=1), [1, 1, 1, 2])
    assert list(at(program, [0] * 3).bounds.is_exact) == [1, 0, 0, 1, 0, 0, 0]  # x1 <= -1 is none
