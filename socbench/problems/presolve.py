"""Equivalent programs of the same size, in which huge numbers do less harm."""

from functools import partial

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import SECOND_ORDER
from socbench.linalg.matrices import scale_rows_and_columns
from socbench.problems.socp import SOCP
from socbench.problems.squares import Transform
from socbench.types import Array


def without_fixed_variables(program: SOCP) -> Transform | None:
    """Each stays only in the equation that fixes it, as the switch of a big-M row must."""
    A, n = sp.csr_array(program.A), program.n
    rows = program.rows.free[np.diff(A.indptr)[program.rows.free] == 1]
    columns, first = np.unique(A.indices[A.indptr[rows]], return_index=True)
    rows, slopes = rows[first], A.data[A.indptr[rows[first]]]
    values, moved = np.zeros(n), A.tocoo(copy=True)
    values[columns] = program.b[rows] / slopes
    moved.data *= np.isin(moved.col, columns) & ~np.isin(moved.row, rows)
    if not moved.data.any() or not np.isfinite(values).all():
        return None

    def back(z: Array) -> Array:
        z = ray_back(z)
        z[columns] = values[columns]
        return z

    def ray_back(u: Array) -> Array:
        """The equations' multipliers take over what the other rows had of the reduced costs."""
        u = u.copy()
        u[n + rows] -= (moved.T @ u[n:])[columns] / slopes
        return u

    reduced = program.with_data(program.c, A - moved, program.b - moved @ values, program.P)
    return Transform(reduced, lambda z: 2.0 * z - ray_back(z), back, ray_back)


def without_slacks(program: SOCP) -> Transform | None:
    """a.x + s = b becomes a.x <= b. With a huge b that row is idle, where the equation is not."""
    A, n, cone, blocks = sp.csc_array(program.A), program.n, program.cone, program.rows
    columns = cone.offsets[(cone.kinds == SECOND_ORDER) & (cone.lengths == 1)]
    costs = np.abs(program.c) + (0.0 if program.P is None else program.P.diagonal() != 0.0)
    columns = columns[(costs[columns] == 0.0) & (np.diff(A.indptr)[columns] == 1)]
    at = A.indptr[columns]
    is_slack = np.isin(A.indices[at], blocks.free) & (A.data[at] != 0.0)
    rows, first = np.unique(A.indices[at[is_slack]], return_index=True)
    if not rows.size:
        return None
    columns, slopes = columns[is_slack][first], A.data[at[is_slack][first]]
    signs, kept, kinds = np.ones(program.m), np.ones(n), blocks.kinds.copy()
    signs[rows], kept[columns], kinds[blocks.block_of[rows]] = -np.sign(slopes), 0.0, SECOND_ORDER
    A = scale_rows_and_columns(program.A, signs, kept)
    reduced = program.with_data(program.c, A, signs * program.b, program.P)
    reduced.rows = Cone.from_blocks(kinds, blocks.lengths)

    def turned(z: Array) -> Array:
        return z * np.concatenate([kept, signs])

    def with_slacks(z: Array, b: Array) -> Array:
        z = turned(z)
        z[columns] = np.maximum((A @ z[:n] - b)[rows], 0.0) / np.abs(slopes)
        return z

    back, ray_back = (partial(with_slacks, b=b) for b in (reduced.b, np.zeros(program.m)))
    return Transform(reduced, turned, back, ray_back)
