"""A quadratic objective written as a cone, and such cones read as a quadratic objective."""

from collections.abc import Callable
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.linalg.factors.direct import square_root
from socbench.problems.base import Problem
from socbench.problems.socp import SOCP
from socbench.types import Array

Map = Callable[[Array], Array]


class Transform(NamedTuple):
    """An equivalent problem, with the maps of z to it and back from it, for points and for rays."""

    problem: Problem
    forward: Map
    back: Map
    ray_back: Map

    def then(self, second: "Transform") -> "Transform":
        return Transform(
            second.problem,
            lambda z: second.forward(self.forward(z)),
            lambda z: self.back(second.back(z)),
            lambda u: self.ray_back(second.ray_back(u)),
        )


_QUADRATIC: WeakKeyDictionary[SOCP, Transform | None] = WeakKeyDictionary()


def as_cone(program: SOCP) -> Transform:
    """With P = R'R, a new last variable t >= |Rx|^2 / 2: (t + 1/2, t - 1/2, Rx) lies in a cone."""
    n, m, sign = program.n, program.m, -1.0 if program.maximize else 1.0
    assert program.P is not None
    R = square_root(sign * program.P)
    other = SOCP(
        np.r_[program.c, sign],
        sp.block_array([[sp.csr_array(program.A), None], [None, np.ones((2, 1))], [R, None]]),
        np.r_[program.b, -0.5, 0.5, np.zeros(R.shape[0])],
        program.cone * Cone(free=1),
        program.rows * Cone([2 + R.shape[0]]),
        program.maximize,
        program.offset,
        noise=0.0,
    )

    def forward(z: Array) -> Array:
        root = R @ z[:n]
        t = 0.5 * root @ root
        return np.r_[z[:n], t, z[n:], t + 0.5, 0.5 - t, -root]

    def back(z: Array) -> Array:
        return np.r_[z[:n], z[n + 1 : n + 1 + m]]

    return Transform(other, forward, back, back)


def as_quadratic(program: SOCP) -> Transform | None:
    """`_read_squares` of a snapshot, worked out once."""
    if program not in _QUADRATIC:
        _QUADRATIC[program] = _read_squares(program)
    return _QUADRATIC[program]


def _read_squares(program: SOCP) -> Transform | None:
    """None, unless some free t has a cost and stands only in one cone (a t + u, +-a t + v, w).

    Then t = (|w|^2 / k - u -+ v) / 2a at the optimum, with k = u -+ v. The new program has w as
    further variables, in place of t and of the cone's first two rows.
    """
    n, m, b, rows, A = program.n, program.m, program.b, program.rows, sp.csr_array(program.A)
    counts, sign = np.diff(A.indptr), -1.0 if program.maximize else 1.0
    head = rows.starts[rows.sizes > 2]
    head = head[(counts[head] == 1) & (counts[head + 1] == 1)]
    t, a, twin = A.indices[A.indptr[head]], A.data[A.indptr[head]], A.indptr[head + 1]
    side = np.sign(A.data[twin])
    k, shift = side * b[head + 1] - b[head], b[head] + side * b[head + 1]
    is_square = (A.indices[twin] == t) & (side * A.data[twin] == a) & (a > 0.0) & (k > 0.0)
    is_square &= (np.bincount(A.indices, minlength=n)[t] == 2) & np.isin(t, program.cone.free)
    is_square &= sign * program.c[t] > 0.0
    if program.P is not None or not is_square.any():
        return None
    head, t, a, side, k, shift = (v[is_square] for v in (head, t, a, side, k, shift))
    weight, blocks = sign * program.c[t] / (a * k), rows.block_of[head]
    has_variable, has_row = ~np.isin(np.arange(n), t), ~np.isin(np.arange(m), [head, head + 1])
    is_w = np.isin(rows.block_of, blocks) & has_row
    owner, count = np.searchsorted(blocks, rows.block_of[is_w]), int(is_w.sum())
    kept = has_variable[program.cone.offsets]
    # Each entry of w becomes an equation.
    is_first = np.isin(np.arange(m), rows.offsets) & has_row | is_w
    kinds, lengths = (
        np.where(is_w, new, old[rows.block_of])[is_first]
        for new, old in ((0, rows.kinds), (1, rows.lengths))
    )
    other = SOCP(
        np.r_[program.c[has_variable], np.zeros(count)],
        sp.hstack([A[:, has_variable], -sp.eye_array(m, format="csc")[:, is_w]], "csr")[has_row],
        b[has_row],
        Cone.from_blocks(program.cone.kinds[kept], program.cone.lengths[kept]) * Cone(free=count),
        Cone.from_blocks(kinds, lengths),
        program.maximize,
        program.offset + program.c[t] @ (0.5 * shift / a),
        sp.diags_array(np.r_[np.zeros(n - t.size), sign * weight[owner]]),
        program.noise,
    )

    def forward(z: Array) -> Array:
        return np.r_[z[:n][has_variable], -z[n:][is_w] / weight[owner], z[n:][has_row]]

    def ray_back(u: Array) -> Array:
        z = np.zeros(n + m)
        z[np.r_[has_variable, has_row]] = np.r_[u[: n - t.size], u[other.n :]]
        return z

    def back(point: Array) -> Array:
        z = ray_back(point)
        x, y = z[:n], z[n:]
        long = np.bincount(owner, (A @ x - b)[is_w] ** 2) / k
        x[t] = 0.5 * (long + shift) / a
        y[head], y[head + 1] = 0.5 * weight * (long + k), 0.5 * side * weight * (k - long)
        return z

    return Transform(other, forward, back, ray_back)
