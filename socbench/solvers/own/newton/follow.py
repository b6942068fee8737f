"""Follows the smoothing path of a scaled problem, for as long as the steps make progress."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.newton.general import General
from socbench.solvers.own.newton.path import COLD, Path
from socbench.solvers.own.newton.small import Small, is_small
from socbench.solvers.own.newton.step import arrived, stagnation
from socbench.solvers.own.settings import Strategy as Strategy
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array


class Progress(NamedTuple):
    x: Array
    residual: float  # the largest entry of the natural residual
    is_correction: bool = False  # a further step of the same iteration


def follow(
    task: Task,
    soccp: SOCCP,
    systems: Linearisation,
    x: Array,
    strategy: Strategy,
    kind: type[General] | None = None,
) -> Iterator[Progress]:
    """Yields x and each iterate after it; ends when progress does."""
    first = Path(strategy.mu, strategy.residual_to_mu, strategy.primal_scale)
    model = (kind or (Small if is_small(soccp) else General))(task, soccp, systems, first)
    at = arrived(model, x, soccp.F(x), first, 1.0 if np.count_nonzero(x) else COLD)
    yield Progress(x, at.residual)
    merits, record, waited = np.zeros(strategy.memory + 1), np.inf, 0
    shift = settings.DEFINITE_SHIFT if soccp.split is None else settings.SADDLE_SHIFT
    while waited <= strategy.patience and shift <= settings.LARGEST_SHIFT:
        record, waited = stagnation(at, record, waited, strategy.patience)
        if waited > 1 and isinstance(soccp, AffineSOCCP):  # F updated along lines gathers rounding
            at = at._replace(F=soccp.F(at.x))
        for number, (at, length) in enumerate(model.iteration(at, merits, shift)):  # noqa: B020
            shift *= 1.0 if length else 100.0
            yield Progress(at.x, at.residual, is_correction=number > 0)
