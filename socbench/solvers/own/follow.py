"""Follows the smoothing path of a scaled problem, for as long as the steps make progress."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.own.general import General
from socbench.solvers.own.path import COLD, Path
from socbench.solvers.own.path import Strategy as Strategy
from socbench.solvers.own.small import Small, is_small
from socbench.solvers.own.step import DEFINITE_SHIFT, SADDLE_SHIFT, arrived
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_LARGEST_SHIFT = 1e-4  # each failed step raises it a hundredfold; refinement cannot undo more
_ROUNDING = 1e-14  # a residual from which little more is to be had in these units


class Progress(NamedTuple):
    x: Array
    residual: float  # the largest entry of the natural residual
    is_correction: bool = False  # a further step of the same iteration


def follow(
    task: Task, soccp: SOCCP, systems: Linearisation, x: Array, strategy: Strategy
) -> Iterator[Progress]:
    """Yields x and each iterate after it; ends when progress does."""
    first = Path(strategy.mu, strategy.boldness, strategy.balance)
    model = (Small if is_small(soccp) else General)(task, soccp, systems, first)
    at = arrived(model, x, soccp.F(x), first, 1.0 if np.count_nonzero(x) else COLD)
    yield Progress(x, at.residual)
    merits, record, waited = np.zeros(strategy.memory + 1), np.inf, 0
    shift = DEFINITE_SHIFT if soccp.split is None else SADDLE_SHIFT
    while waited <= strategy.patience and shift <= _LARGEST_SHIFT:
        waited += 1 if at.residual > _ROUNDING else strategy.patience // 2
        if at.residual / at.path.balance < 0.5 * record:
            record, waited = at.residual / at.path.balance, 0
        if waited > 1 and isinstance(soccp, AffineSOCCP):  # F updated along lines gathers rounding
            at = at._replace(F=soccp.F(at.x))
        for number, (at, length) in enumerate(model.iteration(at, merits, shift)):  # noqa: B020
            shift *= 1.0 if length else 100.0
            yield Progress(at.x, at.residual, is_correction=number > 0)
