"""Ordinary models with huge numbers: the benchmark's first few hundred, and some by hand."""

import numpy as np
import pytest

import socbench as sb
from benchmarks.disguises import case, plain_error, verdict
from socbench.plugins import SOLVERS


@pytest.mark.parametrize("first", [0, 150])
def test_auto_is_right_and_never_false(first):
    verdicts = [verdict(case(seed), "auto") for seed in range(first, first + 150)]
    assert "false" not in verdicts and verdicts.count("right") >= 147


@pytest.mark.parametrize("solver", SOLVERS.files())
def test_no_solver_gets_a_false_claim_through(solver):
    verdicts = [verdict(case(seed), solver, max_iterations=40) for seed in range(300, 330)]
    assert "false" not in verdicts


def test_the_independent_judge_tells_right_from_wrong():
    for model in filter(lambda m: m.plain.outcome == "solved", map(case, range(40))):
        z = (model.plain.z + model.slack)[np.argsort(model.plain.is_row, kind="stable")]
        unit = model.x_unit[np.argsort(model.plain.is_row, kind="stable")]
        assert plain_error(model, unit * z, None) < 1e-10
        assert plain_error(model, unit * (z - 0.01), None) > 1e-4


@pytest.mark.parametrize("huge", [1e6, 1e12, 1e20])
def test_a_penalty_that_is_never_paid(huge):
    # Minimise 2a + 3b + huge s with a + b + s >= 4 and a <= 1.
    def program(price):
        A, rows = [[1, 1, 1], [1, 0, 0]], [("L+", 1), ("L-", 1)]
        return sb.conic_program([2, price, huge], A, [4, 1], [("L+", 3)], rows)

    result = sb.solve(program(3))
    assert result.status == "solved" and result.objective == pytest.approx(11.0, abs=1e-6)
    assert sb.check(program(3), [1, 3, 1e-9], result.y).kkt_error > 1e-5
    assert sb.solve(program(-3)).status == "unbounded"


@pytest.mark.parametrize("huge", [1e9, 1e20, np.inf])
def test_an_infeasible_program_with_an_improving_ray_is_infeasible(huge):
    A, rows = [[1, 0, 0], [0, 0, 1]], [("L-", 2)]
    program = sb.conic_program([1, -2, 0], A, [-3, huge], [("L+", 3)], rows)
    assert sb.solve(program).status == "infeasible"


def test_without_a_proof_auto_says_stalled_and_why():
    # Feasible, but without a solution: F = (1 - x0) x0 - 1 is negative throughout.
    result = sb.solve(sb.NonlinearSOCCP(lambda x: (1 - x) * x - 1, [1]))
    assert result.status == "stalled" and "proof" in result.message
