"""The baselines get the scaling that our own solver starts with, since a weak rival flatters."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from socbench.errors import Unsupported
from socbench.problems import SOCCP, AffineSOCCP
from socbench.problems.scaling import from_data, is_set_by_inactive
from socbench.solvers.own.newton.scaling import applied, rescale
from socbench.solvers.own.settings import OUTLIER
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array

Method = Callable[[Any, Array], Iterator[tuple[Array, float]]]  # (problem, x0) -> (x, merit), ...


def run(task: Task, method: Method, equilibrate: bool, limit: int, check_every: int = 1) -> Answer:
    soccp, unit, x = task.soccp, np.ones(task.cone.n), task.start_or(np.zeros(task.cone.n))
    if equilibrate:
        scaled = rescale(soccp, task.start)
        if (
            isinstance(soccp, AffineSOCCP)
            and not task.problem.has_fixed_origin
            and (scaled.has_outlier_data or is_set_by_inactive(soccp, scaled.scaling, OUTLIER))
        ):
            scaled = applied(soccp, from_data(soccp).symmetric(soccp))  # it stays monotone
        soccp, unit, x = scaled.soccp, scaled.unit, scaled.point(x)
    iterates = (Iterate(unit * point, merit) for point, merit in method(soccp, x))
    return task.run(iterates, limit, check_every=check_every)


def affine_part(soccp: SOCCP) -> AffineSOCCP:
    """The problem itself, or Coulomb's without its shift."""
    if not isinstance(affine := getattr(soccp, "convex", soccp), AffineSOCCP):
        raise Unsupported("the method needs the matrix of an affine F or of a contact problem")
    return affine
