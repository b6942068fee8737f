"""No table or profile mixes, silently, what does not belong together."""

import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import socbench as sb
from socbench.harness.fingerprint import instance_fingerprint

GENERATOR = """import random, numpy as np, socbench as sb
def generate(rng, n=6):
    return sb.AffineSOCCP(np.eye(n), {}, [3] * (n // 3))
"""
SOLVER = "def solve(task):\n    return task.cone.project(-task.soccp.q)\n"
HARD = pd.DataFrame(
    {"instance": ["easy", "hard"] * 2, "solver": list("aabb"), "time": [2.0, 100.0, 4.0, 1.0]}
).assign(status=["solved"] * 3 + ["stalled"], n=5)


def sweep(cli, *words):
    code, out, error = cli("run", "-m", "problem=p.py", "workers=0", "out=o", *words)
    assert code == 0, error
    return out


def everything_said(cli):
    cli("report", "o")
    return [cli("table", "o")[1], cli("profile", "o")[1], Path("o/report.html").read_text()]


def test_global_random_states_are_seeded_and_then_given_back(cli):
    Path("p.py").write_text(GENERATOR.format("np.random.randn(n) + random.random()"))
    np.random.seed(5), random.seed(5)
    first, again, other = (sb.generate("p.py", seed).q for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all()
    assert np.random.rand() == np.random.RandomState(5).rand()
    assert random.random() == random.Random(5).random()
    sweep(cli, "solver=auto,clarabel")
    assert not any("Warning" in text for text in everything_said(cli))


def test_different_data_under_one_name(cli):
    Path("p.py").write_text(GENERATOR.format("np.random.default_rng().normal(size=n)"))
    assert "different data" in sweep(cli, "solver=auto,clarabel")
    assert all("different data" in text for text in everything_said(cli))


def test_a_fingerprint_sees_data_but_not_rounding():
    def mark(M=1.0, q=1.0, cones=(1, 3)):
        data = np.diag([1, 1, 1, M]), [1e20, 1e-3, 2, q]
        return instance_fingerprint(sb.AffineSOCCP(*data, list(cones)))

    assert mark() == mark(M=1 + 1e-15, q=1 - 1e-15)
    assert len({mark(), mark(M=1.001), mark(q=1.001), mark(cones=(2, 2))}) == 4


def test_a_partial_rerun_after_an_edit(cli):
    Path("p.py").write_text(GENERATOR.format("rng.normal(size=n)"))
    Path("s.py").write_text(SOLVER)
    sweep(cli, "solver=s.py,auto", "problem.n=3,6")
    Path("s.py").write_text(SOLVER + "# edited\n")
    sweep(cli, "solver=s.py", "problem.n=3")
    assert all("the rows of s mix versions" in text for text in everything_said(cli))
    assert "1 trials run" in sweep(cli, "solver=s.py,auto", "problem.n=3,6")
    said = everything_said(cli)
    assert not any("Warning" in text for text in said) and "Mean iterations and time" in said[2]


@pytest.mark.parametrize(
    ("keys", "a", "b"),
    [
        ({}, 51, 4),
        ({"over": "common"}, 2, 4),
        ({"over": "all"}, 51, 502),
        ({"statistic": "geomean", "shift": 1}, (3 * 101) ** 0.5 - 1, (5 * 1001) ** 0.5 - 1),
    ],
)
@pytest.mark.parametrize("layout", [{}, {"rows": "solver", "columns": "n"}])
def test_which_instances_count(keys, a, b, layout):
    frame = sb.table(HARD, **keys, **layout).frame
    assert frame.filter(like="time").to_numpy().ravel() == pytest.approx([a, b])


def test_bold_compares_solvers_and_never_sizes():
    runs = HARD.assign(status="solved", n=[5, 9] * 2)
    rows = sb.table(runs, rows="solver", columns="n").text.rows
    assert [[cell.is_bold for cell in row[1:]] for row in rows] == [[True, False], [False, True]]


def test_a_total_is_no_instance():
    with pytest.raises(sb.InputError, match="Total is no instance"):
        sb.table(HARD.replace({"hard": "Total", "stalled": ""}))


@pytest.mark.parametrize("name", ["sum", "mean", "median"])
@pytest.mark.parametrize("dropped", [[], ["status"]])
def test_an_instance_may_be_named_like_a_total(name, dropped):
    runs = HARD.replace("hard", name).drop(columns=dropped)
    assert sb.profile(runs).summary["solved"].max() == 2


def test_the_closing_table_is_over_the_common_instances(cli):
    Path("p.py").write_text(GENERATOR.format("rng.normal(size=n)"))
    Path("s.py").write_text(SOLVER.replace("return", "return (task.soccp.q[0] > 0) *"))
    assert "Only the instances that all solved" in sweep(cli, "solver=s.py,auto", "repeats=8")


@pytest.mark.parametrize("mark", ["inf", "Inf", "timeout", "Time-out", "TO", "t/o", ">3600"])
def test_a_marked_cost_is_a_failure(mark):
    runs = HARD.assign(status="solved", time=[2, 100, 4, mark])
    assert sb.profile(runs).summary["solved"].tolist() == [2, 1]
    assert sb.table(runs).frame.loc[0, ["b time", "b failed"]].tolist() == [4, 1]


@pytest.mark.parametrize("name", ["Precond", "eps abs", "solver-options", "Schrittweite"])
def test_settings_are_not_pooled_even_if_only_some_rows_repeat(name):
    rows = [(p, "a", x, 1.0) for p in "pqr" for x in "xy"] + [(p, "b", "x", 2.0) for p in "ppqr"]
    runs = pd.DataFrame(rows, columns=["instance", "solver", name, "time"])
    runs = runs.assign(status="solved", residual=np.arange(10) * 1e-9)
    assert len(sb.profile(runs.drop(columns="residual")).summary) == 3
    assert len(sb.profile(pd.concat([runs, runs.assign(residual=runs.residual + 1)])).summary) == 3


def test_a_setting_can_be_named():
    runs = pd.concat([HARD.assign(trial=1), HARD.assign(trial=2)])
    assert "settings=NAME" in str(sb.table(runs))
    assert len(sb.profile(runs, settings="trial").summary) == 4


@pytest.mark.parametrize(
    "text",
    [
        "instance,status,time\np,solved,{}\nq,failed,1\n",
        ",status,time\np,solved,{}\nq,failed,1\n",
        "status,,time,\rsolved,p,{},\rfailed,q,1,\r",
        "---\ralgname:\r---\rp c {}\rq d 1\r",
        "problem,time\np,{}\nq,inf\n",
        "p c {}\nq d 1\n",
        "---\nsuccess: ok,fine\nmaxtime: 50\ncol_time: 4\n---\np fine 7 {}\nq ok 7 60\n",
    ],
)
def test_one_file_for_each_solver(text, tmp_path):
    for cost, name in enumerate(["first", "second"], 1):
        (tmp_path / f"{name}.txt").write_text(text.format(cost))
    frame = sb.table(*sorted(tmp_path.glob("*.txt"))).frame
    assert frame[["first time", "second time"]].sum().tolist() == [1, 2]
    assert frame["first failed"].tolist() == [0, 1]
