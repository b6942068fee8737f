"""Bounds on single variables get no slack, which a big-M coefficient would magnify."""

from typing import NamedTuple

import numpy as np

from socbench.cones.cone import FREE
from socbench.problems.affine import AffineSOCCP
from socbench.types import Array, Mask


class Bounds(NamedTuple):
    lower: Array  # of each entry of z
    upper: Array
    is_row: Mask  # the blocks of F that are bounds, unless they contradict each other
    is_sign: Mask  # likewise the blocks of z

    def clipped(self, z: Array) -> Array:
        return np.minimum(np.maximum(z, self.lower), self.upper)


def bounds_of(program: AffineSOCCP) -> Bounds:
    """Of a program's optimality conditions: the signs of x, and the rows with one variable."""
    cone, graph, n = program.cone, program.graph, program.M.split
    is_scalar, is_x = cone.lengths == 1, cone.offsets < n
    is_row = is_scalar & ~is_x & (np.diff(graph.pointers[: is_x.size + 1]) == 1)
    is_sign = is_scalar & is_x & (cone.kinds != FREE)
    rows, columns = cone.offsets[is_row], graph.columns[graph.pointers[: is_x.size][is_row]]
    slopes = (program.M.A @ np.ones(n))[rows - n]
    values, is_equation = -program.q[rows] / slopes, cone.kinds[is_row] == FREE
    lower, upper = np.full(cone.n, -np.inf), np.full(cone.n, np.inf)
    lower[cone.offsets[is_sign]] = 0.0
    np.maximum.at(lower, columns, np.where(is_equation | (slopes > 0.0), values, -np.inf))
    np.minimum.at(upper, columns, np.where(is_equation | (slopes < 0.0), values, np.inf))
    is_row[is_row] = (lower <= upper)[columns]
    return Bounds(lower, upper, is_row, is_sign & (lower <= upper)[cone.offsets])
