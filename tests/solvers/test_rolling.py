"""Rolling friction, and the velocities of a contact result."""

import ctypes
import ctypes.util

import numpy as np
import pytest
from numpy.testing import assert_allclose

import socbench as sb
from socbench.solvers.peers import siconos
from tests.oracles import friction_residual

needs_siconos = pytest.mark.skipif(
    not ctypes.util.find_library("siconos_numerics"), reason="Siconos is not installed"
)


@pytest.mark.parametrize(
    "solver", ["auto", "semismooth_newton", pytest.param("siconos", marks=needs_siconos)]
)
@pytest.mark.parametrize(
    ("q", "dimension", "r"),
    [
        ([-1, 0.6, 0.8, 0, -2], 3, [1, -0.3, -0.4, 0, 0.1]),  # it slides and rolls
        ([-1, 0.1, 0.0, 3, 0], 5, [1, -0.1, 0, -0.1, 0]),  # it only rolls
        ([1, 5, 5, 5, 5], 3, [0] * 5),  # it takes off
        ([-1, 2, 0.05], 2, [1, -0.5, -0.05]),  # in the plane it only slides
        ([-1, 2, 0.05], 3, [1, -0.5, -0.05]),  # with FCLIB's word for the plane
    ],
)
def test_one_contact_by_hand(q, dimension, r, solver):
    problem = sb.ContactProblem(np.eye(len(q)), q, [0.5], dimension, rolling=[0.1])
    result = sb.solve(problem, solver)
    assert result.status == "solved"
    assert_allclose([result.x, result.velocities], [r, np.add(r, q)], atol=1e-6)
    for step in np.vstack([np.eye(len(q)), -np.eye(len(q))]):
        errors = sb.check(problem, r + 1e-3 * step)
        assert errors.kkt_error > 1e-8 and errors.field_error > 1e-5


