"""Runs a trial, inside a worker process, under its limits."""

import contextlib
import ctypes
import multiprocessing
import os
import resource
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from functools import cache, partial
from multiprocessing.synchronize import Lock
from typing import Any

import numpy as np
import psutil
import scipy.linalg
from threadpoolctl import ThreadpoolController

from socbench.check import MEASURE
from socbench.errors import InputError, one_line
from socbench.harness.fingerprint import instance_fingerprint
from socbench.harness.sequences import position_of, remember
from socbench.harness.store import Record
from socbench.harness.trial import Trial
from socbench.jit import Compiling
from socbench.plugins import SOLVERS, is_installed
from socbench.problems import AffineSOCCP, Problem
from socbench.problems.instances import start_point
from socbench.solvers import Result, Status, solve
from socbench.solvers.starts import start_of

GRACE = 1.0  # seconds past the time limit in which a solver may still stop by itself
_HISTORY_POINTS = 200
_LONGEST_TRACEBACK = 20_000  # characters; a spreadsheet's cell holds 32,767
_MEMORY = resource.RLIMIT_AS
_solvable: dict[str, str] = {}


def start(voice: Lock) -> None:
    """Sets a worker up. Only the one that gets the `voice` says that it compiles."""
    Compiling.announced = not voice.acquire(block=False)
    Compiling.pauses.append(_without_limits)
    die_with_parent()


def die_with_parent() -> None:
    """So that not even `kill -9` of the runner leaves a worker behind."""
    parent = multiprocessing.parent_process()
    assert parent is not None

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    if sys.platform == "linux":  # also works while native code holds the interpreter
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG


def run(trial: Trial, isolated: bool = True) -> Record:
    """A failure of the generator or the solver becomes a row. Limits need an `isolated` process."""
    known: dict[str, Any] = {}
    try:
        pools = _thread_pools(trial.solver)
        with pools.limit(limits=trial.threads), _memory_cap(isolated and trial.memory_limit):
            at = position_of(trial, run_on := partial(solve_trial, trial, isolated))
            problem = next(at.problems)
            known = {"n": problem.n, **_facts(problem, trial)}
            remember(trial, at, result := run_on(problem, at.last))
            return _record(trial, problem, result, known)
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a Rust panic is no Exception
        is_bad_input, trace = isinstance(error, InputError), _trace(error)
        if not isolated and not is_bad_input:
            print(trace["traceback"], file=sys.stderr)
        record = failure(trial, Status.ERROR, _message(error, trial), **(known | trace))
        return record._replace(is_bad_input=is_bad_input)


def solve_trial(
    trial: Trial, isolated: bool, problem: Problem, last: Result | None, **watching: Any
) -> Result:
    x0, y0 = start_point(problem, trial.start, trial.seed)
    if last is not None:
        with contextlib.suppress(InputError):  # a problem of a new size starts cold
            start_of(problem, last, None)
            x0, y0 = last, None
    with _alarm(isolated and trial.time_limit):
        options = {"y0": y0, **trial.solver_parameters, **watching}
        return solve(problem, trial.solver, trial.tol, x0, trial.time_limit, **options)


def _message(error: BaseException, trial: Trial) -> str:
    if isinstance(error, MemoryError):
        limit = f" (memory_limit is {trial.memory_limit:g} MB)" if trial.memory_limit else ""
        return f"MemoryError: out of memory{limit}"
    name = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return name + one_line(error)


def _trace(error: BaseException) -> dict[str, Any]:
    """`raised_at` is the last line of the user's own code, if any ran."""
    frames = traceback.extract_tb(error.__traceback__)
    last = ([frame for frame in frames if not is_installed(frame.filename)] or frames)[-1]
    text = "".join(traceback.format_exception(error))[-_LONGEST_TRACEBACK:]
    return {"traceback": text.rstrip(), "raised_at": f"{last.filename}, line {last.lineno}"}


def failure(trial: Trial, status: Status, message: str, **known: Any) -> Record:
    outcome = {"status": str(status), "solver_status": str(status), "message": message}
    outcome["measure"] = MEASURE
    return Record(known | outcome | trial.columns(), [], trial.fingerprint)


