import cvxpy as cp
import numpy as np
import pytest

import socbench as sb
from tests.oracles import lie, read_rows

USED_UP = 0.7 - 0.4 - 0.3  # -5.6e-17


def stock(first, **options):
    """Two units from three stores, the cheapest of which holds `first`."""
    A, rows = np.r_[np.eye(3), [[1, 1, 1]]], [("L-", 3), ("L=", 1)]
    return sb.conic_program([1, 2, 4], A, [first, 1, 3, 2], [("L+", 3)], rows, **options)


@pytest.mark.parametrize("solver", ["auto", "path_newton", "clarabel", "scs", "ecos"])
@pytest.mark.parametrize("first", [USED_UP, -1e-12])
def test_a_bound_that_means_zero(solver, first):
    result = sb.solve(stock(first), solver)
    assert result.status == "solved" and result.objective == pytest.approx(6)
    assert "1 in b" in result.note and "noise=0" in result.note


def test_the_user_can_turn_it_off():
    result = sb.solve(stock(USED_UP, noise=0))
    assert not result.note and not sb.solve(stock(0.0)).note and not sb.solve(stock(1e-11)).note
    with pytest.raises(sb.InputError, match="noise"):
        stock(0.0, noise=-1)


def test_a_row_of_noise_is_no_constraint():
    u, angles = cp.Variable(4), np.pi / 2 * np.arange(4)
    pushes = np.array([np.cos(angles), np.sin(angles), np.full(4, np.sin(np.pi))])
    model = cp.Problem(cp.Minimize(cp.sum(u)), [pushes @ u == [3, 4, 0], u >= 0])
    assert model.solve(solver=sb.cvxpy_solver()) == pytest.approx(7)
    assert sb.solve(sb.from_cvxpy(model)).objective == pytest.approx(7)
    assert sb.solve(sb.from_cvxpy(model, noise=0)).status != "solved"


def test_data_in_small_units_are_not_noise():
    result = sb.solve(sb.SOCP([1, 2], [[1, 1]], [1e-15], [1, 1]))
    assert result.objective == pytest.approx(1e-15, rel=1e-6, abs=0) and not result.note
    # The second row is in small units: 1e-10 a = 1e-13 b.
    result = sb.solve(sb.SOCP([1, 0], [[0, 1], [1e-10, -1e-13]], [1, 0], [1, 1]))
    assert result.objective == pytest.approx(1e-3) and not result.note


def test_a_slight_curvature_is_not_noise():
    result = sb.solve(sb.SOCP([-1, 0], [[0, 1]], [1], [1, 1], P=np.diag([1e-13, 1])))
    assert result.objective == pytest.approx(-5e12) and not result.note


def test_a_tiny_coefficient_of_a_huge_variable_is_not_noise():
    result = sb.solve(sb.SOCP([1, 0], [[1, -1e-13], [0, 1]], [1, 1e13], [1, 1]))
    assert result.objective == pytest.approx(2) and not result.note


def test_noise_hides_no_violation():
    # a - 1e-13 b = 1, where b may be anything.
    program = sb.SOCP([0, 0], [[1, -1e-13], [0, 1]], [1, 1], [1, 1], sb.Cone([1], free=1))
    assert sb.solve(program, lie([1, 1, 0, 0])).status == "solved"
    assert "try noise=0" in sb.solve(program, lie([1, 1e13, 0, 0])).message


def test_the_note_reaches_the_command_line_and_the_rows(cli):
    sb.write(stock(USED_UP), "p.cbf")
    assert "rounding noise" in cli("solve", "p.cbf")[1]
    assert "rounding noise" not in cli("solve", "p.cbf", "noise=0")[1]
    cli("run", "problem=file", "problem.path=p.cbf", "solver=auto", "out=o")
    assert "rounding noise" in read_rows("o/runs.csv")[0]["note"]


@pytest.mark.parametrize("limit", [lambda b, h: b <= 1e14, lambda b, h: b + h <= 1e14])
def test_a_number_that_the_bounds_let_matter_is_not_noise(limit):
    stored, hours = cp.Variable(), cp.Variable()
    limits = [hours >= 3, stored >= 1, limit(stored, hours)]
    model = cp.Problem(cp.Maximize(5e-13 * stored - hours), limits)
    assert model.solve(solver=sb.cvxpy_solver()) == pytest.approx(47)


def test_a_verdict_that_rests_on_dropping_noise_warns():
    stored, hours = cp.Variable(nonneg=True), cp.Variable()
    model = cp.Problem(cp.Maximize(1e-12 * stored - hours), [hours >= 3, stored >= hours])
    with pytest.warns(UserWarning, match="the status solved rests on .* noise=0 keeps them"):
        model.solve(solver=sb.cvxpy_solver())
    # 1e-13 x0 = 1 + x1 has a solution, far out.
    with pytest.warns(UserWarning, match="the status infeasible rests on"):
        sb.solve(sb.SOCP([1, 1, 0], [[1e-13, -1, 0], [1, 0, -1]], [1, 0], [1, 1, 1]))


@pytest.mark.filterwarnings("error")
def test_noise_that_decides_nothing_gets_a_note_only():
    result = sb.solve(sb.SOCP([1, 1], [[1, 1e-17], [1, 1]], [1, 3], [1, 1]))
    assert result.status == "solved" and "rounding noise" in result.note
