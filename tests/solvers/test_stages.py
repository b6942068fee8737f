"""Every stage has problems that are lost, or cost far more, without it."""

import time
from unittest.mock import Mock

import cvxpy as cp
import numpy as np
import pytest
import scipy.sparse as sp

import socbench as sb
from benchmarks.contact import stack
from benchmarks.disguises import case
from benchmarks.models import MODELS
from benchmarks.nonmonotone import steep
from socbench.check import proves_infeasible
from socbench.linalg.factors import direct
from socbench.solvers import rays
from socbench.solvers.own import plans
from socbench.solvers.own.driver import Stage, drive


def disguised(*seeds):
    return lambda: [case(seed).problem() for seed in seeds]


def model(name, seeds=range(3)):
    return lambda: [sb.from_cvxpy(MODELS[name](np.random.default_rng(k))[0]) for k in seeds]


def big_m():
    x, on = cp.Variable(3), cp.Variable(3)
    target = np.random.default_rng(0).uniform(5, 9, 3)
    return [
        sb.from_cvxpy(
            cp.Problem(cp.Minimize(cp.norm(x - target)), [x <= 4 + 1e11 * (1 - on), on == 1])
        )
    ]


def wedged(seed):
    rng = np.random.default_rng(seed)
    H = rng.normal(size=(9, 18)) * 10 ** rng.uniform(-2, 0, (9, 1))
    return sb.ContactProblem.from_global(np.eye(9), H, rng.normal(size=9), np.zeros(18), [2.0] * 6)


def near_its_solution():
    problem = sb.generate("planted", condition=1e4, asymmetry=1.0)
    problem.start = problem.solution * (1 + 1e-6)
    return [problem]


def coupled_masses():
    H, f = np.random.default_rng(0).normal(size=(30, 9)), np.random.default_rng(1).normal(size=30)
    return [sb.ContactProblem.from_global(np.eye(30) + 0.1, H, f, np.zeros(9), [0.3] * 3)]


# Several problems where the path depends on rounding. Try new ones with gcc and with ziglang.
NEEDS = {
    "warm_newton": near_its_solution,
    "newton": lambda: [sb.generate("planted", n=300, bandwidth=3)],
    "rescaled_newton": disguised(1524, 1624, 386, 18, 66, 636),
    "homotopy": lambda: [sb.generate("classic", name="billups")],
    "fb_newton": lambda: [steep(np.random.default_rng(seed)) for seed in (1054, 1089)],
    "box_newton": lambda: [
        sb.generate("planted_box", seed, n=300, bandwidth=2) for seed in range(3)
    ],
    "splitting": lambda: [sb.generate("dense_socp", n=400)],
    "clarabel": disguised(23100, 21790, 25054),
    "polish": model("landing"),
    "presolve": big_m,
    "basis": model("trend_in_years"),
    "rotation": model("out_of_reach", (5, 9, 13)),
    "feasibility": disguised(2506, 2514, 2522),
    "recession": disguised(200120, 204688, 306392),
    "rescaled_clarabel": disguised(67186, 54399, 53478),
    "sifting": disguised(10078, 10104, 10348),
    "slacks": disguised(325997, 312500, 312394, 322228),
    "accelerated_sweeps": lambda: [sb.generate("sphere_stack", k, shake=0.1) for k in range(3)],
    "gauss_seidel": lambda: [stack(1), stack(4)],
    "proximal": lambda: [stack(22), stack(25)],
    "fixed_point": lambda: [wedged(75), wedged(123)],
    "other_form": coupled_masses,
}
LIMIT = 3000


def cost(problem, without=None):
    """Iterations that factorise, or the limit if there is no answer."""

    def solve(task):
        out = without, "compiled"  # which is other stages in a faster form
        return drive(task, lambda t: (s for s in plans.plan_for(t) if s.name not in out), LIMIT)

    solve.takes_P = True
    result = sb.solve(problem, solve)
    assert result.iterations == sum(stage.iterations for stage in result.stages) <= LIMIT
    spent = sum(stage.iterations for stage in result.stages if stage.name != "splitting")
    return spent if result.status.is_answer else LIMIT


def test_every_stage_is_listed():
    tables = (value for value in vars(plans).values() if type(value) is tuple)
    assert {s.name for table in tables for s in table if isinstance(s, Stage)} == set(NEEDS)


@pytest.mark.parametrize("name", NEEDS)
def test_a_stage_earns_its_place(name):
    costs = np.array([(cost(p, name), cost(p)) for p in NEEDS[name]()])
    # On another processor a problem may have no answer either way, and then says nothing.
    without, with_it = costs[costs.min(axis=1) < LIMIT].sum(axis=0)
    assert without > 1.5 * with_it


