"""The rounds of Ruiz's equilibration."""

from cython import ccall, cfunc, nogil
from cython.cimports.libc.math import INFINITY, sqrt

from socbench.cones.blocks import Blocks
from socbench.linalg.matrices.rows import Entries, Rows
from socbench.types import Index, Vec, Void
from socbench.vectors import fill

RUIZ_ROUNDS = 8


@ccall
@nogil
def equilibrate(entries: Entries, blocks: Blocks, sweeps: Index, scales: Vec, squares: Vec) -> Void:
    """Finds the scales. A block without entries keeps the scale 1, and has `squares` of zero."""
    fill(scales, 1.0)
    for _ in range(sweeps):
        fill(squares, 0.0)
        _add_squares(entries.M, 0, 0.5, scales, squares)
        _add_squares(entries.A, entries.split, 1.0, scales, squares)
        least, most = INFINITY, 0.0
        for k in range(blocks.p):
            mean = 0.0
            for i in range(blocks.starts[k], blocks.end(k)):
                mean += squares[i] / blocks.sizes[k]
            factor = 1.0 / sqrt(sqrt(mean)) if mean > 0.0 else 1.0
            for i in range(blocks.starts[k], blocks.end(k)):
                scales[i], squares[i] = factor * scales[i], mean
            if mean > 0.0:
                least, most = min(least, mean), max(most, mean)
        if most < 8.0 * least:
            break


@cfunc
@nogil
def _add_squares(A: Rows, below: Index, weight: float, scales: Vec, sums: Vec) -> Void:
    """Of the scaled entries, over each unknown's row and column. A's rows start at `below`."""
    for i in range(A.m):
        first, scale, total = A.pointers[i], sqrt(weight) * scales[below + i], 0.0
        if A.is_dense:
            for j in range(A.n):
                square = (A.values[first + j] * scale * scales[j]) ** 2
                sums[j] += square
                total += square
        else:
            for at in range(first, A.pointers[i + 1]):
                square = (A.values[at] * scale * scales[A.columns[at]]) ** 2
                sums[A.columns[at]] += square
                total += square
        sums[below + i] += total
