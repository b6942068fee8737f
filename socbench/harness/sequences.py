"""Gives a trial its problem, and in a sequence the answer to the step before.

Each step is a trial of its own, so that sweeps resume and shard as ever. A worker remembers where
it stands in a sequence, and solves again, outside the clock, any steps that it has not seen.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from socbench.harness.trial import Trial, sequence_files
from socbench.problems import Problem, generate
from socbench.problems.instances import problems_of
from socbench.solvers import Result, Status

Solve = Callable[[Problem, Result | None], Result]  # a problem, from an earlier result


@dataclass
class Position:
    name: tuple[str, str]
    problems: Iterator[Problem]
    step: int = 0
    last: Result | None = None  # the latest solution

    def passed(self, result: Result | None) -> None:
        self.step += 1
        self.last = result if result and result.status == Status.SOLVED else self.last


_positions: list[Position] = []


def position_of(trial: Trial, solve: Solve) -> Position:
    """Just before the trial's step. The caller takes its problem, and says when it has passed."""
    if trial.step is None:
        return Position(("", ""), problems_of(trial.problem, trial.seed, trial.problem_parameters))
    own = trial.problem_parameters | ({"path": trial.folder} if trial.folder else {})
    first = replace(trial, step=None, problem_parameters=own)
    at, name = _positions.pop() if _positions else None, (first.key, first.fingerprint)
    if at is None or at.name != name or at.step > trial.step:
        at = Position(name, _problems(trial))
    while at.step < trial.step:
        problem = next(at.problems)
        at.passed(solve(problem, at.last) if trial.sequence == "warm" else None)
    return at


def remember(trial: Trial, at: Position, result: Result) -> None:
    if trial.step is not None:
        at.passed(result if trial.sequence == "warm" else None)
        _positions.append(at)


def _problems(trial: Trial) -> Iterator[Problem]:
    parameters = trial.problem_parameters
    if not trial.folder:
        return problems_of(trial.problem, trial.seed, parameters)
    return (
        generate("file", 0, **parameters | {"path": path}) for path in sequence_files(trial.folder)
    )
