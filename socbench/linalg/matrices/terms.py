"""|M| |z|, the sum of the sizes of the terms in each row of Mz, without a copy of M."""

import numpy as np

from socbench.jit import kernel, span
from socbench.linalg.matrices.basic import Saddle, compressed
from socbench.types import Array, Indices, Mask, Matrix


def term_sizes(M: Matrix, z: Array | Mask, transposed: bool = False) -> Array:
    """`transposed` gives |M'| |z|."""
    z = np.asarray(z, float)
    if isinstance(M, Saddle):
        x, y = z[: M.split], z[M.split :]
        top = term_sizes(M.A, y, True) + (0.0 if M.P is None else term_sizes(M.P, x))
        return np.concatenate([top, term_sizes(M.A, x)])
    sums = np.zeros(M.shape[transposed])
    if isinstance(M, np.ndarray):
        _add_dense(np.ascontiguousarray(M), z, transposed, sums)
    else:
        _add_sparse(*compressed(M), z, transposed, sums)
    return sums


@kernel("mat vec bool vec")
def _add_dense(M: Array, z: Array, transposed: bool, sums: Array) -> None:
    for i in range(M.shape[0]):
        if transposed:
            size = z[i]
            for j in range(sums.size):
                sums[j] += abs(M[i, j] * size)
        else:
            total = 0.0
            for j in range(z.size):
                total += abs(M[i, j] * z[j])
            sums[i] = total


@kernel("idx idx vec vec bool vec")
def _add_sparse(
    pointers: Indices, columns: Indices, values: Array, z: Array, transposed: bool, sums: Array
) -> None:
    for i in range(pointers.size - 1):
        first, last = span(pointers, i)
        for at in range(first, last):
            to, of = (columns[at], i) if transposed else (i, columns[at])
            sums[to] += abs(values[at] * z[of])
