"""A whole iteration in one compiled call, for a small affine or Coulomb problem."""

from collections.abc import Iterator
from typing import Any

from socbench.check.compiled import BLOCKS
from socbench.jit import kernel
from socbench.linalg.matrices import dense
from socbench.linalg.systems.schur import is_reducible
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.compiled.model import FrictionModel, iteration
from socbench.solvers.own import settings
from socbench.solvers.own.newton.general import General
from socbench.solvers.own.newton.path import Path
from socbench.solvers.own.newton.step import Point
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task
from socbench.types import Array

_PATH = "(real,real,real)"


def is_small(soccp: SOCCP) -> bool:
    affine = getattr(soccp, "convex", soccp)
    if not isinstance(affine, AffineSOCCP) or soccp.cone.semidefinite:
        return False
    is_reduced = soccp.n >= settings.REDUCED_FROM and is_reducible(affine.M, soccp.cone)
    return soccp.n <= settings.CHEAP and not is_reduced


class Small(General):
    def __init__(self, task: Task, soccp: SOCCP, systems: Linearisation, first: Path) -> None:
        super().__init__(task, soccp, systems, first)
        affine: Any = getattr(soccp, "convex", soccp)
        self._model = (
            dense(affine.M),
            affine.q,
            affine is not soccp,
            soccp.cone.arrays,
            tuple(first),
        )

    def iteration(self, at: Point, merits: Array, shift: float) -> Iterator[tuple[Point, float]]:
        enough = settings.BEYOND * self.task.tol
        *point, path, length, evaluations = _iteration(
            self._model, *at[:3], tuple(at.path), merits, shift, enough
        )
        self.task.count(evaluations)
        yield Point(*point, Path(*path)), length  # type: ignore[call-arg, arg-type]


@kernel(f"(mat,vec,bool,{BLOCKS},{_PATH}) vec vec real {_PATH} vec real real")
def _iteration(
    own: Any,
    x: Array,
    F: Array,
    residual: float,
    path: Any,
    merits: Array,
    shift: float,
    enough: float,
) -> Any:
    model = FrictionModel(own[0], own[1], own[3], Path(*own[4]), own[2])
    at = Point(x, F, residual, Path(*path))
    at, length, evaluations = iteration(model, at, merits, shift, enough)
    return at.x, at.F, at.residual, (at.path[0], at.path[1], at.path[2]), length, evaluations
