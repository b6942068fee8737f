"""A user's own columns, sizes and repeats in a paper's table."""

import shlex
import subprocess
from pathlib import Path

import pytest

from socbench.harness.additions import Additions
from socbench.harness.experiment import load, select
from tests.engines.samples import EXAMPLES, needs_octave
from tests.oracles import read_rows

TABLE = "reproduce", "paper=lm", "table=3", "quick=true", "out=o", "workers=0"
HOME = Path("o/lm/table3")


def verdicts():
    return [(path, path.read_text()) for path in (HOME / "comparison.csv", Path("o/scoreboard.md"))]


def stored():
    return {path: path.stat().st_mtime_ns for path in Path("o/trials").glob("*.json")}


def test_added_columns_share_the_instances_and_change_no_verdict(cli):
    Path("lazy.py").write_text("def solve(task, k=1): return task.start")
    cli(*TABLE)
    before, trials = verdicts(), stored()
    code, out, _ = cli(*TABLE, "add=lazy.py,resna", "solver.lm.rho=0.6,0.7", "solver.k=2")
    assert code == 0 and verdicts() == before and trials.items() <= stored().items()
    runs = {}
    for row in read_rows(HOME / "runs.csv"):
        if row["solver"] != "clarabel":
            runs.setdefault(row["added"], set()).add((row["instance_fingerprint"], row["start"]))
    assert set(runs) == {"", "lazy, k=2", "resna", "LM, rho=0.6", "LM, rho=0.7"}
    assert all(own == runs[""] for own in runs.values())
    values = {cell["column"]: cell["measured"] for cell in read_rows(HOME / "added.csv")}
    assert (
        float(values["resna IT"]) > 0 and values["lazy, k=2 CPU"] == ""
    )  # its claim is not enough
    assert "only if the checker accepts it" in " ".join(out.split())
    assert "resna" in (HOME / "table.tex").read_text()
    shares = {row["solver"]: float(row["fraction"]) for row in read_rows(HOME / "profile.csv")}
    assert (shares["resna"], shares["lazy, k=2"]) == (1.0, 0.0)
    cli(*TABLE)
    assert not (HOME / "profile.png").exists() and "resna" not in (HOME / "table.md").read_text()


def test_other_sizes_and_repeats_keep_the_published_column_and_the_scoreboard(cli):
    cli(*TABLE)
    before = verdicts()
    assert cli(*TABLE, "problem.n=20,100", "repeats=2")[0] == 0 and verdicts() == before
    table = (HOME / "varied/table.md").read_text()
    assert "| n=20, seed=0 | " in table and "| 100, 1 | 11 / " in table and " ~ |" not in table
    sizes = [row["n"] for row in read_rows(HOME / "varied/runs.csv") if row["solver"] == "lm"]
    assert sorted(sizes) == ["100", "100", "20", "20"] and cli("report", "o")[0] == 0


def test_every_table_of_every_paper_can_be_joined():
    for names in select("all", "all"):
        plain = load(*names, quick=False, readings="none")
        joined = Additions(["resna"]).applied(plain, "none")
        assert joined.cells == plain.cells and not joined.is_varied
        assert [cell.row for cell in joined.added] == list({c.row: 0 for c in plain.cells})
        for cell in joined.added:
            first = next(own for own in plain.cells if own.row == cell.row)
            facts = ([(t.instance, t.start, t.tol) for t in c.trials] for c in (cell, first))
            assert next(facts) == next(facts), names


@pytest.mark.parametrize(
    "paper", ["paper=penalty table=5.1", "paper=smoothing_newton table=figure1"]
)
def test_a_table_of_other_measures_and_a_figure(paper, cli):
    code, out, _ = cli(
        "reproduce", *paper.split(), "add=resna", "workers=0", *["problem.n=20"] * ("fig" in paper)
    )
    assert code == 0 and "resna" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("add=nobody", "unknown solver 'nobody'"),
        ("solver.resna.k=1", "or add= it"),
        ("solver.lm.rhoo=1", "'rhoo'; choose from"),
        ("solver.rhoo=1", "none of lm has"),
        ("problem.m=3", "'m'; choose from"),
        ("add=resna table=claims", "a table that runs trials"),
    ],
)
def test_a_bad_addition_is_named(words, message, cli):
    code, _, error = cli(*TABLE, *words.split())
    assert code == 2 and message in error


@needs_octave
def test_the_matlab_example_joins_the_main_table(cli):
    words = "table=1", "problem.n=100", "repeats=2", "workers=0", f"add={EXAMPLES}/my_newton.m"
    code, out, _ = cli("reproduce", *words)
    cells = read_rows("results/reproduce/smoothing_newton/table1/varied/added.csv")
    assert code == 0 and "my_newton" in out and 5 < float(cells[0]["measured"]) < 15


def test_make_hands_its_keys_on_as_text():
    words = ["ADD=it's $(a) b.m,resna", "solver.lm.rho=0.1,0.2", "repeats=3"]
    command = ["make", "-n", "--no-print-directory", "reproduce-table", *words]
    lines = subprocess.run(command, cwd=EXAMPLES.parent, capture_output=True, text=True).stdout
    assert {"add" + words[0][3:], *words[1:]} <= set(shlex.split(lines.splitlines()[-1]))
