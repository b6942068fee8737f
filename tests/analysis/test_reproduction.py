import math
from pathlib import Path

import pytest

import socbench as sb
from socbench.analysis.reproduction import scoreboard
from socbench.analysis.reproduction.comparison import compare, published_values
from socbench.analysis.reproduction.verdicts import Measured, Published, verdict
from socbench.harness.experiment import load, select
from tests.oracles import read_rows


def pooled(low, high, failures=0):
    return Measured("iterations", low, 10, low=low, high=high, failures=failures, is_pooled=True)


@pytest.mark.parametrize(
    ("published", "measured", "word"),
    [
        (Published("0.031310"), Measured("gap", 0.0313104, is_fixed=True), "exact"),
        (Published("0.031310"), Measured("gap", 0.0313106, is_fixed=True), "differs"),
        (Published("11"), Measured("iterations", 12, is_fixed=True), "differs"),
        (Published("8.0"), Measured("iterations", 10.0, 10), "consistent"),
        (Published("8.0"), Measured("iterations", 10.1, 10), "differs"),
        (Published("8.0"), Measured("iterations", 6.3, 10), "differs"),
        (Published("8"), Measured("iterations", 16), "consistent"),
        (Published("8"), Measured("iterations", 17), "differs"),
        (Published("1e-5"), Measured("objective", 9e-5), "consistent"),
        (Published("1e-5"), Measured("objective", 9e-7), "differs"),
        (Published("1e-5"), Measured("|gap|", 9e-5), "not_comparable"),
        (Published("1e-5"), Measured("merit", math.nan), "not_comparable"),
        (Published("40"), pooled(9, 20), "consistent"),
        (Published("41"), pooled(9, 20), "differs"),
        (Published("4"), pooled(9, 20), "differs"),
        (Published("*", "failed"), pooled(9, 20), "differs"),
        (Published("*", "failed"), pooled(9, 20, failures=1), "consistent"),
        (Published("8"), Measured("iterations", math.nan), "differs"),
        (Published("*", "failed"), Measured("iterations", math.nan), "consistent"),
        (Published("13", "failed"), Measured("iterations", 13), "differs"),
        (Published("8", "erratum"), Measured("iterations", 8), "erratum"),
        (Published("8", "lost"), Measured("iterations", 8), "not_comparable"),
        (Published("29.3*"), Measured("time", 29.3), "not_comparable"),
        (Published("8"), Measured("iterations", 8, excuse="a substitute"), "not_comparable"),
    ],
)
def test_verdict_rules(published, measured, word):
    assert verdict(published, measured)[0] == word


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
    cells = {(entry.row, entry.column) for entry in compare(experiment, rows)}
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
    verdicts = [cell["verdict"] for cell in reproduce(cli, "penalty", "5.2")[2]]
    assert (verdicts.count("exact"), verdicts.count("not_comparable")) == (20, 16)


def test_failures_are_marked_and_claims_are_tested(cli):
    _, folder, cells = reproduce(cli, "penalty", "5.3")
    failed = next(cell for cell in cells if cell["column"] == "phi6 Val")
    assert (failed["measured"], failed["verdict"]) == ("", "differs") and "1 of 1 failed" in failed[
        "note"
    ]
    assert "7.7896e-7 / \N{EN DASH} r" in (folder / "table.md").read_text()
    assert failed["explained_by"] == "alpha_from_1" and "fits with 7.7896e-7" in failed["note"]
    assert "| penalty | 18 | 0 | 6 | 0 | 0 |" in Path("o/scoreboard.md").read_text()
    _, folder, _ = reproduce(cli, "lm", "2", "quick=true")
    assert "| iterations | 0 | 0 | 0 | 1 (1 to 1) | 5 to 5 |" in (folder / "table.md").read_text()


@pytest.mark.parametrize(
    ("problem", "solver", "options"),
    [
        ("dense_socp", "smoothing_newton", {"n": 40}),
        ("householder", "lm", {"n": 40}),
        ("sparse_affine", "fb_lbfgs", {"n": 100, "density": 0.5}),
    ],
)
def test_other_seeds_of_ours_pass_and_three_times_a_steady_count_does_not(problem, solver, options):
    instances = (sb.generate(problem, seed, **options) for seed in range(30))
    counts = [sb.solve(p, solver, 1e-4, threshold=1e-4).iterations for p in instances]
    ours, others = pooled(min(counts[:10]), max(counts[:10])), counts[10:]
    passed = sum(verdict(Published(str(count)), ours)[0] == "consistent" for count in others)
    assert passed >= (18 if solver == "fb_lbfgs" else 20)  # its counts have a long tail
    if solver != "fb_lbfgs":
        assert {verdict(Published(str(3 * count)), ours)[0] for count in others} == {"differs"}


@pytest.mark.parametrize(("paper", "name"), [p for p in select("all", "all") if "table" in p[1]])
def test_a_single_random_cell_has_ten_instances_and_every_reading_loads(paper, name):
    for cell in load(paper, name, False, "all").cells:
        if not cell.options.get("fixed") and not cell.options.get("substitute"):
            assert {trial.seed for trial in cell.trials} == set(range(10))
        for trials in cell.readings.values():
            assert len(trials) == len(cell.trials) and trials[0].key != cell.trials[0].key


@pytest.mark.parametrize(
    ("paper", "table"), [("penalty", "5.1"), ("smoothing_newton", "5"), ("descent", "1")]
)
def test_at_80_columns_the_table_is_whole_and_last(cli, monkeypatch, paper, table):
    monkeypatch.setenv("COLUMNS", "80")
    out, _, cells = reproduce(cli, paper, table, "quick=true")
    lines = out.split(f"{paper}, Table {table}")[-1].splitlines()
    assert max(map(len, out.splitlines())) <= 80 and sum(set(line) == {"-"} for line in lines) == 1
    assert lines[-2].startswith(cells[-1]["row"][:4]) and lines[-2].endswith(cells[-1]["published"])


def test_the_readme_has_the_reference_runs_scoreboard():
    root = Path(__file__).parents[2]
    readme, board = (root / "README.md").read_text(), scoreboard(root / "results" / "reference")
    assert len(board.rows) == 5
    for paper, *counts in board.rows:
        assert f"{paper}/README.md) | {' | '.join(counts)} |" in readme
