"""A sparse matrix as dense tiles between cones that all have one size, of 3 at most."""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone, Operator
from socbench.linalg.matrices.basic import compressed, with_data
from socbench.linalg.systems import tiles
from socbench.types import Array, Indices, Matrix


def suits_tiles(cone: Cone) -> bool:
    sizes = cone.sizes
    return not cone.semidefinite and sizes[0] in (2, 3) and bool((sizes == sizes[0]).all())


class Tiled:
    """A product reads one index for each tile, and only half of a symmetric matrix."""

    pattern: tuple[Indices, Indices]
    values: Array

    def __init__(self, M: Matrix, cone: Cone, symmetric: bool) -> None:
        self.shape, self.symmetric, self.width = M.shape, symmetric, int(cone.sizes[0])
        self._groups = np.arange(0, cone.n + 1, self.width), cone.block_of
        # An operator applied to these columns gives the rows of its blocks.
        self._probes = np.tile(np.eye(self.width), (cone.sizes.size, 1))
        self._first, self._sources = M, np.empty(0, np.int64)
        self.pattern, self.values = self._cut(M)

    def of(self, M: Matrix) -> "Tiled":
        """Another CSR matrix, on the same cones. One that shares the first's indices is not cut."""
        if M.indices is not self._first.indices or not M.nnz:
            return self._with(*self._cut(M))
        if not self._sources.size:  # the place in M of each entry, counted from 1; 0 if none
            self._sources = self._cut(with_data(M, np.arange(1.0, M.nnz + 1)))[1].astype(np.int64)
        return self._with(self.pattern, np.concatenate([(0.0,), M.data]).take(self._sources))

    def transformed(self, T: Operator, C: Operator) -> "Tiled":
        """T M T + C"""
        blocks, values = (T @ self._probes, C @ self._probes), np.empty(self.values.size)
        tiles.transform(*self.pattern, self.values, self._groups[0], *blocks, values)
        return self._with(self.pattern, values)

    def __matmul__(self, x: Array) -> Array:
        return tiles.times(self.width, *self.pattern, self.values, self.symmetric, x)

    def tocsc(self) -> Matrix:
        places = tiles.coordinates(*self.pattern, self._groups[0], self.values.size)
        K = sp.csc_array((self.values, places), self.shape)
        return sp.triu(K) + sp.triu(K, 1).T if self.symmetric else K

    def _cut(self, M: Matrix) -> tuple[tuple[Indices, Indices], Array]:
        left, right, values = tiles.cut(*compressed(M), *self._groups, self.symmetric)
        return (left, right), values

    def _with(self, pattern: tuple[Indices, Indices], values: Array) -> "Tiled":
        other = object.__new__(Tiled)
        vars(other).update(vars(self), pattern=pattern, values=values)
        return other
