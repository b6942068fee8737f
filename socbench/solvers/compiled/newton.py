"""What the compiled loops share: the driver's first scaling, and its first Newton stage."""

from typing import Any

import numpy as np

from socbench.jit import shared
from socbench.linalg.matrices import graph
from socbench.problems import scaling
from socbench.solvers.compiled.model import iteration
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import COLD
from socbench.solvers.own.newton.step import Point, arrived, stagnation
from socbench.types import Array

MOST_ITERATIONS = 60
Found = tuple[Array, Array, int, int]  # errors, merits, sweeps among them, evaluations


@shared
def rescaled(q: Array, z: Array, scales: Array, blocks: Any, checked: Any, split: int) -> Any:
    """x_unit, F_unit, the scaled q and z, and the factors that lead back to z."""
    ((pointers, columns, _), rhs, depth), starts, block_of = checked, blocks[0], blocks[6]
    components = graph.components(pointers, columns, block_of, np.zeros(starts.size, np.bool_))
    x_unit, F_unit = scaling.component_units(q, scales, block_of, components, split)
    is_driven = scaling.driven_entries(rhs, depth, components, block_of)
    right, x, back = np.empty(q.size), np.zeros(q.size), np.zeros(q.size)
    for i in range(q.size):
        right[i] = 1.0 * (i == starts[block_of[i]] and not blocks[2][block_of[i]])
        if is_driven[i]:
            right[i], x[i], back[i] = q[i] / F_unit[i], z[i] / x_unit[i], x_unit[i]
    return x_unit, F_unit, right, x, back


@shared
def start(model: Any, x: Array) -> Point:
    length = COLD
    for value in x:
        length = 1.0 if value != 0.0 else length
    return arrived(model, x, model.value(x), model.first, length)


@shared
def follow(model: Any, at: Point, goal: float, how: Any, merits: Array) -> tuple[Point, int, int]:
    """Returns the best point, how many merits it wrote after the first, and the evaluations."""
    (memory, patience, shift), best, enough = how, at, max(goal, settings.ROUNDING)
    recent, record, waited, count, evaluations = np.zeros(memory + 1), np.inf, 0, 0, 0
    merits[0] = at.residual
    while at.residual > enough and waited <= patience and count + 1 < merits.size:
        record, waited = stagnation(at, record, waited, patience)
        if waited > 1:  # F updated along lines gathers rounding
            at = Point(at.x, model.value(at.x), at.residual, at.path)
        at, length, more = iteration(model, at, recent, shift, enough)
        count, evaluations = count + 1, evaluations + more
        merits[count], best = at.residual, at if at.residual < best.residual else best
        if not length:  # the driver has the cures
            break
    return best, count, evaluations
