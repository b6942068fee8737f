"""Sweeps survive their solvers, their own death and a full disk."""

import errno
import fcntl
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import psutil
import pytest

from socbench.analysis.load import load_remarks
from socbench.harness import launcher, lock, store
from tests.oracles import is_gone, read_rows, wait_until, without_times

FAULTY = """
import ctypes, os, subprocess, sys, numpy as np

def solve(task, fault="none"):
    if fault in ("hang", "exit"):
        with open("children", "a") as log:
            print(subprocess.Popen(["sleep", "1000"]).pid, file=log)
    if fault == "hang":
        ctypes.PyDLL(None).sleep(1000)  # holds the interpreter lock
    if fault == "segfault":
        ctypes.string_at(0)
    if fault == "exit":
        os._exit(3)
    if fault == "quit":
        sys.exit("had enough")
    if fault == "memory":
        hoard = [np.ones(10**7) for _ in range(25)]
    if fault == "panic":
        raise type("PanicException", (BaseException,), {})("as from Rust")
    if fault == "raise":
        raise RuntimeError("two\\nlines")
    return np.zeros(2) if fault == "shape" else task.problem.solution
"""
SLOW = """
import ctypes, os, time

def solve(task):
    with open("calls", "a") as log:
        log.write("x")
    while os.path.exists("block") and os.path.getsize("calls") > 5:
        ctypes.PyDLL(None).sleep(1000)
    time.sleep(0.02)
    return task.problem.solution
"""
SWEEP = "run", "problem=planted", "problem.n=6", "solver=slow.py", "repeats=12"


