"""Profiles against values worked by hand."""

import codecs
from pathlib import Path

import pytest

from tests.oracles import read_rows

HEADER = "instance,solver,status,time\n"
CLEAN = HEADER + "p1,a,solved,0.5\np1,b,solved,1.5\np2,a,stalled,0.25\np2,b,solved,1200.5\n"


def curves(cli, content, *options):
    Path("t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    code, _, error = cli("profile", "t.csv", "out=o", *options)
    assert code == 0, error
    found = {}
    for row in read_rows("o/profile.csv"):
        found.setdefault(row["solver"], {})[float(row["tau"])] = float(row["fraction"])
    return found


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr("socbench.analysis.display.plots.save", lambda *arguments: None)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        pytest.param(
            "1,a,solved,2 1,b,solved,2 2,a,solved,1 2,b,solved,4",
            {"a": {1: 1, 4: 1}, "b": {1: 0.5, 4: 1}},
            id="ties",
        ),
        pytest.param(
            "1,a,solved,1 1,b,solved,2 2,a,error,1 2,b,stalled,1",
            {"a": {1: 0.5, 2: 0.5}, "b": {1: 0, 2: 0.5}},
            id="nobody solves one",
        ),
        pytest.param(
            "1,a,solved,NaN 1,b,solved,3 2,a,solved,1 2,b,solved,2",
            {"a": {1: 0.5, 2: 0.5}, "b": {1: 0.5, 2: 1}},
            id="NaN",
        ),
        pytest.param(
            "1,a,solved,0 1,b,solved,0 2,a,solved,0 2,b,solved,3",
            {"a": {1: 1, 2: 1}, "b": {1: 0.5, 2: 1}},
            id="zero costs",
        ),
        pytest.param(
            "1,a,solved,1 2,a,solved,3 2,b,solved,1",
            {"a": {1: 0.5, 3: 1}, "b": {1: 0.5, 3: 0.5}},
            id="missing pair",
        ),
        pytest.param(
            "1,a,solved,5 1,b,inaccurate,1", {"a": {1: 1}, "b": {1: 0}}, id="one solves nothing"
        ),
        pytest.param(
            "1,a,error, 1,b,error,", {"a": {1: 0}, "b": {1: 0}}, id="none solves anything"
        ),
        pytest.param("1,a,solved,5 2,a,time_limit,1", {"a": {1: 0.5}}, id="single solver"),
        pytest.param(
            "1,a,solved,1 1,a,solved,9 1,a,solved,2 1,b,solved,1",
            {"a": {1: 0, 2: 1}, "b": {1: 1, 2: 1}},
            id="repeats",
        ),
    ],
)
def test_by_hand(cli, rows, expected):
    assert curves(cli, HEADER + rows.replace(" ", "\n")) == expected


RICH = """instance,solver,status,time,kkt_error,solver_status,solver.w,solver.same
1,a,solved,1,1e-9,converged,1,x
1,a,inaccurate,0.5,1e-5,converged,2,x
2,a,solved,7,1e-7,converged,1,x
2,a,stalled,1,inf,stalled,2,x
"""


def test_variants_tolerance_and_summary(cli):
    assert curves(cli, RICH, "shift=1") == {"a w=1": {1: 1}, "a w=2": {1: 0}}
    first, second = read_rows("o/summary.csv")
    assert [first[f"at {tol}"] for tol in ("1e-4", "1e-6", "1e-8")] == ["2", "2", "1"]
    assert (first["false converged"], second["false converged"]) == ("0", "1")
    assert float(first["shifted geomean time"]) == pytest.approx((2 * 8) ** 0.5 - 1)
    assert float(second["shifted geomean time"]) == pytest.approx(70)
    assert curves(cli, RICH, "tol=1e-4") == {"a w=1": {1: 0.5, 2: 1}, "a w=2": {1: 0.5, 2: 0.5}}


SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS.replace("1200,5", "1.200,5"),
        CLEAN.replace("1200.5", '"1,200.5"'),
        CLEAN.replace(HEADER, " Instance , SOLVER,Status,Time\n").replace("solved", "Solved"),
        "My runs, of May\n,,,\n" + CLEAN.replace("\n", "\r\n,,,\r\n\r\n"),
        CLEAN.replace("p1", "café").encode("cp1252"),
        CLEAN + HEADER,
    ],
    ids=lambda _: "",
)
def test_spreadsheet_spellings(cli, content):
    assert curves(cli, content) == {"a": {1: 0.5, 3: 0.5}, "b": {1: 0.5, 3: 1}}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no header"),
        (HEADER, "no rows"),
        (CLEAN.replace("time", "cpu"), "time is missing"),
        (CLEAN.replace("1.5", "fast"), "line 3, column time: 'fast'"),
        (CLEAN.replace("1.5", "1,5"), "line 3 has 5 fields"),
        (CLEAN.replace("1.5", "-1.5"), "line 3: time is negative"),
        (CLEAN.replace("p2,a", ",a"), "line 4: instance is empty"),
        (CLEAN.replace("solved", "optimal"), "success=optimal"),
        (HEADER + 'p,a,solved,"1,200"', "thousands separator"),
        (SEMICOLONS.replace("1,5", "1.5"), "line 3"),
    ],
)
def test_unreadable_tables_name_the_cause(cli, content, cause):
    Path("t.csv").write_text(content)
    code, _, error = cli("profile", "t.csv")
    assert code == 2 and cause in error and error.count("\n") == 1


def test_another_tools_word_for_success(cli):
    assert curves(cli, CLEAN.replace("solved", "OPTIMAL"), "success=optimal") == curves(cli, CLEAN)


def test_whatever_counts_as_a_failure_unasked_is_said(cli):
    Path("t.csv").write_text(CLEAN + "p3,a,solved,\np4,a,Sloved,1\n")
    out = cli("profile", "t.csv")[1]
    assert all(
        text in out for text in ("'sloved'", "failures: 2, the first on 'p3'", "from line 6")
    )


def test_a_profile_says_when_it_mixes_error_measures(cli):
    head = "instance,solver,status,time,format_version,measure\n"
    for old, is_mixed in (("", True), ("blockwise", False)):
        curves(cli, head + f"p,a,solved,1,1,blockwise\np,b,solved,2,1,{old}\n")
        assert ("mix error measures" in Path("o/summary.md").read_text()) == is_mixed
