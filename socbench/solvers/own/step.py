"""Newton's method along the smoothing path of a scaled problem."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from socbench.errors import Stalled
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.line_search import Reference, backtracking
from socbench.solvers.own.path import Path
from socbench.solvers.own.path import Strategy as Strategy
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Line, Task
from socbench.types import Array

_FAST = 0.05  # where a step gains this factor the Jacobian has settled, and its factors serve again
_SHORTEST_STEP = 1e-6  # a direction that allows no more is wrong, not merely long
_DECREASE = 1e-4  # Armijo's constant
# Added to the diagonal before factorising. LDL without pivoting needs more on a saddle point.
_DEFINITE_SHIFT, _SADDLE_SHIFT = 1e-13, 1e-8
_LARGEST_SHIFT = 1e-4  # each failed step raises it a hundredfold; refinement cannot undo more
_WELL_CONDITIONED = 1e-4  # above this mu a solve needs no refinement; a failed search would tell
_FORCING = 1e-4, 1e-2  # bounds on the relative residual of a linear solve


class Progress(NamedTuple):
    x: Array
    residual: float  # the largest entry of the natural residual
    is_correction: bool = False  # a further step of the same iteration


def follow(
    task: Task, soccp: SOCCP, systems: Linearisation, x: Array, strategy: Strategy
) -> Iterator[Progress]:
    """Yields x and each iterate after it; ends when progress does."""
    newton, record, waited = _Newton(task, soccp, systems, x, strategy), np.inf, 0
    yield Progress(x, newton.residual)
    while waited <= strategy.patience and newton.shift <= _LARGEST_SHIFT:
        waited, before = waited + 1, newton.residual
        if before / newton.path.balance < 0.5 * record:
            record, waited = before / newton.path.balance, 0
        newton.step(refresh=waited > 1)
        yield Progress(newton.x, newton.residual)
        while newton.residual < _FAST * before and (before := newton.residual) and newton.correct():
            yield Progress(newton.x, newton.residual, is_correction=True)


class _Newton:
    """The current point, and the factors of the last Jacobian."""

    def __init__(
        self, task: Task, soccp: SOCCP, systems: Linearisation, x: Array, strategy: Strategy
    ) -> None:
        self.task, self.soccp, self.systems = task, soccp, systems
        self.path, self.reference = Path(soccp.cone, strategy), Reference(strategy.memory)
        self.shift = _DEFINITE_SHIFT if soccp.split is None else _SADDLE_SHIFT
        self._move(x, soccp.F(x), 1.0 if x.any() else None)

    def step(self, refresh: bool) -> None:
        """`refresh` sheds the rounding that an F updated along lines has gathered."""
        path, here = self.path, self.path.equation(self.x, self.F)
        ceiling = self.reference.update(here.merit)
        try:
            slope, rest, self._divide = path.jacobian(here)
            self._system = self.systems.at(self.x)
            self._system.factor(slope, rest, self.shift)
            is_easy = path.mu > _WELL_CONDITIONED and self.shift <= _DEFINITE_SHIFT
            self._accuracy = (
                0 if is_easy else 4,
                min(max(0.1 * self.residual, _FORCING[0]), _FORCING[1]),
            )
            line = self._line(here.Phi)
            for step in backtracking(0.5, _SHORTEST_STEP):
                x, F = line(step)
                if path.equation(x, F).merit <= (1.0 - _DECREASE * step) * ceiling:
                    break
            is_stale = refresh and isinstance(self.soccp, AffineSOCCP)
            self._move(x, self.soccp.F(x) if is_stale else F, step)
        except Stalled:
            self.shift *= 100.0
            self._move(self.x, self.F, 0.0)

    def correct(self) -> bool:
        """A full step with the old factors, if there are any and it helps."""
        if not self._system.is_factorised:
            return False
        try:
            x, F = self._line(self.path.equation(self.x, self.F).Phi)(1.0)
        except Stalled:
            return False
        if not self.path.residual(x, F) < self.residual:
            return False
        self._move(x, F, 1.0)
        return True

    def _line(self, Phi: Array) -> Line:
        direction = self._system.solve(self._divide @ Phi, *self._accuracy)
        return self.task.along(self.x, self.F, direction, soccp=self.soccp)

    def _move(self, x: Array, F: Array, step: float | None) -> None:
        self.x, self.F, self.residual = x, F, self.path.advance(x, F, step)
