"""Programs with a quadratic objective."""

import numpy as np
import pytest
import scipy.sparse as sp

import socbench as sb
from socbench.plugins import SOLVERS

POINT, NEAREST = np.array([1.0, 3, 4]), np.array([3, 1.8, 2.4])


def projection(sign=1.0, matrix=np.array):
    """Half the squared distance from POINT to the cone, which is 4."""
    P, c = matrix(sign * np.eye(3)), -sign * POINT
    return sb.SOCP(c, [[-1, 0, 0]], [-9], [3], [1], sign < 0, sign * 13, P=P)


NO_PROGRAMS = {"apgd", "block_sor", "descent", "penalty", "siconos"}


@pytest.mark.parametrize("solver", sorted(set(SOLVERS.files()) - NO_PROGRAMS - {"sdpt3", "sedumi"}))
@pytest.mark.parametrize(("sign", "matrix"), [(1, np.array), (-1, sp.csr_array)])
def test_every_solver_of_programs_finds_the_projection(solver, sign, matrix):
    result = sb.solve(projection(sign, matrix), solver, 1e-6)
    assert result.status == "solved" and result.objective == pytest.approx(4 * sign, abs=1e-4)
    assert result.x == pytest.approx(NEAREST, abs=1e-2)


def test_the_checker_uses_P():
    assert sb.check(projection(), NEAREST, [0]).kkt_error < 1e-14
    assert sb.check(projection(), 9 / 3 * NEAREST, [4]).kkt_error > 1e-2  # optimal without it


@pytest.mark.parametrize("takes_P", [False, True])
def test_a_users_solver_gets_P_only_if_it_asks(takes_P):
    def mine(task):
        assert (task.problem.P is not None) == takes_P and task.problem.n == 4 - takes_P
        found = sb.solve(task.problem, tol=1e-10)
        return np.r_[found.x, found.y]

    if takes_P:
        mine.takes_P = True
    result = sb.solve(projection(), mine)
    assert result.status == "solved" and result.x == pytest.approx(NEAREST)


@pytest.mark.parametrize(
    ("P", "cause"),
    [
        ([[1, 2], [2, 1]], "positive semidefinite"),
        ([[1e6, 0], [0, -1e-9]], "positive semidefinite"),
        ([[1e16, 1e8], [1e8, 0.5]], "positive semidefinite"),
        ([[2, 1], [0, 2]], "both triangles"),
        ([[1]], "P"),
        ([[1, 0], [0, np.nan]], "P"),
    ],
)
def test_a_bad_P_is_refused(P, cause):
    with pytest.raises(sb.InputError, match=cause):
        sb.SOCP([1, 1], [[1, 1]], [1], [1, 1], P=P)


def test_an_edit_of_P_is_seen():
    program = projection()
    program.P *= 2
    assert sb.solve(program).x == pytest.approx(NEAREST / 2)
    program.maximize = True
    with pytest.raises(sb.InputError, match="negative semidefinite"):
        sb.solve(program)


def test_P_is_in_the_users_variables():
    # Minimise (a^2 + 4 b^2 + d^2) / 2 + d with 2ab >= 2^2 and d <= 0.
    variables, P = [("QR", 3), ("L-", 1)], np.diag([1, 4, 0, 1])
    program = sb.conic_program([0, 0, 0, 1], [[0, 0, 1, 0]], [2], variables, [("L=", 1)], P=P)
    assert sb.solve(program).x == pytest.approx([2, 1, 2, -1], abs=1e-4)
