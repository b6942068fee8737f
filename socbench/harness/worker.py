"""Runs a trial, inside a worker process, under its limits."""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from functools import cache, partial
from typing import Any

import numpy as np
import scipy.linalg
from threadpoolctl import ThreadpoolController

from socbench.check import MEASURE
from socbench.collections.collection import contradicts
from socbench.errors import InputError, ScriptError, one_line
from socbench.harness.fingerprint import instance_fingerprint
from socbench.harness.sequences import position_of, remember
from socbench.harness.store import Record
from socbench.harness.trial import Trial
from socbench.limits import alarm, memory_cap
from socbench.plugins import SOLVERS, is_installed
from socbench.problems import AffineSOCCP, Problem
from socbench.problems.instances import start_point
from socbench.processes import ProcessGroup
from socbench.solvers import Result, Status, solve
from socbench.solvers.starts import start_of

_HISTORY_POINTS = 200
_LONGEST_TRACEBACK = 20_000  # characters; a spreadsheet's cell holds 32,767
_solvable: dict[str, str] = {}


def start() -> None:
    """Sets a worker up."""
    os.setpgid(0, ProcessGroup().id)  # whatever a solver starts then ends with the worker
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
        with pools.limit(limits=trial.threads), memory_cap(isolated and trial.memory_limit):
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
        if trial.is_of_file and not known:  # no solver has seen it
            known = {"set_aside": True}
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
    with alarm(isolated and trial.time_limit):
        options = {"y0": y0, **trial.solver_parameters, **watching}
        return solve(problem, trial.solver, trial.tol, x0, trial.time_limit, **options)


def _message(error: BaseException, trial: Trial) -> str:
    if isinstance(error, MemoryError):
        limit = f" (memory_limit is {trial.memory_limit:g} MB)" if trial.memory_limit else ""
        return f"MemoryError: out of memory{limit}"
    name = "" if isinstance(error, InputError | ScriptError) else f"{type(error).__name__}: "
    return name + one_line(error)


def _trace(error: BaseException) -> dict[str, Any]:
    """`raised_at` is the last line of the user's own code, if any ran."""
    if isinstance(error, ScriptError):
        return {"traceback": error.trace[:_LONGEST_TRACEBACK], "raised_at": error.place}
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
    if not np.isnan(result.cpu_time):
        measured["cpu_time"] = result.cpu_time
    measured["merit"] = result.history[-1] if result.history else np.nan
    if problem.soccp is problem and np.isfinite(result.x).all():
        measured["gap"] = result.x @ problem.soccp.F(result.x)
        if isinstance(problem, AffineSOCCP):
            measured["q_dot_x"] = problem.q @ result.x
    if result.stages:
        measured["stages"] = " ".join(f"{s.name}:{s.iterations}" for s in result.stages)
    if result.note:
        measured["note"] = "; ".join(map(str, filter(None, [known.get("note"), result.note])))
    if trial.entry and trial.entry.outcome and result.status.is_answer:
        is_other = contradicts(trial.entry, result.status, result.objective, trial.tol)
        measured["contradicts_reference"] = is_other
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
