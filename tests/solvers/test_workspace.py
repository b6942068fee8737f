"""Workspaces and batches, against `solve` on a new problem and against the plain checker."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

import socbench as sb
from socbench.linalg.systems import choice

rng = np.random.default_rng


def affine(seed, n=12, **more):
    return sb.generate("planted", seed, n=n, **more)


def program(seed):
    p = sb.generate("dense_socp", seed, n=10)
    return sb.SOCP(-p.c, p.A, p.b, p.cone, maximize=True, offset=3.0, P=-np.eye(10))


def contact(seed, friction="coulomb"):
    p = affine(seed)
    return sb.ContactProblem(p.M, p.q, rng(seed).uniform(0.1, 0.6, 4), friction=friction)


KINDS = {
    "affine": (affine, ("M", "q")),
    "large": (lambda seed: affine(seed, 300, bandwidth=3), ("M", "q")),
    "program": (program, ("A", "b", "c")),
    "coulomb": (contact, ("W", "q", "mu")),
    "convex": (lambda seed: contact(seed, "convex"), ("W", "q", "mu")),
}


def assert_is_the_solution(result, problem):
    plain, errors = (
        sb.solve(problem, callback=lambda _: None),
        sb.check(problem, result.x, result.y),
    )
    assert result.status == "solved" and errors.kkt_error <= 1e-8
    assert_allclose(result.x, plain.x, atol=1e-5)
    assert_allclose(result.objective, plain.objective, rtol=1e-6)
    assert_allclose(result.field_error, errors.field_error, atol=1e-13)
    assert result.iterations == sum(stage.iterations for stage in result.stages)


@pytest.mark.parametrize("kind", KINDS)
def test_new_data_give_the_new_problems_solution(kind):
    make, names = KINDS[kind]
    space, problems = sb.Workspace(make(0)), [make(seed) for seed in range(4)]
    found = sb.solve_batch(make(9), **{n: [getattr(p, n) for p in problems] for n in names})
    for k, problem in enumerate(problems):
        assert_is_the_solution(space.solve(**{n: getattr(problem, n) for n in names}), problem)
        assert_is_the_solution(found[k], problem)
        assert (found.x[k] == found[k].x).all()
        assert_allclose(found.objective[k], found[k].objective)
    assert (found.status == "solved").all() and len(found[1:]) == 3
    assert_is_the_solution(space.solve(), space.problem)


@pytest.mark.parametrize("kind", KINDS)
def test_it_starts_from_its_last_solution_and_owns_its_data(kind):
    space = sb.Workspace(problem := KINDS[kind][0](0))
    first = space.solve()
    solution, first.x[:] = first.x.copy(), np.nan
    getattr(problem, KINDS[kind][1][1])[:] = 0.0
    again, cold = space.solve(), space.solve(warm_start=False)
    assert again.evaluations <= cold.evaluations / 2 and again.iterations <= 1
    assert_allclose([again.x, cold.x], [solution] * 2, atol=1e-5)


def test_a_new_q_keeps_the_newton_system(monkeypatch):
    built, real = [], choice.newton_system
    monkeypatch.setattr(choice, "newton_system", lambda *a: built.append(1) or real(*a))
    space = sb.Workspace(problem := affine(0, 300, bandwidth=3))
    assert {space.solve(q=k * problem.q + 0.1).status for k in (1, 2, 3)} == {"solved"}
    assert len(built) == 1 and space.solve(M=2 * problem.M).status == "solved" and len(built) == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"q": [np.nan] * 12}, "q contains NaN"),
        ({"q": np.ones(5)}, "shape"),
        ({"q": np.ones(12), "M": "text"}, "M must"),
        ({"b": [1]}, "'b'.*M, q"),
        ({"x0": [1]}, "x0 must have length"),
    ],
)
def test_refused_data_leave_the_workspace_as_it_was(data, message):
    space = sb.Workspace(problem := affine(0))
    with pytest.raises(sb.InputError, match=message):
        space.solve(**data)
    assert_allclose(space.solve().x, problem.solution, atol=1e-7)


def test_what_the_compiled_loop_cannot_finish_goes_to_the_driver():
    space = sb.Workspace(sb.AffineSOCCP([[1, -1], [-1, 1]], [1, -1], [1, 1]))
    result = space.solve(q=[-1, -1])
    assert result.status == "infeasible" and result.stages[0].name == "compiled_newton"
    assert len(result.stages) > 1 and space.solve(q=[2, -1]).status == "solved"


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("kind", ["affine", "program", "coulomb"])
def test_one_bad_problem_costs_one_entry(kind, bad):
    make, names = KINDS[kind]
    for name in names:
        stack = np.array([getattr(make(0), name)] * 3)
        stack[1].flat[1] = bad
        found = sb.solve_batch(make(0), **{name: stack})
        assert found.status.tolist() == ["solved", "error", "solved"]
        assert name in found[1].message and np.isnan(found.x[1]).all()


def test_a_batch_with_certificates_no_friction_and_warm_starts():
    problem = sb.AffineSOCCP([[1, -1], [-1, 1]], [1, 1], [1, 1])
    found = sb.solve_batch(problem, q=[[-1, -1], [0, 0], [2, -1], [1]])
    assert found.status.tolist() == ["infeasible", "solved", "solved", "error"]
    found = sb.solve_batch(contact(0), mu=[[0.0, 0.3, 0.3, 0.3], [-1.0] * 4])
    assert found.status.tolist() == ["solved", "error"] and not found.x[0, 1:3].any()
    qs = rng(0).normal(size=(5, 12))
    assert not sb.solve_batch(affine(0), x0=sb.solve_batch(affine(0), q=qs), q=qs).iterations.any()
    assert len(sb.solve_batch(affine(0), q=qs[:0])) == 0
    for stacks in ({}, {"q": qs[0]}, {"q": qs, "M": [np.eye(12)]}, {"W": qs}):
        with pytest.raises(sb.InputError):
            sb.solve_batch(affine(0), **stacks)


def test_a_general_form_takes_the_users_own_b_and_c():
    lp = sb.conic_program([1, 1], [[1, 2], [1, 0]], [-4, 9], [("L-", 2)], [("L+", 1), ("F", 1)])
    space = sb.Workspace(lp)
    assert_allclose(
        [space.solve().x, space.solve(b=[-6, 0], c=[1, 3]).x], [[-4, 0], [0, -3]], atol=1e-6
    )


@pytest.mark.parametrize("edit", ["c", "b", "A"])
def test_no_edit_changes_the_signs_in_which_a_program_takes_its_data(edit, tmp_path):
    """x0 <= 3, a free row, 2 x0 x1 >= x2^2, x2 = 4, x1 <= infinity; x3 is fixed."""
    A, b = np.eye(4)[[0, 1, 0, 1, 2, 2, 1]], np.array([3, 7, 0, 0, 0, 4, np.inf])
    rows = [("L-", 1), ("F", 1), ("QR", 3), ("L=", 1), ("L-", 1)]
    program = sb.conic_program([0, 1, 0, 0], A, b, [("F", 3), ("L=", 1)], rows)
    setattr(program, edit, 2 * getattr(program, edit))
    now = {"c": 2 * 8 / 3, "b": 2 * 8 / 3, "A": 8 / 3 / 2}[edit]
    sb.write(program, tmp_path / "edited.npz")
    for own in (program, sb.read(tmp_path / "edited.npz")):
        assert sb.solve(own).objective == pytest.approx(now)
        new = sb.Workspace(own).solve(b=[2, 0, 0, 0, 0, 6, np.inf])
        assert new.objective == pytest.approx({"c": 18, "b": 9, "A": 4.5}[edit])
    program.b[-1] = 1
    with pytest.raises(sb.InputError, match="fix variables at 0"):
        sb.write(program, tmp_path / "edited.npz")


def test_a_global_problem_takes_new_forces():
    M, f = sp.csr_array(np.eye(3) + 0.1), np.array([-1.0, 0.1, 0.2])
    space = sb.Workspace(sb.ContactProblem.from_global(M, np.eye(3), f, np.zeros(3), [0.5]))
    assert_allclose([space.solve().x, space.solve(f=2 * f).x], [-f, -2 * f], atol=1e-7)


def test_contacts_that_come_and_go_are_matched_by_their_identifiers():
    def some(*kept):
        q = np.ravel([[-1.0 - k, 0.1, 0.0] for k in kept])
        return {
            "W": np.eye(q.size),
            "q": q,
            "mu": [0.5] * len(kept),
            "ids": [("floor", k) for k in kept],
        }

    first, steps = sb.solve(sb.ContactProblem(**some(0, 1, 2))), []
    sb.solve(sb.ContactProblem(**some(2, 7, 0, 5)), x0=first, callback=steps.append)
    assert_allclose(steps[0].x[::3], [3, 0, 1, 0], atol=1e-7)
    space = sb.Workspace(sb.ContactProblem(**some(0, 1, 2)))
    space.solve()
    assert space.solve(**some(2, 0)).history[1] < 1e-12
    assert space.solve(**some(1, 2, 3) | {"ids": None}).status == "solved"  # a new size: cold
    with pytest.raises(sb.InputError, match="2 different"):
        sb.ContactProblem(**some(1, 1))


@pytest.mark.parametrize("name", ["planted", "dense_socp", "box_stack"])
def test_every_way_in_gets_the_errors_of_check(name):
    """At a rough tol, where the errors are more than rounding."""
    problem = sb.generate(name, 1, **{} if name == "box_stack" else {"n": 30})
    datum = "b" if name == "dense_socp" else "q"
    batch = sb.solve_batch(problem, tol=0.01, **{datum: getattr(problem, datum)[None]})
    for result in (sb.solve(problem, tol=0.01), sb.Workspace(problem, 0.01).solve(), batch[0]):
        assert result.stages[0].name.startswith("compiled") and len(result.stages) == 1
        errors = result.kkt_error, result.residual, result.field_error
        assert_allclose(errors, sb.check(problem, result.x, result.y), rtol=1e-4, atol=1e-15)
        assert 1e-13 < result.kkt_error <= 0.01
