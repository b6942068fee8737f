"""Sparse LU without pivoting, for many matrices that share one pattern.

It is stable when the symmetric part is definite, as in a monotone problem, and then several
times faster than SuperLU, which cannot keep its symbolic work. qdldl supplies order and fill.
An entry may be a small square tile, as between two contacts; that saves most of the indexing.
"""

import numpy as np
import qdldl
import scipy.sparse as sp

from socbench.linalg.factors.direct import Solve
from socbench.linalg.factors.tile_lu import TileLU
from socbench.linalg.matrices.tiled import Tiled
from socbench.types import Array, Indices, Matrix


class StaticLU:
    def __init__(self, K: Matrix) -> None:
        """K is a CSC matrix or Tiled; only its pattern is read."""
        if isinstance(K, Tiled):
            (rows, columns), self.width, self.symmetric = K.pattern, K.width, K.symmetric
        else:
            (rows, columns), self.width, self.symmetric = K.tocoo().coords, 1, False
        n = K.shape[0] // self.width
        L, _, order = qdldl.Solver(_dominant(rows, columns, n), upper=True).factors()
        self.order = np.asarray(order, np.int64)
        self.pointers, self.rows = L.indptr.astype(np.int64), L.indices.astype(np.int64)
        place = np.argsort(self.order)
        i, j = place[rows], place[columns]
        keys = np.repeat(np.arange(n), np.diff(self.pointers)) * n + self.rows
        slot = np.searchsorted(keys, np.minimum(i, j) * n + np.maximum(i, j))
        self.is_above = i < j
        slot += keys.size * (self.is_above & (not self.symmetric))
        self.slots = np.where(i == j, 2 * keys.size + i, slot)

    def factor(self, data: Array) -> Solve:
        """`data` are K's tiles, in its order. A zero pivot gives a solution that is not finite."""
        layout = self.pointers, self.rows, self.slots, self.is_above
        factors = TileLU(self.width, self.symmetric, self.order, layout)
        factors.factor(data)
        return factors.solve


def _dominant(rows: Indices, columns: Indices, n: int) -> Matrix:
    """The upper triangle of a definite matrix with these entries and their mirror images."""
    low, high = np.minimum(rows, columns), np.maximum(rows, columns).astype(np.int64)
    keys = np.sort(np.concatenate([high * n + low, np.arange(n) * (n + 1)]))
    high, low = np.divmod(keys[np.diff(keys, prepend=-1) > 0], n)
    pointers = np.searchsorted(high, np.arange(n + 1))
    return sp.csc_matrix((np.where(low == high, 4.0 * n, 1.0), low, pointers), shape=(n, n))