def command(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "socbench", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A background job inherits an ignored SIGINT, unlike a command in a terminal.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_each_fault_costs_one_row(cli):
    Path("faulty.py").write_text(FAULTY)
    sweep = "run", "-m", "problem=planted", "solver=faulty.py", "out=o"
    faults = "solver.fault=segfault,exit,quit,memory,raise,shape,none"
    code, out, _ = cli(*sweep, faults, "memory_limit=300MB")
    cli(*sweep, "solver.fault=hang", "time_limit=2")  # the others may take as long as they like
    rows = {row["solver.fault"]: row for row in read_rows("o/runs.csv")}
    assert code == 0 and "error: faulty on planted" in out
    assert rows.pop("none")["status"] == "solved" and rows.pop("hang")["status"] == "time_limit"
    causes = {
        "segfault": "signal 11",
        "exit": "exit code 3",
        "quit": "had enough",
        "memory": "memory_limit is 300",
        "raise": "RuntimeError: two lines",
        "shape": "must have length 60",
    }
    for fault, cause in causes.items():
        assert rows[fault]["status"] == "error" and cause in rows[fault]["message"]
    children = Path("children").read_text().split()
    wait_until(lambda: children and all(is_gone(int(pid)) for pid in children))


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_killed_sweep_resumes_and_leaves_no_worker(cli, how):
    Path("slow.py").write_text(SLOW)
    Path("block").touch()
    process = command(*SWEEP, "out=cut", "workers=1")
    wait_until(
        lambda: (
            len(list(Path("cut/trials").glob("*.json"))) == 5 and Path("calls").stat().st_size == 6
        )
    )
    workers = psutil.Process(process.pid).children(recursive=True)
    (os.kill if how == signal.SIGKILL else os.killpg)(process.pid, how)
    assert "Traceback" not in process.communicate(timeout=60)[1] and process.returncode != 0

    assert workers
    wait_until(lambda: all(is_gone(worker.pid) for worker in workers))
    Path("block").unlink()
    assert "7 trials run, 5 reused" in cli(*SWEEP, "out=cut")[1]
    cli(*SWEEP, "out=whole", "workers=0")
    assert without_times("cut/runs.csv") == without_times("whole/runs.csv")


def test_full_disk_loses_nothing(cli, monkeypatch):
    Path("slow.py").write_text(SLOW)
    write = Path.write_bytes

    def fills_up(path, content):
        if len(list(Path("o/trials").glob("*.json"))) < 4:
            return write(path, content)
        write(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fills_up)
        code, _, error = cli(*SWEEP, "out=o", "workers=0")
    assert code == 1 and error.count("\n") == 1 and "No space left" in error
    assert "8 trials run, 4 reused" in cli(*SWEEP, "out=o", "workers=0")[1]
    assert len(read_rows("o/runs.csv")) == 12 and not list(Path("o").rglob("*.tmp"))


def test_two_processes_share_a_folder(cli):
    Path("slow.py").write_text(SLOW)
    processes = [command(*SWEEP, f"seed={seed}", "out=o", "workers=1") for seed in (0, 6)]
    assert [process.wait(120) for process in processes] == [0, 0]
    assert [int(row["seed"]) for row in read_rows("o/runs.csv")] == list(range(18))


def test_a_torn_record_runs_again_and_a_newer_one_is_refused(cli):
    arguments = "run", "problem=planted", "out=o", "workers=0"
    cli(*arguments)
    (path,) = Path("o/trials").glob("*.json")
    path.write_bytes(path.read_bytes()[:40])
    assert "1 trials run" in cli(*arguments)[1]
    path.write_text('{"format_version": 2}')
    with pytest.raises(ValueError, match="upgrade"):
        store.Store(path.parent).records()


def test_a_native_panic_costs_one_row(cli):
    Path("faulty.py").write_text(FAULTY)
    cli("run", "-m", "problem=planted", "solver=faulty.py", "solver.fault=panic,none", "out=o")
    rows = {row["solver.fault"]: row for row in read_rows("o/runs.csv")}
    assert rows["panic"]["message"] == "PanicException: as from Rust"
    assert (rows["none"]["status"], rows["none"]["measure"]) == ("solved", "guaranteed")


@pytest.mark.filterwarnings("ignore")
def test_a_dead_nodes_lock_is_taken_over_and_a_living_one_is_not(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(lock, "PATIENCE", 0.05)
    with open(path := tmp_path / "living", "w") as holder:
        fcntl.flock(holder, fcntl.LOCK_EX)
        caplog.handler.addFilter(lambda _: holder.close() or True)  # it lets go once we have waited
        with lock.locked(path):
            assert caplog.messages == [f"waiting for another process to release {path}"]
    monkeypatch.setattr(fcntl, "flock", Mock(side_effect=OSError(errno.ENOSYS, "no flock")))
    (tmp_path / "nfs").mkdir()
    with lock.locked(path := tmp_path / "nfs" / "dead"):
        left = path.read_text().replace(f"\n{socket.gethostname()}\n", "\nanother-node\n")
    path.write_text(left)
    with lock.locked(path):
        assert caplog.messages[-1].startswith(f"taking over {path}")


@pytest.mark.parametrize(
    ("report", "cause"),
    [
        ("Job 8_0 has not produced any output (state: CANCELLED by 0)", "was cancelled"),
        ("x" * 500 + "Job not requeued because: timed-out too many times.", "timeout_min"),
        ("Job 8_0 has not produced any output (state: NODE_FAIL)", "NODE_FAIL"),
    ],
)
def test_the_end_of_a_slurm_job_is_told_as_it_was(report, cause, monkeypatch):
    failing = Mock(side_effect=type("UncompletedJobError", (RuntimeError,), {})(report))
    monkeypatch.setattr(launcher.hydra, "main", lambda *_, **__: lambda task: failing)
    with pytest.raises(ValueError, match=f"{cause}.*Other shards may still be running") as caught:
        launcher.launch(print, 2, [], Path("o"))
    assert ("timeout_min" in str(caught.value)) == (cause == "timeout_min")


def test_stretched_times_are_reported(cli):
    Path("idle.py").write_text("import time\ndef solve(task): time.sleep(0.3); return task.start")
    _, out, _ = cli(
        "run", "problem=planted", "solver=idle.py", "start=1*ones", "out=o", "workers=0"
    )
    assert float(read_rows("o/runs.csv")[0]["cpu_time"]) > 0.0
    for text in (out, cli("table", "o")[1], cli("profile", "o")[1]):
        assert "times the cpu_time" in " ".join(text.split())
    assert not load_remarks([0.85, 0.004, 1.0], [0.8, 0.001, None])
