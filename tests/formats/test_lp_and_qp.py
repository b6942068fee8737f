"""MPS, QPS and LP files, qpbenchmark's MATLAB files, and the formats that are refused by name."""

import gzip
from pathlib import Path

import highspy
import numpy as np
import pytest
import scipy.sparse as sp

import socbench as sb
from socbench.formats import limits
from tests.formats.samples import write_mat

# Minimise x + 2y - z + 10 with 3 <= x + y <= 5, y + z = 4, x - z <= 1,
# x <= 2, y >= 0, -1 <= z <= 2.
MPS = """\
NAME          BLEND
ROWS
 N  COST
 G  DEMAND
 E  MIX
 L  SPREAD
COLUMNS
    X         COST               1.0   DEMAND             1.0
    X         SPREAD             1.0
    Y         COST               2.0   DEMAND             1.0
    Y         MIX                1.0
    Z         COST              -1.0   MIX                1.0
    Z         SPREAD            -1.0
RHS
    RHS       COST             -10.0   DEMAND             3.0
    RHS       MIX                4.0   SPREAD             1.0
RANGES
    RNG       DEMAND             2.0
BOUNDS
 MI BND       X
 UP BND       X                  2.0
 LO BND       Z                 -1.0
 UP BND       Z                  2.0
ENDATA
"""
# Plus x^2 + xy + y^2, as one triangle and as a whole matrix.
TRIANGLE = "QUADOBJ\n    X  X  2.0\n    X  Y  1.0\n    Y  Y  2.0\n"
WHOLE = "QMATRIX\n    X  X  2.0\n    X  Y  1.0\n    Y  X  1.0\n    Y  Y  2.0\n"
LP = """\
\\ The same program, negated
Maximize
 gain: - x - 2 y + z - 10 + [ - 2 x ^ 2 - 2 x * y - 2 y ^ 2 ] / 2
Subject To
 demand: x + y >= 3
 mix: y + z = 4
Bounds
 -inf <= x <= 2
 -1 <= z <= 2
End
"""


def with_section(section):
    return MPS.replace("ENDATA", section + "ENDATA")


@pytest.mark.parametrize(
    ("content", "value"),
    [
        *((MPS, 13), (with_section(TRIANGLE), 20), (with_section(WHOLE), 20), (LP, -20)),
        *((MPS.replace("\n", "\r\n"), 13), (MPS.encode("utf-16"), 13)),
        (gzip.compress(MPS.encode(), mtime=0), 13),
    ],
    ids=["mps", "quadobj", "qmatrix", "lp", "crlf", "utf-16", "gzip"],
)
def test_a_program_worked_by_hand(read, content, value):
    result = sb.solve(read(content))
    assert result.status == "solved" and result.objective == pytest.approx(value)
    assert result.x == pytest.approx([1, 2, 2], abs=1e-6)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_files_as_highs_writes_them(tmp_path, suffix):
    highs, rng = highspy.Highs(), np.random.default_rng(0)
    highs.silent()
    x = highs.addVariables(6, lb=-1, ub=3)
    for row in rng.normal(size=(4, 6)):
        highs.addConstr(-1 <= highs.qsum(row * x) <= 2)
    highs.maximize(highs.qsum(rng.normal(size=6) * x) + 5)
    highs.writeModel(str(path := tmp_path / f"p.{suffix}"))
    assert sb.solve(sb.read(path)).objective == pytest.approx(highs.getObjectiveValue())


@pytest.mark.parametrize("header", ["*SENSE:Maximize\nNAME X\n", "NAME X\nOBJSENSE\n    MAX\n"])
def test_the_sense(read, header):
    # At x = 0, y = 5, z = -1.
    assert sb.solve(read(header + MPS.split("\n", 1)[1])).objective == pytest.approx(21)


def test_integers_need_leave(read):
    text = with_section(" UI BND       Y                  9.0\n")
    with pytest.raises(sb.InputError, match="relax_integers"):
        read(text)
    assert sb.solve(read(text, relax_integers=True)).objective == pytest.approx(13)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MPS[:-30], "truncated"),
        (LP[:-4], "truncated"),
        (MPS.replace("Y         MIX", "Y         MAX"), "MAX"),
        (MPS.replace("SPREAD             1.0\nRANGES", "SPREAD             one\nRANGES"), "number"),
        (with_section(" UP BND       Y                 -1.0\n"), "negative UP bound"),
        (with_section(" SC BND       Y                  9.0\n"), "semi-continuous"),
        (with_section("QUADOBJ\n    X  X  -2.0\n"), "semidefinite"),
        (with_section("QCMATRIX   SPREAD\n    X  X  -2.0\n"), "row SPREAD is not convex"),
    ],
    ids=range(8),
)
def test_what_would_be_misread_is_refused(read, text, cause):
    with pytest.raises(sb.InputError, match=cause):
        read(text)


def test_a_rejection_uses_the_files_names(read):
    result = sb.solve(read(MPS), lambda task: np.r_[1.0, 2, 0, np.zeros(task.problem.m)])
    assert "(MIX) is violated by 2" in result.message


QP = {
    "P": sp.csc_array([[2.0, 1, 0], [1, 2, 0], [0, 0, 0]]),
    "q": np.int16([[1], [2], [-1]]),
    "r": np.uint8(10),
    "A": sp.csc_array(np.r_[[[1, 1, 0], [0, 1, 1]], np.eye(3)]),
    "l": np.c_[[3, 4, -1e20, 0, -1]],
    "u": np.c_[[5, 4, 2, 1e20, 2]],
}


def test_qpbenchmarks_layout(tmp_path):
    result = sb.solve(sb.read(write_mat(tmp_path / "p.mat", QP)))
    assert result.objective == pytest.approx(20) and result.x == pytest.approx([1, 2, 2])
    with pytest.raises(sb.InputError, match="variable u is missing"):
        sb.read(write_mat(tmp_path / "p.mat", {k: v for k, v in QP.items() if k != "u"}))


def test_the_limits_on_size_hold(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DIMENSION", 2)
    for content in (MPS, LP, write_mat(tmp_path / "p.mat", QP).read_bytes()):
        with pytest.raises(sb.InputError, match="outside the limits"):
            read(content)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ('"Example\n1 = mDIM\n1 = nBLOCK\n2 = bLOCKsTRUCT\n1.0\n0 1 1 2 -1\n1 1 1 1 1\n', "SDPA"),
        ('{"version": {"major": 1, "minor": 7}, "variables": [{"name": "x"}]}', "MathOptFormat"),
        ("g3 1 1 0\t# problem p\n 2 1 1 0 0\n", "AMPL"),
        ("/* Objective function */\nmax: 3x + 2y;\n", "lp_solve"),
    ],
)
def test_other_formats_are_refused_by_name(read, text, name):
    with pytest.raises(sb.InputError, match=name):
        read(text)


def test_P_and_noise_need_npz_version_2(read, tmp_path):
    def version(problem):
        sb.write(problem, tmp_path / "p.npz")
        return np.load(tmp_path / "p.npz")["format_version"]

    assert version(read(MPS)) == 1 and version(read(MPS, noise=0)) == 2
    assert version(read(with_section(TRIANGLE), noise=1e-14)) == 2
    for path in (tmp_path / "p.npz", Path(__file__).parent / "version2" / "quadratic.npz"):
        assert sb.read(path).noise == 1e-14
        assert sb.solve(sb.read(path)).objective == pytest.approx(20)
    with pytest.raises(sb.InputError, match="quadratic"):
        sb.write(read(LP), tmp_path / "p.cbf")
