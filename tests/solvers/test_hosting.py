"""The library within a user's program: pickles, threads and Ctrl-C."""

import pickle
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
import scipy.sparse as sp

import socbench as sb
from socbench.linalg.factors.deadline import in_time
from socbench.solvers.peers import clarabel_direct
from socbench.solvers.peers.adapter import run_peer

PROBLEMS = {
    "small": lambda: sb.generate("planted", n=12),
    "large": lambda: sb.generate("grid", n=1200),
    "box": lambda: sb.generate("obstacle", side=20),
    "contact": lambda: sb.ContactProblem(np.eye(3), [-1, 2, 0], [0.5]),
}


@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_used_workspace_and_a_batch_can_be_pickled(kind):
    problem = PROBLEMS[kind]()
    (space := sb.Workspace(problem)).solve()
    batch = sb.solve_batch(problem, q=np.array([problem.q, 2 * problem.q]))
    space, copy = pickle.loads(pickle.dumps((space, batch)))
    assert list(copy.status) == ["solved"] * 2 and copy[1].x.tolist() == batch.x[1].tolist()
    assert space.solve(q=2 * problem.q).x == pytest.approx(batch.x[1], abs=1e-5)


def test_threads_can_make_the_first_call_together():
    code = """
import numpy as np, socbench as sb
from concurrent.futures import ThreadPoolExecutor
problems = [sb.AffineSOCCP(np.eye(1), [-k], [1]) for k in (1, 2, 3, 4)]
print([round(result.x[0]) for result in ThreadPoolExecutor(4).map(sb.solve, problems)])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[1, 2, 3, 4]\n"


@pytest.mark.parametrize(
    "ending",
    [
        "solve = sparse_lu(K)",
        "solve = sparse_lu(K); assert os.wait()[1] == 0 if os.fork() else solve(np.ones(2000))[0]",
        "direct.splu = never_ending; DEADLINE.set(perf_counter() + 1); sparse_lu(K)",
    ],
    ids=["kept", "forked", "left running"],
)
def test_a_program_ends_cleanly_while_superlu_holds_memory_in_a_thread(ending):
    code = f"""
import os, numpy as np, scipy.sparse as sp
from contextlib import suppress
from time import perf_counter, sleep
from socbench.errors import Stalled
from socbench.linalg.factors import direct
from socbench.linalg.factors.deadline import DEADLINE
K, sparse_lu, splu = sp.eye_array(2000), direct.sparse_lu, direct.splu
never_ending = lambda K: (splu(K), sleep(600))
with suppress(Stalled):
    {ending}
"""
    command = [sys.executable, "-W", "ignore", "-c", code]
    process = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (process.returncode, process.stderr) == (0, "")


def test_ctrl_c_does_not_wait_for_native_code():
    main, may_end, has_ended = threading.get_ident(), threading.Event(), threading.Event()

    def work():
        assert threading.get_ident() != main  # where native code would hold the signal back
        signal.pthread_kill(main, signal.SIGINT)
        may_end.wait(600)
        has_ended.set()

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        in_time(work, 10_000)
    signal.signal(signal.SIGINT, before)
    assert not has_ended.is_set()
    may_end.set()


def test_clarabel_stops_once_nobody_waits_for_it():
    program, counts = sb.SOCP(np.arange(1.0, 9), sp.eye_array(3, 8), np.ones(3), [1] * 8), []
    for is_left in (False, True):
        event = threading.Event()
        if is_left:
            event.set()

        def run(conic, event=event):
            return clarabel_direct.call(conic, {}, event)

        task = sb.Task(program, 1e-8, None, None)
        counts.append(run_peer(task, run, "auto", False, linear=False).iterations)
    assert counts[0] > 2 > counts[1]
