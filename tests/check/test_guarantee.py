"""The guarantee in the user's units, worked by hand, and models that need it."""

import itertools

import cvxpy as cp
import numpy as np
import pytest

import socbench as sb
from benchmarks.disguises import case, runaway
from benchmarks.programs import claimed
from socbench.check.errors import checked_at
from socbench.linalg.matrices import dense
from tests.oracles import lie, read_rows
from tests.plain_guarantee import Objective, guarantee, violations

UNIX = 1.7e9


def test_violations_of_each_kind_of_block():
    cone = sb.Cone([1, 3, 3], free=1, semidefinite=[2])
    v = np.array([-7.0, -2, 1, 3, 4, 6, 3, 4, 1, 2 * 2**0.5, 1])  # eigenvalues -1 and 3
    assert violations(cone, v, dual=False) == pytest.approx([0, 2, 4, 0, 1])
    assert violations(cone, v, dual=True) == pytest.approx([7, 2, 4, 0, 1])


def test_the_allowance_of_a_block_grows_slowly_with_its_terms():
    found = guarantee(sb.Cone(free=1), np.array([1.0]), np.array([3.0]), np.array([2e6]))
    assert found.violation == 3 and found.error == pytest.approx(3 / (100 + 200))


def test_the_point_itself_must_lie_in_its_cone():
    found = guarantee(sb.Cone([3]), np.array([1.0, 3, 4]), np.zeros(3), np.zeros(3))
    assert found.violation == 4 and found.error == pytest.approx(4 / (100 + 8e-4))


@pytest.mark.parametrize(("cone", "hidden"), [([3], 2e18 * 2.0**-53), ([2, 1], 0)])
def test_rounding_on_a_curved_boundary_counts_against_the_objective(cone, hidden):
    z, F, objective = np.array([1e9, 1e9, 0]), np.array([1e9, -1e9, 0]), Objective(1, np.ones(3), 1)
    found = guarantee(sb.Cone(cone), z, F, np.abs(F), objective)
    assert found.violation == 0 and found.objective_error == pytest.approx(hidden)


def by_the_oracle(problem, z):
    soccp, objective = problem.soccp, None
    if isinstance(problem, sb.SOCP):
        costs = np.r_[problem.c, [] if problem.P is None else dense(problem.P).ravel()]
        objective = Objective(problem.objective(z), problem.c, np.abs(costs).max())
    terms = np.abs(dense(soccp.M)) @ np.abs(z) + np.abs(soccp.q)
    return guarantee(soccp.cone, z, soccp.F(z), terms, objective)


def assert_is_the_oracle(problem, z):
    at = checked_at(problem, z)
    found = at.in_guarantee, at.violation, at.objective_error
    assert found == pytest.approx(by_the_oracle(problem, z), rel=1e-4, abs=0, nan_ok=True)
    assert at.kkt_error >= at.in_guarantee


def test_the_guarantee_is_the_plain_one_on_disguised_problems():
    """On wrong points, where the errors are more than rounding."""
    for seed in range(300):
        model, rng = case(seed), np.random.default_rng(seed)
        problem, order = model.problem(), np.argsort(model.plain.is_row, kind="stable")
        z = runaway(model, rng)
        z = (model.x_unit * (z + 1e-5 * (1 + np.abs(z)) * rng.normal(size=z.size)))[order]
        vars(problem)["noise"] = 0.0
        assert_is_the_oracle(problem, z)


@pytest.mark.parametrize("seed", range(60))
def test_the_guarantee_is_the_plain_one_on_every_kind_of_block(seed):
    """Each part of the point is in turn the largest, and so decides."""
    rng, cone = (
        np.random.default_rng(seed),
        sb.Cone([1, 2, 3], free=1, semidefinite=[2][: seed % 2]),
    )

    def numbers(*shape):
        return 10.0 ** rng.uniform(-6, 8) * rng.normal(size=shape)

    n, root = cone.n, numbers(cone.n, cone.n)
    assert_is_the_oracle(sb.AffineSOCCP(numbers(n, n), numbers(n), cone), numbers(n))
    P, data = root @ root.T if seed % 3 else None, (numbers(n), numbers(n, n), numbers(n))
    program = sb.SOCP(*data, cone, cone, offset=numbers(1)[0], P=P, noise=0)
    assert_is_the_oracle(program, np.r_[numbers(n), numbers(n)])


@pytest.mark.parametrize("cones", [[3], [2, 1]])
def test_the_guarantee_is_the_plain_one_where_only_rounding_is_off(cones):
    program = sb.SOCP([1e9, -1e9, 0], [[0, 0, 1]], [0], cones)
    assert_is_the_oracle(program, np.array([1e9, 1e9, 0, 0]))


