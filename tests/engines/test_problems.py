"""What a solver in MATLAB or Julia is given, and how its answer is read."""

import time

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose
from scipy.sparse.linalg import aslinearoperator

import socbench as sb
from socbench.engines.engine import Engine
from socbench.problems.conic import conic_complementarity
from tests.engines.samples import EXAMPLES, LANGUAGES, matlab, needs_octave, script

SLIDING = sb.ContactProblem(np.eye(3), [-1.0, 2.0, 0.0], mu=[0.5])
MASS = np.eye(3) + 0.1
SAME_ITERATES = {
    "affine": lambda: sb.generate("planted", n=30, bandwidth=2),
    "nonlinear": lambda: sb.NonlinearSOCCP(
        lambda x: x + 0.1 * x**3 + [-1, 0, 4, 2, -1],
        sb.Cone([3, 1]) * sb.Cone(free=1),
        lambda x: np.diag(1 + 0.3 * x**2),
    ),
    "program": lambda: sb.generate("dense_socp", n=20),
    "contact": lambda: sb.ContactProblem(np.eye(6) + 0.1, [-1, 2, 0, -1, 0.1, 0], mu=[0.5, 0.0]),
    "global": lambda: sb.ContactProblem.from_global(MASS, np.eye(3), [-1, 3, 0], [0] * 3, [0.4]),
}
OTHER_KINDS = {
    "conic rows": lambda: sb.conic_program(
        [1, 2], [[1, 0], [0, 1], [1, 1]], [1, 1, 3], [("L-", 1), ("F", 1)], [("L-", 1), ("L+", 2)]
    ),
    "quadratic": lambda: sb.SOCP([1, 1], [[1, -1]], [1], [1, 1], maximize=True, P=-np.eye(2)),
    "semidefinite": lambda: sb.generate("planted", n=4, cone_size=2, semidefinite=[3, 2]),
    "rotated": lambda: conic_complementarity(np.eye(3), [-1, 2, 3], [("QR", 3)]),
    "box": lambda: sb.AffineMCP(np.eye(3), [-5, 1, 4], [1, -np.inf, -2], [2, 0, 0]),
    "nonlinear box": lambda: sb.NonlinearMCP(lambda x: np.arctan(x - 3), [0, 4], [2, 9]),
    "operator": lambda: sb.AffineSOCCP(
        aslinearoperator(sp.eye_array(600)), np.sin(np.arange(600)), [3] * 200
    ),
    "rolling": lambda: sb.ContactProblem(np.eye(5), [-1, 2, 0, 1, 0], [0.5], rolling=0.1),
}
EXTRAGRADIENT = {
    "m": """x = p.x0; info = struct();
        for k = 1:3000
          if p.stop(x, 0), break; end
          x = p.project(x - 0.2 * p.F(p.project(x - 0.2 * p.F(x))));
        end""",
    "jl": """x = p.x0
        for k in 1:3000
          p.stop(x, 0) && break
          x = p.project(x - 0.2 * p.F(p.project(x - 0.2 * p.F(x))))
        end
        return x""",
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("methods")


@pytest.mark.parametrize("language", LANGUAGES)
def test_one_method_in_three_languages_takes_the_same_iterates(language):
    for kind, build in SAME_ITERATES.items():
        problem, ours, theirs = build(), [], []
        start = np.full(problem.n, 0.3)
        first = sb.solve(problem, EXAMPLES / "my_newton.py", x0=start, callback=ours.append)
        second = sb.solve(
            problem, EXAMPLES / f"my_newton.{language}", x0=start, callback=theirs.append
        )
        assert first.status == second.status == "solved" and len(ours) == len(theirs) > 3, kind
        assert (first.iterations, first.evaluations) == (second.iterations, second.evaluations)
        assert_allclose([s.x for s in theirs], [s.x for s in ours], atol=1e-8, err_msg=kind)
        assert_allclose(second.history, first.history, atol=1e-8)


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_handles_serve_every_kind_of_problem(language, home):
    solver = script(home / "extragradient", language, **EXTRAGRADIENT)
    for kind, build in OTHER_KINDS.items():
        result, expected = sb.solve(build(), solver, 1e-4), sb.solve(build())
        assert result.status == expected.status == "solved", kind
        assert_allclose(result.x, expected.x, atol=1e-2, err_msg=kind)


@needs_octave
def test_the_cone_is_in_sedumis_layout(tmp_path):
    cone = sb.Cone([2], semidefinite=[2]) * sb.Cone([1], free=1)
    q = -np.array([2, 1, 3, np.sqrt(2), 4, -5, 6])
    body = "x = -p.q; info = struct('K', mat2str([p.K.f, p.K.l, p.K.q, p.K.r, p.K.s]), "
    body += "'q', mat2str(-p.q', 4), 'sparse', issparse(p.M));"
    result = sb.solve(sb.AffineSOCCP(sp.eye_array(7), q, cone), matlab(tmp_path, body))
    assert result.status == "solved" and result.details["sparse"] is True
    assert (result.details["K"], result.details["q"]) == ("[1 1 2 2]", "[-5 6 2 1 3 1 1 4]")


@needs_octave
def test_a_program_is_answered_by_x_and_y_or_by_a_ray(tmp_path):
    body = "% defaults: y=[0.6, 0.8]\nx = [norm(p.b); p.b]; info.y = opts.y; info.iterations = 7;"
    problem, solver = sb.SOCP([1, 0, 0], np.eye(3)[1:], [3, 4], [3]), matlab(tmp_path, body)
    result = sb.solve(problem, solver)
    assert (result.status, result.iterations, result.objective) == ("solved", 7, 5.0)
    assert sb.solve(problem, solver, y=[0.8, 0.6]).status == "inaccurate"
    body = "x = []; info.status = 'infeasible'; info.ray = -1;"
    for b, status in ((-1, "infeasible"), (1, "inaccurate")):
        assert (
            sb.solve(sb.SOCP([1, 1], [[1, 1]], [b], [1, 1]), matlab(tmp_path, body, "ray")).status
            == status
        )


@needs_octave
def test_reactions_from_the_contact_data_are_solved(tmp_path):
    body = """r = p.r0; info.has_H = isfield(p, 'H');
        for k = 1:200
          u = p.W * r + p.q; v = r - 0.5 * (u + [p.mu * norm(u(2:3)); 0; 0]);
          t = max((v(1) + p.mu * norm(v(2:3))) / (1 + p.mu^2), 0);
          r = t * [1; p.mu * v(2:3) / norm(v(2:3))];
        end
        x = r;"""
    for problem, is_global in ((SLIDING, False), (SAME_ITERATES["global"](), True)):
        result = sb.solve(problem, matlab(tmp_path, body))
        assert result.status == "solved" and result.details["has_H"] is is_global
        assert_allclose(result.x, sb.solve(problem).x, atol=1e-7)


@needs_octave
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("x = [1; 2]; info = struct();", "must have length 3, but has length 2"),
        ("x = sqrt(-p.q); info = struct();", "is complex"),
        ("x = {1}; info = struct();", "of class cell"),
        ("x = p.q; info = 5;", "must be a struct"),
        ("x = p.q; info.iterations = 2.5;", "info.iterations must be an integer"),
    ],
)
def test_a_malformed_answer_is_named(body, message, tmp_path):
    with pytest.raises(sb.InputError, match=message):
        sb.solve(SLIDING, matlab(tmp_path, body))


