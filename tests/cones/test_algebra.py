import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import socbench as sb
from tests import oracles
from tests.oracles import block_sizes, cones, seeds


def vectors(seed, n, count):
    return np.random.default_rng(seed).standard_normal((count, n))


@given(block_sizes, seeds)
def test_product_and_spectral_functions_match_their_definitions(sizes, seed):
    cone = sb.Cone(sizes)
    x, y = vectors(seed, cone.n, 2)
    spectrum = cone.spectrum(x)
    assert_allclose(cone.product(x, y), oracles.jordan(sizes, x, y), atol=1e-12)
    assert_allclose(
        spectrum.compose(np.sin(spectrum.values)), oracles.spectral(sizes, np.sin, x), atol=1e-12
    )


@given(cones, seeds)
def test_jordan_identities(cone, seed):
    x, y, z = vectors(seed, cone.n, 3)
    x[cone.free] = 0.0
    o, square = cone.product, cone.product(x, x)
    assert_allclose(o(x, y), o(y, x), atol=1e-12)
    assert_allclose(o(cone.identity(), x), x, atol=1e-12)
    assert_allclose(o(square, o(x, y)), o(x, o(square, y)), atol=1e-10)
    assert o(x, y) @ z == pytest.approx(x @ o(y, z), abs=1e-10)


def test_semidefinite_product_is_the_symmetrised_matrix_product():
    X, Y = np.array([[1.0, 2], [2, 3]]), np.array([[0.0, 1], [1, 5]])

    def packed(S):
        return np.array([S[0, 0], np.sqrt(2) * S[1, 0], S[1, 1]])

    product = sb.Cone(semidefinite=[2]).product(packed(X), packed(Y))
    assert_allclose(product, packed((X @ Y + Y @ X) / 2))


@given(cones, seeds)
def test_moreau_decomposition(cone, seed):
    (x,) = vectors(seed, cone.n, 1)
    inside = cone.project(x)
    assert cone.distance(inside) < 1e-12
    assert cone.dual_distance(inside - x) < 1e-12
    assert abs(inside @ (inside - x)) < 1e-12
    assert cone.distance(x) == pytest.approx(np.linalg.norm(inside - x), abs=1e-12)


@pytest.mark.parametrize("scale", [1e-200, 1.0, 1e200])
def test_projection_survives_squares_that_under_or_overflow(scale):
    assert_allclose(
        sb.Cone([3]).project(scale * np.array([0, 3, 4])), scale * np.array([2.5, 1.5, 2])
    )


@pytest.mark.parametrize("tail", [0.0, 1e-300, 1e-17, 1e-9, 0.5])
def test_spectral_jacobian_with_a_tiny_tail(tail):
    x = np.array([0.7, tail, -tail])
    expected = oracles.differences(lambda v: oracles.spectral([3], np.exp, v), x)
    assert_allclose(
        sb.Cone([3]).spectrum(x).jacobian(np.exp, np.exp).toarray(), expected, atol=1e-8
    )


@given(cones, seeds)
def test_an_operator_acts_alike_in_every_form(cone, seed):
    X = vectors(seed, cone.n, 3)
    operator = cone.spectrum(X[0]).jacobian(np.tanh, lambda t: np.cosh(t) ** -2)
    matrix = operator.toarray()
    assert_allclose(operator @ X[1], matrix @ X[1], atol=1e-12)
    assert_allclose(operator @ X.T, matrix @ X.T, atol=1e-12)
    assert_allclose(X @ operator, X @ matrix, atol=1e-12)


def test_a_huge_cone_needs_no_matrix():
    x, y = vectors(0, 100_000, 2)
    assert_allclose(sb.Cone([x.size]).product(x, y), oracles.jordan([x.size], x, y), atol=1e-9)


@pytest.mark.parametrize("sizes", [[0], [2.5], [-1], [np.nan], "three"])
def test_bad_sizes_are_refused(sizes):
    with pytest.raises(ValueError, match="cone sizes"):
        sb.Cone(sizes)
