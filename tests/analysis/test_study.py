import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import socbench as sb

EXAMPLES = Path(__file__).parents[2] / "examples"
RUNS = """instance,n,solver,status,iterations,time
a,10,A,solved,4,1
b,10,A,solved,6,3
a,10,B,solved,1,5
b,10,B,stalled,9,9
c,200,A,stalled,1,1
c,200,B,solved,7,2
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("runs.csv").write_text(RUNS)


def curves(view):
    return {name: own["fraction"].tolist() for name, own in view.profile.groupby("solver")}


def test_a_table_marks_failures_and_the_best(cli):
    assert cli("table", "runs.csv", "rows=n", "--show", "iterations,time", "out=o")[0] == 0
    text = Path("o/table.md").read_text()
    assert "| 10 | **5** | **2** | 1†1 | 5†1 |" in text
    assert "| 200 | \N{EN DASH} | \N{EN DASH} | **7** | **2** |" in text
    assert "textbf{5}" in Path("o/table.tex").read_text()
    numbers = pd.read_csv("o/table.csv")
    assert numbers["B time"].tolist() == [5, 2] and numbers["A failed"].tolist() == [0, 1]


def test_choosing_filtering_and_renaming():
    table = sb.table("runs.csv", solvers="B,A", rename={"B": "ours"}, where={"n": 200}, show="time")
    assert table.text.header == ["n", "ours time", "A time"] and len(table.text.rows) == 1
    with pytest.raises(sb.InputError, match="two solvers"):
        sb.table("runs.csv", rename={"A": "B"})
    assert sb.table("runs.csv", "--out", ".").folder == Path()
    for keys in ({"solvers": "C"}, {"where.n": 3}, {"where.size": 3}, {"columns.time": "cpu"}):
        with pytest.raises(sb.InputError, match=r"choose from|is missing"):
            sb.table("runs.csv", **keys)


def test_a_sweep_shows_what_was_varied_and_pools_no_settings(cli):
    sweep = "run -m problem=planted problem.n=6,12 problem.rank=0.5,1 solver=auto,smoothing_newton"
    code, out, _ = cli(*sweep.split(), "solver.sigma=0.2,0.3", "out=o", "workers=0")
    assert code == 0 and "by n, rank" in out
    table = sb.table("o", rows="n", show="time").text
    assert [row[0] for row in table.rows] == ["6, 0.5", "6, 1.0", "12, 0.5", "12, 1.0"]
    assert len(table.header) == 4 and "smoothing_newton sigma=0.3 time" in table.header
    assert len(sb.table("o", rows="sigma", show="time").text.header) == 3


def test_other_tools_tables():
    Path("wide.csv").write_text("problem;Old;New;remark\np;1,5;3;checked\nq;inf;2;\n")
    assert curves(sb.profile("wide.csv")) == {"New": [0.5, 1.0], "Old": [0.5, 0.5]}
    Path("wide.csv").write_text("problem,Old,New\np,1,3\nTotal,1,3\n")
    with pytest.raises(sb.InputError, match="line 3: Total"):
        sb.profile("wide.csv")
    lines = ["case,code,level,ok,cpu", "p,A,lo,True,1", "p,A,hi,True,9", "q,A,lo,False,2"]
    Path("other.csv").write_text("\n".join([*lines, "q,A,hi,True,3"]))
    names = {"instance": "case", "solver": "code", "status": "ok"}
    view = sb.profile("other.csv", columns=names, metric="cpu")
    assert curves(view) == {"A level=hi": [0.5, 1.0], "A level=lo": [0.5, 0.5]}
    view = sb.profile("other.csv", "where.level=lo", columns=names, metric="cpu")
    assert view.summary["solved"].tolist() == [1]


def test_several_files_keep_their_notation_and_are_not_pooled():
    Path("more.csv").write_text("instance;solver;status;time\na;A;solved;0,5\na;C;solved;1,5\n")
    view = sb.profile("runs.csv", "more.csv")
    assert set(curves(view)) == {"A source=runs.csv", "A source=more.csv", "B", "C"}
    assert view.profile.query("solver == 'C'")["tau"].tolist()[1] == 3.0


def test_a_tiny_cost_overflows_nothing_and_the_legend_goes_by_rank():
    frame = pd.DataFrame({"problem": ["p", "q"], "a": [1e10, np.inf], "z": [1e-300, 1.0]})
    view = sb.profile(frame, out="o", highlight="a")
    assert curves(view) == {"a": [0.0, 0.5], "z": [1.0, 1.0]}
    legend = view.figures["profile"].legends[0]
    assert [text.get_text() for text in legend.get_texts()] == ["z", "a"]
    assert legend.get_lines()[1].get_linewidth() > 2 * legend.get_lines()[0].get_linewidth()


def test_a_run_that_was_asked_for_less_is_no_false_claim():
    rows = sb.run(problem="planted", solver="descent", tol=1e-2, workers=0, out="o")
    summary = sb.profile(rows, tol=1e-8).summary
    assert summary.loc[0, ["solved", "false converged"]].tolist() == [0, 0]


def test_functions_and_objects_are_isolated_resumed_and_rerun_when_edited():
    script = """
import os, sys, socbench as sb
def mine(task):
    return sb.solve(task.problem).x * {}
def crash(task):
    os._exit(3)
print("ran")
rows = sb.run(solver=[mine, crash], problem=dict(box=sb.generate("planted", n=6)), out="o")
rows.to_csv("rows.csv")
"""

    def run(factor):
        Path("script.py").write_text(script.format(factor))
        assert subprocess.check_output([sys.executable, "script.py"], text=True) == "ran\n"
        return pd.read_csv("rows.csv").set_index("solver")

    first, again, edited = run(1.0), run(1.0), run(2.0)
    assert first["status"].to_dict() == {"mine": "solved", "crash": "error"}
    assert again.time["mine"] == first.time["mine"] and first.problem["mine"] == "box"
    assert edited.status["mine"] == "inaccurate" and len(pd.read_csv("o/runs.csv")) == 2


def test_the_worked_example_gives_a_table_that_compiles():
    subprocess.run([sys.executable, EXAMPLES / "my_study.py"], check=True, capture_output=True)
    table = pd.read_csv("results/study/table.csv")
    assert len(table) == 4 and table["auto failed"].sum() == 0
    assert Path("results/study/profile.pdf").exists()
    if shutil.which("pdflatex"):
        body = r"\begin{document}\input{results/study/table}\end{document}"
        Path("paper.tex").write_text(
            r"\documentclass{article}\usepackage{booktabs,longtable}" + body
        )
        subprocess.run(["pdflatex", "-halt-on-error", "paper"], check=True, capture_output=True)
