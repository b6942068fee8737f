"""The cheapest way to multiply by a matrix, for methods that do little else."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.linalg import blas

from socbench.jit import inlined, kernel
from socbench.linalg.matrices.basic import is_symmetric
from socbench.types import Array, Indices, Matrix


class Triplets(NamedTuple):
    """A product of one or two sparse factors, for compiled code. The first ends at `middle`."""

    rows: Indices
    columns: Indices
    data: Array
    middle: int

    @classmethod
    def of(cls, *factors: Matrix) -> "Triplets":
        # By columns, so that no sum waits for the one before; short rows would cost more in CSR.
        parts = [sp.csc_array(factor).tocoo() for factor in factors]
        rows, columns = (
            np.concatenate([p.coords[k] for p in parts], dtype=np.int64) for k in (0, 1)
        )
        return cls(rows, columns, np.concatenate([part.data for part in parts]), parts[0].nnz)

    def __call__(self, v: Array) -> Array:
        return _times(*self, v)


def fastest_product(M: Matrix, root: Matrix | None = None) -> Any:
    """The function v -> Mv. A sparse `root` N is used only if M = NN' still holds."""
    if not (sp.issparse(M) or isinstance(M, np.ndarray)):
        return M.__matmul__
    cost = M.nnz if sp.issparse(M) else M.size / 4
    if root is not None and root.shape == M.shape and 2 * root.nnz < cost:
        product, generic = Triplets.of(root.T, root), np.sin(np.arange(1.0, M.shape[0] + 1) ** 2)
        if np.allclose(product(generic), M @ generic, rtol=1e-9, atol=1e-13):
            return product
    if sp.issparse(M):
        return Triplets.of(M)
    return partial(blas.dsymv, 1.0, M.T) if is_symmetric(M) else M.__matmul__


@inlined
def times(matrix: tuple[Indices, Indices, Array, int], v: Array) -> Array:
    return _times(matrix[0], matrix[1], matrix[2], matrix[3], v)


@kernel("idx idx vec int vec")
def _times(rows: Indices, columns: Indices, data: Array, middle: int, v: Array) -> Array:
    for first, last in ((0, middle), (middle, data.size)):
        if first == 0 or first < last:
            out = np.zeros(v.size)
            for k in range(np.uint64(first), np.uint64(last)):
                out[np.uint64(rows[k])] += data[k] * v[np.uint64(columns[k])]
            v = out
    return v
