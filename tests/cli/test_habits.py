import io
import os
from pathlib import Path

import pandas as pd
import pytest
import yaml

import socbench as sb
from socbench import plugins
from socbench.harness.pool import cores
from socbench.solvers.peers.adapter import optional_peer
from socbench.words import without_flags
from tests.oracles import read_rows

SMALL = ("problem=planted", "problem.n=6", "workers=0")


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True, parents=True)
    Path(name).write_text(text)
    return Path(name)


def settings(cli, *arguments):
    code, out, error = cli("run", *arguments, "--cfg", "job")
    assert code == 0 and not Path("results").exists(), error
    return list(yaml.safe_load_all(out))


def test_flags():
    given = ["--solver", "lm", "--quick", "FILE", "--time-limit=5", "--tol", "1e-6", "-m"]
    wanted = ["solver=lm", "quick=true", "FILE", "time_limit=5", "tol=1e-6", "-m"]
    assert without_flags(given) == wanted


def test_globs(cli):
    points = settings(cli, "-m", "solver=glob(*newton,exclude=[path*,semi*])")
    assert {p["solver"] for p in points} == {"fb_newton", "inexact_newton", "smoothing_newton"}


def test_configs_of_ones_own(cli):
    write("conf/solver/timid.yaml", "uses: smoothing_newton\nsigma: 0.1\n")
    write("conf/experiment/big.yaml", "# @package _global_\nproblem: {uses: planted, n: 99}\n")
    write("conf/main.yaml", "tol: 1.0e-5\nhydra: {sweeper: {params: {seed: '1,2'}}}\n")
    words = "--config-dir conf --config-name main +experiment=big solver=timid"
    first, second = settings(cli, *words.split())
    assert (first["solver.sigma"], first["problem.n"], first["tol"]) == (0.1, 99, 1e-5)
    assert second["seed"] == 2
    write("conf/main.yaml", "tol: [")
    assert cli("run", *words.split())[0] == 2


def test_labels_and_hydras_output_folder(cli):
    out = cli("run", "-m", *SMALL, "+problem.rank=0.5", "+tag=a,b", "hydra.run.dir=${now:x}")[1]
    assert sorted(pd.read_csv("x/runs.csv")["tag"]) == ["a", "b"] and "auto tag=b" in out
    assert cli("run", *SMALL, "+status=solved")[0] == 2


def test_an_error_keeps_its_place_and_sets_the_exit_code(cli):
    write("bad.py", "def solve(task):\n    return 1 / 0\n")
    code, out, error = cli("run", *SMALL, "solver=bad.py", "out=o")
    assert code == 1 and "bad.py, line 2" in " ".join(out.split()) and "return 1 / 0" in error
    assert "return 1 / 0" in pd.read_csv("o/runs.csv")["traceback"][0]
    assert cli("run", "-m", *SMALL, "solver=bad.py,auto", "out=o")[0] == 0


def test_list_keeps_to_the_terminal(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert max(map(len, (cli("list")[1] + cli("list", "planted", "lm")[1]).splitlines())) < 80


def test_too_many_threads_get_a_warning(cli, caplog):
    cli("run", *SMALL, f"threads={cores() + 1}")
    assert "spoils the times" in caplog.text


@pytest.fixture
def slurm(cli, monkeypatch):
    """A stand-in that runs each job at once, with the CPUs that its script asks for."""
    sbatch = """#!/bin/bash
cp "${@: -1}" job.sh
option() { sed -n "s/^#SBATCH --$1=//p" job.sh; }
export SLURM_JOB_ID=7 SLURM_CPUS_PER_TASK=$(option cpus-per-task) SLURM_NTASKS=1 SLURM_PROCID=0
export SLURM_LOCALID=0 SLURM_NODEID=0 SLURM_JOB_NUM_NODES=1 SLURM_JOB_NODELIST=localhost
if [ -z "$OUT_OF_TIME" ]; then bash job.sh > job.log 2>&1 & fi
echo "Submitted batch job 7"
"""
    srun = '#!/bin/bash\nuntil [[ $1 == *python* ]]; do shift; done\nexec "$@"\n'
    sacct = "#!/bin/bash\necho 'JobID|State|NodeList'; echo \"7|${OUT_OF_TIME:-RUNNING}|x\"\n"
    for name, text in {"sbatch": sbatch, "srun": srun, "sacct": sacct}.items():
        write(f"bin/{name}", text).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}:{os.environ['PATH']}")
    return lambda *more: cli("run", *SMALL[:2], "hydra/launcher=submitit_slurm", "out=o", *more)


