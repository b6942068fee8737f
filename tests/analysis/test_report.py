import os
import re
import shutil
import subprocess
from importlib import import_module
from pathlib import Path

import pytest

from socbench.analysis.csv_input import read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.profiles.costs import fair_groups
from socbench.harness.csvfile import write_csv
from socbench.moved import MOVED
from tests.oracles import read_rows

NAMES = [
    "=1+1",
    "+SUM(A1)",
    "@x",
    "-2+3",
    "'=quoted",
    "<script>alert(1)</script>",
    r"a_b & 5% $\frac{$",
    "_under|score*",
]


@pytest.fixture
def page(cli):
    rows = [
        {"instance": "p", "solver": name, "status": "solved", "time": 10.0 - k, "n": 3}
        for k, name in enumerate(NAMES)
    ]
    write_csv(Path("o/runs.csv"), list(rows[0]), rows)
    assert cli("report", "o")[0] == 0
    return Path("o/report.html").resolve()


def test_csv_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    path = tmp_path / "t.csv"
    write_csv(
        path,
        ["name", "value", "printed"],
        [{"name": n, "value": -1.5, "printed": "-3e-4"} for n in NAMES],
    )
    for row in read_rows(path):
        assert row["name"][0] not in "=+-@" and (row["value"], row["printed"]) == ("-1.5", "-3e-4")
    assert read_table(path, ["name"])["name"].tolist() == NAMES


def test_markdown_and_latex_escapes():
    table = TextTable("t", ["name", "value"], [[r"a_b & 5% $\x{$", "-1.5"], ["<b>|_x_*", "[1]"]])
    assert r"| &lt;b&gt;\|\_x\_\* | \[1\] |" in table.markdown()
    assert r"a\_b \& 5\% \$\textbackslash{}x\{\$ & $-$1.5 \\" in table.latex()


def test_the_page_is_self_contained_and_escaped(page):
    html = page.read_text()
    assert "<script>alert" not in html and "&lt;script&gt;alert(1)" in html
    links = re.findall(r'(?:src|href)="([^"]*)', html)
    assert all(link.startswith(("#", "data:image/png")) for link in links) and "data:image" in html


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_click_sorts_by_number_in_chromium(page, tmp_path):
    probe = """<script>
    const heads = [...document.querySelectorAll("details th")];
    const head = heads.find(h => h.textContent === "time");
    head.click();
    const rows = [...head.closest("table").tBodies[0].rows];
    document.title = rows.map(r => r.cells[head.cellIndex].textContent);
    </script>"""
    page.write_text(page.read_text() + probe)
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" * (os.geteuid() == 0)
    command = [
        "chromium",
        *(f"--{flag}" for flag in flags.split()),
        f"--user-data-dir={tmp_path / 'browser'}",
        page.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert "<title>3,4,5,6,7,8,9,10</title>" in dom


def test_a_profile_holds_only_solvers_that_ran_on_the_same_instances(cli):
    pairs = [(p, s) for p in "abc" for s in "XY"] + [("d", "Z"), ("d", "X")]
    rows = [{"instance": p, "solver": s, "status": "solved", "time": 1.0} for p, s in pairs]
    write_csv(Path("o/runs.csv"), list(rows[0]), rows)
    groups = fair_groups(read_table(Path("o/runs.csv"), ["instance"]))
    assert ["".join(sorted(set(group["solver"]))) for group in groups] == ["XY", "X", "XZ"]
    assert cli("report", "o")[0] == 0 and "Missing pairs" not in Path("o/report.html").read_text()


def test_old_module_names_still_import():
    for old, new in MOVED.items():
        assert import_module(f"socbench.{old}") is import_module(f"socbench.{new}")
    problems = import_module("socbench.problems")
    problem = problems.AffineSOCCP([[1]], [-2], [1])
    assert isinstance(problems.check(problem, [2]), problems.Errors)
    assert problem.pair(problem.pack([2])).x == [1]
