"""An engine's life: errors, crashes, edits, and what is left afterwards."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

import socbench as sb
from socbench.engines.languages import SERVERS
from socbench.errors import ScriptError
from socbench.plugins import PACKAGE
from tests.engines.samples import EXAMPLES, LANGUAGES, matlab, needs_julia, needs_octave, script
from tests.oracles import is_gone, read_rows, wait_until

EASY = sb.AffineSOCCP(np.eye(2), [-1, -2], [1, 1])
FAULTY = {
    "m": """% defaults: fault='none'
        x = -p.q; info = []; fprintf(fopen('pids', 'a'), '%d\\n', getpid()); fclose('all');
        if strcmp(opts.fault, 'raise'), x = x(99); end
        if strcmp(opts.fault, 'exit'), exit(3); end
        if strcmp(opts.fault, 'crash'), kill(getpid(), 9); end
        if strcmp(opts.fault, 'memory'), x = ones(2e4) + 1; end
        while strcmp(opts.fault, 'hang'), end""",
    "jl": """# defaults: fault="none"
        open(io -> println(io, getpid()), "pids", "a")
        opts.fault == "raise" && return p.q[99]
        opts.fault == "exit" && exit(3)
        while opts.fault == "hang" end
        return -p.q, Dict("pid" => getpid())""",
}


def sweep(cli, solver, *words):
    Path("easy.py").write_text(
        "import socbench as sb\ndef generate(rng): return sb.AffineSOCCP([[1]], [-1], [1])"
    )
    assert (
        cli("run", "-m", "problem=easy.py", f"solver={solver}", "workers=1", "out=o", *words)[0]
        == 0
    )
    return {row.get("solver.fault"): row for row in read_rows("o/runs.csv")}


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_fault_costs_one_row_and_leaves_no_process(language, cli):
    solver, more = script(".", language, **FAULTY), ",crash,memory" * (language == "m")
    rows = sweep(
        cli, solver, f"solver.fault=raise,exit{more},none", "memory_limit=2GB", "repeats=1"
    )
    assert rows["none"]["status"] == "solved" and rows["none"]["solver"] == "mine"
    assert rows["raise"]["raised_at"].endswith(f"mine.{language}, line 4")
    assert rows["raise"]["message"].startswith(rows["raise"]["raised_at"])
    causes = {"exit": "exit code 3", "crash": "signal 9", "memory": "out of memory"}
    for fault in causes.keys() & rows.keys():
        assert rows[fault]["status"] == "error" and causes[fault] in rows[fault]["message"]
    assert (
        sweep(cli, solver, "solver.fault=hang", "time_limit=0.5")["hang"]["status"] == "time_limit"
    )
    pids = list(map(int, Path("pids").read_text().split()))
    assert pids[0] == pids[1] != pids[2]  # an error does not cost the engine
    wait_until(lambda: all(map(is_gone, pids)))


@needs_octave
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT, signal.SIGUSR2])
def test_an_engine_ends_with_its_caller(how, tmp_path):
    solver = script(tmp_path, "m", **FAULTY)
    code = "import signal, socbench as sb; signal.signal(2, signal.default_int_handler); "
    code += f"sb.solve(sb.generate('planted'), {solver!r}, fault='hang')"
    (scratch := tmp_path / "scratch").mkdir()
    caller = subprocess.Popen(
        [sys.executable, "-c", code], env=os.environ | {"TMPDIR": str(scratch)}
    )
    wait_until(lambda: (tmp_path / "pids").exists() and (tmp_path / "pids").read_text())
    family = [child.pid for child in psutil.Process(caller.pid).children(recursive=True)]
    for pid in [*family * (how == signal.SIGUSR2), caller.pid]:  # Slurm warns every process so
        os.kill(pid, how)
    assert caller.wait() != 0 and int((tmp_path / "pids").read_text()) in family
    wait_until(lambda: all(map(is_gone, family)) and not list(scratch.glob("socbench-*")))


@needs_octave
def test_an_edit_of_the_file_or_of_what_it_calls_runs_again(cli):
    solver = matlab(".", "addpath('lib'); x = -p.q; info.sum = near() + hidden() + far();")
    helpers = {"near": ".", "hidden": "private", "far": "lib", "unused": "."}
    for name, folder in helpers.items():
        matlab(folder, "v = 1;", name, "v = {}()")

    def total():
        found = sb.solve(EASY, solver).details["sum"]
        assert float(sweep(cli, solver, "workers=0")[None]["sum"]) == found
        return found, Path("o/runs.csv").read_text()

    for count, name in enumerate(("near", "hidden", "far")):
        assert total()[0] == 3 + count
        matlab(helpers[name], "v = 2;", name, "v = {}()")
    before = total()
    matlab(".", "v = 2;", "unused", "v = {}()")
    assert before[0] == 6 and total() == before


@needs_julia
def test_julia_sees_an_edit_of_an_included_file_and_names_a_syntax_error(tmp_path):
    (main := tmp_path / "edited.jl").write_text('include("part.jl")\nsolve(p) = (-p.q, (; value))')
    for value in (1, 2):
        (tmp_path / "part.jl").write_text(f"value = {value}")
        assert sb.solve(EASY, main).details["value"] == value
    (tmp_path / "broken.jl").write_text("solve(p) = 1\n\nx = (1 + )]")
    with pytest.raises(sb.InputError, match=r"broken\.jl, line 3"):
        sb.solve(EASY, tmp_path / "broken.jl")


@needs_octave
def test_files_of_one_name_are_told_apart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, folder in enumerate((".", "old")):
        matlab(folder, "x = -p.q; info.n = helper();")
        matlab(folder, f"v = {number};", "helper", "v = {}()")
    found = [sb.solve(EASY, name).details["n"] for name in ("mine.m", "old/mine.m") * 2]
    assert found == [0, 1, 0, 1]


@needs_octave
def test_an_error_gives_the_file_and_the_line(tmp_path):
    matlab(tmp_path, "\nv = ones(2) * ones(3);", "helper", "v = {}()")
    with pytest.raises(ScriptError, match=r"helper\.m, line 3: .*nonconformant"):
        sb.solve(EASY, matlab(tmp_path, "x = helper();"))
    with pytest.raises(sb.InputError, match=r"typo\.m, line 3: .*syntax error"):
        sb.solve(EASY, matlab(tmp_path, "x = 1;\nx = (1 + ;", "typo"))


@pytest.mark.parametrize("language", LANGUAGES)
def test_paths_and_parameters_stay_text(language, tmp_path):
    solver = script(
        tmp_path / 'it\'s "a" $(b); é%d',
        language,
        m="% defaults: rule='it''s, 5%', lambda=1\nx = -p.q; info = opts;",
        jl='# defaults: rule="it\'s, 5%", lambda=1\n-p.q, opts',
    )
    assert sb.solve(EASY, solver).details["rule"] == "it's, 5%"
    text = '\'); exit(1); "$(x)" \\n é 漢'
    found = sb.solve(EASY, solver, rule=text, **{"lambda": 0.5}).details
    assert (found["rule"], found["lambda"]) == (text, 0.5)


@needs_octave
def test_sweeps_slurm_jobs_and_convergence_plots(cli):
    words = "problem=planted", "problem.n=6", f"solver={EXAMPLES}/my_newton.m,auto", "engine=octave"
    launcher = "shards=2", "hydra/launcher=submitit_local"
    code, _, error = cli("run", "-m", *words, "solver.my_newton.shrink=0.1,0.5", "out=o", *launcher)
    rows = [row for row in read_rows("o/runs.csv") if row["solver"] == "my_newton"]
    assert code == 0 and [row["status"] for row in rows] == ["solved"] * 2, error
    assert {row["solver.shrink"] for row in rows} == {"0.1", "0.5"}
    assert all(row["interpreter"].startswith("octave ") and float(row["mu"]) for row in rows)
    assert cli("convergence", "o")[0] == 0
    assert "my_newton shrink=0.5" in Path("o/error_by_iterations.csv").read_text()


@pytest.mark.parametrize(("name", "advice"), [("m", "apt-get install octave"), ("jl", "julialang")])
def test_a_missing_engine_says_how_to_install_one(name, advice, cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    code, _, error = cli(
        "run", "problem=planted", f"solver={EXAMPLES}/my_newton.{name}", "workers=0"
    )
    assert code == 2 and advice in error
    assert "solver.shrink=0.1" in cli("list", EXAMPLES / f"my_newton.{name}")[1]


@needs_octave
def test_matlab_is_started_as_mathworks_documents(tmp_path, monkeypatch):
    """A stand-in takes `-batch STATEMENT`, and hands the statement to Octave."""
    stand_in = tmp_path / "matlab"
    stand_in.write_text(
        '#!/bin/sh\n[ $# = 2 ] && [ "$1" = -batch ] || exit 9\n'
        'exec octave-cli --quiet --eval "maxNumCompThreads = @(n) n; $2"\n'
    )
    stand_in.chmod(0o755)
    monkeypatch.setenv("SOCBENCH_MATLAB", str(stand_in))
    result = sb.solve(EASY, EXAMPLES / "my_newton.m", engine="matlab")
    assert result.status == "solved" and result.details["interpreter"].startswith("matlab")


def test_our_matlab_code_uses_nothing_that_only_octave_has():
    only_octave = r"[#!\"]|[-+*/]=|\+\+|\bend(if|for|while|function|switch)\b|unwind_protect"
    only_octave += r"|\b(printf|puts|fflush|fdisp|stdout|rows|columns|numfields|ifelse|isargout)\("
    files = [*SERVERS.rglob("*.m"), *PACKAGE.glob("solvers/peers/*.m"), *EXAMPLES.glob("*.m")]
    for path in files:
        code = re.sub(r"(?<![\w)\]}'])'[^'\n]*'|%.*", "", path.read_text())
        assert not re.findall(
            f"({only_octave})", code.replace("rows(:)", "").replace("columns(:)", "")
        ), path
    assert len(files) > 8
