"""`auto` beyond monotone, dense and explicit problems."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose
from scipy.sparse.linalg import LinearOperator

import socbench as sb
from socbench.cones import SmoothedProjection
from socbench.errors import Stalled
from socbench.linalg.factors.supernodal import Supernodal
from socbench.linalg.systems.krylov import KrylovSystem
from socbench.linalg.systems.sparse import SparseSystem
from socbench.problems.generators.classic import CLASSICS
from tests.oracles import is_solution


@pytest.mark.parametrize("name", CLASSICS)
def test_classics_from_every_start(name):
    for start in range(1, len(CLASSICS[name].starts) + 1):
        problem = sb.generate("classic", name=name, start=start)
        result = sb.solve(problem)
        assert result.status == "solved"
        if problem.solution is not None:
            assert_allclose(result.x, problem.solution, rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize(
    ("F", "root"),
    [
        (lambda x: np.exp(x) - 100, np.log(100)),
        (lambda x: np.exp(x) - 1000, np.log(1000)),
        (lambda x: x - 4 / (x + 1e-8), 2.0),
    ],
)
def test_steep_and_singular_functions(F, root):
    result = sb.solve(sb.NonlinearSOCCP(F, [1]))
    assert result.status == "solved" and result.x[0] == pytest.approx(root)


@pytest.mark.parametrize("seed", range(4))
def test_triangular_p_matrices_against_substitution(seed):
    rng = np.random.default_rng(seed)
    M, q, x = np.eye(12) + 3 * np.tril(rng.normal(size=(12, 12)), -1), rng.normal(size=12), []
    for i in range(12):
        x.append(max(-q[i] - M[i, :i] @ x, 0.0))
    result = sb.solve(sb.AffineSOCCP(M, q, [1] * 12))
    assert result.status == "solved"
    assert_allclose(result.x, x, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_robust_games(seed):
    problem = sb.generate("robust_game", seed)
    assert sb.solve(problem).status == "solved"


def test_a_square_written_as_a_cone_with_uneven_legs():
    # min t with |(2 x, t - 1)| <= t + 1 and x = 300
    result = sb.solve(sb.SOCP([0.5, 0.5, 0], [[1, -1, 0], [0, 0, 1]], [2, 600], [3]))
    assert result.status == "solved" and result.objective == pytest.approx(90_000, rel=1e-6)


@pytest.mark.parametrize(
    "options", [{}, {"asymmetry": 1.0}, {"contrast": 1e8}, {"contrast": 1e6, "asymmetry": 1e3}]
)
def test_grids(options):
    problem = sb.generate("grid", side=9, drift=1.0, **options)
    result = sb.solve(problem)
    assert result.status == "solved"
    assert is_solution(problem.cone.sizes, result.x, problem.F(result.x), 1e-5)


@pytest.mark.parametrize("asymmetry", [0.0, 1.0])
@pytest.mark.parametrize("n", [30, 600])
def test_m_as_an_operator(n, asymmetry):
    p = sb.generate("planted", n=n, bandwidth=3, asymmetry=asymmetry)
    M = LinearOperator((n, n), matvec=lambda x: p.M @ x, dtype=float)
    result = sb.solve(sb.AffineSOCCP(M, p.q, p.cone))
    assert result.status == "solved"
    assert_allclose(result.x, p.solution, atol=1e-5)


def test_a_sparsity_pattern_saves_evaluations():
    p, calls = sb.generate("planted", n=900, bandwidth=2), []

    def F(x):
        calls.append(1)
        return p.F(x) + x**3

    problem = sb.NonlinearSOCCP(F, p.cone, sparsity=p.M)
    result = sb.solve(problem)
    x = result.x
    assert len(calls) < 300 * result.iterations
    assert is_solution(p.cone.sizes, x, F(x), 1e-5)
    assert abs(problem.jacobian(x) - p.M - sp.diags_array(3 * x**2)).max() < 1e-4


@pytest.mark.parametrize("symmetric", [True, False])
def test_supernodal_factors_of_indefinite_and_singular_matrices(symmetric):
    rng = np.random.default_rng(0)
    A = sp.random_array((20, 50), density=0.2, rng=rng) + sp.eye_array(20, 50)
    K = sp.block_array([[sp.eye_array(50), A.T], [A * (1 if symmetric else -2), -sp.eye_array(20)]])
    stored, b = sp.csc_array(sp.triu(K) if symmetric else K), rng.normal(size=70)
    factors = Supernodal(stored, symmetric)
    assert_allclose(K @ factors.factor(stored.data)(b), b, atol=1e-9)
    with pytest.raises(Stalled):
        factors.factor(0.0 * stored.data)


@pytest.mark.parametrize("asymmetry", [0, 1])
def test_heavy_fill_is_factorised_without_rslab(asymmetry):
    code = f"""
import sys; sys.modules["rslab"] = None
import numpy as np, scipy.sparse as sp, socbench as sb
from socbench.cones import Operator
from socbench.linalg.systems.sparse import SparseSystem
A = sp.random_array((600, 600), density=0.01, rng=np.random.default_rng(0))
M, cone = sp.csr_array(A + (1 - {asymmetry}) * A.T + 20 * sp.eye_array(600)), sb.Cone([1] * 600)
system = SparseSystem(M, cone, None if {asymmetry} else np.ones(600), is_heavy=True)
half = Operator(cone.spectrum(np.ones(600)), np.full(1800, 0.5))
system.factor(half, half, 0.0)
x = system.solve(np.ones(600), 2, 1e-12)
assert np.allclose(x + M @ x, 2) and sb.solve(sb.AffineSOCCP(M, -x, cone)).status == "solved"
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_residual_that_first_rises_does_not_call_for_factors():
    """Conjugate gradients on a chain gain nothing for as many steps as it has links."""
    n, cone = 300, sb.Cone(free=300)
    M = sp.csr_array(2 * sp.eye_array(n) - sp.eye_array(n, k=1) - sp.eye_array(n, k=-1))
    frame = cone.spectrum(np.ones(n)).multiplication()
    ones = np.ones(frame.weights.size)
    system = KrylovSystem(M, True, 5000, lambda: pytest.fail("it factorised"))
    system.factor(frame.with_weights(ones), frame.with_weights(0 * ones), 0.0)
    assert_allclose(M @ system.solve(np.ones(n), 1, 1e-8), 1.0, atol=1e-5)


@pytest.mark.parametrize("asymmetry", [0.0, 1.0])
def test_supernodes_are_kept_only_where_the_fill_is_heavy(asymmetry):
    def factorised(problem):
        signs = None if asymmetry else np.ones(problem.n)
        system = SparseSystem(problem.M, problem.cone, signs, is_heavy=True)
        system.factor(*SmoothedProjection(problem.cone, problem.q, 0.1).slopes())
        return system

    assert factorised(sb.generate("grid", n=3000, asymmetry=asymmetry)).is_heavy
    banded = sb.generate("planted", n=3000, bandwidth=5, asymmetry=asymmetry)
    assert not factorised(banded).is_heavy
