"""One Newton step along the smoothing path, and the corrections that reuse its factors.

It is written once for two uses: compiled for a small affine problem (`small`), and as plain
Python around any other (`general`). Each offers the few operations that a step needs as a `model`.
"""

from typing import Any, NamedTuple

from socbench.jit import shared
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import Path, next_path, next_scale
from socbench.types import Array


class Point(NamedTuple):
    x: Array
    F: Array
    residual: float  # the largest entry of the natural residual
    path: Path


@shared
def arrived(model: Any, x: Array, F: Array, path: Path, length: float) -> Point:
    """The path adapts to a point that a step of this length has reached."""
    scale = next_scale(path, x, F, length)
    residual = model.natural_residual(x, F, scale)
    return Point(x, F, residual, next_path(path, model.first, scale, residual, length))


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
    is_easy = at.path.mu > settings.REFINED_BELOW and shift <= settings.DEFINITE_SHIFT
    forcing = min(max(0.1 * at.residual, settings.TIGHT_SOLVE), settings.ROUGH_SOLVE)
    accuracy = 0 if is_easy else settings.REFINEMENTS, forcing
    factors = model.factor(at.x, here, at.path, shift, accuracy)
    line, length = model.line(factors, here.Phi), 1.0
    while length >= settings.SHORTEST_STEP:
        x, F = model.along(at.x, at.F, line, length)
        if model.equation(x, F, at.path).merit <= (1.0 - settings.ARMIJO * length) * ceiling:
            return arrived(model, x, F, at.path, length), factors, length
        length *= 0.5
    return arrived(model, at.x, at.F, at.path, 0.0), factors, 0.0


@shared
def corrected(model: Any, at: Point, factors: Any) -> tuple[Point, bool]:
    """After a full step with the old factors, if that helps; and whether it did."""
    line = model.line(factors, model.equation(at.x, at.F, at.path).Phi)
    x, F = model.along(at.x, at.F, line, 1.0)
    if model.natural_residual(x, F, at.path.primal_scale) < at.residual:
        return arrived(model, x, F, at.path, 1.0), True
    return at, False


@shared
def stagnation(at: Point, record: float, waited: int, patience: int) -> tuple[float, int]:
    """The last residual that halved the one before, and the iterations since."""
    if at.residual / at.path.primal_scale < 0.5 * record:
        return at.residual / at.path.primal_scale, 0
    return record, waited + (1 if at.residual > settings.ROUNDING else patience // 2)
