"""Newton's method on a box as it is, without multipliers for its bounds."""

from collections.abc import Iterator

import numpy as np

from socbench.cones.box import Box
from socbench.linalg.matrices import norm_estimate, scale_rows_and_columns
from socbench.linalg.systems.choice import box_system
from socbench.problems import SOCCP, AffineSOCCP, NonlinearSOCCP
from socbench.problems.boxed import MCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress, follow
from socbench.solvers.own.newton.general import General
from socbench.solvers.own.stages.newton import then_projected
from socbench.solvers.smoothed import Linearisation
from socbench.types import Array


class Boxed(General):
    cone: Box

    def equation(self, x: Array, F: Array, scale: float, rho: float, mu: float) -> float:
        self.Phi, self.plus, self.minus = self.cone.smoothed(x, F + rho / scale * x, scale, mu)
        return float(self.Phi @ self.Phi)

    def slopes(self) -> tuple[Array, Array]:
        return np.tile(self.plus, 3), np.tile(self.minus, 3)


def stage(search: Search, number: int) -> Iterator[Attempt]:
    """The first begins at the start point, if there is one."""
    problem, task = search.task.problem, search.task
    assert isinstance(problem, MCP)
    free, origin = problem.unbounded, np.clip(0.0, problem.lower, problem.upper)
    start = origin if task.start is None or number else problem.unpack(task.start)[0]
    if not isinstance(free, AffineSOCCP):
        origin = start = start if np.isfinite(free.probe(start)).all() else _inside(problem)
    scaled, unit = _scaled(problem, origin)
    systems = Linearisation(scaled, box_system, getattr(free, "of_matrix", None))
    steps = follow(task, scaled, systems, (start - origin) / unit, settings.BOX[number], Boxed)

    def lifted() -> Iterator[Progress]:
        for step in then_projected(scaled, steps):
            x = np.clip(origin + unit * step.x, problem.lower, problem.upper)
            yield step._replace(x=problem.pack(x))

    yield Attempt(None, np.ones(1), lifted())


def _scaled(problem: MCP, origin: Array) -> tuple[SOCCP, Array]:
    """In (x - origin) / unit: the Jacobian is near 1, and the first natural residual at most 1."""
    free, F = problem.unbounded, problem.unbounded.probe(origin)
    if isinstance(free, AffineSOCCP):
        scales = free.block_scales
    else:
        gain = norm_estimate(free.jacobian(origin))
        scales = np.full(free.n, gain**-0.5 if 0.0 < gain < np.inf else 1.0)
    lower, upper = (problem.lower - origin) / scales, (problem.upper - origin) / scales
    size = float(np.abs(np.clip(-scales * F, lower, upper)).max()) or 1.0
    # In a far smaller unit than the box's own, the smoothing would not be felt across it.
    widths = (upper - lower)[(lower < upper) & (upper - lower < settings.WIDE_BOX * size)]
    size = max(size, float(np.median(widths))) if widths.size else size
    box, unit = Box(lower / size, upper / size), size * scales
    if isinstance(free, AffineSOCCP):
        M = scale_rows_and_columns(free.M, scales, scales)
        return AffineSOCCP.trusted(M, scales * F / size, box), unit
    scaled = NonlinearSOCCP(
        lambda x: scales / size * free.F(origin + unit * x),
        box,
        lambda x: scale_rows_and_columns(free.jacobian(origin + unit * x), scales, scales),
    )
    scaled.cone = box
    return scaled, unit


def _inside(problem: MCP) -> Array:
    """For an F that is not defined on the boundary."""
    margin = np.minimum(0.5 * (problem.upper - problem.lower), 1.0)
    return np.clip(0.0, problem.lower + margin, problem.upper - margin)