@pytest.mark.parametrize("friction", ["coulomb", "convex"])
@pytest.mark.parametrize("size", [3, 5])
@pytest.mark.parametrize("coupling", [0.0, 0.05])
def test_random_bodies_with_some_coefficients_zero(friction, size, coupling, tmp_path):
    rng = np.random.default_rng(size)
    M, H, f = np.eye(40) + coupling, rng.normal(size=(40, 6 * size)), rng.normal(size=40)
    mu, rolling, w = [0.5, 0.3, 0, 0.4, 0, 0.2], [0.1, 0, 0.1, 0.2, 0, 0.05], np.zeros(6 * size)
    problem = sb.ContactProblem.from_global(M, H, f, w, mu, size // 2 + 1, friction, rolling)
    result = sb.solve(problem)
    v = np.linalg.solve(M, H @ result.x + f)
    assert result.status == "solved" and result.x.any()
    assert_allclose(result.body_velocities, v, atol=1e-10)
    assert friction_residual(result.x, v @ H, mu, rolling, friction) < 1e-7
    rough = result.x + rng.normal(size=w.size) * (result.x != 0)
    by_hand = friction_residual(rough, problem.velocities(rough), mu, rolling, friction)
    assert sb.check(problem, rough).field_error == pytest.approx(
        by_hand / np.linalg.norm(problem.q)
    )
    sb.write(problem, tmp_path / "p.npz")
    assert sb.check(sb.read(tmp_path / "p.npz"), result.x).kkt_error <= 1e-8
    if friction == "convex":
        assert sb.solve(problem, "clarabel", 1e-6).objective == pytest.approx(
            result.objective, 1e-4
        )


def test_the_ground_carries_a_stack_of_spheres():
    problem = sb.generate("sphere_stack", side=1, height=4, mass_ratio=1.0, shake=0.0)
    result = sb.solve(problem)
    assert_allclose(result.x[::5], np.array([4, 3, 2, 1]) * 0.0981, rtol=1e-6)
    assert_allclose(result.body_velocities, 0.0, atol=1e-7)
    problem.q = 2 * problem.q
    assert sb.solve(problem).body_velocities is None  # the bodies are no longer those of q


@pytest.mark.parametrize("size", [3, 5])
def test_the_compiled_sweeps_agree_with_the_checker_and_take_new_data(size):
    rng, mu, rolling = np.random.default_rng(size), [0.5, 0.3, 0.2], [0.1, 0.02, 0.2]
    root, qs = rng.normal(size=(3 * size, 30)), rng.normal(size=(3, 3 * size))
    W, qs[:, ::size] = root @ root.T, -1.0

    def posed(q, mu=mu):
        return sb.ContactProblem(W, q, mu, size // 2 + 1, rolling=rolling)

    space, batch = sb.Workspace(posed(qs[0])), sb.solve_batch(posed(qs[0]), q=qs)
    for k, q in enumerate(qs):
        for found in (sb.solve(posed(q), callback=id), space.solve(q=q), batch[k]):
            assert [stage.name for stage in found.stages] == ["compiled_sweeps"]
            assert friction_residual(found.x, W @ found.x + q, mu, rolling, "coulomb") < 1e-7
            errors = sb.check(posed(q), found.x)
            assert (found.kkt_error, found.residual, found.field_error) == pytest.approx(
                errors, rel=1e-3, abs=1e-14
            )
    other = [0.1, 0.1, 0.4]
    assert_allclose(space.solve(mu=other).x, sb.solve(posed(qs[-1], other)).x, atol=1e-7)


@pytest.mark.parametrize(
    ("seed", "side", "shake", "without"),
    [
        (6, 8, 0.1, {"SWEEP_SETBACK": np.inf}),
        (24, 6, 0.01, {"MOMENTUM_RUN": 1, "MOMENTUM_RUNS": 200}),
    ],
    ids=["an oscillation ends the momentum", "a second momentum follows a drift"],
)
def test_each_rule_of_the_momentum_saves_sweeps(monkeypatch, seed, side, shake, without):
    stack = sb.generate("sphere_stack", seed, side=side, height=5, shake=shake)
    result = sb.solve(stack, max_iterations=100)
    for name, value in without.items():
        monkeypatch.setattr(f"socbench.solvers.own.settings.{name}", value)
    assert result.field_error <= 1e-8
    assert sb.solve(stack, max_iterations=int(1.3 * result.iterations)).field_error > 1e-8


def test_a_small_problem_has_velocities_in_a_workspace_and_a_batch():
    problem = sb.ContactProblem.from_global(2 * np.eye(3), np.eye(3), [-2.0, 4, 0], [0] * 3, [0.5])
    result, qs = sb.solve(problem), np.array([[1.0, 2, 3], [-1, 0, 0]])
    assert_allclose([result.velocities, result.body_velocities], [[0, 1.5, 0]] * 2, atol=1e-8)
    for found in (sb.solve_batch(problem, q=qs)[0], sb.Workspace(problem).solve(q=qs[0])):
        assert found.velocities.tolist() == [1, 2, 3] and found.body_velocities is None


def test_the_command_line_replaces_mu_and_saves_velocities(cli):
    M = np.eye(3) + 0.1
    sb.write(sb.ContactProblem.from_global(M, np.eye(3), [-1.0, 3, 0], [0] * 3, [0.9]), "p.npz")
    assert cli("solve", "p.npz", "mu=0.2", "save=r.npz")[0] == 0
    saved = np.load("r.npz")
    assert np.hypot(*saved["x"][1:]) == pytest.approx(0.2 * saved["x"][0])
    assert_allclose(saved["velocities"], saved["body_velocities"])
    assert saved["field_error"] < 1e-8
    sb.write(sb.generate("planted"), "other.npz")
    assert "is for contact" in cli("solve", "other.npz", "mu=0.2")[2]


@needs_siconos
def test_siconos_on_an_lcp_and_a_relay_and_where_it_would_abort():
    M, q = [[2.0, 1], [1, 2]], [-5.0, 6]
    assert_allclose(sb.solve(sb.AffineSOCCP(M, q, [1, 1]), "siconos").x, [2.5, 0])
    assert_allclose(sb.solve(sb.AffineMCP(M, q, -1, 1), "siconos").x, [1, -1])
    bad = sb.ContactProblem(-np.eye(3), [-1, 0, 0], [0.5])
    assert sb.solve(bad, "siconos").status == "unsupported"


@needs_siconos
def test_the_identifiers_are_those_of_siconoss_own_names():
    name_of = siconos.library().solver_options_id_to_name
    name_of.restype = ctypes.c_char_p
    names = {
        k: name_of(v).decode() for k, v in (siconos._IDENTIFIERS | siconos._LOCAL_SOLVERS).items()
    }
    assert names == {
        "nsgs": "FC3D_NSGS",
        "prox": "FC3D_PROX",
        "newton": "FC3D_NSN_AC",
        "admm": "FC3D ADMM",
        "projection": "FC3D_ProjectionOnCone",
        "local_newton": "FC3D_ONECONTACT_NSN",
        "local_iteration": "FC3D_ProjectionOnConeWithLocalIteration",
    }
