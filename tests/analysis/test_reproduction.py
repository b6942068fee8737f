import math
import re
from pathlib import Path

import pytest

import socbench as sb
from socbench.analysis.reproduction.comparison import compare, published_values
from socbench.analysis.reproduction.verdicts import Measured, Published, verdict, verdicts
from socbench.harness.experiment import load, select
from tests.oracles import read_rows


def pooled(median, *causes):
    return Measured("iterations", median, 10, failures=len(causes), is_pooled=True, causes=causes)


def fixed(measure, value, **more):
    return Measured(measure, value, is_fixed=True, **more)


LIMIT, SINGULAR = "iteration_limit", "stalled the Newton system is singular"


@pytest.mark.parametrize(
    ("published", "measured", "word"),
    [
        (Published("0.031310"), Measured("gap", 0.0313104, is_fixed=True), "exact"),
        (Published("0.031310"), Measured("gap", 0.0313106, is_fixed=True), "differs"),
        (Published("11"), Measured("iterations", 12, is_fixed=True), "differs"),
        (Published("8.0"), Measured("iterations", 10.0, 10), "consistent"),
        (Published("8.0"), Measured("iterations", 10.1, 10), "differs"),
        (Published("8.0"), Measured("iterations", 6.3, 10), "differs"),
        (Published("8"), Measured("iterations", 10), "consistent"),
        (Published("8"), Measured("iterations", 16), "differs"),
        (Published("8.0"), Measured("iterations", 8.0, 10, failures=3), "consistent"),
        (Published("8.0"), Measured("iterations", 8.0, 10, failures=4), "differs"),
        (Published("1e-5"), Measured("objective", 2e-5), "differs"),
        (Published("7.3092e-12"), fixed("merit", 7.3096e-12, slack=5), "exact"),
        (Published("7.3092e-12"), fixed("merit", 7.3098e-12, slack=5), "differs"),
        (Published("11"), fixed("iterations", 12, slack=5), "differs"),
        (Published("3.3"), fixed("gap", 3.4, low=3.2, high=3.5, is_ensemble=True), "exact"),
        (Published("3.6"), fixed("gap", 3.4, low=3.2, high=3.5, is_ensemble=True), "differs"),
        (Published("1e-5"), Measured("|gap|", 9e-5), "not_comparable"),
        (Published("1e-5"), Measured("merit", math.nan), "not_comparable"),
        (Published("12"), pooled(10), "consistent"),
        (Published("20"), pooled(10), "differs"),
        (Published("26234"), pooled(26234, *[LIMIT] * 9), "differs"),
        (Published("*", "failed"), pooled(9), "differs"),
        (Published("*", "failed"), pooled(9, LIMIT), "differs"),
        (Published("*", "failed", failure=LIMIT), pooled(9, *[LIMIT] * 8), "consistent"),
        (Published("*", "failed", failure="singular"), pooled(9, *[LIMIT] * 8), "differs"),
        (Published("*", "failed", failure="singular"), pooled(9, *[SINGULAR] * 8), "consistent"),
        (Published("8"), Measured("iterations", math.nan), "differs"),
        (Published("13", "failed"), Measured("iterations", 13), "differs"),
        (Published("8", "erratum"), Measured("iterations", 8), "erratum"),
        (Published("8", "lost"), Measured("iterations", 8), "not_comparable"),
        (Published("29.3*"), Measured("time", 29.3), "not_comparable"),
        (Published("8"), Measured("iterations", 8, excuse="a substitute"), "not_comparable"),
    ],
)
def test_verdict_rules(published, measured, word):
    assert verdict(published, measured)[0] == word


def test_single_instances_are_judged_together():
    def words(*texts):
        printed = [Published(text, "failed" * (text == "*"), failure=LIMIT) for text in texts]
        return [word[0] for word, _ in verdicts(printed, [pooled(100, LIMIT, LIMIT)] * len(texts))]

    assert words("100", "110", "900", "*") == list("ccdc")
    assert words("100", "500", "900", "*") == list("dddd")  # the medians differ
    assert words("100", "*", "*", "*") == list("dddd")  # and here the shares that fail


def test_the_lm_paper_is_retraced_by_a_reading_and_not_by_default(cli):
    cells = [c for c in reproduce(cli, "lm", "1")[2] if c["measure"] != "time" and c["published"]]
    cells += [c for c in reproduce(cli, "lm", "2", "quick=true")[2] if c["column"] == "LM Iter"]
    left = [(c["row"], c["column"]) for c in cells if not c["explained_by"]]
    at_rounding_level = {("5.1", "LM ERO"), ("5.3", "LM ERO"), ("5.4", "LM ERO")}
    assert set(left) - at_rounding_level == {("5.2", "LM IT")}  # which is exact anyway
    assert {c["evidence"] for c in cells if c["row"] == "5.1" and c["explained_by"]} == {"digits"}
    beyond = [c for c in cells if (c["row"], c["column"]) not in at_rounding_level]
    assert {c["evidence"] for c in beyond if c["row"] in ("5.4", "100")} == {"held out"}


def test_there_are_21_tables_and_4_figures():
    names = [name for _, name in select("all", "all")]
    assert [sum(name.startswith(kind) for name in names) for kind in ("table", "figure")] == [21, 4]


@pytest.mark.parametrize(
    ("paper", "name"), [pair for pair in select("all", "all") if "table" in pair[1]]
)
def test_every_published_value_has_its_cell(paper, name):
    experiment = load(paper, name, quick=False)
    failed = {"solver_status": "stalled", "status": "stalled"}
    rows = {trial.key: trial.columns() | failed for trial in experiment.trials}
    # Without SDPT3, its numbers stand beside the column `SDPT3 / Clarabel`.
    cells = {
        (entry.row, entry.column.replace(" / Clarabel", "")) for entry in compare(experiment, rows)
    }
    assert set() < set(published_values(experiment.published_file)) <= cells


