"""Ruiz equilibration with one factor per cone block, so that the cone stays the same."""

import numpy as np

from socbench.cones import Cone
from socbench.cones.blocks import Blocks
from socbench.linalg.matrices.basic import Saddle, scale_rows_and_columns
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.matrices.rows import Entries
from socbench.linalg.matrices.ruiz import RUIZ_ROUNDS, equilibrate
from socbench.types import Array, Matrix


def block_scales(M: Matrix, cone: Cone, sweeps: int = RUIZ_ROUNDS) -> Array:
    """s such that the rows and columns of diag(s) M diag(s) have length near 1 in every block."""
    if isinstance(M, Implicit):  # one round, from estimates
        squares = np.add.reduceat(M.row_norms() ** 2, cone.offsets) / cone.lengths
        return np.where(squares > 0.0, squares, 1.0)[cone.block_of] ** -0.25
    scales, squares = np.empty(cone.n), np.zeros(cone.n)
    equilibrate(Entries(M), Blocks(cone), sweeps, scales, squares)
    if 0 < np.count_nonzero(squares) < cone.n:
        scales[squares == 0.0] = np.median(scales[squares != 0.0])
    return scales


def scaled(M: Matrix, scales: Array) -> Matrix:
    """diag(scales) M diag(scales)"""
    if isinstance(M, Saddle):
        columns, rows = scales[: M.split], scales[M.split :]
        P = None if M.P is None else scale_rows_and_columns(M.P, columns, columns)
        return Saddle(scale_rows_and_columns(M.A, rows, columns), P)
    return scale_rows_and_columns(M, scales, scales)
