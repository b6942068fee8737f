import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from socbench.problems.instances import start_point
from tests.oracles import differences, is_solution

M, Q = [[2, 0, 0], [0, 3, 0], [1, 0, 4]], [-1, 2, -3]
FORMATS = [
    f"{name}_{kind}"
    for name in ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize(
    "convert", [list, np.array, np.asfortranarray, *(getattr(sp, f) for f in FORMATS)]
)
def test_every_kind_of_array_works(convert):
    problem = sb.AffineSOCCP(convert(np.array(M, np.int8)), np.array(Q)[:, None], np.array([3]))
    x = sb.solve(problem).x
    assert is_solution([3], x, np.array(M) @ x + Q)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: sb.AffineSOCCP(M, [1, 2], [2]), r"M must have shape \(2, 2\)"),
        (lambda: sb.AffineSOCCP(M, Q, [2, 2]), "add up to 4"),
        (lambda: sb.AffineSOCCP(M, M, [3]), "q must be a vector"),
        (lambda: sb.AffineSOCCP(M, [1, np.nan, 0], [3]), "q contains NaN"),
        (lambda: sb.AffineSOCCP(sp.eye(3) * np.inf, Q, [3]), "M contains NaN or infinity"),
        (lambda: sb.AffineSOCCP(np.eye(3) * 1j, Q, [3]), "complex"),
        (lambda: sb.AffineSOCCP([[1, 2], [3]], [1, 2], [2]), "rectangular"),
        (lambda: sb.SOCP(Q, M, [1, 2], [3]), r"A must have shape \(2, 3\)"),
        (lambda: sb.NonlinearSOCCP(M, [3]), "F must be a function"),
        (lambda: sb.solve(sb.NonlinearSOCCP(lambda x: x[:2], [3])), "F.x. must have length 3"),
        (lambda: sb.ContactProblem(M, Q, [-0.1]), "mu must not be negative"),
        (lambda: sb.generate("planted", rank=2), r"rank must be a number in \(0, 1\]"),
        (lambda: sb.generate("example", name="5.9"), "choose from: lm_5.1"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(ValueError, match=cause):
        build()


def test_sparse_stays_sparse_and_nearly_full_goes_dense():
    assert sp.issparse(sb.generate("sparse_affine", n=100, density=0.1).M)
    assert isinstance(sb.generate("sparse_affine", n=100, density=0.8).M, np.ndarray)


@pytest.mark.parametrize("density", [0.005, 0.1, 0.8])
def test_sparse_affine_reaches_its_density(density):
    problem = sb.generate("sparse_affine", n=600, density=density)
    assert (
        problem.facts["density_reached"] == np.count_nonzero(sp.csr_array(problem.M).data) / 600**2
    )
    assert problem.facts["density_reached"] == pytest.approx(density, rel=0.15)


@pytest.mark.parametrize("condition", [1.0, 100.0, 1e8])
def test_householder_has_its_condition_number(condition):
    assert np.linalg.cond(sb.generate("householder", n=30, condition=condition).M) == pytest.approx(
        condition
    )


def test_planted_has_its_solution_rank_and_degeneracy():
    p = sb.generate("planted", n=30, rank=0.5, asymmetry=1.0, degenerate=0.4, condition=1e4)
    x, y = p.solution, p.F(p.solution)
    assert is_solution([3] * 10, x, y, 1e-12)
    eigenvalues = np.linalg.eigvalsh(p.M + p.M.T)
    assert np.linalg.matrix_rank(p.M) == 15 and eigenvalues[-1] / eigenvalues[15] == pytest.approx(
        1e4
    )
    assert np.count_nonzero(p.cone.spectrum(x + y).values[:10] < 1e-12) == 4


@pytest.mark.parametrize("name", ["lm_5.3", "lm_5.4", "hayashi"])
def test_jacobians_of_the_examples_and_their_stand_in(name):
    problem = sb.generate("example", name=name)
    x = np.linspace(0.2, 0.9, problem.n)
    assert_allclose(problem.jacobian(x), differences(problem.F, x), atol=1e-6)
    assert_allclose(
        sb.NonlinearSOCCP(problem.F, problem.cone).jacobian(x), problem.jacobian(x), atol=1e-4
    )


def test_coulomb_jacobian():
    p = sb.generate("planted", n=9)
    coulomb, x = sb.ContactProblem(p.M, p.q, [0.5, 0.0, 2.0]).soccp, np.linspace(-1, 1, 7)
    assert_allclose(coulomb.jacobian(x), differences(coulomb.F, x), atol=1e-7)


@pytest.mark.parametrize(
    ("friction", "mu", "reaction"),
    [
        ("coulomb", 0.5, [1, -0.5, 0]),
        ("convex", 0.5, [2, -1, 0]),
        ("coulomb", 0, [1, 0, 0]),
        ("coulomb", 4, [1, -3, 0]),
    ],
)
def test_one_sliding_contact_by_hand(friction, mu, reaction):
    result = sb.solve(sb.ContactProblem(np.eye(3), [-1, 3, 0], [mu], friction=friction))
    assert result.status == "solved" and result.field_error <= 1e-8
    assert_allclose(result.x, reaction, atol=1e-7)
    assert result.objective == pytest.approx(np.dot([-1, 3, 0], reaction))


def test_a_frictionless_contact_carries_no_tangential_force():
    assert sb.check(sb.ContactProblem(np.eye(3), [-1, 3, 0], [0]), [1, -3, 0]).kkt_error > 1


@pytest.mark.parametrize("friction", ["coulomb", "convex"])
def test_a_global_problem_stays_sparse_and_agrees_with_its_condensed_form(friction):
    rng, n = np.random.default_rng(0), 300
    mass = sp.diags_array([-1.0, 3.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    H, f, w, mu = (
        sp.eye_array(n, 30, k=-5),
        rng.standard_normal(n),
        rng.standard_normal(30),
        [0.4] * 10,
    )
    problem = sb.ContactProblem.from_global(mass, H, f, w, mu, friction=friction)
    response = np.linalg.solve(mass.toarray(), H.toarray())
    local = sb.ContactProblem(H.T @ response, f @ response + w, mu, friction=friction)
    assert problem.convex.M.nnz < 4 * n
    assert_allclose(sb.solve(problem).x, sb.solve(local).x, atol=1e-6)


def test_named_start_points():
    program = sb.generate("dense_socp", n=10)
    x, y = start_point(program, "0.2e", 0)
    assert x.tolist() == [0.2, 0, 0, 0, 0] * 2 and not y.any()
    x, y = start_point(program, "random", 0)
    assert program.cone.spectrum(x).values.min() > 0 and y.all()
    assert start_point(sb.generate("triangular", n=2), "-1e3*ones", 0)[0].tolist() == [-1e3, -1e3]


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_matrix, sp.bsr_array, sp.coo_array])
@pytest.mark.parametrize("index", [9, -1])
def test_a_sparse_index_out_of_range_is_refused(kind, index):
    M = kind(np.eye(9, dtype=int))
    (M.col if kind is sp.coo_array else M.indices)[-1] = index
    with pytest.raises(sb.InputError, match="M is no valid sparse matrix"):
        sb.AffineSOCCP(M, np.ones(9), [9])
    with pytest.raises(sb.InputError, match="no valid sparse matrix"):
        sb.solve(sb.NonlinearSOCCP(lambda x: x - 1, [9], lambda x: M))


def test_row_pointers_that_fall_are_refused():
    M = sp.eye_array(9, format="csr")
    M.indptr[3] = 8
    with pytest.raises(sb.InputError, match="A is no valid sparse matrix"):
        sb.SOCP(np.ones(9), M, np.ones(9), [9])
