"""The cheapest way to multiply by a matrix, for methods that do little else."""

from functools import partial

import numpy as np
import scipy.sparse as sp
from scipy.linalg import blas

from socbench.jit import kernel
from socbench.linalg.factor import Solve
from socbench.linalg.matrices import is_symmetric
from socbench.types import Array, Indices, Matrix

_SHORT_ROW = 16  # entries, below which the ends of rows cost more than the products


def fastest_product(M: Matrix, root: Matrix | None = None) -> Solve:
    """v -> Mv. `root` may be a sparse N with M = NN', which is used only if that still holds."""
    if isinstance(M, np.ndarray):
        cost, own = M.size / 4, partial(blas.dsymv, 1.0, M.T) if is_symmetric(M) else M.__matmul__
    elif sp.issparse(M):
        cost, own = M.nnz, _sparse_product(M)
    else:
        return M.__matmul__
    if root is None or root.shape != M.shape or 2 * root.nnz > cost:
        return own
    outer, inner = _sparse_product(root), _sparse_product(root.T)
    generic = np.sin(np.arange(1.0, M.shape[0] + 1) ** 2)
    is_root = np.allclose(outer(inner(generic)), own(generic), rtol=1e-9, atol=1e-13)
    return (lambda v: outer(inner(v))) if is_root else own


def _sparse_product(M: Matrix) -> Solve:
    if M.nnz > _SHORT_ROW * M.shape[0]:
        return M.tocsr().__matmul__
    M = M.tocsc().tocoo()  # by columns, so that no sum waits for the one before
    return partial(_scattered, M.row.astype(np.int64), M.col.astype(np.int64), M.data)


@kernel("idx idx vec vec")
def _scattered(rows: Indices, columns: Indices, data: Array, v: Array) -> Array:
    out = np.zeros(v.size)
    for k in range(data.size):
        out[np.uint64(rows[k])] += data[k] * v[np.uint64(columns[k])]
    return out