def test_the_result_says_what_ran(monkeypatch):
    monkeypatch.setattr("socbench.solvers.own.stages.compiled.form_of", lambda *_: None)
    swept = sb.solve(stack(1), callback=id)
    assert (swept.route, [s.name for s in swept.stages]) == ("path_newton", ["gauss_seidel"])
    assert 0 < swept.stages[0].time <= swept.time and swept.stages[0].error <= 1e-8
    result = sb.solve(big_m()[0])
    assert result.route.endswith("clarabel+polish+presolve")
    assert "presolve/clarabel" in [stage.name for stage in result.stages]
    assert "clarabel" not in str(sb.solve(big_m()[0], "path_newton", max_iterations=400).stages)


@pytest.mark.parametrize("seed", [4, 10])
def test_a_proof_for_the_rotated_cones_is_rotated_back(seed):
    """A ball of radius 2e6, written with squares, and a point beyond it."""
    result = sb.solve(model("out_of_reach", [seed])()[0])
    assert result.status == "infeasible" and result.route.endswith("rotation")


@pytest.mark.parametrize("seed", [300228, 306734])
def test_the_point_of_an_unbounded_program_may_need_sifting(seed):
    result = sb.solve(disguised(seed)()[0])
    assert result.status == "unbounded" and any("/sifting" in s.name for s in result.stages)


def test_a_proof_of_infeasibility_that_outlasts_its_budget_is_found_in_the_end():
    """A large, ill-conditioned M can need more than the real budget."""

    def hurried(search):
        for stage in plans.plan_for(search):
            yield stage._replace(budget=1) if stage is plans.FEASIBILITY else stage

    result = sb.solve(case(2506).problem(), lambda task: drive(task, hurried, 100_000))
    assert result.status == "infeasible"


def test_an_unbounded_program_counts_its_search_for_a_point():
    result = sb.solve(sb.SOCP([-1, 0, 0], [[0, 1, 0]], [1], [3]), callback=(steps := []).append)
    assert result.status == "unbounded" and result.stages[-1].name == "newton/newton"
    assert result.iterations == sum(stage.iterations for stage in result.stages) >= len(steps)


def test_a_long_row_does_not_make_a_sparse_program_dense(monkeypatch):
    monkeypatch.delattr(direct.lapack, "dgetrf")
    sums = sp.vstack(
        [sp.kron(sp.eye_array(30), np.ones((1, 30))), sp.hstack([sp.eye_array(30)] * 30)]
    )
    transport = sb.SOCP(np.random.default_rng(0).uniform(1, 9, 900), sums, np.ones(60), [1] * 900)
    assert sb.solve(transport, "path_newton").status == "solved"


def test_a_time_limit_does_not_wait_for_superlu(monkeypatch):
    """Its stand-in would take a minute, so this times nothing."""
    monkeypatch.setattr(direct, "splu", lambda _: time.sleep(60) or pytest.fail("it waited"))
    problem = sb.generate("planted", n=1200, bandwidth=2)
    # The deadline is set, the first iterate is in time, and then the time is up.
    monkeypatch.setattr(sb.Task, "time_left", Mock(side_effect=[0.2, 0.2, 0.0]))
    result = sb.solve(problem, "fb_newton", time_limit=0.2)
    assert result.status == "time_limit" and "factorisation" in result.message


def test_a_linear_programs_ray_is_repaired_by_one_factorisation(monkeypatch):
    """Demand exceeds supply."""
    monkeypatch.delattr(rays, "lsmr")
    monkeypatch.setattr(rays, "least_norm", spy := Mock(wraps=rays.least_norm))
    sums = sp.vstack(
        [sp.kron(sp.eye_array(12), np.ones((1, 12))), sp.hstack([sp.eye_array(12)] * 12)]
    )
    problem = sb.SOCP(np.arange(144.0), sums, np.repeat([1.0, 1.1], 12), [1] * 144)
    rough = np.r_[np.zeros(144), np.repeat([-1.0, 1.0], 12) + 1e-6 * np.sin(np.arange(24))]
    assert proves_infeasible(problem, rays.farkas_ray(problem, rough)) and spy.call_count == 1
    assert not proves_infeasible(problem, rough)


def test_the_obstacle_problem_needs_no_factorisation_and_few_steps(monkeypatch):
    monkeypatch.delattr(direct.qdldl, "Solver")
    result = sb.solve(sb.generate("obstacle", side=70))
    assert result.status == "solved" and result.iterations < 16
