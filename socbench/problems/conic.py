"""Cone programs in the general form of files, with cones on variables and on rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones.cone import FREE, SECOND_ORDER, Cone
from socbench.errors import InputError, unknown
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.socp import SOCP
from socbench.types import Mask, Matrix

Blocks = Sequence[tuple[str, int]]
KINDS = ("F", "L=", "L+", "L-", "Q", "QR")


def conic_program(
    c: Any,
    A: Any,
    b: Any,
    variables: Blocks,
    rows: Blocks,
    maximize: bool = False,
    offset: float = 0.0,
) -> SOCP:
    """Optimise c.x + offset with x in the cones `variables` and Ax - b in the cones `rows`.

    A cone is (kind, size): F free, L= zero, L+ non-negative, L- non-positive, Q second-order,
    QR rotated (2 x0 x1 >= |rest|^2). Results are in the variables given here. Multipliers skip
    free rows, and end with one for each variable that is fixed at zero.
    """
    c, b = as_vector("c", c), as_vector("b", b)
    A = sp.csr_array(as_matrix("A", A, (b.size, c.size)))
    cone, turn, _, is_zero = _standard(variables, c.size, "c")
    row_cone, turn_rows, is_free_row, _ = _standard(rows, b.size, "b")
    kept = ~is_free_row
    kept_blocks, fixed = kept[row_cone.offsets], np.count_nonzero(is_zero)
    row_cone = Cone.from_blocks(row_cone.kinds[kept_blocks], row_cone.lengths[kept_blocks])
    problem = SOCP(
        turn @ c,
        sp.vstack([(turn_rows @ A @ turn)[kept], sp.eye_array(c.size, format="csr")[is_zero]]),
        np.r_[(turn_rows @ b)[kept], np.zeros(fixed)],
        cone,
        row_cone * Cone(free=fixed),
        maximize,
        offset,
    )
    reflections = [turn, turn_rows[kept][:, kept], sp.eye_array(fixed)]
    problem.reflection = sp.block_diag(reflections, format="csr")
    return problem


def _standard(blocks: Blocks, n: int, of: str) -> tuple[Cone, Matrix, Mask, Mask]:
    """The standard cone, the reflection onto it, and which entries are of kind F and of kind L=."""
    code_of = {kind: code for code, kind in enumerate(KINDS)}
    try:
        codes = np.array([code_of[kind] for kind, _ in blocks], dtype=np.int64)
    except KeyError as error:
        raise unknown("cone", error.args[0], KINDS) from None
    given = as_cone([size for _, size in blocks], n, of)
    sizes, kind = given.sizes, np.repeat(codes, given.sizes)
    rotated = given.starts[codes == code_of["QR"]]
    if (sizes[codes == code_of["QR"]] < 2).any():
        raise InputError("a rotated cone needs a size of at least 2")
    whole = codes >= code_of["Q"]  # the other kinds fall apart into blocks of size 1
    counts = np.where(whole, 1, sizes)
    kinds = np.where(codes <= code_of["L="], FREE, SECOND_ORDER)
    cone = Cone.from_blocks(np.repeat(kinds, counts), np.repeat(np.where(whole, sizes, 1), counts))
    # (x0, x1) -> (x0 + x1, x0 - x1) / sqrt(2) is its own inverse.
    diagonal = np.where(kind == code_of["L-"], -1.0, 1.0)
    diagonal[rotated], diagonal[rotated + 1] = np.sqrt(0.5), -np.sqrt(0.5)
    mixing = sp.csr_array((diagonal[rotated], (rotated, rotated + 1)), shape=(n, n))
    turn = sp.csr_array(sp.diags_array(diagonal) + mixing + mixing.T)
    return cone, turn, kind == code_of["F"], kind == code_of["L="]
