"""What is read from a .m or .jl file without running it."""

import pytest

import socbench as sb
from socbench.parameters import resolve
from socbench.plugins import GENERATORS, SOLVERS

TEXT = """% Its help, by Müller.
function [x, ...
          info] = mine(p, opts)
% defaults: step=0.5, count = 10; rule='a, b' , on=true   % a remark
% Defaults: w=[1 2.5], none=[], big=Inf
"""
DEFAULTS = {"step": 0.5, "count": 10, "rule": "a, b", "on": True, "w": [1, 2.5], "none": None}


def load(folder, content, name="mine.m"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return SOLVERS.load(str(folder / name))


@pytest.mark.parametrize(
    "saved",
    [
        TEXT,
        TEXT.replace("\n", "\r\n").encode("cp1252"),
        TEXT.encode("utf-8-sig"),
        "%{\nfunction no\n%}\n" + TEXT,
    ],
)
def test_defaults_are_read_as_editors_save_them(saved, tmp_path):
    solver = load(tmp_path, saved)
    assert resolve("mine", solver, {}) == DEFAULTS | {"big": float("inf"), "engine": None}
    assert (solver.inputs, solver.outputs) == (["p", "opts"], ["x", "info"])


def test_values_are_checked_by_their_defaults(tmp_path):
    solver = load(tmp_path, TEXT)
    assert resolve("mine", solver, {"count": 0.5})["count"] == 0.5 and "Müller" in solver.__doc__
    for bad, message in (({"step": "a"}, "a number"), ({"stpe": 1}, "choose from: step")):
        with pytest.raises(sb.InputError, match=message):
            resolve("mine", solver, bad)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.m", "x = 1;", "must be a function"),
        ("my-solver.m", TEXT, "letters, digits and underscores"),
        ("b.m", TEXT.replace("0.5", "pi/2"), "line 4: the default pi/2 must be"),
        ("c.m", TEXT.replace("step=", "step "), "line 4: expected name=value"),
        ("d.m", TEXT.replace("step", "tol"), "finds p.tol"),
        ("e.jl", "other(p) = 1", r"no function e\(\) or solve\(\)"),
    ],
)
def test_a_bad_file_is_named(name, content, message, tmp_path):
    with pytest.raises(sb.InputError, match=message):
        load(tmp_path, content, name)


def test_a_generator_is_told_from_a_solver(tmp_path):
    load(tmp_path, "function p = g(opts)", "g.m"), load(tmp_path, TEXT)
    kinds = [[c.holds(str(tmp_path / n)) for c in (SOLVERS, GENERATORS)] for n in ("mine.m", "g.m")]
    assert kinds == [[True, False], [False, True]]
