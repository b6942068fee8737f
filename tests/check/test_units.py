"""Each rule of the checker's units, on data where it alone decides."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from socbench.problems.units import Units


def units(M, q, is_uniform=False, caps=None, cone=None):
    graph = sb.AffineSOCCP(M, q, cone or [1] * len(q)).graph
    found = Units(graph, is_uniform).of(np.array(q, float), caps)
    return np.array(found.of_z), np.array(found.of_F)


def test_a_row_that_zero_satisfies_has_its_own_constant_or_the_largest_to_be_met():
    M, q = np.eye(4), [-100, -5, 1e-3, 1e6]
    assert_allclose(units(M, q)[0], [100, 5, 1e-3, 1e6], rtol=1e-6)
    assert_allclose(units(M, q, is_uniform=True)[0], [100, 5, 100, 1e6], rtol=1e-6)


@pytest.mark.parametrize("is_uniform", [False, True])
def test_such_a_row_sets_no_level_while_another_can(is_uniform):
    assert_allclose(units(np.ones((2, 2)), [-1, 500], is_uniform)[0], 1, rtol=1e-6)


def test_caps_bound_only_the_units_that_such_rows_give():
    assert_allclose(units(np.eye(2), [-1e6, 1e6], caps=np.log([3.0, 3.0]))[0], [1e6, 3], rtol=1e-6)


def test_a_row_without_any_number_keeps_the_users_unit():
    assert units(np.diag([1.0, 0.0]), [-7, 0])[1][1] == 1


@pytest.mark.parametrize("step", [1e-200, 1e200])
def test_units_neither_vanish_nor_overflow(step):
    M = sp.diags_array([[1.0] * 4, [-step] * 3], offsets=[0, -1])
    found = np.array(units(M, [-1, 0, 0, 0], cone=sb.Cone(free=4)))
    assert found.min() > 1e-301 and found.max() < 1e301


def test_a_stray_tiny_entry_hardly_moves_them():
    M = np.ones((6, 6))
    M[1, 2] = 1e-14
    assert_allclose(units(M, [-1] * 6)[0], 1, rtol=0.15)


def test_a_rows_largest_term_meets_its_constant():
    M = np.ones((4, 4)) + 7 * np.eye(4)
    assert_allclose(units(M, [-8] * 4), [[1] * 4, [8] * 4], rtol=1e-3)


def test_new_constants_give_the_units_of_a_new_problem():
    rng = np.random.default_rng(0)
    M = 10.0 ** rng.uniform(-1, 1, (4, 4))
    kept = Units(sb.AffineSOCCP(M, np.ones(4), [1] * 4).graph)
    for q in rng.choice([-1.0, 1.0], (8, 4)):
        assert_allclose(kept.of(q.copy()).of_z, units(M, q)[0], rtol=1e-9)


def test_a_slack_has_no_cap():
    M, q = [[1, 1, 0], [0, 0, 0], [1, 0, 0]], [-1e6, 0, -1]
    assert units(M, q, caps=np.log([3.0] * 3))[0][1] == pytest.approx(1e6, rel=1e-6)


def test_outside_a_program_a_bound_that_may_be_noise_is_not_passed_on():
    """z1 <= 1e-18 shares a row with z2, the partner of a row that is far from active."""
    M = [[0, -1, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 0, 1]]
    of_z, of_F = units(M, [1e-18, 0, 1e9, -1])
    assert_allclose([of_z[1], of_z[2], of_F[1]], [1e-18, 1, 1], rtol=1e-6)
