"""Every structured solve against a plain dense one."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import socbench as sb
from socbench.cones import SmoothedProjection
from socbench.errors import Stalled
from socbench.linalg.factors.direct import null_space_projector, square_root
from socbench.linalg.factors.mixed import MixedProjector
from socbench.linalg.factors.static_lu import StaticLU
from socbench.linalg.matrices import Saddle, dense, explicit, symmetrising_signs, with_data
from socbench.linalg.matrices.equilibrate import block_scales, scaled
from socbench.linalg.matrices.structured import Structured
from socbench.linalg.matrices.tiled import Tiled
from socbench.linalg.systems import choice
from socbench.linalg.systems.damped import damped_normal_solver
from socbench.linalg.systems.general import GeneralSystem, solve_general
from socbench.linalg.systems.krylov import KrylovSystem, gmres
from socbench.linalg.systems.newton import DenseSystem, ReducedSystem
from socbench.linalg.systems.shrinking import ShrinkingSystem
from socbench.linalg.systems.sparse import SparseSystem, TiledSystem
from tests.oracles import cones, second_order_cones, seeds


def monotone(rng, n, skew):
    root = sp.random_array((n, n), density=0.3, rng=rng)
    return sp.csr_array(root @ root.T + 0.1 * sp.eye_array(n) + skew * (root - root.T))


def slopes(rng, cone):
    return SmoothedProjection(cone, rng.standard_normal(cone.n), 0.1).slopes()


def assert_solves(system, M, cone, rng):
    for _ in range(2):  # the second time on the kept set-up
        (slope, rest), r = slopes(rng, cone), rng.standard_normal(cone.n)
        system.factor(slope, rest, 1e-10)
        expected = np.linalg.solve(rest.toarray() + slope.toarray() @ dense(M), r)
        assert_allclose(system.solve(r, refinements=2), expected, rtol=1e-6, atol=1e-7)


@given(cones, seeds, st.booleans())
def test_dense_general_and_krylov_systems(cone, seed, symmetric):
    rng = np.random.default_rng(seed)
    M = monotone(rng, cone.n, not symmetric)
    assert_solves(DenseSystem(M.toarray(), symmetric), M, cone, rng)
    assert_solves(GeneralSystem(M), M, cone, rng)
    for budget in (3, 500):
        assert_solves(KrylovSystem(M, symmetric, budget, lambda: GeneralSystem(M)), M, cone, rng)


@pytest.mark.parametrize("symmetric", [True, False])
def test_inactive_blocks_drop_out_of_a_dense_system(symmetric):
    rng, cone, built = np.random.default_rng(0), sb.Cone([3] * 9 + [1], free=2), []
    M = monotone(rng, cone.n, not symmetric).toarray()

    def build(part, blocks):
        built.append(blocks.n)
        return DenseSystem(part, symmetric)

    system = ShrinkingSystem(M, cone, build)
    for active in (9, 8, 5, 4, 6, 1, 9):  # of the cones of 3; free variables always are
        w = rng.standard_normal(cone.n)
        w[cone.starts[2:]] = np.where(np.arange(10) < active, 0.0, -9.0)
        (slope, rest), r = SmoothedProjection(cone, w, 0.1).slopes(), rng.standard_normal(cone.n)
        system.factor(slope, rest, 1e-10)
        expected = np.linalg.solve(rest.toarray() + slope.toarray() @ M, r)
        assert_allclose(system.solve(r, refinements=4), expected, rtol=1e-8, atol=1e-9)
        assert_allclose(system.solve(r, refinements=0), expected, atol=0.02 * abs(expected).max())
    assert built == [30, 17, 20, 5]  # a system serves while it has all active blocks, and few more


def test_a_dense_system_without_an_active_block():
    cone, r = sb.Cone([3, 3]), np.arange(6.0)
    slope, rest = SmoothedProjection(cone, -cone.identity(), 1e-9).slopes()
    (system := choice.shrinking_system(np.eye(6), cone)).factor(slope, rest)
    assert_allclose(system.solve(r), r, atol=1e-12)


@given(second_order_cones, seeds, st.booleans())
def test_sparse_system(cone, seed, symmetric):
    rng = np.random.default_rng(seed)
    M = monotone(rng, cone.n, not symmetric)
    system = SparseSystem(M, cone, np.ones(cone.n) if symmetric else None)
    assert_solves(system, M, cone, rng)
    assert system.is_static  # and did not fall back on pivoting
    assert system.reload(2.0 * M)
    assert_solves(system, 2.0 * M, cone, rng)


@given(second_order_cones, second_order_cones, seeds)
def test_sparse_saddle_system(variables, rows, seed):
    rng = np.random.default_rng(seed)
    cone, M = variables * rows, explicit(Saddle(rng.standard_normal((rows.n, variables.n))))
    M = sp.csr_array(M + 0.01 * sp.eye_array(cone.n))
    signs = symmetrising_signs(M, variables.n)
    assert signs is not None
    assert_solves(SparseSystem(M, cone, signs), M, cone, rng)


def test_sparse_system_pivots_when_it_must():
    M, cone = sp.csr_array([[0.0, 1.0], [2.0, 0.0]]), sb.Cone(free=2)
    system = SparseSystem(M, cone, None)
    system.factor(*slopes(np.random.default_rng(0), cone))
    assert_allclose(system.solve(np.array([3.0, 4.0])), [2.0, 3.0])


@given(seeds)
def test_a_dense_program_gets_the_reduced_system(seed):
    rng, cone = np.random.default_rng(seed), sb.Cone([1, 3, 8]) * sb.Cone(free=4)
    M = Saddle(rng.standard_normal((4, 12)))
    system = choice.newton_system(M, cone, 12)
    assert isinstance(system, ReducedSystem)
    assert_solves(system, M, cone, rng)


@given(seeds, st.sampled_from(["dense", "sparse", "program"]))
def test_general_system_with_operators_that_do_not_commute(seed, kind):
    rng, cone = np.random.default_rng(seed), sb.Cone([1, 3, 8]) * sb.Cone(free=4)
    M = monotone(rng, 16, 1.0)
    M = {"dense": M.toarray(), "sparse": M, "program": Saddle(rng.standard_normal((4, 12)))}[kind]
    (slope, rest), (other, _), r = slopes(rng, cone), slopes(rng, cone), rng.standard_normal(16)
    right = Structured.of(other) @ Structured.of(slope)
    expected = np.linalg.solve(rest.toarray() + other.toarray() @ slope.toarray() @ dense(M), r)
    assert_allclose(
        solve_general(Structured.of(rest), right, M, cone, r, 1e-10), expected, rtol=1e-6, atol=1e-7
    )


@given(cones, seeds, st.booleans())
def test_damped_normal_equations(cone, seed, is_sparse):
    rng, n = np.random.default_rng(seed), cone.n
    J, (B, A), b = monotone(rng, n, 1.0), slopes(rng, cone), rng.standard_normal(2 * n)
    K = np.block([[-J.toarray(), np.eye(n)], [A.toarray(), B.toarray()]])
    solve = damped_normal_solver(J if is_sparse else J.toarray(), A, B, 0.01)
    assert_allclose(solve(b), np.linalg.solve(K.T @ K + 0.01 * np.eye(2 * n), b), atol=1e-8)


def test_a_big_cone_does_not_fill_a_sparse_system():
    n = 20_000
    system = choice.newton_system(sp.eye_array(n, format="csr"), sb.Cone([n]))
    system.factor(*slopes(np.random.default_rng(0), sb.Cone([n])))
    assert system.K.nnz < 4 * n and system.static.factors()[0].nnz < 4 * n


def test_a_singular_system_stalls():
    system = DenseSystem(np.zeros((2, 2)), True)
    with pytest.raises(Stalled, match="singular"):
        system.factor(*slopes(np.random.default_rng(0), sb.Cone(free=2)))


@given(seeds)
def test_gmres_reports_its_true_residual(seed):
    rng = np.random.default_rng(seed)
    K, b = rng.standard_normal((30, 30)) + 6 * np.eye(30), rng.standard_normal(30)
    x, left = gmres(lambda v: K @ v, b, 0.0, 8, lambda v: v / np.diag(K))
    assert left == pytest.approx(np.linalg.norm(K @ x - b))


@pytest.mark.parametrize("convert", [sp.csr_array, np.array])
def test_square_root_and_null_space_of_singular_matrices(convert):
    A = np.random.default_rng(1).standard_normal((3, 7))
    R = square_root(convert(A.T @ A))
    assert_allclose((R.T @ R).toarray(), A.T @ A, atol=1e-8)
    u = np.arange(7.0)
    projected = null_space_projector(convert(np.vstack([A, A[0]])))(u)
    assert_allclose(projected, u - np.linalg.pinv(A) @ A @ u, atol=1e-6)


def test_equilibration_undoes_block_scales():
    cone, spoil = sb.Cone([3] * 4), np.repeat([1e-6, 1.0, 1e3, 1e6], 3)
    M = scaled(monotone(np.random.default_rng(0), 12, 0.0), spoil)
    assert np.linalg.cond(scaled(M, block_scales(M, cone)).toarray()) < 1e3


def test_anchoring_gives_a_single_precision_projection_every_digit():
    rng = np.random.default_rng(0)
    A, b, v = rng.standard_normal((20, 50)) / 7, rng.standard_normal(20), rng.standard_normal(50)
    projector = MixedProjector(A, b)
    for _ in range(2):
        projector.anchor(v, projector(v)[1])
    assert_allclose(projector(v)[0], v + np.linalg.pinv(A) @ (b - A @ v), rtol=0, atol=1e-13)


@given(seeds, st.sampled_from([2, 3]), st.integers(1, 12), st.booleans())
def test_cones_of_one_size_are_factorised_by_tiles(seed, width, count, symmetric):
    rng, cone = np.random.default_rng(seed), sb.Cone([width] * count)
    root = sp.random_array((cone.n, cone.n), density=1.5 / cone.n, rng=rng)
    M = sp.csr_array(root @ root.T + 0.1 * sp.eye_array(cone.n) + (not symmetric) * (root - root.T))
    system = TiledSystem(M, cone)
    assert_solves(system, M, cone, rng)
    for new in (with_data(M, 3.0 * M.data), 2.0 * M.copy()):
        assert system.is_static and system.reload(new)
        assert_solves(system, new, cone, rng)
    system.is_static = False  # as after a zero pivot
    assert_solves(system, 2.0 * M, cone, rng)
    assert_solves(KrylovSystem(Tiled(M, cone, symmetric), symmetric, 500, None), M, cone, rng)


@pytest.mark.parametrize(("kind", "signs"), [(SparseSystem, [None]), (TiledSystem, [])])
def test_a_krylov_system_keeps_its_analysis_for_the_next_matrix(kind, signs):
    rng, cone = np.random.default_rng(0), sb.Cone([3] * 60)
    M = monotone(rng, cone.n, True)
    system = KrylovSystem(M, False, 3, lambda: kind(M, cone, *signs))
    assert not system.reload(M)  # there is nothing to keep yet
    assert_solves(system, M, cone, rng)
    direct, new = system.direct, with_data(M, 3.0 * M.data)
    assert system.reload(new) and system.direct is direct
    assert_solves(system, new, cone, rng)
    assert not system.reload(sp.eye_array(cone.n, format="csr"))


def test_rounding_does_not_grow_along_a_long_chain_of_symmetric_tiles():
    wall = sb.generate("box_stack", boxes=192, height=6, bonded=True).convex
    K, b = sp.csr_array(wall.M + 1e-6 * sp.eye_array(wall.n)), np.ones(wall.n)
    tiled = Tiled(K, wall.cone, symmetric=True)
    assert_allclose(K @ StaticLU(tiled).factor(tiled.values)(b), b, rtol=1e-9)
