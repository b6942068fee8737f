from ctypes.util import find_library

import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb
from benchmarks.contact import stack
from socbench.solvers.own.settings import Strategy
from socbench.solvers.own.stages.gauss_seidel import swept
from socbench.solvers.own.stages.proximal import proximal_points
from socbench.solvers.task import Task

needs_siconos = pytest.mark.skipif(not find_library("siconos_numerics"), reason="no Siconos")


def obeys_coulomb(problem, r, tol=1e-6):
    """Signorini's condition and maximal dissipation, straight from their definitions."""
    u, r = (problem.W @ r + problem.q).reshape(-1, 3), r.reshape(-1, 3)
    u, r = u / np.abs(problem.q).max(), r / np.abs(r).max()
    limit, slip = problem.mu * r[:, 0], np.linalg.norm(u[:, 1:], axis=1)
    faults = (
        *(-u[:, 0], -r[:, 0], np.abs(u[:, 0] * r[:, 0])),
        np.linalg.norm(r[:, 1:], axis=1) - limit,
        np.abs(np.sum(r[:, 1:] * u[:, 1:], axis=1) + limit * slip),
    )
    return np.max(faults) <= tol


def sliding_block():
    """A unit mass pressed down by 1 and pushed by (0.6, 0.8) meets a friction force of 0.5."""
    return sb.ContactProblem(np.eye(3), [-1.0, 0.6, 0.8], [0.5]), [1.0, -0.3, -0.4]


def test_gauss_seidel_alone():
    problem, reaction = sliding_block()
    problem.sweep.begin(1e-12, 100)
    problem.sweep.advance(x := np.zeros(3))
    assert_allclose(problem.unpack(x)[0], reaction)
    assert_allclose(problem.unpack(swept(problem.convex, np.zeros(3), 100))[0], reaction)


def test_sweeps_go_on_however_little_they_gain():
    """Without friction they are plain Gauss-Seidel, whose error here shrinks by a^2 a sweep."""
    a = 0.999
    convex = sb.AffineSOCCP([[1.0, -a], [-a, 1.0]], [a - 1.0] * 2, [1, 1])
    assert_allclose(swept(convex, np.zeros(2), 50), [1.0 - a**99, 1.0 - a**100])


def test_proximal_points_alone():
    p = sb.generate("planted", n=30, rank=0.6)
    problem = sb.ContactProblem(p.M, p.q, [0.8] * 10)
    steps = proximal_points(Task(problem, 1e-8, None, None), problem.soccp, np.zeros(30), 0.1)
    best = min(steps, key=lambda step: step.residual)
    assert obeys_coulomb(problem, problem.unpack(best.x)[0])


@pytest.mark.parametrize("bonded", [True, False])
@pytest.mark.parametrize("boxes", [2, 12])
def test_a_stack_of_boxes(boxes, bonded):
    problem = sb.generate("box_stack", boxes=boxes, height=3, bonded=bonded, shake=0.05)
    result = sb.solve(problem)
    assert result.status == "solved" and result.field_error <= 1e-8
    assert obeys_coulomb(problem.condensed(), result.x)


def test_a_stack_on_which_newton_steps_alone_cycle():
    problem = stack(345)
    result = sb.solve(problem, max_iterations=500)
    assert result.field_error <= 1e-8 and obeys_coulomb(problem.condensed(), result.x)


@pytest.mark.parametrize("seed", [17, 56, 92])
def test_convex_friction_needs_no_homotopy(seed, monkeypatch):
    monkeypatch.setattr("socbench.solvers.own.settings.CONVEX_CONTACT", Strategy())  # it stalls
    result = sb.solve(stack(seed, "convex"))
    assert "homotopy" not in [stage.name for stage in result.stages]
    assert result.status == "solved" and result.field_error <= 1e-8


def test_a_body_jammed_between_two_walls_is_certified():
    """Both gaps are negative, and no motion opens one without closing the other."""
    H = np.kron([[1.0, -1.0]], np.eye(3))
    problem = sb.ContactProblem(H.T @ H, [-1.0, 0, 0, -1.0, 0, 0], [0.5] * 2, friction="convex")
    assert sb.solve(problem, "path_newton").status == "infeasible"


def test_the_ground_carries_a_resting_tower():
    problem = sb.generate("box_stack", boxes=3, height=3, bonded=False, shake=0.0, mass_ratio=1.0)
    normal = sb.solve(problem).x[::3].reshape(3, 4).sum(axis=1)
    assert_allclose(normal, np.array([3, 2, 1]) * 9.81 * 0.01, rtol=1e-6)


@needs_siconos
@pytest.mark.parametrize("method", ["nsgs", "prox", "newton", "admm"])
def test_siconos(method):
    problem, reaction = sliding_block()
    result = sb.solve(problem, "siconos", method=method)
    assert result.status == "solved"
    assert_allclose(result.x, reaction, atol=1e-7)


@needs_siconos
def test_siconos_in_the_plane_and_on_other_problems():
    plane = sb.ContactProblem(np.eye(2), [-1.0, 1.0], [0.5], dimension=2)
    assert_allclose(sb.solve(plane, "siconos").x, [1.0, -0.5], atol=1e-7)
    assert sb.solve(sb.generate("planted"), "siconos").status == "unsupported"


@pytest.mark.parametrize("friction", ["coulomb", "convex"])
def test_a_body_that_sticks_in_the_global_form(friction):
    M, f = np.array([[3.0, 1, 1], [1, 3, 1], [1, 1, 3]]), np.array([-1.0, 0.1, 0.2])
    problem = sb.ContactProblem.from_global(M, np.eye(3), f, np.zeros(3), [0.5], 3, friction)
    assert sb.check(problem, -f + 1e-11).kkt_error < 1e-8 < sb.check(problem, -f + 1e-6).kkt_error
    assert_allclose(sb.solve(problem).x, -f, atol=1e-7)
