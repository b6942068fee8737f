"""|M| |z|, the sum of the sizes of the terms in each row of Mz, without a copy of M."""

import numpy as np

from socbench.linalg.matrices.basic import Saddle
from socbench.linalg.matrices.rows import add_terms
from socbench.types import Array, Mask, Matrix


def term_sizes(M: Matrix, z: Array | Mask, transposed: bool = False) -> Array:
    """`transposed` gives |M'| |z|."""
    z = np.ascontiguousarray(z, float)
    if isinstance(M, Saddle):
        x, y = z[: M.split], z[M.split :]
        top = term_sizes(M.A, y, True) + (0.0 if M.P is None else term_sizes(M.P, x))
        return np.concatenate([top, term_sizes(M.A, x)])
    sums = np.zeros(M.shape[transposed])
    add_terms(M, z, transposed, sums)
    return sums
