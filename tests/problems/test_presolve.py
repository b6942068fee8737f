"""A program without its slacks has the same answers."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import socbench as sb
from benchmarks.disguises import case, verdict
from socbench.check import proves_infeasible, proves_unbounded
from socbench.problems.presolve import without_slacks


@pytest.mark.parametrize("stored", [np.asarray, sp.csr_array])
@pytest.mark.parametrize("seed", range(3))
def test_slacks_of_either_sign_go_and_come_back(seed, stored):
    """The last row has none, and the first has two, of which one stays."""
    rng = np.random.default_rng(seed)
    A = np.c_[rng.normal(size=(4, 5)), np.eye(4)[:, [0, 1, 2, 0]] * [2, -3, 0.5, 1]]
    c, b = np.r_[rng.random(5), np.zeros(4)], A @ rng.random(9)
    reduced = without_slacks(program := sb.SOCP(c, stored(A), b, [1] * 9))
    assert reduced.problem.rows.free.tolist() == [3]
    found = sb.solve(reduced.problem, "clarabel", 1e-9)
    z = reduced.back(np.r_[found.x, found.y])
    assert sb.check(program, z[:9], z[9:]).kkt_error <= 1e-8
    assert c @ z[:9] == pytest.approx(linprog(c, A_eq=A, b_eq=b).fun, abs=1e-7)
    assert reduced.back(reduced.forward(z)) == pytest.approx(z)


def test_rays_come_back():
    """x + 2s = -1 has no solution, and with x - 2s = 1 the cost -x has no bound."""
    empty, open_ended = (sb.SOCP([-1, 0], [[1, k]], [-k / 2], [1, 1]) for k in (2, -2))
    assert proves_infeasible(empty, without_slacks(empty).ray_back(np.array([0, 0, 1.0])), 1e-8)
    ray = without_slacks(open_ended).ray_back(np.array([1.0, 0, 0]))
    assert ray.tolist() == [1, 0.5, 0]
    assert proves_unbounded(open_ended, ray, np.array([1.0, 0, 0]), 1e-8)


@pytest.mark.parametrize(
    "change",
    [
        {"c": [1, 1]},
        {"P": np.diag([0, 1])},
        {"cones": sb.Cone(free=2)},
        {"rows": [1, 1]},
        {"cones": [2]},
        {"A": [[1, 1], [1, 2]]},
    ],
)
def test_what_is_no_slack(change):
    data = {"c": [1, 0], "A": [[1, 1], [1, 0]], "b": [2, 1], "cones": [1, 1]}
    assert without_slacks(sb.SOCP(**data)) is not None
    assert without_slacks(sb.SOCP(**data | change)) is None


def test_an_unbounded_program_with_a_huge_bound_in_standard_form_gets_its_point():
    """The paths depend on rounding, so one may be lost on another processor."""
    verdicts = [verdict(case(seed), "auto") for seed in (323992, 314644, 323184, 317959)]
    assert "false" not in verdicts and verdicts.count("right") >= 3