@needs_octave
def test_no_word_in_info_makes_an_answer_solved_or_quick(tmp_path):
    body = "pause(0.05); x = p.q; info = struct('status', 'solved', 'time', 0, 'kkt_error', 0);"
    result = sb.solve(SLIDING, matlab(tmp_path, body))
    assert result.status == "inaccurate" and result.time >= 0.05 and result.kkt_error > 0.1


@needs_octave
def test_the_time_holds_f_but_not_its_transport(tmp_path, monkeypatch):
    slow = sb.NonlinearSOCCP(lambda x: time.sleep(0.002) or x - 1, [1])
    solver = matlab(tmp_path, "for k = 1:5, p.F(p.x0); end; x = 1; info = struct();")
    sb.solve(slow, solver)
    send, delays = Engine.send, []
    monkeypatch.setattr(Engine, "send", lambda *a: (delays.append(0.2), time.sleep(0.2), send(*a)))
    began, result = time.perf_counter(), sb.solve(slow, solver)
    assert result.status == "solved" and result.evaluations == 5 and len(delays) == 7
    assert 0.01 <= result.time <= time.perf_counter() - began - sum(delays)


@needs_octave
def test_a_generator_may_be_matlab(tmp_path):
    first, again, other = (
        sb.generate(str(EXAMPLES / "my_springs.m"), k, links=4) for k in (1, 1, 2)
    )
    assert first.n == 12 and first.M[0, 3] == -0.4 and first.cone.sizes.tolist() == [3] * 4
    assert first.q.tolist() == again.q.tolist() != other.q.tolist()
    body = "A = [0 1 0; 0 0 1]; b = [3; 4]; c = [1; 0; 0]; K.q = 3;"
    program = sb.generate(matlab(tmp_path, body, "norm34", "[A, b, c, K] = {}()"))
    assert sb.solve(program).objective == pytest.approx(5.0)
    with pytest.raises(sb.InputError, match=r"bad\.m returned: variable K is missing"):
        sb.generate(matlab(tmp_path, "p.M = 1; p.q = 1;", "bad", "p = {}(opts)"))
