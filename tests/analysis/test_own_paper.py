"""A user's folder as a paper, and published values as people type and save them."""

import shutil
from pathlib import Path

import pytest

from socbench.analysis.reproduction.published import published_cells
from socbench.harness.experiment import load
from tests.oracles import read_rows

EXAMPLE = Path(__file__).parents[2] / "examples" / "my_paper"
CONFIG = """
common: {problem: planted, show: {iter: iterations}}
rows: {6: {problem.n: 6}, 9: {problem.n: 9}}
columns: {A: {solver: auto}}
"""
CLEAN = "row,column,published\n6,A iter,8.50\n9,A iter,9.5\n"


def paper(folder, values, config=CONFIG):
    (folder / "table1.yaml").write_text(config)
    (folder / "table1.csv").write_bytes(values if isinstance(values, bytes) else values.encode())
    return load(str(folder), "table1", quick=False)


def test_the_worked_example(cli):
    shutil.copytree(EXAMPLE, "elsewhere/my_paper")
    code, out, _ = cli("reproduce", "paper=elsewhere/my_paper", "out=o", "workers=0")
    cells = [c for c in read_rows("o/my_paper/table1/comparison.csv") if "iter" in c["column"]]
    outcomes = [(cell["verdict"], cell["explained_by"]) for cell in cells]
    assert code == 0 and outcomes == [("differs", "longer_step"), ("consistent", "")] * 2
    assert all(float(c["low"]) <= float(c["measured"]) <= float(c["high"]) for c in cells)
    # Of eight cells, two are times and two were never published.
    assert "| my_paper | 2 | 0 | 1 | 0 | 2 | 1 | 1 |" in Path("o/scoreboard.md").read_text()
    assert "The checker accepts 20 of 20" in out and "1 of the 1 cells held out" in " ".join(
        out.split()
    )
    claims = [row["verdict"] for row in read_rows("o/my_paper/claims.csv")]
    assert claims == ["holds", "holds only under a reading"]
    assert cli("report", "o")[0] == 0 and "An invented paper" in Path("o/report.html").read_text()


def test_a_value_shown_in_two_columns_counts_once(cli):
    Path("p").mkdir()
    paper(Path("p"), CLEAN, CONFIG.replace("auto}}", "auto}, B: {solver: lm, published_as: A}}"))
    cli("reproduce", "paper=./p", "out=o", "workers=0")
    counts = Path("o/scoreboard.md").read_text().splitlines()[4].split("|")[2:8]
    assert sum(map(int, counts)) == 2
    assert [cell["published"] for cell in read_rows("o/p/table1/comparison.csv")].count("9.5") == 2


@pytest.mark.parametrize(
    "values",
    [
        CLEAN.upper(),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("A iter", " A  iter ").replace("6,", "6.0,"),
        ("My table\n\n" + CLEAN).encode("utf-16"),
        CLEAN.replace(",", "\t") + "\t\t\n",
    ],
)
def test_variants_of_the_published_file(values, tmp_path):
    found = published_cells(paper(tmp_path, values))
    assert {place: value.text for place, value in found.items()} == {
        ("6", "A iter"): "8.50",
        ("9", "A iter"): "9.5",
    }


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (CLEAN.replace("9,A iter", "9,A itre"), "line 3.*the nearest is row '9', column 'A iter'"),
        (CLEAN.replace("A iter", "Bézout").encode("cp1252"), "'Bézout' matches no cell"),
        (CLEAN + "9,A iter,3\n", "stands twice"),
        (CLEAN.replace("9.5", "9.5.1x"), "not a number"),
        ("row,column,published,flag\n6,A iter,8,wrong\n", "flag 'wrong'"),
    ],
)
def test_a_bad_published_file_is_named(values, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        published_cells(paper(tmp_path, values))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("rows: [1, 2", "table1.yaml"),
        ("title: x", "needs `rows` and `columns`"),
        (CONFIG.replace(", show: {iter: iterations}", ""), "needs `show`"),
        (CONFIG + "readings: {guess: {settings: {}}}", "needs settings and evidence"),
        (CONFIG + "readings: {g: {settings: {}, evidence: e, chosen_on: [7]}}", "'7'; choose from"),
    ],
)
def test_a_bad_config_is_named(config, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        published_cells(paper(tmp_path, CLEAN, config))
