import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose

import socbench as sb
from socbench.cones import SmoothedProjection, fischer
from socbench.cones.minus import MINUS_FUNCTIONS
from tests import oracles
from tests.oracles import block_sizes, cones, differences, second_order_cones, seeds


@given(block_sizes, seeds)
def test_squared_smoothing_is_equation_4_1(sizes, seed):
    x, y = np.random.default_rng(seed).standard_normal((2, sum(sizes)))
    root = oracles.spectral(sizes, lambda t: np.hypot(t, 2 * 0.3), x - y)
    assert_allclose(
        SmoothedProjection(sb.Cone(sizes), x - y, 0.3).residual(y), (x + y - root) / 2, atol=1e-12
    )


@given(cones, seeds)
def test_squared_smoothing_derivatives(cone, seed):
    x, y = np.random.default_rng(seed).standard_normal((2, cone.n))

    def Phi(x, y, mu):
        return SmoothedProjection(cone, x - y, mu).residual(y)

    point = SmoothedProjection(cone, x - y, 0.2)
    slope, rest = point.slopes()
    assert_allclose(rest.toarray(), differences(lambda v: Phi(v, y, 0.2), x), atol=1e-7)
    assert_allclose(slope.toarray(), differences(lambda v: Phi(x, v, 0.2), y), atol=1e-7)
    assert_allclose(
        -point.mu_derivative(), differences(lambda mu: Phi(x, y, mu[0]), 0.2)[:, 0], atol=1e-7
    )


def test_small_slopes_do_not_cancel_as_mu_vanishes():
    slope, rest = SmoothedProjection(sb.Cone([1, 1]), np.array([2.0, -2.0]), 1e-20).slopes()
    assert_allclose(np.diag(rest.toarray()), [0.25e-40, 1.0], rtol=1e-12)
    assert_allclose(np.diag(slope.toarray()), [1.0, 0.25e-40], rtol=1e-12)


@pytest.mark.parametrize("w", [[0.0, 0, 0], [5.0, 3, 4], [-5.0, 3, 4]])
def test_unsmoothed_slopes_at_a_kink_lie_between_zero_and_one(w):
    slope, rest = SmoothedProjection(sb.Cone([3]), np.array(w), 0.0).slopes()
    assert_allclose(slope.weights + rest.weights, 1.0)
    assert (slope.weights >= 0).all() and (rest.weights >= 0).all()


@given(block_sizes, seeds)
def test_fischer_burmeister_merit_is_its_definition(sizes, seed):
    x, y = np.random.default_rng(seed).standard_normal((2, sum(sizes)))
    squares = oracles.jordan(sizes, x, x) + oracles.jordan(sizes, y, y)
    phi = oracles.spectral(sizes, np.sqrt, squares) - x - y
    assert fischer.merit(sb.Cone(sizes), x, y) == pytest.approx(phi @ phi / 2)


def assert_gradients(cone, x, y, atol):
    in_x, in_y = fischer.merit_gradients(cone, x, y)
    assert_allclose(in_x, differences(lambda v: fischer.merit(cone, v, y), x), atol=atol)
    assert_allclose(in_y, differences(lambda v: fischer.merit(cone, x, v), y), atol=atol)


@given(second_order_cones, seeds)
def test_fischer_burmeister_gradients(cone, seed):
    assert_gradients(cone, *np.random.default_rng(seed).standard_normal((2, cone.n)), 1e-6)


@pytest.mark.parametrize(("a", "b"), [(0.0, 0.0), (1.0, 2.0), (-1.0, 0.5), (-2.0, 0.0)])
def test_fischer_burmeister_gradients_on_the_boundary_and_at_zero(a, b):
    ray = np.array([1.0, 0.6, 0.8])
    assert_gradients(sb.Cone([3]), a * ray, b * ray, 1e-5)


def test_fischer_burmeister_does_not_cancel_next_to_the_boundary():
    x = np.array([1.0, 0.6, 0.8]) * np.pi
    assert fischer.merit(sb.Cone([3]), x, np.zeros(3)) < 1e-28


PRINTED = {
    "phi1": lambda mu, t: -t + mu * np.log(1 + np.exp(t / mu)),
    "phi2": lambda mu, t: (
        0 if t >= mu / 2 else -t if t <= -mu / 2 else (mu / 2 - t) ** 2 / (2 * mu)
    ),
    "phi3": lambda mu, t: (np.sqrt(4 * mu**2 + t**2) - t) / 2,
    "phi4": lambda mu, t: 0 if t > 0 else t**2 / (2 * mu) if t >= -mu else -t - mu / 2,
    "phi5": lambda mu, t: (
        max(-t, 0) if abs(t) >= mu else mu / 2 * (np.log(1 + (t / mu) ** 2) + 1 - np.log(2)) - t / 2
    ),
    "phi6": lambda mu, t: np.sqrt(mu**2 + t**2) / 2 - mu / 2 - t / 2,
    "unsmoothed": lambda mu, t: max(-t, 0),
}


@pytest.mark.parametrize("name", MINUS_FUNCTIONS)
def test_minus_functions_are_the_printed_ones(name):
    f, t = MINUS_FUNCTIONS[name], np.linspace(-0.31, 0.33, 40)
    assert_allclose(f.value(0.1, t), [PRINTED[name](0.1, v) for v in t], atol=1e-14)
    assert_allclose(f.slope(0.1, t), np.diag(differences(lambda v: f.value(0.1, v), t)), atol=1e-7)


def test_errata_of_phi5_and_phi6():
    t = np.linspace(-2, 2, 4001)
    assert np.abs(MINUS_FUNCTIONS["phi5"].value(1.0, t) - np.maximum(-t, 0)).max() == pytest.approx(
        0.1534, abs=1e-4
    )
    assert MINUS_FUNCTIONS["phi6"].value(1e-20, np.array([1.0]))[0] == pytest.approx(
        -0.5e-20, rel=1e-9, abs=0
    )
