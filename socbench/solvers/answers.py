"""Reads what a user's solver returns: in the problem's own variables, or in those of `task.F`.

The two may have one length, as a contact problem's do. The checker then says which was meant,
and whichever it is must pass the same test.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from socbench.errors import InputError
from socbench.problems import SOCP, Problem
from socbench.problems.arrays import as_vector
from socbench.problems.squares import Transform
from socbench.solvers.result import Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array


def understood(answer: Answer, posed: Transform, final: Task) -> Answer:
    """A user's answer, which may be to the problem as it was posed or as it was given."""
    given, judged, z, ray = posed.problem, final.problem, None, None
    lengths = given.soccp.n, given.n
    with np.errstate(all="ignore"):
        if answer.z is not None:
            point = joined("point", answer.z)
            found = [*map(posed.back, meanings(given, point)), *meanings(judged, point)]
            if (z := likeliest(found, final.kkt_error)) is None:
                raise wrong_length("point", point.size, *lengths)
            if isinstance(judged, SOCP) and point.size in (given.n, judged.n) and judged.m:
                answer.message = answer.message or "the solver gave no multipliers y"
        if answer.ray is not None:
            read = partial(ray_meanings, ray=(u := joined("ray", answer.ray)), claim=answer.claim)
            found = [*map(posed.ray_back, read(given)), *read(judged)]
            if (ray := likeliest(found, lambda v: final.proof(v, z) is None)) is None:
                raise wrong_length("ray", u.size, *lengths)
    return replace(answer, z=z, ray=ray)


def as_z(task: Task, given: Any) -> Array:
    point = joined("iterate", given)
    if (z := likeliest(meanings(task.problem, point), task.kkt_error)) is None:
        raise wrong_length("iterate", point.size, task.soccp.n, task.problem.n)
    return z


def joined(name: str, given: Any) -> Array:
    """A cone program's answer may be the pair (x, y)."""
    is_pair = isinstance(given, tuple) and len(given) == 2
    parts = given if is_pair else [given]
    return np.concatenate([as_vector(f"the solver's {name}", v, finite=False) for v in parts])


def meanings(problem: Problem, point: Array) -> list[Array]:
    """Each z that `point` may stand for. A program's x alone has zeros for multipliers."""
    found, n = [point] * (point.size == problem.soccp.n), problem.n
    if point.size == n or (found and isinstance(problem, SOCP)):
        found.append(problem.pack(point[:n], point[n:] if point.size > n else None))
    return found


def ray_meanings(problem: Problem, ray: Array, claim: str) -> list[Array]:
    """A program's certificate of infeasibility is a y alone."""
    if isinstance(problem, SOCP) and claim == Status.INFEASIBLE and ray.size == problem.m:
        ray = np.r_[np.zeros(problem.n), ray]
    return meanings(problem, ray)


def likeliest(found: Iterable[Array], error: Callable[[Array], float]) -> Array | None:
    distinct = list({z.tobytes(): z for z in found}.values())
    if len(distinct) < 2:
        return distinct[0] if distinct else None
    return min(distinct, key=lambda z: np.nan_to_num(error(z), nan=np.inf))


def wrong_length(name: str, size: int, *lengths: int) -> InputError:
    wanted = " or ".join(map(str, dict.fromkeys(lengths)))
    return InputError(f"the solver's {name} must have length {wanted}, but has length {size}")
