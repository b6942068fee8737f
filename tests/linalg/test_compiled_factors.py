"""The factorisations that kernels use, against NumPy and SciPy."""

import subprocess
import sys
from queue import SimpleQueue
from threading import get_ident
from time import perf_counter

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from socbench.linalg.factors import direct
from socbench.linalg.factors.deadline import DEADLINE
from socbench.linalg.factors.direct import least_norm
from socbench.linalg.factors.mixed import MixedProjector
from socbench.linalg.factors.ordering import lay_out, minimum_degree
from socbench.linalg.factors.small import lu_in_place, solve_in_place
from socbench.linalg.factors.tile_lu import TileLU


def solved(K, b):
    lu_in_place(K, pivots := np.empty(b.size, np.int64))
    solve_in_place(K, pivots, b)
    return b


@pytest.mark.parametrize("n", [2, 7, 63, 64, 90])
def test_the_small_lu_pivots(n):
    rng = np.random.default_rng(n)
    K, b = rng.normal(size=(n, n)) * (1 - np.eye(n)), rng.normal(size=n)
    assert_allclose(solved(K.copy(), b.copy()), np.linalg.solve(K, b), rtol=1e-8)
    assert not np.isfinite(solved(0.0 * K, b)).all()


@pytest.mark.parametrize("symmetric", [True, False])
def test_our_order_and_its_fill_give_the_solution(symmetric):
    rng = np.random.default_rng(0)
    A = sp.random_array((50, 50), density=0.05, rng=rng)
    K = sp.coo_array((A + A.T if symmetric else A) + 9 * sp.eye_array(50))
    left, right = (own.astype(np.int64) for own in K.coords)
    order, is_joined = minimum_degree(left, right, 50, 10**6)
    factors = TileLU(1, symmetric, order, lay_out(left, right, order, is_joined, symmetric))
    factors.factor(K.data)
    assert_allclose(K @ factors.solve(b := rng.normal(size=50)), b)


def test_a_star_has_no_fill_and_a_budget_stops_the_order():
    hub, others = np.zeros(19, np.int64), np.arange(1, 20)
    order, is_joined = minimum_degree(hub, others, 20, 19)
    assert sorted(order) == list(range(20)) and is_joined.sum() == 19
    assert minimum_degree(hub, others, 20, 18)[0].size == 0


def test_least_norm_with_dependent_rows():
    J = np.random.default_rng(0).normal(size=(4, 9))[[0, 1, 2, 3, 3]]
    r = J @ np.arange(9.0)
    assert_allclose(least_norm(sp.csr_array(J), r, 1e-8), np.linalg.pinv(J) @ r, atol=1e-6)


@pytest.mark.parametrize("m", [1, 4, 11])
def test_the_projection_takes_every_row(m):
    rng = np.random.default_rng(m)
    A, b, v = rng.normal(size=(m, 30)), rng.normal(size=m), rng.normal(size=30)
    assert_allclose(MixedProjector(A, b).point(v), v + np.linalg.pinv(A) @ (b - A @ v), atol=1e-5)


def test_python_does_not_end_under_rust_code_that_was_left_running():
    code = """
import time
from socbench.linalg.factors.deadline import DEADLINE, in_time
DEADLINE.set(time.perf_counter())
try:
    in_time(lambda: time.sleep(2) or print("ended"), 9999, is_rust=True)
except Exception:
    print("left")
"""
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output.split() == ["left", "ended"]


def test_superlu_is_freed_in_the_thread_that_made_it(monkeypatch):
    """Anywhere else its memory would be lost, at each iteration under a time limit."""
    threads = SimpleQueue()

    class Factors:
        def __init__(self, _):
            threads.put(get_ident())

        def __del__(self):
            threads.put(get_ident())

    monkeypatch.setattr(direct, "splu", Factors)
    token = DEADLINE.set(perf_counter() + 60)
    solve = direct.sparse_lu(sp.eye_array(2000))
    DEADLINE.reset(token)
    assert threads.qsize() == 1
    del solve
    assert threads.get(timeout=30) == threads.get(timeout=30) != get_ident()
