"""Diagonalises the diagonal blocks of a matrix by maps that keep each second-order cone."""

import numpy as np

from socbench.cones import Cone
from socbench.errors import Unsupported
from socbench.linalg.matrices import largest_entry
from socbench.types import Array, Matrix

_SHIFT = 1e-10  # of a block's largest entry, so that a singular block has a factor


def diagonalised_blocks(M: Matrix, cone: Cone) -> tuple[Array, Array, Array]:
    """V, its inverse, and w, with V'BV = diag(w) and V'JV = J = diag(1, -1, ..., -1).

    B is the symmetric part of each block of the CSR matrix M. Each V is stored by rows.
    """
    ends, w = np.cumsum(cone.sizes**2), np.empty(cone.n)
    V, inverse = np.empty((2, ends[-1]))
    for size in np.unique(cone.sizes):
        entries = cone.starts[cone.sizes == size, None] + np.arange(size)
        rows, columns = np.broadcast_arrays(entries[:, :, None], entries[:, None, :])
        B = np.reshape(M[rows.ravel(), columns.ravel()], rows.shape)
        largest = np.abs(B).max(axis=(1, 2), keepdims=True)
        shift = np.where(largest > 0.0, _SHIFT * largest, largest_entry(M) or 1.0) * np.eye(size)
        try:
            root = np.linalg.inv(np.linalg.cholesky(0.5 * (B + B.swapaxes(1, 2)) + shift))
        except np.linalg.LinAlgError:
            raise Unsupported("a diagonal block of M is not positive semidefinite") from None
        J = np.r_[1.0, -np.ones(size - 1)]
        values, Q = (own[..., ::-1] for own in np.linalg.eigh((root * J) @ root.swapaxes(1, 2)))
        own = root.swapaxes(1, 2) @ Q / np.sqrt(np.abs(values))[:, None, :]
        own *= np.sign(own[:, :1, :1])
        places = ends[cone.sizes == size, None] + np.arange(-size * size, 0)
        V[places] = own.reshape(places.shape)
        inverse[places] = (own.swapaxes(1, 2) * np.outer(J, J)).reshape(places.shape)
        w[entries] = 1.0 / np.abs(values)
    return V, inverse, w
