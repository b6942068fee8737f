import json
import shutil
from pathlib import Path

import pytest
import yaml

import socbench as sb
from socbench.harness import fingerprint
from socbench.harness.config import values_of
from tests.oracles import read_rows, without_times

HERE = Path(__file__).parent
EXAMPLES = HERE.parent.parent / "examples"


def run(cli, *arguments):
    code, out, error = cli("run", "-m", "out=o", "workers=0", *arguments)
    assert code == 0, error
    return out


def test_a_sweep_gives_one_tidy_table_with_config_and_provenance(cli):
    out = run(
        cli,
        "problem=householder",
        "problem.n=range(5,7)",
        "solver=lm,clarabel",
        "solver.rho=0.5,0.8",
        "repeats=2",
    )
    rows = read_rows("o/runs.csv")
    fixed = "problem instance seed n solver solver_status status iterations"
    fixed += " evaluations time kkt_error residual objective format_version"
    assert {*fixed.split(), "problem.n", "solver.sigma", "modelling_time"} <= set(rows[0])
    assert len(rows) == 12 and len({row["instance"] for row in rows}) == 4
    assert {(r["solver"], r["solver.rho"]) for r in rows} == {
        ("lm", "0.5"),
        ("lm", "0.8"),
        ("clarabel", ""),
    }
    assert "lm rho=0.5" in out and "false" in out
    assert yaml.safe_load(Path("o/config.yaml").read_text())["sweep"][0]["solver.sigma"] == 0.01
    (stored,) = json.loads(Path("o/provenance.json").read_text())["runs"]
    assert stored["environment"]["id"] == rows[0]["environment"]
    assert all(stored["environment"][name] for name in ("cpu", "blas", "packages"))


def test_instances_do_not_depend_on_order_workers_or_company(cli):
    cli("run", "-m", "problem.n=10,20", "solver=auto,lm", "repeats=2", "workers=2", "out=all")
    run(cli, "problem.n=20", "solver=lm", "seed=1")
    (alone,) = without_times("o/runs.csv")
    assert any(alone.items() <= row.items() for row in without_times("all/runs.csv"))


def test_a_row_is_reused_only_when_everything_is_the_same(cli):
    Path("helper.py").write_text("SCALE = 1\n")
    Path("mine.py").write_text(
        "import helper\ndef solve(task, a=1):\n    return task.problem.solution\n"
    )
    sb.write(sb.generate("planted", n=6), "p.npz")

    def reruns(*more):
        fingerprint._with_helpers.cache_clear()
        return "1 trials run" in run(
            cli, "problem=file", "problem.path=p.npz", "solver=mine.py", *more
        )

    assert reruns() and not reruns() and not reruns("solver.a=1") and reruns("force=true")
    sb.write(sb.generate("planted", 1, n=6), "p.npz")
    assert reruns() and not reruns()
    for name in ("mine.py", "helper.py"):
        Path(name).write_text(Path(name).read_text() + "# edited\n")
        assert reruns() and not reruns()
    assert len(read_rows("o/runs.csv")) == 1
    assert reruns("solver.a=2") and reruns("tol=1e-3") and reruns("seed=1")
    assert len(read_rows("o/runs.csv")) == 4


def test_error_rows_are_retried(cli):
    Path("mine.py").write_text(
        "def solve(task):\n    open('ready')\n    return task.problem.solution\n"
    )
    for status in ("error", "solved"):
        code = cli("run", "problem=planted", "solver=mine.py", "out=o", "workers=0")[0]
        assert code == (status == "error")
        assert [row["status"] for row in read_rows("o/runs.csv")] == [status]
        Path("ready").touch()


def test_each_trial_gets_its_threads(cli):
    code = "import socbench as sb\nfrom threadpoolctl import threadpool_info\n"
    code += "def solve(task):\n    most = max(p['num_threads'] for p in threadpool_info())\n"
    Path("mine.py").write_text(code + "    return sb.Answer(None, details={'seen': most})\n")
    cli("run", "-m", "solver=mine.py", "threads=1,2", "out=o")
    assert {(row["threads"], row["seen"]) for row in read_rows("o/runs.csv")} == {
        ("1", "1"),
        ("2", "2"),
    }


