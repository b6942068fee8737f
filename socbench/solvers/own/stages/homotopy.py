"""A homotopy for problems that are not monotone, where Newton's method finds false minima.

With x = p(w) and y = p(-w) for the projection p, smoothed by a multiple of t, it follows
H(w, t) = (1 - t) F(x) + t (x - a) - y = 0 from t = 1, where there is one root, towards t = 0.
The term in t is a proximal perturbation. The curve is followed by its length, so t may turn
back. For almost every a it leads to a solution or to infinity, and F is only met inside the cone.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.special import expit

from socbench.cones import SmoothedProjection
from socbench.errors import Stalled
from socbench.linalg.factors.direct import Solve, dense_lu, is_positive_semidefinite, structured_lu
from socbench.linalg.matrices import Saddle, dense, explicit
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.matrices.structured import Structured
from socbench.linalg.systems.choice import ALWAYS_DENSE
from socbench.problems import SOCCP
from socbench.problems.sampling import interior_point
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress
from socbench.solvers.own.stages.newton import refinements
from socbench.solvers.task import Task
from socbench.types import Array


class _Point(NamedTuple):
    v: Array  # (w, log(t / (1 - t))): t then fades, or nears 1, at a steady pace
    x: Array
    F: Array
    H: Array
    projection: SmoothedProjection


def stage(search: Search, number: int) -> Iterator[Attempt]:
    """Each number has another anchor; the first is the start point, if there is one."""
    soccp, start, M = search.soccp, search.task.start, getattr(search.soccp, "M", None)
    if soccp.n > settings.HOMOTOPY_UP_TO or isinstance(M, Saddle | Implicit):
        return
    if M is not None and soccp.n > settings.CHEAP and is_positive_semidefinite(M + M.T):
        return  # a monotone problem has no false minimum to lead past
    scaled, anchor = search.plain, interior_point(np.random.default_rng(number), soccp.cone)
    if start is not None and not number:
        anchor = soccp.cone.project(scaled.point(start)) + 0.01 * anchor
    yield Attempt(scaled.soccp, scaled.unit, track(search.task, scaled.soccp, anchor))
    yield from refinements(search)


def track(task: Task, soccp: SOCCP, anchor: Array) -> Iterator[Progress]:
    """Yields points of the curve, each with the residual of the problem itself."""
    curve = _Curve(task, soccp, anchor)
    point, tangent = curve.start()
    step = 0.3
    for _ in range(settings.MOST_ARCS):
        while (found := curve.advance(point, tangent, step)) is None:
            step *= 0.4
            if step < settings.SHORTEST_ARC:
                return
        point, tangent, corrections = found
        step = min(step * (2.0 if corrections <= 2 else 1.2), 2.0)
        yield Progress(point.x, soccp.cone.largest_residual(point.x, point.F))
        if point.v[-1] < settings.ARRIVED:
            return


class _Curve:
    """Lengths are relative to each block of w, whose entries may grow by many powers of ten."""

    def __init__(self, task: Task, soccp: SOCCP, anchor: Array) -> None:
        self.task, self.soccp, self.anchor, self.cone = task, soccp, anchor, soccp.cone

    def start(self) -> tuple[_Point, Array]:
        """At t near 1, w = a is the root, or so near it that Newton's method finds it."""
        down = np.append(np.zeros(self.cone.n), -1.0)
        size = np.abs(self.at(np.append(self.anchor, 0.0)).F).max()
        start = self.at(np.append(self.anchor, np.log(100.0 * (1.0 + size))))
        if (found := self.advance(start, down, 0.0, may_turn=True)) is None:
            raise Stalled("the homotopy has no start")
        return found[:2]

    def at(self, v: Array) -> _Point:
        t, rest = expit(v[-1]), expit(-v[-1])
        projection = SmoothedProjection(self.cone, v[:-1], settings.SMOOTHING * t)
        x, y = projection.both()
        self.task.count(1)
        F = self.soccp.probe(x)
        return _Point(v, x, F, rest * F + t * (x - self.anchor) - y, projection)

    def advance(
        self, point: _Point, tangent: Array, step: float, may_turn: bool = False
    ) -> tuple[_Point, Array, int] | None:
        """A step along the tangent and back to the curve; also the new tangent and the effort."""
        units = np.append(1.0 + self.cone.largest(point.v[:-1])[self.cone.block_of], 1.0)
        tangent = tangent / np.linalg.norm(tangent / units)
        normal, trial, previous = tangent / units**2, self.at(point.v + step * tangent), 1.0
        for count in range(1, settings.CORRECTIONS + 1):
            try:
                solve, in_t = self._jacobian(trial)
            except (Stalled, ArithmeticError):
                return None
            along, across = np.append(-solve(in_t), 1.0), np.append(-solve(trial.H), 0.0)
            correction = across - along * (normal @ across) / (normal @ along)
            length = float(np.linalg.norm(correction / units))
            if not length <= max(
                previous * (step or 1.0) if count == 1 else 0.7 * previous, settings.ON_CURVE * step
            ):
                return None
            trial, previous = self.at(trial.v + correction), length
            if length <= settings.ON_CURVE * min(step or 1.0, 1.0) and np.isfinite(trial.H).all():
                cosine = (normal @ along) / np.linalg.norm(along / units)
                is_smooth = may_turn or abs(cosine) > settings.SHARPEST_TURN
                return (trial, along * np.sign(cosine), count) if is_smooth else None
        return None

    def _jacobian(self, point: _Point) -> tuple[Solve, Array]:
        """The solver for dH/dw = ((1 - t) F' + t I) D + I - D, and dH by the last entry of v."""
        if not np.isfinite(point.H).all():
            raise Stalled("F is not finite")
        t, rest = expit(point.v[-1]), expit(-point.v[-1])
        J, (D, complement) = explicit(self.soccp.jacobian(point.x)), point.projection.slopes()
        rate = settings.SMOOTHING * point.projection.mu_derivative()  # of both x and y in t
        in_t = point.x - self.anchor - point.F + rest * (J @ rate) + (t - 1.0) * rate
        diagonal = D.with_weights(t * D.weights + complement.weights)
        if sp.issparse(J) and J.shape[0] > ALWAYS_DENSE:
            K = Structured.sparse(rest * J) @ Structured.of(D) + Structured.of(diagonal)
            return structured_lu(K), t * rest * in_t
        return dense_lu(diagonal.add_to((rest * dense(J)) @ D)), t * rest * in_t
