"""Every kind of .tex file compiles in a plain article, and stays inside its page."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from socbench.analysis.display.latex import Typesetting
from socbench.analysis.display.table import Cell, TextTable
from socbench.harness.csvfile import write_csv

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
NAMES = ["φ-Newton", "Δt ≤ µ²", "Bézout–Łoś", "求解器", "a_b & 5% $\\x{$ #~^", "[1]*", "x" * 150]  # noqa: RUF001


def compiled(tables, folder, options=""):
    """Returns the log."""
    packages = r"\usepackage{booktabs,longtable,graphicx,amsmath}"
    body = "\n\n".join(tables)
    source = (
        rf"\documentclass[{options}]{{article}}{packages}\begin{{document}}{body}\end{{document}}"
    )
    (folder / "all.tex").write_text(source)
    for _ in range(2):  # longtable settles its widths in the second run
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-1500:]
    return (folder / "all.log").read_text(errors="replace")


def assert_fits(tables, folder):
    log = compiled(tables, folder)
    assert [line for line in log.splitlines() if "Overfull" in line or "Missing char" in line] == []


def test_the_reference_tables(tmp_path):
    paths = sorted((Path(__file__).parents[2] / "results" / "reference").rglob("*.tex"))
    assert len(paths) >= 22
    assert_fits([path.read_text() for path in paths], tmp_path)


def test_a_table_and_a_summary_written_now(cli, tmp_path):
    rows = [{"instance": "p", "solver": name, "status": "solved", "time": 1.5} for name in NAMES]
    write_csv(Path("runs.csv"), list(rows[0]), rows)
    assert cli("profile", "runs.csv", "out=o")[0] == 0
    assert cli("reproduce", "paper=penalty", "table=5.2", "out=o", "workers=0")[0] == 0
    tables = [path.read_text() for path in Path("o").rglob("*.tex")]
    assert len(tables) == 2 and r"$\varphi$-Newton" in "".join(tables)
    assert_fits(tables, tmp_path)


def test_a_very_wide_and_long_table(tmp_path):
    rows = [
        [NAMES[i % 7], *(Cell("-1.23e-05", is_bold=j == 3) for j in range(30))] for i in range(90)
    ]
    header = ["name", *(f"{NAMES[j % 7]} {j}" for j in range(30))]
    assert_fits([TextTable(NAMES[0], header, rows, NAMES).latex()], tmp_path)


def test_the_check_sees_a_table_that_is_too_wide(tmp_path):
    assert "Overfull" in compiled([rf"\begin{{tabular}}{{l}}{'x' * 150}\end{{tabular}}"], tmp_path)


@pytest.mark.parametrize(("columns", "rows"), [(2, 3), (9, 5), (30, 90)])
def test_floats_fit_two_columns(columns, rows, tmp_path):
    cells = [Cell("1.23e-05 ± 2e-06", ("1.23e-05", "± 2e-06"))] * columns
    table = TextTable("", ["n", *(NAMES * 5)[:columns]], [["10³", *cells]] * rows, NAMES)
    code = table.latex(Typesetting("tabular", "A & B", "tab:a"))
    log = compiled([code, r"\ref{tab:a}"], tmp_path, "twocolumn")
    assert not re.search("Overfull|too large|undefined", log)
    assert ("table*" in code) == (columns > 2)