def test_from_the_worked_examples_to_a_profile_and_a_latex_table(cli):
    run(
        cli,
        f"problem={EXAMPLES / 'my_problem.py'}",
        "problem.links=5,10",
        f"solver={EXAMPLES / 'my_solver.py'},auto",
    )
    rows = read_rows("o/runs.csv")
    assert [(row["solver"], row["status"]) for row in rows] == [
        ("auto", "solved"),
        ("my_solver", "solved"),
    ] * 2
    assert cli("profile", "o/runs.csv", "metric=iterations")[0] == 0
    assert r"my\_solver & 2 & 2" in Path("o/summary.tex").read_text()
    for name in ("profile.png", "profile.pdf", "convergence.png", "time_by_size.png"):
        assert Path("o", name).stat().st_size > 5000


def test_a_bad_file_in_a_folder_costs_one_row(cli):
    folder = Path("my set (1), a=b")
    sb.write(sb.generate("dense_socp", n=10), folder / "deep" / "good.cbf.gz")
    (folder / "bad.cbf").write_text("VER\n1\nVAR\n")
    (folder / "README.md").write_text("no problem")
    run(cli, "problem=file", f"problem.path={folder}")
    bad, good = read_rows("o/runs.csv")
    assert (bad["status"], good["status"]) == ("error", "solved") and "bad.cbf: line 3" in bad[
        "message"
    ]
    assert "1 reused" in run(cli, "problem=file", "problem.path=my*/**/*.gz")


def test_sparse_affine_rows_say_whether_there_is_a_solution(cli):
    run(
        cli,
        "problem=sparse_affine",
        "problem.n=200",
        "problem.density=0.005",
        "problem.cones=2",
        "solver=clarabel",
        "repeats=6",
    )
    pairs = {(row["has_solution"], row["status"]) for row in read_rows("o/runs.csv")}
    assert pairs == {("yes", "solved"), ("no", "infeasible")}


def test_presets_give_way_to_the_command_line(cli):
    run(cli, "problem=banded", "problem.n=30", "solver=algorithm_5_1")
    (row,) = read_rows("o/runs.csv")
    assert (row["n"], row["problem.bandwidth"], row["solver"], row["solver.hqs"]) == (
        "30",
        "5",
        "smoothing_newton",
        "False",
    )


def test_shards_by_hand_and_by_submitit_give_the_rows_of_a_local_run(cli):
    sweep = "run", "-m", "problem=planted", "problem.n=6,9", "solver=auto,lm", "repeats=2"
    cli(*sweep, "out=local", "workers=0")
    for shard in range(3):
        cli(*sweep, "out=by_hand", "workers=0", f"shard={shard}/3")
        assert len(read_rows("by_hand/runs.csv")) == min(3 * shard + 3, 8)
    assert cli(*sweep, "out=launched", "shards=2", "hydra/launcher=submitit_local")[0] == 0
    assert (
        without_times("local/runs.csv")
        == without_times("by_hand/runs.csv")
        == without_times("launched/runs.csv")
    )


def test_results_of_format_version_1_open_whole(cli):
    shutil.copytree(HERE / "version1", "o")
    before = read_rows("o/runs.csv")
    assert cli("profile", "o")[0] == cli("report", "o")[0] == 0
    run(cli, "problem=triangular")
    after = read_rows("o/runs.csv")
    assert len(before) == 2 and all(
        any(old.items() <= new.items() for new in after) for old in before
    )


def test_a_foreign_runs_file_is_not_overwritten(cli):
    Path("runs.csv").write_text("mine")
    assert cli("run", "out=.")[0] == 2 and Path("runs.csv").read_text() == "mine"


@pytest.mark.parametrize("content", ["def solve(:", "x = 1", "import nothing_of_the_kind"])
def test_a_broken_solver_file_is_named(cli, content):
    Path("mine.py").write_text(content)
    code, _, error = cli("run", "solver=mine.py")
    assert code == 2 and "mine.py" in error and error.count("\n") == 1


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("sort(range(6,20,6),reverse=true)", [18, 12, 6]),
        ("sort(range(10,0,-4))", [2, 6, 10]),
        ("sort(sweep=range(0.1,0.35,0.1),reverse=true)", [0.3, 0.2, 0.1]),
    ],
)
def test_a_sorted_range_keeps_its_values(text, values):
    assert values_of("problem.n", text) == values
