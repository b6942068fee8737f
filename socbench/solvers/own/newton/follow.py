"""Follows the smoothing path of a scaled problem, for as long as the steps make progress."""

from collections.abc import Iterator
from typing import NamedTuple

from socbench.linalg.matrices import dense
from socbench.linalg.systems.schur import is_reducible
from socbench.problems import SOCCP, AffineSOCCP, NonlinearSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.newton.general import General
from socbench.solvers.own.newton.models import DenseModel
from socbench.solvers.own.newton.path import Model
from socbench.solvers.own.newton.step import Newton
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
    kind: type[General] = General,
) -> Iterator[Progress]:
    """Yields x and each iterate after it; ends when progress does."""
    affine = getattr(soccp, "convex", soccp)
    if kind is General and isinstance(affine, AffineSOCCP) and _is_small(affine):
        model: Model = DenseModel(dense(affine.M), affine.q, soccp.cone, affine is not soccp)
    else:
        model = Model(soccp.n, isinstance(soccp, AffineSOCCP), kind(soccp, systems))
    newton = Newton(model, strategy, soccp.split is not None)
    if isinstance(soccp, NonlinearSOCCP):
        newton.reach = settings.REACH
    newton.begin(x)
    yield Progress(x, newton.residual)
    while newton.advance():
        task.count(newton.evaluations)
        newton.evaluations = 0
        yield Progress(newton.point(), newton.residual, newton.is_correction)


def _is_small(affine: AffineSOCCP) -> bool:
    is_reduced = affine.n >= settings.REDUCED_FROM and is_reducible(affine.M, affine.cone)
    return affine.n <= settings.CHEAP and not (is_reduced or affine.cone.semidefinite)