def test_the_errors_of_a_program_by_hand():
    # Minimise 2a + 3b - 10 with a + b >= 4. The row misses by 1/2, which is worth 1 at y = 2.
    program = sb.SOCP([2, 3], [[1, 1]], [4], [1, 1], [1], offset=-10)
    errors = sb.check(program, [3.25, 0.25], [2])
    kkt_error, _, _ = errors
    gaps = 0.25 * 1 + 2 * 0.5
    assert (errors.violation, errors.objective_error) == pytest.approx((0.5, gaps + 1))
    assert kkt_error >= 2.25 / (100 * 2.75 + 1e-5 * 7.25)
    result = sb.solve(program, lie([3.25, 0.25, 2]))
    assert (result.violation, result.objective_error) == pytest.approx((0.5, 2.25))


def test_rows_hold_both_errors_and_the_measure(cli):
    assert cli("run", "problem=dense_socp", "problem.n=10", "solver=auto", "out=o")[0] == 0
    (row,) = read_rows("o/runs.csv")
    assert row["measure"] == "guaranteed"
    assert float(row["violation"]) < 1e-6 > float(row["objective_error"]) >= 0


@pytest.mark.parametrize(
    ("z", "reason"),
    [
        ([1, 0, 0, 0], "row 0 is violated by 3"),
        ([1, 2, 3, 1], "row 0 is violated by 1"),
        ([-2, 6, 3, 1], "x[0] is violated by 2"),
        ([1, 3, 5, 3], "the reduced cost of x[1] is violated by 2"),
        ([1, 4, 3, 1], "the objective may be off by 3"),
    ],
)
def test_a_rejection_says_what_is_off(z, reason):
    program = sb.SOCP([2, 3], [[1, 1], [-1, 0]], [4, -1], [1, 1], [1, 1])
    assert sb.solve(program, lie([1, 3, 3, 1])).status == "solved"
    assert reason in sb.solve(program, lie(z)).message


def test_a_rejection_names_the_tests_that_failed():
    def failed(problem, z):
        return sb.solve(problem, lie(z)).message.partition("(failed: ")[2]

    assert failed(sb.AffineSOCCP([[1]], [-1e-9], [1]), [2e-9]) == "each block in its own scale)"
    assert failed(sb.AffineSOCCP([[1]], [-UNIX], [1]), [UNIX + 1]) == "the guarantee)"
    A, b = [[-1, 1e9], [0, -1], [1, 1]], [0, 0, -1]
    big_m = sb.conic_program([0, 0], A, b, [("F", 2)], [("L+", 3)])
    assert "bounds get no slack" in failed(big_m, [1, 1e-9, 0, 0, 0])


def test_a_rejection_of_a_complementarity_problem_names_the_block():
    problem = sb.AffineSOCCP(np.eye(4), [-1, -1, 0, 0], [1, 3])
    assert "F[1:4] is violated by 1" in sb.solve(problem, lie([1, 0, 0, 0])).message
    assert "F[0] and its partner have the gap 2" in sb.solve(problem, lie([2, 1, 0, 0])).message


@pytest.mark.parametrize("cones", [sb.Cone(free=2), [1, 1]])
@pytest.mark.parametrize("is_affine", [True, False])
def test_a_far_origin_hides_nothing_in_a_complementarity_problem(cones, is_affine):
    M, x = np.array([[2.0, -1], [-1, 2]]), np.array([UNIX, UNIX + 10])
    problem = sb.AffineSOCCP(M, -M @ x, cones)
    problem = problem if is_affine else sb.NonlinearSOCCP(lambda v: M @ (v - x), cones)
    assert sb.check(problem, x).kkt_error < 1e-8 < sb.check(problem, x + 1).kkt_error
    assert sb.solve(problem).x == pytest.approx(x, abs=0.01)


def test_contact_keeps_its_own_measure():
    result = sb.solve(sb.ContactProblem(np.eye(3), [-1e-15, 0, 0], [0.5]))
    assert result.x == pytest.approx([1e-15, 0, 0], rel=1e-8, abs=1e-23)
    assert result.status == "solved" and np.isnan(result.violation) and not result.note


def both_ways(model):
    """Through `from_cvxpy` and through `cvxpy_solver`; the value, if there is a claim."""
    result = sb.solve(sb.from_cvxpy(model))
    return [
        result.objective if result.status.is_answer else None,
        claimed(model, sb.cvxpy_solver()),
    ]


def test_jobs_in_unix_time():
    start = cp.Variable(4)
    queue = [start >= UNIX, cp.diff(start) >= 5]
    model = cp.Problem(cp.Minimize(cp.sum_squares(start - UNIX)), queue)
    assert both_ways(model) == pytest.approx([25 + 100 + 225] * 2, rel=1e-5)
    late = cp.Problem(cp.Minimize(start[3] - start[0]), [*queue, start[3] <= UNIX + 14])
    assert both_ways(late) == [np.inf] * 2


