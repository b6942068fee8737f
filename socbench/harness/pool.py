"""Runs trials in reused worker processes, so that a crash or a hang costs one row."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from types import ModuleType

from pebble import ProcessExpired, ProcessPool

from socbench.errors import one_line
from socbench.harness import worker
from socbench.harness.store import Record
from socbench.harness.trial import Trial
from socbench.limits import GRACE
from socbench.solvers import Status

_SET_UP = 600.0  # seconds that a trial with a time limit may spend outside its solver
_QUEUED = 200  # trials handed to the pool ahead; it naps for 0.1 s whenever it runs dry


def cores() -> int:
    """Where Slurm does not confine a job, its allotment still counts."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    allotted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(seen or 1, int(allotted)) if allotted.isdecimal() else seen or 1


def execute(trials: Sequence[Trial], workers: int) -> Generator[Record, None, None]:
    """Records in the order of finishing. With no workers the trials run here, unprotected."""
    if not workers or not trials:
        yield from (worker.run(trial, isolated=False) for trial in trials)
        return
    context = multiprocessing.get_context("spawn")  # a forked BLAS can deadlock
    pool = ProcessPool(min(workers, len(trials)), 0, worker.start, (), context)
    waiting = iter(trials)
    running: dict[Future[Record], Trial] = {}
    # A spawned worker would first run the user's script again. Trials need nothing from it.
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        while True:
            for trial in islice(waiting, _QUEUED - len(running)):
                timeout = trial.time_limit and min(trial.time_limit, 1e8) + _SET_UP
                running[pool.schedule(worker.run, [trial], timeout=timeout)] = trial
            if not running:
                return
            done = wait(running, return_when=FIRST_COMPLETED).done
            yield from (_outcome(running.pop(future), future) for future in done)
    finally:
        pool.stop()
        pool.join()
        sys.modules["__main__"] = script


def _outcome(trial: Trial, future: Future[Record]) -> Record:
    try:
        return future.result()
    except TimeoutError:
        return worker.failure(trial, Status.ERROR, "the trial hung outside its solver")
    except ProcessExpired as death:
        code = death.exitcode
    except Exception as error:  # the row could not be sent back
        return worker.failure(trial, Status.ERROR, f"{type(error).__name__}: {one_line(error)}")
    if code == -signal.SIGALRM and trial.time_limit:
        message = f"killed {GRACE:g} s after the time limit"
        return worker.failure(trial, Status.TIME_LIMIT, message, time=trial.time_limit + GRACE)
    cause = f"exit code {code}" if code >= 0 else f"signal {-code} ({signal.strsignal(-code)})"
    hint = ", perhaps for lack of memory" if code in (-signal.SIGKILL, -signal.SIGABRT) else ""
    return worker.failure(trial, Status.ERROR, f"the worker died with {cause}{hint}")
