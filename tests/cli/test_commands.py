import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import socbench as sb
from socbench.cli.main import COMMANDS
from tests.formats import samples


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rnu", "choose from: reproduce, fetch, run"),
        ("run solver=lmm", "smoothing_newton"),
        ("run problem=dense", "dense_socp"),
        ("run repeat=3", "repeats"),
        ("run problem.size=3", "cone_size"),
        ("run solver=smoothing_newton solver.sigma=0.7", "(0, 0.5)"),
        ("run solver=penalty solver.function=phi7", "phi6"),
        ("run problem.n=ten", "an integer"),
        ("run problem.n=10,20", "add -m"),
        ("run problem.n=[1,", "cannot read"),
        ("run problem.m=500 workers=0", "must not exceed"),
        ("run tol=nan", "tol"),
        ("run memory_limit=lots", "4GB"),
        ("run start=origin", "0.2e"),
        ("run shard=3/3", "i/n"),
        ("run shards=3", "hydra/launcher"),
        ("run hydra/launcher=nowhere", "launcher"),
        ("run -m workers=1,2", "cannot be swept"),
        ("run problem=file", "needs the parameter 'path'"),
        ("run problem=file problem.path=none/*", "no problem file"),
        ("run lm", "key=value"),
        ("reproduce paper=newton", "penalty"),
        ("reproduce paper=penalty table=1", "5.1"),
        ("reproduce tabel=1", "table"),
        ("reproduce quick=maybe", "true or false"),
        ("solve", "needs a FILE"),
        ("solve none.cbf", "none.cbf: No such file"),
        ("solve none.cbf friction=dry", "coulomb, convex"),
        ("profile none.csv", "No such file"),
        ("report .", "no runs.csv"),
        ("export p.txt problem=planted", ".npz"),
        ("list nothing", "path_newton"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    code, _, error = cli(*arguments.split())
    assert code == 2 and cause in error and error.count("\n") == 1


def test_solve_prints_saves_and_exits_by_the_checker(cli):
    samples.write_mat("p.mat", samples.PROGRAM)
    code, out, _ = cli("solve", "p.mat", "save=x.csv")
    assert code == 0 and all(
        word in out
        for word in ("solved", "objective", "kkt_error", "residual", "iterations", "time")
    )
    np.testing.assert_allclose(np.loadtxt("x.csv"), samples.SOLUTION, atol=1e-6)
    assert cli("solve", "p.mat", "solver=lm", "solver.max_iterations=1", "save=x.npz")[0] == 1
    assert np.load("x.npz")["status"] == "iteration_limit"
    assert (
        "friction     convex"
        in cli("solve", samples.write_local(Path("c.h5")), "friction=convex")[1]
    )


def test_export_hands_on_the_very_instance(cli):
    assert cli("export", "p.npz", "problem=householder", "problem.n=7", "seed=3")[0] == 0
    assert (sb.read("p.npz").M == sb.generate("householder", 3, n=7).M).all()
    assert cli("solve", "p.npz", "save=p.npz")[0] == 2


def test_help_and_list(cli):
    assert all(f"usage: socbench {command}" in cli(command, "--help")[1] for command in COMMANDS)
    names = "smoothing_newton fb_lbfgs path_newton auto qoco planted file table=5.1"
    assert all(name in cli("list")[1] for name in names.split())
    assert "solver.sigma=0.35" in cli("list", "smoothing_newton")[1]


def test_help_and_list_import_nothing_heavy():
    code = "import sys; from socbench.cli.main import main; main(['-h']); main(['list']); "
    code += "sys.exit(bool({'numpy', 'hydra', 'rich'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