@pytest.mark.parametrize("M", [1e4, 1e7, 1e9])
def test_a_big_m_row_with_its_switch_fixed(M):
    x, on = cp.Variable(), cp.Variable()
    limits = [x <= 2 + M * (1 - on), on == 1]
    assert both_ways(cp.Problem(cp.Minimize((x - 5) ** 2), limits)) == pytest.approx([9, 9])
    assert both_ways(cp.Problem(cp.Minimize(x), [*limits, x >= 2.1])) == [np.inf] * 2


@pytest.mark.parametrize(
    "fixing",
    [
        lambda on, other: [on == other, other == 1],
        lambda on, other: [on + other == 1, other == 0],
        lambda on, other: [on + other >= 2, on <= 1, other <= 1],
    ],
)
@pytest.mark.parametrize("solver", ["auto", "clarabel", "scs", "ecos"])
def test_a_switch_that_other_rows_fix(fixing, solver):
    x, on, answers = cp.Variable(2), cp.Variable(), 0
    for total, M in itertools.product((x[0], cp.sum(x)), (10, 1e9)):
        limits = [total <= 4 + M * (1 - on), *fixing(on, cp.Variable())]
        hopeless = cp.Problem(cp.Minimize(total), [*limits, total >= 5])
        nearest = cp.Problem(cp.Minimize((total - 7) ** 2), limits)
        for model, truth in ((hopeless, np.inf), (nearest, pytest.approx(9, rel=1e-5))):
            value = claimed(model, sb.cvxpy_solver(solver))
            assert value in (truth, None)
            answers += M == 10 and value is not None
    assert answers >= (2 if solver == "ecos" else 4)  # ECOS takes a square as a cone


def test_a_bound_gets_no_slack_for_a_big_m_to_magnify():
    # Minimise -x with x <= 1e9 s and s <= 0; s = 1e-9 is within any tolerance.
    A = [[-1, 1e9], [0, -1], [-1, 0], [1, 1]]
    program = sb.conic_program([0, 0], A, [0, 0, -1, -1], [("F", 2)], [("L+", 4)])
    assert sb.solve(program, lie([0, 0, 0, 0, 0, 0])).status == "solved"
    assert sb.solve(program, lie([1, 1e-9, 0, 0, 0, 0])).status == "inaccurate"


def test_the_objectives_constant_counts():
    # (x - 1e4)^2 = x^2 - 2e4 x + 1e8
    program = sb.SOCP([-2e4], [[1]], [0], sb.Cone(free=1), [1], offset=1e8, P=[[2]])
    assert (
        sb.check(program, [1e4], [0]).kkt_error < 1e-8 < sb.check(program, [1e4 + 1e-5]).kkt_error
    )


@pytest.mark.parametrize("price", [1.0, 1e-9])
def test_small_costs_excuse_no_gap(price):
    # Minimise the wait b - a with b - a >= 10 and a = UNIX.
    A, rows = [[-1, 1], [1, 0]], [("L+", 1), ("L=", 1)]
    program = sb.conic_program([-price, price], A, [10, UNIX], [("F", 2)], rows)
    right, late = (sb.check(program, [UNIX, UNIX + wait], [price, 0]) for wait in (10, 11))
    assert right.kkt_error < 1e-8 < late.kkt_error


def test_a_huge_cost_on_a_sign_that_is_a_row():
    A = np.r_[[[1, 1, 1], [-1, 0, 0]], np.eye(3)]
    program = sb.conic_program([1, 2, 1e14], A, [5, -2, 0, 0, 0], [("F", 3)], [("L+", 5)])
    y = [2, 1, 0, 0, 1e14 - 2]
    assert sb.check(program, [2, 3, 0], y).kkt_error < 1e-8
    assert sb.check(program, [2, 3, 1e-14], y).kkt_error > 1e-4
    assert sb.solve(program).objective == pytest.approx(8)


@pytest.mark.parametrize("slope", [1e5, 1e7, 1e8])
def test_a_steep_square(slope):
    w = cp.Variable()
    model = cp.Problem(cp.Minimize(slope**2 * cp.square(w) - 4 * slope * w))
    assert both_ways(model) == pytest.approx([-4, -4])


@pytest.mark.parametrize("radius", [1e-3, 1e-4, 1e-5])
def test_a_small_quadratic_constraint(radius):
    x = cp.Variable(2)
    ball = cp.sum_squares(x) <= radius**2
    model = cp.Problem(cp.Minimize(cp.sum_squares(x - radius * np.array([3, 4]))), [ball])
    model.solve(solver=sb.cvxpy_solver())
    assert model.status == "optimal" and x.value / radius == pytest.approx([0.6, 0.8], abs=1e-3)
    apart = cp.Problem(cp.Minimize(0), [ball, x[1] >= 1.3 * radius])
    assert set(both_ways(apart)) <= {np.inf, None}
