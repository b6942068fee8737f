"""One Newton step along the smoothing path, and the corrections that reuse its factors.

It is written once for two uses: compiled for a small affine problem (`small`), and as plain
Python around any other (`general`). Each offers the few operations that a step needs as a `model`.
"""

from typing import Any, NamedTuple

from socbench.jit import shared
from socbench.solvers.own.path import Path, next_balance, next_path
from socbench.types import Array

# Added to the diagonal before factorising. LDL without pivoting needs more on a saddle point.
DEFINITE_SHIFT, SADDLE_SHIFT = 1e-13, 1e-8
FAST = 0.05  # where a step gains this factor the Jacobian has settled, and its factors serve again
_SHORTEST_STEP = 1e-6  # a direction that allows no more is wrong, not merely long
_DECREASE = 1e-4  # Armijo's constant
_WELL_CONDITIONED = 1e-4  # above this mu a solve needs no refinement; a failed search would tell
_REFINEMENTS = 4
_FORCING = 1e-4, 1e-2  # bounds on the relative residual of a linear solve


class Point(NamedTuple):
    x: Array
    F: Array
    residual: float  # the largest entry of the natural residual
    path: Path


@shared
def arrived(model: Any, x: Array, F: Array, path: Path, length: float) -> Point:
    """The path adapts to a point that a step of this length has reached."""
    balance = next_balance(path, x, F, length)
    residual = model.residual(x, F, balance)
    return Point(x, F, residual, next_path(path, model.first, balance, residual, length))


@shared
def step(model: Any, at: Point, merits: Array, shift: float) -> tuple[Point, Any, float]:
    """The next point, the factors, and the step's length, which is zero if none was found.

    `merits` holds the latest ones, whose largest is the ceiling of the nonmonotone search.
    """
    here = model.equation(at.x, at.F, at.path)
    ceiling = here.merit
    for k in range(merits.size - 1, 0, -1):
        merits[k] = merits[k - 1]
        ceiling = max(ceiling, merits[k])
    merits[0] = here.merit
    is_easy = at.path.mu > _WELL_CONDITIONED and shift <= DEFINITE_SHIFT
    accuracy = 0 if is_easy else _REFINEMENTS, min(max(0.1 * at.residual, _FORCING[0]), _FORCING[1])
    factors = model.factor(at.x, here, at.path, shift, accuracy)
    line, length = model.line(factors, here.Phi), 1.0
    while length >= _SHORTEST_STEP:
        x, F = model.along(at.x, at.F, line, length)
        if model.equation(x, F, at.path).merit <= (1.0 - _DECREASE * length) * ceiling:
            return arrived(model, x, F, at.path, length), factors, length
        length *= 0.5
    return arrived(model, at.x, at.F, at.path, 0.0), factors, 0.0


@shared
def corrected(model: Any, at: Point, factors: Any) -> tuple[Point, bool]:
    """After a full step with the old factors, if that helps; and whether it did."""
    line = model.line(factors, model.equation(at.x, at.F, at.path).Phi)
    x, F = model.along(at.x, at.F, line, 1.0)
    if model.residual(x, F, at.path.balance) < at.residual:
        return arrived(model, x, F, at.path, 1.0), True
    return at, False
