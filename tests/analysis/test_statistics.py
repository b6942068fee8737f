"""Totals, wins, ranges, panels, data profiles, and several tools side by side; worked by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import socbench as sb
from socbench.analysis import sources
from socbench.analysis.display.pgfplots import pgfplots
from tests.formats.samples import write_mat

NAN = np.nan
RUNS = pd.DataFrame(
    {
        "instance": [*"pqrs", *"pqrs"],
        "solver": [*"aaaa", *"bbbb"],
        "status": [*["solved"] * 7, "error"],
        "n": [1, 9, 99, 999, 1, 9, 99, NAN],
        "family": [*"xxyy", *"xxy", ""],
        "iterations": [2, 10, 100, 50, 4, 10, 25, NAN],
        "time": [1, 1, 10, 8, 2, 3, 1, NAN],
        "format_version": 1,
        "machine": "m1",
    }
)


def cells(*sources, **keys):
    return sb.table(*sources or [RUNS], **keys).frame


@pytest.mark.parametrize(
    ("keys", "a", "b"),
    [
        ({"statistic": "sum"}, 162, 39),
        ({"statistic": "sum", "over": "common"}, 112, 39),
        ({"statistic": "max"}, 100, 25),
        ({"statistic": "min"}, 2, 4),
        ({"statistic": "wins"}, 3 / 4, 2 / 4),
        ({"statistic": "wins", "over": "common"}, 2 / 3, 2 / 3),
        ({"statistic": "worst_ratio"}, 4, 2),
        ({"show": "time/iterations:max"}, 0.5, 0.5),
        ({"show": "time/iterations:min"}, 0.1, 0.04),
        ({"show": "time/iterations:sum"}, 20 / 162, 6 / 39),
    ],
)
def test_statistics(keys, a, b):
    keys = {"show": "iterations"} | keys
    (row,) = cells(**keys).to_dict("records")
    assert [row[f"{name} {keys['show']}"] for name in "ab"] == pytest.approx([a, b])


def test_the_most_wins_are_bold_and_a_statistic_must_exist():
    assert "**0.75**" in str(sb.table(RUNS, show="iterations:wins"))
    with pytest.raises(sb.InputError, match="unknown statistic"):
        cells(show="time:total")


def test_ranges_and_facts_keep_the_trial_that_crashed():
    assert list(cells(rows="family", show="solved")["b failed"]) == [0, 1]
    frame = cells(rows="n", bins={"n": [9, 100]}, show="time:sum")
    assert list(frame["n_range"]) == ["up to 9", "9 to 100", "over 100"]
    assert list(frame["a time:sum"]) == [2, 10, 8] and list(frame["b failed"]) == [0, 0, 1]
    for text, total, failed in (("9..99", 11, 0), ("99..", 18, 1), (":9", 2, 0), ("1,500..", 9, 1)):
        frame = cells(where={"n": text}, show="time:sum")
        assert (frame["a time:sum"][0], frame["b failed"][0]) == (total, failed)
    with pytest.raises(sb.InputError, match="rising"):
        cells(bins={"n": [9, 1]})


def test_a_generators_cones_come_before_a_files():
    assert list(cells(RUNS.assign(cones=7, **{"problem.cones": 3}), rows="cones").iloc[:, 0]) == [
        "3"
    ]


def test_a_table_of_the_instances():
    assert list(cells(of="instances")["n"]) == [1, 9, 99, 999]
    assert "| y | 2 | 99 to 999 |" in str(sb.table(RUNS, of="instances", rows="family"))


def test_a_data_profile(tmp_path):
    curves = sb.profile(RUNS, kind="data", metric="iterations", out=tmp_path).profile
    found = {name: own[["budget", "fraction"]].to_numpy() for name, own in curves.groupby("solver")}
    assert found["a"] == pytest.approx(np.array([[0.05, 0.25], [1, 1], [2, 1]]))
    assert found["b"] == pytest.approx(np.array([[0.05, 0], [0.25, 0.25], [1, 0.5], [2, 0.75]]))
    assert (tmp_path / "data_profile.tikz").exists() and not (tmp_path / "profile.csv").exists()
    with pytest.raises(sb.InputError, match="size"):
        sb.profile(RUNS.drop(columns="n"), kind="data")


def test_panels():
    view = sb.profile(RUNS, panels="family", metric="iterations", width="page", grey=True)
    at_one = view.profile[view.profile["tau"] == 1].set_index(["family", "solver"])["fraction"]
    assert at_one.to_dict() == {("x", "a"): 1, ("x", "b"): 0.5, ("y", "a"): 0.5, ("y", "b"): 0.5}
    assert pgfplots(view.figures["profile"]).count(r"\begin{axis}") == 2


def test_a_long_curve_is_thinned_for_latex():
    rng, count = np.random.default_rng(0), 20_000
    runs = {"instance": np.arange(count) // 2, "solver": ["a", "b"] * (count // 2)}
    view = sb.profile(pd.DataFrame(runs | {"time": rng.lognormal(size=count)}))
    lines = [line for line in pgfplots(view.figures["profile"]).splitlines() if line[:3] == "  ("]
    assert 500 < len(lines) < 6100 and lines[0].startswith("  (1, 0.")


def test_each_tool_has_its_own_names(cli):
    RUNS.to_csv("ours.csv", index=False)
    Path("c.csv").write_text("model,flag,its\nP.mps,0,7\nQ.mps,1,1\nR.mps,0,1\n")
    Path("d.csv").write_text("case,exit,steps,its\np,1,5,99\nq,1,6,99\nr,0,1,99\n")
    frame = cells(
        *("ours.csv", "c.csv", "d.csv", "columns.instance=model,case", "columns.status=flag,exit"),
        *("columns.c.iterations=its", "columns.d.iterations=steps", "success.c=0", "success.d=1"),
        *("where.family=x", "show=iterations:sum", "rows=family"),
    )
    assert [frame[f"{name} iterations:sum"][0] for name in "abcd"] == [12, 14, 7, 11]
    with pytest.raises(sb.InputError, match="unknown file 'e'"):
        cells("ours.csv", "success.e=0")


def test_times_of_different_machines_are_never_mixed_in_silence():
    a, b = RUNS[:4], RUNS[4:]
    assert "machine" not in str(sb.table(a, b))
    assert "2 machines" in str(sb.table(a, b.assign(machine="m2")))
    assert "name no machine" in str(sb.table(a, b.drop(columns="machine")))
    assert "machine" not in str(sb.table(a, b.assign(machine="m2"), show="iterations"))
    assert "2 machines" in str(sb.compare(a, a.assign(machine="m2")))
    assert (
        "machines" in sb.profile(a, b.assign(machine="m2")).figures["profile"].axes[0].get_title()
    )


def test_published_rows_stand_beside_a_users(cli, monkeypatch):
    Path("shipped").mkdir()
    monkeypatch.setattr(sources, "data_folder", lambda name: Path("shipped"))
    common = {"problem": "set", "time_limit": 5}
    RUNS.assign(seed=0, tol=1e-6, **common).to_csv("shipped/runs.csv", index=False)
    mine = RUNS[:2].assign(solver="mine", seed=3, tol=1e-8, machine="m2", **common)
    table = sb.table("published", mine, show="iterations:sum,time:sum")
    assert [table.frame[f"{name} iterations:sum"][0] for name in ("a", "b", "mine")] == [12, 14, 12]
    assert (
        "tol=1e-06" in str(table) and "2 machines" in str(table) and "time_limit" not in str(table)
    )
    assert sb.profile("published", mine).summary_table.title.endswith("over 2 instances.")
    assert cli("table", "published")[0] == 0 and not Path("shipped/table.md").exists()


@pytest.mark.filterwarnings("error::pandas.errors.PerformanceWarning")
def test_the_shipped_rows_hold_the_instances_that_a_user_generates(cli):
    words = "problem=triangular", "problem.n=100", "solver=auto", "tol=1e-6", "time_limit=5"
    assert cli("run", *words, "workers=0", "out=mine")[0] == 0
    table = sb.table("mine", "published", show="solved")
    assert "Instances in a cell: 1." in str(table) and "clarabel" in str(table)


def test_an_unknown_count_is_no_value_and_a_full_stop_no_failure():
    runs = pd.DataFrame(
        {"instance": "p", "solver": ["old", "new"], "status": ["solved", "Solved."]}
    )
    table = sb.table(runs.assign(niters=[-1, 14]), show="niters")
    assert "**14**" in str(table) and np.isnan(table.frame["old niters"][0])
    assert cells(runs.assign(least=[-1.5, 14]), show="least")["old least"][0] == -1.5


def test_a_file_that_cannot_be_read_counts_against_no_solver(cli):
    Path("d").mkdir()
    data = {"A": np.ones((1, 4)), "b": 1.0, "c": np.ones(4)}
    (
        write_mat("d/lp.mat", data | {"K": {"l": 4.0}}),
        write_mat("d/sdp.mat", data | {"K": {"s": 2.0}}),
    )
    code, output, _ = cli("run", "problem=file", "problem.path=d", "workers=0", "out=o")
    view = sb.profile("o")
    assert code == 0 and "set aside: 1" in output and "set aside: 1" in str(sb.table("o"))
    assert view.summary[["trials", "solved", "error"]].to_numpy().tolist() == [[1, 1, 0]]
    assert view.profile["fraction"].max() == 1 and cli("report", "o")[0] == 0
    assert "set aside: 1" in Path("o/report.html").read_text()
