"""Bounds on single variables get no slack, which a big-M coefficient would magnify."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from socbench.cones.cone import FREE
from socbench.jit import kernel
from socbench.linalg.matrices.basic import compressed
from socbench.problems.affine import AffineSOCCP
from socbench.types import Array, Mask

_ROUNDS = 10  # each follows a fixed variable through one more row
_ROWS = "(idx,idx,vec,vec,idx)"  # A by rows, q of Ax + q, and each row's kind
INEQUALITY, EQUATION = 1, 2  # how many sides a row has; 0 within a cone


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
    kinds, A = np.zeros(cone.n, np.int64), sp.csr_array(program.M.A)
    kinds[cone.offsets[is_scalar]], kinds[cone.free] = INEQUALITY, EQUATION
    rows = *compressed(A), program.q[n:], kinds[n:]
    tighten(rows, lower, upper, np.zeros(cone.n, bool))
    is_consistent = lower <= upper
    is_row[is_row] = is_consistent[graph.columns[graph.pointers[: is_x.size][is_row]]]
    follow_fixed(rows, lower, upper)
    return Bounds(lower, upper, is_row, is_sign & is_consistent[cone.offsets])


@kernel(f"{_ROWS} vec vec mask")
def tighten(rows: Any, lower: Array, upper: Array, is_fixed: Mask) -> bool:
    """A row with one variable that is not fixed is a bound. Says if any is new."""
    (pointers, columns, values, q, kinds), is_new = rows, False
    for i in range(q.size):
        rest, count, j, slope = -q[i], 0, 0, 0.0
        for at in range(pointers[i], pointers[i + 1 if kinds[i] else i]):
            if values[at] != 0.0 and is_fixed[columns[at]]:
                rest -= values[at] * upper[columns[at]]
            elif values[at] != 0.0:
                count, j, slope = count + 1, columns[at], values[at]
        if count == 1 and (slope > 0.0 or kinds[i] == EQUATION) and rest / slope > lower[j]:
            lower[j], is_new = rest / slope, True
        if count == 1 and (slope < 0.0 or kinds[i] == EQUATION) and rest / slope < upper[j]:
            upper[j], is_new = rest / slope, True
    return is_new


@kernel(f"{_ROWS} vec vec")
def follow_fixed(rows: Any, lower: Array, upper: Array) -> None:
    """A row that holds only with each variable at its best bound fixes them all there."""
    (pointers, columns, values, q, kinds), is_fixed = rows, np.zeros(lower.size, np.bool_)
    for _ in range(_ROUNDS):
        for i in range(q.size):
            for side in range(kinds[i]):
                total = 0.0
                for at in range(pointers[i], pointers[i + 1]):
                    best = upper if (values[at] > 0.0) != side else lower
                    total += values[at] * best[columns[at]] if values[at] != 0.0 else 0.0
                for at in range(pointers[i], pointers[i + 1 if total == -q[i] else i]):
                    best, j = upper if (values[at] > 0.0) != side else lower, columns[at]
                    if values[at] != 0.0:
                        lower[j] = upper[j] = best[j]
        for j in range(lower.size):
            is_fixed[j] = lower[j] >= upper[j]
        if not tighten(rows, lower, upper, is_fixed):
            break
