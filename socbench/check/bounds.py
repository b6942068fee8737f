"""Bounds on single variables get no slack, which a big-M coefficient would magnify."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from socbench.cones.cone import FREE
from socbench.problems.affine import AffineSOCCP
from socbench.types import Array, Mask

_ROUNDS = 10  # each follows a fixed variable through one more row


class Bounds(NamedTuple):
    lower: Array  # of each entry of z, with what fixed variables imply
    upper: Array
    is_row: Mask  # the blocks of F that are bounds, unless they contradict each other
    is_sign: Mask  # likewise the blocks of z

    def clipped(self, z: Array) -> Array:
        return np.minimum(np.maximum(z, self.lower), self.upper)


_FOUND: WeakKeyDictionary[AffineSOCCP, Bounds] = WeakKeyDictionary()


def bounds_of(program: AffineSOCCP) -> Bounds:
    """Of a program's optimality conditions: the signs of x, and the rows with one variable."""
    if program not in _FOUND:
        _FOUND[program] = _bounds_of(program)
    return _FOUND[program]


def _bounds_of(program: AffineSOCCP) -> Bounds:
    cone, graph, n = program.cone, program.graph, program.M.split
    is_scalar, is_x = cone.lengths == 1, cone.offsets < n
    is_row = is_scalar & ~is_x & (np.diff(graph.pointers[: is_x.size + 1]) == 1)
    is_sign = is_scalar & is_x & (cone.kinds != FREE)
    lower, upper = np.full(cone.n, -np.inf), np.full(cone.n, np.inf)
    lower[cone.offsets[is_sign]] = 0.0
    if not (is_row | is_sign).any():
        return Bounds(lower, upper, is_row, is_sign)
    rows, equations = cone.offsets[is_scalar & ~is_x], cone.free[cone.free >= n]
    A, h = sp.csr_array(program.M.A), np.r_[-program.q[rows], program.q[equations]]
    G = sp.vstack([A[rows - n], -A[equations - n]], format="coo")
    G.eliminate_zeros()
    _tighten(G, h, lower, upper, np.zeros(cone.n, bool))
    is_consistent = lower <= upper
    is_row[is_row] = is_consistent[graph.columns[graph.pointers[: is_x.size][is_row]]]
    for _ in range(_ROUNDS):
        is_fixed = _fix_forced(G, h, lower, upper)
        if not (is_fixed.any() and _tighten(G, h, lower, upper, is_fixed)):
            break
    return Bounds(lower, upper, is_row, is_sign & is_consistent[cone.offsets])


def _tighten(G: sp.coo_array, h: Array, lower: Array, upper: Array, is_fixed: Mask) -> bool:
    """A row of Gx >= h with one variable that is not fixed is a bound. Says if any is new."""
    is_open = ~is_fixed[G.col]
    rest = h - G @ np.where(is_fixed, upper, 0.0)[: G.shape[1]]
    alone = is_open & (np.bincount(G.row, is_open, h.size) == 1)[G.row]
    columns, slopes, before = G.col[alone], G.data[alone], np.r_[lower, upper]
    values = rest[G.row[alone]] / slopes
    np.maximum.at(lower, columns[slopes > 0.0], values[slopes > 0.0])
    np.minimum.at(upper, columns[slopes < 0.0], values[slopes < 0.0])
    return bool((before != np.r_[lower, upper]).any())


def _fix_forced(G: sp.coo_array, h: Array, lower: Array, upper: Array) -> Mask:
    """A row that holds only with each variable at its best bound fixes them all there."""
    best = np.where(G.data > 0.0, upper[G.col], lower[G.col])
    is_forced = (np.bincount(G.row, G.data * best, h.size) == h)[G.row]
    lower[G.col[is_forced]] = upper[G.col[is_forced]] = best[is_forced]
    return lower >= upper
