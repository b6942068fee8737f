"""The scales at a point: one for each block of F = Mz + q, and one for each entry of z.

A block's scale is its own largest term, |q_i| or |M_ij z_j|. That fails where q_i is tiny or zero:
all the terms may be noise, or they may be huge and cancel, far out along a ray. Such a block gets
its scale from the other right-hand sides. docs/checker.md has examples.
"""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from socbench.check.guarantee import ROUNDING
from socbench.check.inactive import inactive_rows, largest_terms
from socbench.check.propagation import propagated_scales
from socbench.jit import kernel, shared, span
from socbench.problems.affine import AffineSOCCP
from socbench.problems.scaling import Scaling, from_data
from socbench.types import Array, Indices

CANCELLING = 1e4  # terms that are this many times their sum's scale are taken to cancel
_UNITS: WeakKeyDictionary[AffineSOCCP, Scaling] = WeakKeyDictionary()


class Scales(NamedTuple):
    x: Array  # of each entry: the least change that shows in some block
    F: Array  # of each block
    rounding: float  # the largest violation that rounding may hide, in its block's scale


def scales_at(model: AffineSOCCP, z: Array, z_depth: Array, F_depth: Array) -> Scales:
    """The depths say how far inside its cone each block lies."""
    (rhs, q_depth), cone = model.data, model.cone
    depths, split = (q_depth, z_depth, F_depth), model.split or cone.n
    return Scales(*scales_of(model.graph, cone.block_of, model.q, z, rhs, depths, split))


def data_scales(model: AffineSOCCP, z: Array, F_depth: Array, own: Scales) -> Scales:
    """The data's scales, up to the point's largest: along a chain of rows they grow without end."""
    if model not in _UNITS:
        _UNITS[model] = from_data(model)
    x_unit, F_unit, _ = _UNITS[model]
    of_x = np.minimum(x_unit, np.maximum(np.abs(z), own.x).max(where=own.x < np.inf, initial=0.0))
    of_F = np.minimum(F_unit[model.cone.offsets], own.F.max())
    terms = largest_terms(*model.graph, model.data[0], z)[0]
    return Scales(of_x, of_F, _rounding(terms, of_F, F_depth))


@shared
def scales_of(
    graph: Any, block_of: Indices, q: Array, z: Array, rhs: Array, depths: Any, split: int
) -> tuple[Array, Array, float]:
    terms, shares = largest_terms(*graph, rhs, z)
    is_inactive, limits = inactive_rows(*graph, block_of, q, z, rhs, terms, shares, *depths, split)
    of_F, reach = propagated_scales(*graph, rhs, terms, z, is_inactive, limits)
    of_x = _complete(*graph, z, of_F, reach, split)
    return of_x, of_F[: rhs.size // 2], _rounding(terms, of_F, depths[2])


@kernel("vec vec vec")
def _rounding(terms: Array, of_F: Array, F_depth: Array) -> float:
    """Far out on a ray, a block's terms cancel, and it can seem to hold by the luck of rounding."""
    worst = 0.0
    for k in range(F_depth.size):
        if terms[k] > CANCELLING * of_F[k] > 0.0:
            worst = max(worst, (ROUNDING * terms[k] - max(F_depth[k], 0.0)) / of_F[k])
    return worst


@kernel("idx narrow vec vec vec vec int")
def _complete(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    z: Array,
    of_F: Array,
    reach: Array,
    split: int,
) -> Array:
    """The variables' scales. Fills in the rows that no right-hand side reaches."""
    of_x, least = np.full(z.size, np.inf), np.full(2, np.inf)
    for i in range(of_F.size):
        first, last = span(pointers, i)
        for at in range(first, last if of_F[i] > 0.0 else first):
            column = np.uint64(columns[at])
            if of_F[i] < of_x[column] * weights[at]:
                of_x[column] = of_F[i] / weights[at]
    for j in range(z.size):
        least[int(j >= split)] = min(least[int(j >= split)], of_x[j])
    for j in range(z.size):  # inactive constraints set no scale, so take the finest that there is
        if not reach[j] > 0.0:
            finest = least[int(j >= split)]
            of_x[j] = min(of_x[j], max(abs(z[j]), finest if finest < np.inf else 0.0))
    for i in range(of_F.size):
        if np.isnan(of_F[i]):
            term = 0.0
            for at in range(pointers[i], pointers[i + 1]):
                term = max(term, weights[at] * of_x[columns[at]])
            of_F[i] = term
    return of_x
