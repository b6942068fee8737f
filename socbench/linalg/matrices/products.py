"""The cheapest way to multiply by a matrix, for methods that do little else."""

from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import blas

from socbench.linalg.matrices.basic import is_symmetric
from socbench.linalg.matrices.triplets import Triplets
from socbench.types import Matrix


def fastest_product(M: Matrix, root: Matrix | None = None) -> Any:
    """The function v -> Mv. A sparse `root` N is used only if M = NN' still holds."""
    if not (sp.issparse(M) or isinstance(M, np.ndarray)):
        return M.__matmul__
    cost = M.nnz if sp.issparse(M) else M.size / 4
    if root is not None and root.shape == M.shape and 2 * root.nnz < cost:
        product, generic = _triplets(root.T, root), np.sin(np.arange(1.0, M.shape[0] + 1) ** 2)
        if np.allclose(product(generic), M @ generic, rtol=1e-9, atol=1e-13):
            return product
    if sp.issparse(M):
        return _triplets(M)
    return partial(blas.dsymv, 1.0, M.T) if is_symmetric(M) else M.__matmul__


def _triplets(*factors: Matrix) -> Triplets:
    """By columns, so that no sum waits for the one before; short rows would cost more in CSR."""
    return Triplets(*(sp.csc_array(factor).tocoo() for factor in factors))
