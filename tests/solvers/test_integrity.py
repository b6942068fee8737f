"""What is judged is the user's problem as it stands, whatever a solver does."""

import time

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from socbench.problems.conic import conic_complementarity


def clears_q(task):
    task.problem.q[:] = 0.0
    return np.zeros(task.cone.n)


def regularises(task):
    task.problem.M = task.problem.M + np.eye(task.cone.n)
    return sb.solve(task.problem).x


def frees_the_cone(task):
    task.cone.is_free[:] = True
    task.cone.kinds[:] = 0
    return np.linalg.solve(task.problem.M, -task.problem.q)


def loosens(task):
    task.tol = 1.0
    return task.problem.solution + 1e-3


def swaps_the_problem(task):
    task.problem = task.soccp = sb.AffineSOCCP(np.eye(12), np.ones(12), [3] * 4)
    return np.zeros(12)


@pytest.mark.parametrize(
    "solver", [clears_q, regularises, frees_the_cone, loosens, swaps_the_problem]
)
def test_a_solver_cannot_change_what_is_judged(solver):
    problem = sb.generate("planted", n=12)
    assert sb.solve(problem, solver).status == "inaccurate"
    assert sb.check(problem, problem.solution).kkt_error < 1e-12


def test_nor_through_the_users_own_object():
    problem = sb.generate("planted", n=12)

    def solver(task):
        problem.q *= 0.0
        return np.zeros(12)

    assert sb.solve(problem, solver).status == "inaccurate"


def test_a_solver_cannot_set_its_time():
    def solver(task):
        time.sleep(0.02)
        task.began = time.perf_counter()
        return sb.Answer(task.problem.solution, time=1e-9)

    assert sb.solve(sb.generate("planted", n=12), solver).time >= 0.02


def global_contact(f):
    M = sp.csr_array([[2.0, 1, 0], [1, 2, 0], [0, 0, 1]])
    return sb.ContactProblem.from_global(M, np.eye(3), f, np.zeros(3), [0.5])


BUILDERS = {
    "affine": ("q", lambda v: sb.AffineSOCCP(np.eye(3), v, [3])),
    "rotated": ("q", lambda v: conic_complementarity(np.eye(3), v, [("QR", 3)])),
    "socp": ("b", lambda v: sb.SOCP([2, 0, 0, 1], np.eye(4)[1:], v, [4])),
    "conic": ("b", lambda v: sb.conic_program([1] * 3, np.eye(3), v, [("F", 3)], [("L+", 3)])),
    "contact": ("q", lambda v: sb.ContactProblem(np.eye(3), v, [0.5])),
    "friction": ("mu", lambda v: sb.ContactProblem(np.eye(9), [-1, 9, 9] * 3, np.abs(v))),
    "global": ("f", global_contact),
}


@pytest.mark.parametrize("in_place", [False, True])
@pytest.mark.parametrize("kind", BUILDERS)
def test_edited_data_are_honoured(kind, in_place, tmp_path):
    (name, build), old = BUILDERS[kind], np.array([-1.0, 2.0, 0.5])
    problem, expected = build(old), sb.solve(build(3 * old))
    before = sb.solve(problem)
    if in_place:
        getattr(problem, name)[:] *= 3
    else:
        setattr(problem, name, list(3 * getattr(problem, name)))
    assert sb.check(problem, before.x, before.y).kkt_error > 1e-3
    assert_allclose(sb.solve(problem).x, expected.x, atol=1e-6)
    sb.write(problem, tmp_path / "edited.npz")
    assert_allclose(sb.solve(sb.read(tmp_path / "edited.npz")).x, expected.x, atol=1e-6)


def test_a_nonlinear_function_or_its_cone_may_change_between_solves():
    target = [2.0]
    problem = sb.NonlinearSOCCP(lambda x: x - target[0], [1])
    assert sb.solve(problem).x == pytest.approx(2.0)
    target[0], problem.cone = -3e-12, sb.Cone(free=1)
    assert sb.solve(problem).x == pytest.approx(-3e-12, rel=1e-7, abs=0)


def test_a_bad_edit_is_named():
    problem, contact = sb.generate("planted", n=6), global_contact([-1, 0, 0])
    problem.q, contact.q = [1, 2], 2 * contact.q
    with pytest.raises(ValueError, match="M must have shape"):
        sb.solve(problem)
    with pytest.raises(ValueError, match="follows from f and w"):
        sb.solve(contact)
