"""Runs a stored trial again, watched, for the checker's error at its iterates."""

import logging
from functools import partial
from typing import Any, Literal, NamedTuple

from threadpoolctl import threadpool_limits

from socbench.check import check
from socbench.errors import InputError
from socbench.harness.fingerprint import instance_fingerprint
from socbench.harness.sequences import position_of
from socbench.harness.trial import Trial
from socbench.harness.worker import solve_trial
from socbench.solvers.watching import NO_ITERATES, Step

Against = Literal["iterations", "time"]
_SPACING = 1.02  # between the iterations that are kept, so that a long run keeps a few hundred


class Point(NamedTuple):
    iteration: int
    time: float
    kkt_error: float


def replay(row: dict[str, Any]) -> list[Point]:
    """Empty if the solver shows no iterates. Watching costs time, so the clock is scaled to end at
    the row's own time."""
    trial, steps = Trial.of(row), list[Step]()
    if trial.key != row["key"]:
        raise InputError(f"cannot find the files of {row['solver']}; go where the sweep was run")
    at = position_of(trial, solve := partial(solve_trial, trial, False))
    problem = next(at.problems)
    now = {"solver": trial.solver_fingerprint, "instance": instance_fingerprint(problem)}
    for name, mark in now.items():
        if row.get(f"{name}_fingerprint", mark) != mark:
            raise InputError(f"{row[name]} has changed since the sweep; run the sweep again")

    def keep(step: Step) -> None:
        if len(steps) > 1 and steps[-1].iteration < _SPACING * steps[-2].iteration:
            steps.pop()
        steps.append(step)

    def is_news(record: logging.LogRecord) -> bool:
        return record.msg != NO_ITERATES

    (log := logging.getLogger("socbench")).addFilter(is_news)
    try:
        with threadpool_limits(trial.threads):
            solve(problem, at.last, callback=keep)
    finally:
        log.removeFilter(is_news)
    scale = row["time"] / steps[-1].time if steps else 1.0
    return [Point(s.iteration, scale * s.time, check(problem, s.x, s.y).kkt_error) for s in steps]