def test_slurm_is_asked_for_a_cpu_per_thread(slurm):
    mail = "+hydra.launcher.additional_parameters.mail-type=END"
    assert slurm("workers=64", "threads=2", mail)[0] == 0
    script = Path("job.sh").read_text()
    assert "--cpus-per-task=128" in script and "--mail-type=END" in script
    assert "exceed" in Path("job.log").read_text()  # counted inside the job
    assert pd.read_csv("o/runs.csv")["status"].tolist() == ["solved"]


def test_slurms_time_limit_is_named(slurm, monkeypatch):
    monkeypatch.setenv("OUT_OF_TIME", "TIMEOUT")
    monkeypatch.setattr("submitit.core.core.Job._results_timeout_s", 0)
    code, _, error = slurm()
    assert code == 2 and "60 minutes" in error


def test_values_that_go_together(cli):
    words = "-m", "problem=planted", "problem.n=6,9", "problem.cone_size=2,3", "seed=1,2"
    points = settings(cli, *words, "zip=problem.n,problem.cone_size")
    pairs = [(p["problem.n"], p["problem.cone_size"]) for p in points]
    assert sorted(pairs) == [(6, 2), (6, 2), (9, 3), (9, 3)]
    assert "equally many" in cli("run", *words, "zip=problem.n,tol")[2]


def test_a_parameter_for_one_problem_alone(cli):
    words = "-m", "problem=planted,householder", "problem.n=12"
    points = settings(cli, *words, "problem.planted.n=6,9")
    pairs = {(p["problem"], p["problem.n"]) for p in points}
    assert len(points) == 3 and pairs == {("planted", 6), ("planted", 9), ("householder", 12)}
    assert "unknown problem" in cli("run", *words, "problem.grid.n=6")[2]


@pytest.mark.parametrize(
    ("text", "values"), [("0.1,0.5,0.1", [0.1, 0.2, 0.3, 0.4]), ("0.3,0.9,0.3", [0.3, 0.6])]
)
def test_ranges_are_decimal(cli, text, values):
    assert [p["tol"] for p in settings(cli, "-m", f"tol=range({text})")] == values


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_configs_as_people_save_them(cli, encoding):
    Path("conf/solver").mkdir(parents=True)
    Path("conf/solver/timid.yaml").write_text("# é\nuses: lm\nrho: '0.25'\n", encoding)
    Path("conf/main.yaml").write_text("out: é\nrepeats: '2'\ntol: '1e-6'\nworkers: '0'", encoding)
    assert cli("run", "--config-dir=conf", "--config-name=main", "solver=timid")[0] == 0
    rows = read_rows("é/runs.csv")
    assert [(row["solver.rho"], row["tol"]) for row in rows] == [("0.25", "1e-06")] * 2


def test_list_takes_a_file(cli):
    write("mine.py", 'def solve(task, step: float = 0.5, plain=3):\n    """Mine."""\n')
    assert all(w in cli("list", "mine.py")[1] for w in ("Mine.", "step=0.5", "solver.plain=3"))


@pytest.mark.parametrize(
    ("key", "code", "slip"),
    [
        ("solver", "def solve(task): pass", "`return` missing"),
        ("solver", "def solve(task): yield task.cone.identity()", "return task.run"),
        ("solver", "def solve(task): return task.run([task.cone.identity()], 9)", "a bare x"),
        ("problem", "def generate(rng): pass", "`return` missing"),
        ("problem", "def generate(): pass", "must be rng"),
        ("problem", "import numpy\ndef generate(n=6): numpy.eye(n)", "must be rng"),
    ],
)
def test_slips_are_named(cli, key, code, slip):
    write("mine.py", code)
    assert slip in "".join(cli("run", f"{key}=mine.py", "workers=0")[1:])


def test_a_missing_peer_costs_only_its_column(cli, monkeypatch, caplog):
    def load(path, original=plugins._import_ours):
        return optional_peer("no_such_peer") if path.stem == "ecos" else original(path)

    monkeypatch.setattr(plugins, "_import_ours", load)
    assert [p["solver"] for p in settings(cli, "-m", "solver=ecos,auto")] == ["auto"]
    assert "leaves out ecos" in caplog.text and "not installed" in cli("run", "solver=ecos")[2]


def test_a_terminal_that_knows_only_ascii(cli, monkeypatch):
    write("r.csv", "instance,solver,status,time\np,a,solved,1\nq,a,error,1\n")
    monkeypatch.setattr("sys.stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert cli("table", "r.csv")[0] == 0


def test_a_name_that_only_a_type_checker_sees_costs_no_other_parameter_its_check():
    def solve(task: "Unseen", steps: int = 1) -> "Unseen":  # noqa: F821
        return task.start

    with pytest.raises(sb.InputError, match="steps must be an integer"):
        sb.solve(sb.generate("planted"), solve, steps="many")
