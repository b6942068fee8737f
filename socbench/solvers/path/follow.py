"""Newton's method along the squared smoothing path of a scaled problem.

The path is u o (F(x) + rho u) = mu^2 e, with u = x / balance and rho a multiple of mu^2. The
term in rho makes the path exist when no point is strictly feasible. The balance keeps u
comparable with F; without a solution it grows without bound, and x turns into a certificate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from socbench.cones import Cone, SmoothedProjection
from socbench.errors import Stalled
from socbench.linalg.factor import Solve
from socbench.linalg.newton import NewtonSystem
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.line_search import Reference, backtracking
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_RHO = 1e-3
_LARGEST_U = 100.0  # beyond it the balance follows x alone
_LARGEST_RATIO = 100.0  # up to which the balance follows |x| / |F|
_GROWTH = 5.0  # of the balance, per iteration at most
_FAST = 0.05
_SHORT_STEP = 0.3
_LARGEST_SHIFT = 1e-4


@dataclass(frozen=True)
class Strategy:
    mu: float = 0.1  # the largest smoothing parameter
    boldness: float = 10.0  # mu follows the natural residual's largest entry divided by this
    balance: float = 2.0
    memory: int = 5  # of the nonmonotone search; a monotone one creeps along curved boundaries
    patience: int = 15  # iterations without halving the residual before giving up


class Progress(NamedTuple):
    x: Array
    residual: float  # the largest entry of the natural residual
    is_correction: bool = False  # a further step of the same iteration


def follow(
    task: Task, soccp: SOCCP, systems: Linearisation, x: Array, strategy: Strategy
) -> Iterator[Progress]:
    """Yields x and each iterate after it; ends when progress does."""
    path, reference = _Path(soccp.cone, strategy), Reference(strategy.memory)
    # LDL without pivoting needs more regularisation on a saddle point than on a definite matrix.
    shift = 1e-13 if soccp.split is None else 1e-8
    F, record, waited = soccp.F(x), np.inf, 0
    residual = path.advance(x, F, 1.0 if x.any() else None)
    yield Progress(x, residual)
    while waited <= strategy.patience and shift <= _LARGEST_SHIFT:
        waited += 1
        if residual / path.balance < 0.5 * record:
            record, waited = residual / path.balance, 0
        projection, Phi = path.equation(x, F)
        ceiling, before = reference.update(float(Phi @ Phi)), residual
        try:
            system = systems.at(x)
            direction = path.factor(system, projection, shift, min(max(0.1 * residual, 1e-4), 1e-2))
            line = task.along(x, F, direction(Phi), soccp=soccp)
            for step in backtracking(0.5, 1e-6):
                point, value = line(step)
                Phi = path.equation(point, value)[1]
                if Phi @ Phi <= (1.0 - 1e-4 * step) * ceiling:
                    break
            is_drifting = isinstance(soccp, AffineSOCCP) and waited > 1
            x, F = point, soccp.F(point) if is_drifting else value
        except Stalled:
            shift, step = 100.0 * shift, 0.0
        residual = path.advance(x, F, step)
        yield Progress(x, residual)
        # Where Newton's method is this fast the Jacobian has settled, and its factors serve again.
        while residual < _FAST * before and system.is_factorised:
            try:
                point, value = task.along(x, F, direction(path.equation(x, F)[1]), soccp=soccp)(1.0)
            except Stalled:
                break
            if not path.residual(point, value) < residual:
                break
            x, F, before, residual = point, value, residual, path.advance(point, value, 1.0)
            yield Progress(x, residual, is_correction=True)


class _Path:
    """The parameters mu and balance, and the equation that they define."""

    def __init__(self, cone: Cone, strategy: Strategy) -> None:
        self.cone, self.strategy = cone, strategy
        self.mu, self.boldness, self.balance = strategy.mu, strategy.boldness, strategy.balance

    def advance(self, x: Array, F: Array, step: float | None) -> float:
        """Adapts to a point reached by `step` (None at a cold start); returns its residual."""
        wanted = np.abs(x).max() / _LARGEST_U
        if step and self.mu > 1e-3:  # later on, F may vanish at the solution
            wanted = max(wanted, min(np.sqrt((x @ x) / (F @ F)), _LARGEST_RATIO))
        self.balance = max(self.balance, min(wanted, _GROWTH * self.balance))
        residual = self.residual(x, F)
        if step is None:
            pass
        elif step < _SHORT_STEP:  # mu has fallen too fast for Newton's method
            self.boldness = max(0.5 * self.boldness, 1.0)
            wanted = min(residual / self.boldness, 3.0 * self.mu, self.strategy.mu)
            self.mu = max(self.mu, wanted)
        else:
            if step == 1.0:
                self.boldness = min(1.5 * self.boldness, self.strategy.boldness)
            self.mu = min(self.mu, max(residual / self.boldness, 1e-17))
        return residual

    def residual(self, x: Array, F: Array) -> float:
        natural = SmoothedProjection(self.cone, x / self.balance - F, 0.0).residual(F)
        return float(np.abs(natural).max())

    def equation(self, x: Array, F: Array) -> tuple[SmoothedProjection, Array]:
        u = x / self.balance
        G = F + (_RHO * self.mu**2) * u
        projection = SmoothedProjection(self.cone, u - G, self.mu)
        return projection, projection.residual(G)

    def factor(
        self,
        system: NewtonSystem,
        projection: SmoothedProjection,
        shift: float,
        forcing: float,
    ) -> Solve:
        """Solves ((I - D + rho D) / balance + D M) d = -Phi, as (rest + slope M)."""
        slope, rest = projection.slopes()
        added = (rest.weights + (_RHO * self.mu**2) * slope.weights) / self.balance
        inverse, operator = 1.0 / (added + slope.weights), slope.with_weights
        system.factor(operator(slope.weights * inverse), operator(added * inverse), shift)
        # While mu is large the system is well conditioned, and a failed search would tell if not.
        refinements = 0 if self.mu > 1e-4 and shift <= 1e-13 else 4
        divide = operator(-inverse)
        return lambda Phi: system.solve(divide @ Phi, refinements, forcing)