def reproduce(cli, paper, table, *options):
    code, out, error = cli(
        "reproduce", f"paper={paper}", f"table={table}", "out=o", "workers=0", *options
    )
    assert code == 0, error
    folder = Path("o", paper, table if table[0].isalpha() else f"table{table}")
    return out, folder, read_rows(folder / "comparison.csv")


def test_table_1_quick_gives_no_verdict_on_other_sizes(cli):
    out, folder, cells = reproduce(cli, "smoothing_newton", "1", "quick=true")
    assert {path.name for path in folder.iterdir()} == {
        "runs.csv",
        "table.md",
        "table.tex",
        "comparison.csv",
    }
    assert list(cells[0])[:11] == [
        "paper",
        "table",
        "row",
        "column",
        "published",
        "measured",
        "verdict",
        "note",
        "low",
        "high",
        "explained_by",
    ]
    assert (
        {cell["row"] for cell in cells} == {"50, 100", "100, 200"}
        and "QUICK" in out
        and "8.7 / " in out
    )
    own = [
        row
        for row in read_rows(folder / "runs.csv")
        if (row["solver"], row["n"]) == ("smoothing_newton", "100")
    ]
    assert float(cells[0]["measured"]) == pytest.approx(
        sum(int(row["iterations"]) for row in own) / 10
    )
    assert (
        cli("report", "o")[0] == 0 and "Comput. Optim. Appl." in Path("o/report.html").read_text()
    )


def test_a_resized_quick_run_compares_nothing(cli):
    assert {cell["verdict"] for cell in reproduce(cli, "descent", "3", "quick=true")[2]} == {
        "not_comparable"
    }


def test_example_3_4(cli):
    cells = reproduce(cli, "smoothing_newton", "example3.4")[2]
    assert [cell["verdict"] for cell in cells] == ["exact"] * 10
    assert float(cells[-1]["measured"]) == pytest.approx(-29 / 16)


def test_penalty_tables_5_1_and_5_2_to_the_printed_digits(cli):
    cells = reproduce(cli, "penalty", "5.1")[2]
    errata = {
        (c["row"], c["column"]): round(float(c["measured"]), 6)
        for c in cells
        if c["verdict"] != "exact"
    }
    assert len(cells) == 36 and len(errata) == 4
    assert (errata["phi6 Err", "alpha=100"], errata["phi6 Err", "alpha=1600"]) == (
        0.031393,
        0.004114,
    )
    cells = reproduce(cli, "penalty", "5.2")[2]
    verdicts = [cell["verdict"] for cell in cells]
    assert [verdicts.count(word) for word in ("exact", "erratum", "differs")] == [20, 14, 2]
    problem = sb.generate("example", name="penalty_5.1")
    for cell in (cell for cell in cells if cell["verdict"] == "erratum"):  # each is another run's
        source = re.fullmatch(r"it is (\w+)'s (\w+) at alpha = (\d+), mu = (.+)", cell["note"])
        settings = {"function": source[1], "alpha": int(source[3]), "mu": float(source[4])}
        x = sb.solve(problem, "penalty", x0=[0, 2], fixed=True, **settings).x
        value = math.dist(x, [1, 1]) if source[2] == "Err" else x @ problem.F(x)
        assert value == pytest.approx(float(cell["published"]), abs=1.5e-6)


def test_failures_are_marked_and_claims_are_tested(cli):
    _, folder, cells = reproduce(cli, "penalty", "5.3")
    failed = next(cell for cell in cells if cell["column"] == "phi6 Val")
    assert (failed["measured"], failed["verdict"]) == ("", "differs") and "1 of 1 failed" in failed[
        "note"
    ]
    assert "7.7896e-7 / \N{EN DASH} r" in (folder / "table.md").read_text()
    assert failed["explained_by"] == "alpha_from_1" and "fits with 7.7896e-7" in failed["note"]
    assert "| penalty | 18 | 0 | 6 | 0 | 0 | 0 | 9 | 0 | 0 |" in Path("o/scoreboard.md").read_text()
    _, folder, _ = reproduce(cli, "lm", "2", "quick=true")
    assert "| iterations | 0 | 0 | 0 | 1 (1 to 1) | 5 to 5 |" in (folder / "table.md").read_text()


@pytest.mark.parametrize(("paper", "name"), [p for p in select("all", "all") if "table" in p[1]])
def test_a_single_random_cell_has_ten_instances_and_every_reading_loads(paper, name):
    for cell in load(paper, name, False, "all").cells:
        is_compared = cell.options.get("pool", True) and not cell.options.get("substitute")
        if is_compared and not cell.options.get("fixed"):
            assert {trial.seed for trial in cell.trials} == set(range(10))
        for trials in cell.readings.values():
            assert {t.seed for t in trials} == {t.seed for t in cell.trials}
            assert trials[0].key != cell.trials[0].key


@pytest.mark.parametrize(
    ("paper", "table"), [("penalty", "5.1"), ("smoothing_newton", "5"), ("descent", "1")]
)
def test_at_80_columns_the_table_is_whole_and_last(cli, monkeypatch, paper, table):
    monkeypatch.setenv("COLUMNS", "80")
    out, _, cells = reproduce(cli, paper, table, "quick=true")
    lines = out.split(f"{paper}, Table {table}")[-1].splitlines()
    assert max(map(len, out.splitlines())) <= 80 and sum(set(line) == {"-"} for line in lines) == 1
    assert lines[-2].startswith(cells[-1]["row"][:4]) and lines[-2].endswith(cells[-1]["published"])
