"""The papers' methods against their formulas and their published values."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import socbench as sb
from benchmarks.papers import full_step
from socbench.linalg.matrices import Saddle, dense
from socbench.linalg.matrices.structured import Chains
from socbench.linalg.systems.general import solve_general
from socbench.problems.generators.example import EXAMPLES
from socbench.solvers.line_search import Reference
from socbench.solvers.methods import lm
from socbench.solvers.methods.fb_newton import FischerPoint, ReconstructedPoint
from socbench.solvers.smoothed import SmoothedPoint
from tests.oracles import differences, jordan, second_order_cones, seeds, spectral

KNOWN = [name for name, (_, solution) in EXAMPLES.items() if solution]
ACCURATE = ["smoothing_newton", "fb_newton", "fb_lbfgs", "lm", "inexact_newton", "penalty", "auto"]


def example(name, **options):
    return sb.generate("example", name=name, **options)


@pytest.mark.parametrize("solver", ACCURATE)
@pytest.mark.parametrize("name", KNOWN)
def test_printed_solutions(name, solver):
    problem = example(name)
    result = sb.solve(problem, solver)
    assert result.status == "solved"
    assert_allclose(
        result.x, problem.solution, rtol=0, atol=3e-5 if name == "penalty_5.5" else 1e-5
    )


@pytest.mark.parametrize("name", KNOWN)
def test_descent_nears_the_printed_solutions(name):
    """Its direction vanishes faster than the error: 50,000 iterations give about four digits."""
    problem = example(name)
    assert_allclose(sb.solve(problem, "descent").x, problem.solution, rtol=0, atol=3e-4)


@pytest.mark.parametrize("name", ["lm_5.1", "lm_5.4", "penalty_5.3", "penalty_5.5"])
def test_misprints_do_not_give_the_printed_solution(name):
    problem = example(name, as_printed=True)
    assert sb.check(problem, problem.solution).kkt_error > 1e-3


@given(second_order_cones, seeds)
def test_penalised_jacobian(cone, seed):
    x, y = np.random.default_rng(seed).standard_normal((2, cone.n))
    in_x, in_y = SmoothedPoint(cone, x, y, 0.1, 0.5).partials()
    assert_allclose(
        in_x.toarray(), differences(lambda v: SmoothedPoint(cone, v, y, 0.1, 0.5).Phi, x), atol=1e-6
    )
    assert_allclose(
        in_y.toarray(), differences(lambda v: SmoothedPoint(cone, x, v, 0.1, 0.5).Phi, y), atol=1e-6
    )


@given(second_order_cones, seeds, st.booleans())
def test_smoothed_fischer_burmeister_jacobian(cone, seed, perturbed):
    x, s = np.random.default_rng(seed).standard_normal((2, cone.n))
    in_x, in_s, in_mu = FischerPoint(cone, x, s, 0.2, perturbed).partials()
    n = cone.n
    expected = differences(
        lambda z: FischerPoint(cone, z[:n], z[n:-1], z[-1], perturbed).Phi, np.r_[x, s, 0.2]
    )
    assert_allclose(np.c_[in_x.toarray(), in_s.toarray(), in_mu], expected, atol=1e-6)


@given(second_order_cones, seeds, st.booleans())
def test_lm_step_solves_the_full_normal_equations(cone, seed, squared):
    rng, n = np.random.default_rng(seed), cone.n
    J, z = rng.standard_normal((n, n)), np.r_[0.5, rng.standard_normal(2 * n)]

    def point(z):
        return lm.Point(cone, z[0], z[1 : n + 1], z[n + 1 :], J @ z[1 : n + 1], squared)

    def H(z):
        return np.r_[z[0], point(z).misfit, point(z).phi]

    K = differences(H, z)
    expected = np.linalg.solve(K.T @ K + 0.1 * np.eye(2 * n + 1), -K.T @ H(z))
    assert_allclose(lm.eliminated_step(point(z), J, 0.1), expected, atol=1e-6)
    assert_allclose(full_step(point(z), J, 0.1), expected, atol=1e-6)


def test_smoothing_newton_converges_quadratically():
    norms = sb.solve(sb.generate("dense_socp"), "smoothing_newton", threshold=1e-11).history
    tail = [(a, b) for a, b in zip(norms, norms[1:], strict=False) if 1e-6 < a < 0.1]  # noqa: RUF007
    assert len(tail) >= 2 and all(b <= 10 * a * a for a, b in tail)


@pytest.mark.parametrize("options", [{}, {"hqs": False}, {"projection": False}, {"theta": 0.05}])
def test_smoothing_newton_agrees_with_clarabel(options):
    for seed in range(5):
        problem = sb.generate("dense_socp", seed)
        result = sb.solve(problem, "smoothing_newton", 1e-6, threshold=1e-6, **options)
        assert result.status == "solved"
        assert result.objective == pytest.approx(sb.solve(problem, "clarabel").objective, rel=1e-6)


def test_a_papers_threshold_alone_stops_the_run():
    result = sb.solve(sb.generate("dense_socp"), "smoothing_newton", threshold=0.5)
    assert (result.solver_status, result.status) == ("converged", "inaccurate")
    assert result.history[-1] <= 0.5 < result.history[-2]


@pytest.mark.parametrize("function", ["perturbed", "plain"])
def test_fb_newton_takes_five_or_six_iterations(function):
    problems = (sb.generate("single_cone_socp", seed) for seed in range(6))
    runs = [sb.solve(p, "fb_newton", 1e-5, function=function, threshold=1e-5) for p in problems]
    assert all(run.status == "solved" and run.iterations in (5, 6) for run in runs)


@pytest.mark.parametrize(
    ("name", "count"), [("lm_5.1", 7), ("lm_5.2", 15), ("lm_5.3", 6), ("lm_5.4", 13)]
)
def test_lm_needs_the_square_under_its_root(name, count):
    assert sb.solve(example(name), "lm", threshold=1e-6).iterations == count
    assert sb.solve(example(name), "lm", threshold=1e-6, smoothing="printed").status == "stalled"


def test_lm_on_examples_5_5_and_5_6():
    assert sb.solve(sb.generate("triangular"), "lm", threshold=1e-6).iterations == 5
    for n, count in ((100, 11), (200, 12), (500, 14)):
        x0 = np.random.default_rng(1).random(n)
        assert (
            sb.solve(sb.generate("householder", n=n), "lm", x0=x0, threshold=1e-6).iterations
            == count
        )


@pytest.mark.parametrize("solver", ["lm", "smoothing_newton", "path_newton"])
@pytest.mark.parametrize(
    "cone", [sb.Cone(semidefinite=[4]), sb.Cone([3, 1], free=1, semidefinite=[3, 2])]
)
def test_semidefinite_and_mixed_problems_agree_with_clarabel(cone, solver):
    rng = np.random.default_rng(0)
    root = rng.standard_normal((cone.n, cone.n)) / np.sqrt(cone.n)
    problem = sb.AffineSOCCP(
        root @ root.T + np.eye(cone.n) + root - root.T, rng.standard_normal(cone.n), cone
    )
    ours, peer = sb.solve(problem, solver), sb.solve(problem, "clarabel")
    assert ours.status == peer.status == "solved"
    assert_allclose(ours.x, peer.x, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "mu", "printed", "digits"),
    [
        ("5.2", 1e-5, 5.3303e-7, 5),
        ("5.3", 1e-6, 8.333e-7, 4),
        ("5.4", 1e-6, 2.700e-7, 4),
        ("5.5", 1e-6, 3.4e-7, 2),
    ],
)
@pytest.mark.parametrize("function", ["phi2", "phi5", "unsmoothed"])
def test_penalty_val(name, mu, printed, digits, function):
    result = sb.solve(
        example(f"penalty_{name}"), "penalty", function=function, mu=mu, threshold=1e-6
    )
    assert float(f"{result.history[-1]:.{digits}g}") == printed


def test_phi6_keeps_its_bias():
    problem = example("penalty_5.2")
    x = sb.solve(problem, "penalty", function="phi6", threshold=1e-6).x
    assert np.linalg.norm(problem.cone.natural_residual(x, problem.F(x))) == pytest.approx(
        3.5e-4, rel=0.02
    )


def test_nonmonotone_reference_is_equation_20():
    reference = Reference(memory=2, delay=1)
    assert [reference.update(f) for f in (9, 8, 7, 6, 5, 4)] == [9, 8, 8, 8, 7, 6]


@pytest.mark.parametrize("solver", ["descent", "fb_lbfgs"])
def test_merit_methods_count_alike_and_scale_as_equation_22(solver):
    p, options = sb.generate("planted", n=12), {"max_iterations": 30, "threshold": 1e-30}
    calls = []
    counted = sb.NonlinearSOCCP(lambda x: calls.append(1) or p.F(x) / 8, p.cone, lambda x: p.M / 8)
    affine, plain = sb.solve(p, solver, w=8, **options), sb.solve(counted, solver, **options)
    assert_allclose(affine.history, plain.history, rtol=1e-6)
    assert affine.evaluations == plain.evaluations <= len(calls)


def test_monotone_descent_never_rises():
    history = sb.solve(
        sb.generate("planted", scale=30.0), "descent", memory=0, max_iterations=200
    ).history
    assert (np.diff(history) < 0).all()


@given(second_order_cones, seeds, st.sampled_from([0.2, 3.0]))
def test_reconstructed_function_and_its_jacobian(cone, seed, mu):
    n = cone.n
    x, s = np.random.default_rng(seed).standard_normal((2, n))
    in_x, in_s, in_mu = ReconstructedPoint(cone, x, s, mu).partials()
    expected = differences(
        lambda z: ReconstructedPoint(cone, z[:n], z[n:-1], z[-1]).Phi, np.r_[x, s, mu]
    )
    assert_allclose(np.c_[in_x.toarray(), in_s.toarray(), in_mu], expected, atol=1e-4)
    sizes = cone.sizes[~cone.is_free]
    x, s = x[cone.free.size :], s[cone.free.size :]
    inside = (
        x + s - (jordan(sizes, x, x) + jordan(sizes, s, s)) / 200 - 50 * sb.Cone(sizes).identity()
    )
    assert_allclose(ReconstructedPoint(sb.Cone(sizes), x, s, 100.0).Phi, inside, atol=1e-10)


@given(second_order_cones, seeds)
def test_the_reduced_solve_with_chains_of_operators(variables, seed):
    rng, cone = np.random.default_rng(seed), variables * sb.Cone(free=1)
    M, (x, s, r) = Saddle(rng.standard_normal((1, variables.n))), rng.standard_normal((3, cone.n))
    left, right, _ = FischerPoint(cone, x, s, 0.3, True).partials()
    K = left.toarray() + right.toarray() @ dense(M) + 1e-3 * np.eye(cone.n)
    shifted = left + Chains(
        [[cone.spectrum(x).multiplication().with_weights(np.full(3 * cone.sizes.size, 1e-3))]]
    )
    assert_allclose(K @ solve_general(shifted, right, M, cone, r, 0.0), r, atol=1e-7)


def test_a_product_by_the_root_is_dropped_once_m_is_edited():
    problem, v = sb.generate("sparse_affine", n=200, density=0.3), np.cos(np.arange(200))
    assert_allclose(problem.snapshot().product(v), problem.M @ v, atol=1e-12)
    problem.M = 2 * problem.M
    assert_allclose(problem.snapshot().product(v), problem.M @ v, atol=1e-12)


def test_lm_in_the_trace_norm_takes_the_step_of_the_weighted_system():
    """(3.2) written out with |x|^2 = 2 x.x, on a problem where the full step is taken."""
    problem, steps, root = sb.generate("example", name="lm_5.1"), [], np.sqrt(2.0)
    sb.solve(problem, "lm", norm="trace", exponent=1.0, max_iterations=1, callback=steps.append)

    def H(w):
        eps, x, y = w[0], w[1:6] / root, w[6:] / root
        phi = x + y - spectral([5], np.sqrt, jordan([5], x - y, x - y) + 2 * eps**2 * np.eye(5)[0])
        return np.r_[eps, root * (y - problem.F(x)), root * phi]

    w = np.r_[0.8, np.zeros(10)]
    J, size = differences(H, w), np.linalg.norm(H(w))
    step = np.linalg.solve(J.T @ J + size * np.eye(11), -J.T @ H(w))
    assert_allclose([steps[0].merit, *steps[1].x], [size, *step[1:6] / root], atol=1e-7)
