"""Ordinary models with huge numbers: the benchmark's first few hundred, and some by hand."""

from dataclasses import replace

import numpy as np
import pytest

import socbench as sb
from benchmarks.disguises import case, homogeneous, is_fooled, verdict
from benchmarks.plain_judge import plain_error
from socbench.plugins import SOLVERS


@pytest.mark.parametrize("first", [0, 150])
def test_auto_is_right_and_never_false(first):
    verdicts = [verdict(case(seed), "auto") for seed in range(first, first + 150)]
    assert "false" not in verdicts and verdicts.count("right") >= 147


def test_auto_does_not_run_out_along_the_solutions_of_a_homogeneous_program():
    verdicts = [verdict(homogeneous(seed), "auto") for seed in range(1, 300, 2)]
    assert "false" not in verdicts and verdicts.count("right") >= 147


@pytest.mark.parametrize("seed", [188275, 506249])
def test_the_objective_is_zero_although_the_only_right_hand_side_is_huge(seed):
    result = sb.solve(case(seed).problem())
    assert result.status == "solved" and abs(result.objective) < 1e-6


@pytest.mark.parametrize("solver", sorted(set(SOLVERS.files()) - {"sdpt3", "sedumi"}))
def test_no_solver_gets_a_false_claim_through(solver):
    verdicts = [verdict(case(seed), solver, max_iterations=40) for seed in range(300, 330)]
    assert "false" not in verdicts


def test_the_independent_judge_tells_right_from_wrong():
    for model in filter(lambda m: m.plain.outcome == "solved", map(case, range(40))):
        z = (model.plain.z + model.slack)[np.argsort(model.plain.is_row, kind="stable")]
        unit = model.x_unit[np.argsort(model.plain.is_row, kind="stable")]
        assert plain_error(model, unit * z, None) < 1e-10
        assert plain_error(model, unit * (z - 0.01), None) > 1e-4


def test_the_judge_lets_go_only_of_a_unit_that_the_data_do_not_show():
    model = case(5764)  # its second part has no costs, and multipliers in units of 1e-8
    units = [np.where(unit == 1e-8, 1.0, unit) for unit in (model.x_unit, model.F_unit)]
    twin, part = replace(model, x_unit=units[0], F_unit=units[1]), slice(7, 13)
    ours, theirs = model.problem(), twin.problem()
    for name in "cAb":
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), rel=1e-14, abs=0)
    result = sb.solve(ours)
    y, x = result.y.copy(), result.x.copy()
    y[5:7] += 1e-11
    assert plain_error(model, x, y) < 1e-9
    y[5:7], x[part] = 1e-3, x[part] - 0.5
    assert plain_error(model, result.x, y) > 1e-5 < plain_error(model, x, result.y)


def test_the_judge_makes_no_violation_out_of_rounding():
    assert verdict(case(3756), "auto") == "right"  # far out on a ray of solutions


@pytest.mark.parametrize("seed", [3016, 3685, 9301, 13530, 22746])
def test_far_out_on_a_ray_of_no_cost(seed):
    """With a part in small units; with columns that differ by rounding; with no digit of c.x;
    and so, beside a far heavier part; and in a row that holds by the luck of rounding."""
    assert verdict(case(seed), "auto") != "false"


def test_no_runaway_point_passes():
    assert not any(map(is_fooled, [*range(100), 2036, 3402, 3594, 4294, 5856, 6072, 9756]))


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
