"""The start point, from what the user gives."""

from typing import Any

import numpy as np

from socbench.errors import InputError
from socbench.problems import ContactProblem, Problem
from socbench.problems.arrays import as_vector
from socbench.solvers.result import Result
from socbench.types import Array


def start_of(problem: Problem, x0: Any, y0: Any) -> Array | None:
    """In the solvers' variables. `x0` may be an earlier Result."""
    if isinstance(x0, Result):
        x0, y0 = matched(problem, x0.x, x0.ids), x0.y if y0 is None else y0
    x0 = problem.start if x0 is None else x0
    if x0 is None:
        if y0 is not None:
            raise InputError("y0 needs x0")
        return None
    return problem.pack(as_vector("x0", x0, problem.n), None if y0 is None else as_vector("y0", y0))


def matched(problem: Problem, x: Array, ids: list[Any] | None) -> Array:
    """Where both have identifiers, each contact gets its own reaction, and a new one zero."""
    if not isinstance(problem, ContactProblem) or problem.ids is None or ids is None:
        return x
    size = problem.law.size
    reactions = dict(zip(ids, as_vector("x0", x, size * len(ids)).reshape(-1, size), strict=True))
    return np.ravel([reactions.get(name, np.zeros(size)) for name in problem.ids])
