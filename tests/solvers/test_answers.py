"""A user's solver may answer in the problem's own variables, or in those of task.F."""

import time

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from socbench.problems.conic import conic_complementarity
from socbench.problems.weighted import WeightedSOCCP

H, F = np.eye(3), [-1.0, 3.0, 0.0]
PROBLEMS = {
    "contact": lambda: sb.ContactProblem(np.eye(3), [-1, 2, 0], [0.5]),
    "frictionless": lambda: sb.ContactProblem(np.eye(6), [-1, 2, 0] * 2, [0.0, 0.5]),
    "rolling": lambda: sb.ContactProblem(np.eye(5), [-1, 2, 0, 1, 0], [0.5], rolling=0.1),
    "global": lambda: sb.ContactProblem.from_global(H + 0.1, H, F, [0] * 3, [0.4]),
    "signs": lambda: sb.AffineMCP(np.eye(2), [1, -1], [-np.inf, 0], [0, np.inf]),
    "box": lambda: sb.AffineMCP(np.eye(2), [-5, 1], [1, -3], [2, 0]),
    "circular": lambda: WeightedSOCCP(np.eye(3), [-1, 2, 0], [3], [0.3]),
    "rotated": lambda: conic_complementarity(np.eye(3), [-1, 2, 3], [("QR", 3)]),
    "reflected": lambda: sb.conic_program([-1], [[1]], [-2], [("L-", 1)], [("L-", 1)]),
    "quadratic": lambda: sb.SOCP([1, 1], [[1, -1]], [1], [1, 1], P=np.eye(2)),
}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_either_kind_of_variables_is_accepted_and_a_wrong_point_in_neither(kind):
    known = sb.solve(problem := PROBLEMS[kind](), tol=1e-11)

    def own(factor):
        return factor * known.x if known.y is None else (factor * known.x, known.y)

    def through_F(task):
        return sb.solve(task.soccp, tol=1e-11).x

    for solver in (lambda task: own(1.0), through_F):
        result = sb.solve(problem, solver, 1e-7)
        assert result.status == "solved"
        assert_allclose(result.x, known.x, atol=1e-5)
    assert sb.solve(problem, lambda task: own(1.01)).status == "inaccurate" or kind == "box"
    assert sb.solve(problem, lambda task: own(0.99)).status == "inaccurate"


def test_iterates_and_the_start_may_be_reactions():
    r, steps = np.array([1.0, -0.5, 0.0]), []

    def solve(task):
        return task.run((sb.Iterate(x, 1.0) for x in (task.x0, r, 2 * r)), 9)

    result = sb.solve(PROBLEMS["contact"](), solve, x0=0.9 * r, callback=steps.append)
    assert (result.status, result.iterations) == ("solved", 1)
    assert_allclose([step.x for step in steps], [0.9 * r, r])


def test_a_program_needs_its_multipliers_and_takes_its_own_certificate():
    result = sb.solve(sb.SOCP([1, 2], [[1, 1]], [1], [1, 1]), lambda task: [1.0, 0.0])
    assert result.status == "inaccurate" and "no multipliers y" in result.message
    hopeless = sb.SOCP([1, 1], [[1, 1]], [-1], [1, 1])
    assert (
        sb.solve(hopeless, lambda _: sb.Answer(None, "infeasible", ray=[-1])).status == "infeasible"
    )


@pytest.mark.parametrize("M", [2 * np.eye(3), np.eye(3) + 0.1])
def test_a_global_problem_keeps_its_data_and_offers_w(M, tmp_path):
    sb.write(sb.ContactProblem.from_global(M, 2 * H, F, [0, 1, 0], [0.5]), tmp_path / "p.npz")
    problem, seen = sb.read(tmp_path / "p.npz"), []
    sb.solve(problem, lambda task: seen.append(task.problem) or np.zeros(3))
    expected = M, 2 * H, F, [0, 1, 0], 4 * np.linalg.inv(M), 2 * np.linalg.solve(M, F) + [0, 1, 0]
    for name, value in zip("MHfwWq", expected, strict=True):
        found = getattr(seen[0], name)
        assert_allclose(found.toarray() if sp.issparse(found) else found, value, atol=1e-12)
    pushed = sb.Workspace(problem).solve(f=-7 * np.eye(3)[0], w=np.zeros(3))
    problem.f, problem.w = -7 * np.eye(3)[0], np.zeros(3)
    assert_allclose([pushed.x, sb.solve(problem).x], [[3.5, 0, 0]] * 2, atol=1e-6)


def test_cpu_time_leaves_out_waiting():
    result = sb.solve(sb.generate("planted"), lambda task: time.sleep(0.2) or task.problem.solution)
    assert 0.0 < result.cpu_time <= result.time - 0.15
    assert sb.solve(sb.generate("planted")).cpu_time > 0.0