def _record(trial: Trial, problem: Problem, result: Result, known: dict[str, Any]) -> Record:
    measured = {name: getattr(result, name) for name in _RESULT_COLUMNS}
    if result.iterations and not result.evaluations:  # it does not count them; zero would win
        measured["evaluations"] = None
    measured |= {"measure": MEASURE, "instance_fingerprint": instance_fingerprint(problem)}
    measured["merit"] = result.history[-1] if result.history else np.nan
    if problem.soccp is problem and np.isfinite(result.x).all():
        measured["gap"] = result.x @ problem.soccp.F(result.x)
        if isinstance(problem, AffineSOCCP):
            measured["q_dot_x"] = problem.q @ result.x
    if result.stages:
        measured["stages"] = " ".join(f"{s.name}:{s.iterations}" for s in result.stages)
    if result.note:
        measured["note"] = "; ".join(map(str, filter(None, [known.get("note"), result.note])))
    if problem.solution is not None:
        measured["solution_error"] = np.linalg.norm(result.x - problem.solution)
    row = (
        # A solver's details and a generator's facts may have had these two names first.
        {"violation": result.violation, "objective_error": result.objective_error}
        | {str(name): value for name, value in result.details.items()}
        | known
        | measured
        | trial.columns()
    )
    count = len(result.history)
    kept = np.unique(np.linspace(0, count - 1, min(count, _HISTORY_POINTS)).round().astype(int))
    history = [(int(k), float(result.history[k])) for k in kept]
    return Record({name: _plain(value) for name, value in row.items()}, history, trial.fingerprint)


_RESULT_COLUMNS = (
    *("solver_status", "status", "iterations", "evaluations", "time", "modelling_time"),
    *("kkt_error", "residual", "field_error", "objective", "route", "message"),
)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if type(value) is list:
        return list(map(_plain, value))
    return value if type(value) in (bool, int, float, type(None)) else str(value)


def _facts(problem: Problem, trial: Trial) -> dict[str, Any]:
    """Answers `has_solution`, where a generator leaves it open, by what the checker verifies."""
    facts = dict(problem.facts)
    if facts.get("has_solution", "") is None:
        if trial.instance not in _solvable:
            status = solve(problem, "auto", time_limit=120.0).status
            known = {Status.SOLVED: "yes", Status.INFEASIBLE: "no", Status.UNBOUNDED: "no"}
            _solvable[trial.instance] = known.get(status, "unknown")
        facts["has_solution"] = _solvable[trial.instance]
    return facts


@cache
def _thread_pools(solver: str) -> ThreadpoolController:
    """Looked up after the solver is imported, since it may bring a pool of its own."""
    SOLVERS.load(solver)
    # BLAS takes its buffers on first use, and cannot cope if a memory limit denies them.
    square = np.ones((300, 300))
    scipy.linalg.blas.dgemm(1.0, square @ square, square)
    return ThreadpoolController()


@contextlib.contextmanager
def _alarm(time_limit: float | None) -> Iterator[None]:
    """The kernel ends the process, which no loop in native code can prevent."""
    if not time_limit:
        yield
        return
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, min(time_limit + GRACE, 1e8))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0.0)


@contextlib.contextmanager
def _without_limits() -> Iterator[None]:
    """The compiler's time and memory are not the trial's."""
    left, (cap, hard) = signal.setitimer(signal.ITIMER_REAL, 0.0)[0], resource.getrlimit(_MEMORY)
    before = psutil.Process().memory_info().vms
    resource.setrlimit(_MEMORY, (hard, hard))
    try:
        yield
    finally:
        more = max(psutil.Process().memory_info().vms - before, 0) * (cap != hard)
        resource.setrlimit(_MEMORY, (cap + more if hard < 0 else min(cap + more, hard), hard))
        signal.setitimer(signal.ITIMER_REAL, left)


@contextlib.contextmanager
def _memory_cap(megabytes: float | None) -> Iterator[None]:
    """On top of what the idle worker holds."""
    if not megabytes:
        yield
        return
    soft, hard = resource.getrlimit(_MEMORY)
    cap = psutil.Process().memory_info().vms + int(min(megabytes * 2**20, 2**60))
    resource.setrlimit(_MEMORY, (cap if hard < 0 else min(cap, hard), hard))
    try:
        yield
    finally:
        resource.setrlimit(_MEMORY, (soft, hard))
