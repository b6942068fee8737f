"""The units in which a point is judged: one for each block of F = Mz + q and each entry of z.

A block's unit is its own largest term, |q_i| or |M_ij z_j|. That fails where q_i is tiny or zero:
all the terms may be noise, or they may be huge and cancel, far out along a ray. Such a block
inherits its unit from the data. Idle rows pass nothing on. docs/checker.md has examples.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from socbench.cones import Cone
from socbench.jit import kernel, span
from socbench.linalg.graph import Graph
from socbench.linalg.matrices import Skew
from socbench.problems.measures.idle import SHARE, idle_rows, terms_of
from socbench.problems.measures.inheritance import NOISE, ORDINARY, inherited_units, noise_level
from socbench.types import Array, Indices, Mask

if TYPE_CHECKING:
    from socbench.problems.affine import AffineSOCCP

_DROWNED = 1e6  # times its datum: the unit of a row whose terms would drown that in rounding


class Units(NamedTuple):
    x: Array  # of each entry: the least change that shows in some block
    F: Array  # of each block
    is_idle: Mask  # blocks of F that constrain nothing at this point
    varying: Array  # the largest |M_ij z_j| of each block


def constraint_graph(graph: Graph, cone: Cone) -> Graph:
    """Adds a row for each block of z, since a cone ties its entries together as a row does."""
    return Graph(*_with_cone_rows(*graph, cone.offsets, cone.lengths, cone.n))


def units(model: "AffineSOCCP", z: Array, z_depth: Array, F_depth: Array) -> Units:
    """The depths say how far inside its cone each block lies."""
    graph, cone, (data, q_depth) = model.graph, model.cone, model.data
    varying, shares = terms_of(*graph, data, z)
    depths = q_depth, z_depth, F_depth
    is_idle, prices = idle_rows(*graph, cone.block_of, model.q, z, data, varying, shares, *depths)
    of_F, is_reached = inherited_units(*graph, data, varying, z, is_idle, prices)
    split, is_program = model.split or cone.n, isinstance(model.M, Skew)
    of_x = _complete(*graph, data, varying, z, of_F, is_reached, split, is_program)
    return Units(of_x, of_F[: q_depth.size], is_idle[: q_depth.size], varying)


@kernel("idx idx vec idx idx int")
def _with_cone_rows(
    pointers: Indices, columns: Indices, weights: Array, offsets: Indices, lengths: Indices, n: int
) -> tuple[Indices, Indices, Array]:
    p, count, most = offsets.size, columns.size, columns.size + n
    starts, ends, sizes = np.zeros(2 * p + 1, np.int64), np.empty(most, np.int64), np.empty(most)
    for at in range(count):
        ends[at], sizes[at] = columns[at], weights[at]
    for k in range(p):
        for j in range(lengths[k] if lengths[k] > 1 else 0):
            ends[count], sizes[count], count = offsets[k] + j, 1.0, count + 1
        starts[k + 1], starts[p + k + 1] = pointers[k + 1], count
    return starts, ends[:count], sizes[:count]


@kernel("idx idx vec vec vec vec vec mask int bool")
def _complete(
    pointers: Indices,
    columns: Indices,
    weights: Array,
    data: Array,
    varying: Array,
    z: Array,
    of_F: Array,
    is_reached: Mask,
    split: int,
    is_program: bool,
) -> Array:
    """The variables' units. Fills in the rows that no datum reaches."""
    of_x, least = np.full(z.size, np.inf), np.full(2, np.inf)
    for i in range(of_F.size):
        first, last = span(pointers, i)
        for at in range(first, last if of_F[i] > 0.0 else first):
            column = np.uint64(columns[at])
            if of_F[i] < of_x[column] * weights[at]:
                of_x[column] = of_F[i] / weights[at]
    for j in range(z.size):
        least[int(j >= split)] = min(least[int(j >= split)], of_x[j])
    # Idle rows of any size may not vouch for the rest, which take the strictest unit there is.
    # In a program that is at most 1, or a huge bound would excuse any objective.
    for j in range(z.size):
        if not is_reached[j]:
            strictest = least[int(j >= split)] if least[int(j >= split)] < np.inf else 0.0
            of_x[j] = min(of_x[j], max(abs(z[j]), min(strictest, 1.0 if is_program else np.inf)))
    finest = np.inf
    for i in range(of_F.size):
        if np.isnan(of_F[i]):
            term = 0.0
            for at in range(pointers[i], pointers[i + 1]):
                term = max(term, weights[at] * of_x[columns[at]])
            of_F[i] = max(term, min(varying[i], term / SHARE))
        elif pointers[i] < pointers[i + 1]:
            finest = min(finest, of_F[i])
    for i in range(of_F.size):  # an empty row has nothing but the other rows to tell noise by
        if pointers[i] == pointers[i + 1] and finest < np.inf and data[i] <= noise_level(finest):
            of_F[i] = finest
        elif ORDINARY < data[i] < NOISE * of_F[i]:
            of_F[i] = _DROWNED * data[i]
    return of_x
