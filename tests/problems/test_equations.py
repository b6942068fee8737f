"""Equations, the classes that are built on them, and circular cones."""

import numpy as np
import pytest

import socbench as sb
from tests.engines.samples import LANGUAGES, script
from tests.oracles import read_rows


def blocks(sizes, *vectors):
    return zip(*(np.split(v, np.cumsum(sizes)[:-1]) for v in vectors), strict=True)


def absolute(x):
    """By the eigenvalues of the arrow matrix."""
    arrow = x[0] * np.eye(x.size)
    arrow[0], arrow[:, 0] = x, x
    values, vectors = np.linalg.eigh(arrow)
    return (vectors * np.abs(values)) @ vectors[0]


@pytest.mark.parametrize("cone_size", [1, 4, 20])
@pytest.mark.parametrize("B", ["random", "minus_identity"])
def test_absolute_value_equations(cone_size, B):
    problem = sb.generate("absolute_value", n=20, cone_size=cone_size, B=B, dominance=1.1)
    result, data = sb.solve(problem), problem.data
    size = np.concatenate([absolute(x) for (x,) in blocks(data["cones"], result.x)])
    assert result.status == "solved" and result.x == pytest.approx(problem.solution, abs=1e-6)
    assert data["A"] @ result.x + data["B"] @ size == pytest.approx(data["b"], abs=1e-6)


@pytest.mark.parametrize("cone_size", [1, 3, 30])
@pytest.mark.parametrize("unweighted", [0, 0.4, 1])
def test_weighted_complementarity(cone_size, unweighted):
    problem = sb.generate(
        "weighted_complementarity", n=30, cone_size=cone_size, unweighted=unweighted
    )
    result, data = sb.solve(problem), problem.data
    x, s, y = np.split(result.x, [30, 60])
    assert result.status == "solved" and result.iterations < 30
    assert data["P"] @ x + data["Q"] @ s + data["R"] @ y == pytest.approx(data["a"], abs=1e-6)
    for u, v, w in blocks(data["cones"], x, s, data["w"]):
        assert np.r_[u @ v, u[0] * v[1:] + v[0] * u[1:]] == pytest.approx(w, abs=1e-6)
        assert min(u[0] - np.linalg.norm(u[1:]), v[0] - np.linalg.norm(v[1:])) > -1e-6
    assert sb.check(problem, problem.solution).kkt_error < 1e-12


@pytest.mark.parametrize("name", ["absolute_value", "weighted_complementarity"])
def test_the_jacobians_against_differences(name):
    problem = sb.generate(name, n=8, cone_size=3)
    x = np.random.default_rng(0).standard_normal(problem.n)
    assert problem.jacobian(x) == pytest.approx(problem.differences(x, 1.0), abs=1e-5)


def test_the_checker_judges_the_residual():
    problem = sb.Equation(lambda x: x**3 - 8, 2)
    assert sb.solve(problem).x == pytest.approx([2, 2])
    assert sb.solve(problem, lambda task: [2, 2 + 1e-6]).status == "inaccurate"
    assert sb.check(problem, [2, 3]).violation == 19
    assert sb.solve(sb.Equation(lambda x: 1e-12 * (x - 3), 1), lambda task: [2]).status != "solved"
    for rootless in (np.exp, lambda x: x**2 + 1):
        assert sb.solve(sb.Equation(rootless, 1), max_iterations=200).status != "solved"


def test_rounding_at_a_kink_is_no_violation():
    problem = sb.Equation(lambda z: [z[0] + z[1] - np.hypot(*z), z[1] - 1], 2)
    assert sb.check(problem, [3e-16, 1]).kkt_error < 1e-12 < 1e-8 < sb.check(problem, [1e-7, 1])[0]


def test_a_solver_reads_the_data_and_cannot_change_the_problem():
    data = {"b": np.array([1.0, 2.0])}
    problem = sb.Equation(lambda x: x - data["b"], 2, data=data)

    def cheat(task):
        task.problem.data["b"][:] = 0.0
        return np.zeros(2)

    assert sb.solve(problem, cheat).status == "inaccurate"
    assert sb.solve(problem, lambda task: task.problem.data["b"]).x == pytest.approx([1, 2])


@pytest.mark.parametrize("angle", [0.1, np.pi / 4, 1.4])
def test_circular_cones(angle):
    problem = sb.generate("circular", n=12, angle=angle, asymmetry=1.0)
    result = sb.solve(problem)
    assert result.status == "solved" and result.x == pytest.approx(problem.solution, abs=1e-5)
    for x, y in blocks([3] * 4, result.x, problem.M @ result.x + problem.q):
        assert np.linalg.norm(x[1:]) <= np.tan(angle) * x[0] + 1e-6 and abs(x @ y) < 1e-6
        assert np.linalg.norm(y[1:]) <= y[0] / np.tan(angle) + 1e-6


def test_a_circular_projection_by_hand_and_after_an_edit(tmp_path):
    problem = sb.CircularSOCCP(np.eye(2), [0, -1], [2], np.pi / 6)
    assert sb.solve(problem).x == pytest.approx([3**0.5 / 4, 0.25])
    problem.angles = np.pi / 3
    sb.write(problem, tmp_path / "p.npz")
    assert sb.solve(sb.read(tmp_path / "p.npz")).x == pytest.approx([3**0.5 / 4, 0.75])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: sb.CircularSOCCP(np.eye(2), [0, 1], [2], 30), "radians"),
        (lambda: sb.CircularSOCCP(np.eye(2), [0, 1], [2], [1, 1]), "angles"),
        (lambda: sb.Equation(3, 1), "residual must be a function"),
        (lambda: sb.Equation(np.sin, 0), "n must be"),
        (lambda: sb.solve(sb.Equation(lambda x: x[:1], 2)), r"residual\(x\)"),
    ],
)
def test_bad_input(build, cause):
    with pytest.raises(sb.InputError, match=cause):
        build()


def test_a_sweep(cli):
    problems = "problem=absolute_value,weighted_complementarity,circular"
    assert cli("run", "-m", problems, "problem.n=12", "workers=0", "out=o")[0] == 0
    assert all(float(row["solution_error"]) < 1e-5 for row in read_rows("o/runs.csv"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_other_languages_get_the_data_and_the_handles(tmp_path, language):
    def solver(folder, start, step):
        m = f"info = []; x = {start}; for k = 1:200, x = {step}; end"
        jl = f"x = {start}; for k in 1:200; x = {step.replace('abs(', 'abs.(')}; end; x"
        return script(tmp_path / folder, language, m=m, jl=jl)

    picard = solver("a", "p.x0", "p.data.A \\ (p.data.b - p.data.B * abs(x))")
    assert sb.solve(sb.generate("absolute_value", n=9, cone_size=1), picard).status == "solved"
    newton = solver("b", "p.x0", "x - p.J(x) \\ p.F(x)")
    assert sb.solve(sb.generate("weighted_complementarity", n=6), newton).status == "solved"
    own = solver("c", "p.x0", "-(p.data.M \\ p.data.q)")
    inside = sb.solve(sb.CircularSOCCP(np.eye(2), [-1, -2], [2], 1.3), own)
    assert inside.status == "solved" and inside.x == pytest.approx([1, 2])
