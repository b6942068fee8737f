"""The Newton system for sparse M: one pattern and one symbolic factorisation for all iterates.

Small blocks are scaled by T = sqrt(slope). A big block is scaled by a number, and its two
rank-one terms become two more unknowns, so that it adds O(size) entries and not O(size^2).
"""

from typing import Any

import numpy as np
import qdldl
import scipy.sparse as sp

from socbench.cones import Cone, Operator
from socbench.linalg.factors import supernodal
from socbench.linalg.factors.direct import Solve, sparse_lu
from socbench.linalg.factors.static_lu import StaticLU
from socbench.linalg.matrices import is_symmetric
from socbench.linalg.matrices.structured import SMALL_BLOCK, block_entries, frame_vectors
from socbench.linalg.matrices.tiled import Tiled
from socbench.linalg.systems import tiles
from socbench.linalg.systems.newton import StaticSystem, symmetrised
from socbench.types import Array, Indices, Matrix


class SparseSystem(StaticSystem):
    """`signs` makes diag(signs) M symmetric, or is None. The matrix is then quasi-definite.

    `is_heavy` says that the factors may be dense enough for a supernodal method.
    """

    def __init__(self, M: Matrix, cone: Cone, signs: Array | None, is_heavy: bool = False) -> None:
        super().__init__(M)
        self.is_heavy = is_heavy and supernodal.IS_INSTALLED
        self.cone, self.symmetric = cone, signs is not None
        self.signs = np.ones(cone.n) if signs is None else signs
        self.big = np.flatnonzero(cone.sizes > SMALL_BLOCK)
        self.big_entries, self.owner = block_entries(cone, self.big)
        is_start = np.zeros(cone.n + 1, bool)
        is_start[cone.starts] = is_start[self.big_entries] = is_start[-1] = True
        self.starts = np.flatnonzero(is_start)
        self.group_of = np.cumsum(is_start[:-1]) - 1
        # An operator applied to these columns gives the rows of its blocks.
        position = np.arange(cone.n) - self.starts[self.group_of]
        self.probes = np.eye(position.max() + 1)[position]
        self.tiles = left, right, values = self._cut(M)
        self._lay_out(*tiles.coordinates(left, right, self.starts, values.size))
        self.static: Any = None  # the reused symbolic factorisation

    def _cut(self, M: Matrix) -> tuple[Any, Any, Any]:
        data = M.data * np.repeat(self.signs, np.diff(M.indptr))
        pattern = M.indptr.astype(np.int64), M.indices.astype(np.int64)
        return tiles.cut(*pattern, data, self.starts, self.group_of, self.symmetric)

    def reload(self, M: Matrix) -> bool:
        if not sp.issparse(M) or (self.symmetric and not is_symmetric(M, self.signs)):
            return False
        new = self._cut(M)
        if not all(map(np.array_equal, new[:2], self.tiles[:2])):
            return False
        self.M, self.tiles, self.is_static = M, new, True
        return True

    def _lay_out(self, rows: Indices, columns: Indices) -> None:
        """The matrix `K`, and for each of its entries the place of its number in `values`."""
        n, count = self.cone.n, self.big.size
        border_rows = np.tile(self.big_entries, 2)
        border_columns = n + np.r_[self.owner, self.owner + count]
        corner = n + np.arange(2 * count)
        self.border = slice(rows.size, rows.size + border_rows.size)
        rows = np.concatenate([rows, border_rows, corner])
        columns = np.concatenate([columns, border_columns, corner])
        self.values, source = np.empty(rows.size), np.arange(rows.size)
        self.values[self.border.stop :] = np.repeat([-1.0, 1.0], count) * np.tile(
            self.signs[self.cone.starts[self.big]], 2
        )
        if self.symmetric:
            upper = rows <= columns
            rows, columns, source = rows[upper], columns[upper], source[upper]
        else:
            rows, columns = np.r_[rows, border_columns], np.r_[columns, border_rows]
            source = np.r_[source, source[self.border]]
        self.K = sp.csc_matrix((source, (rows, columns)), shape=(n + 2 * count,) * 2)
        self.source = self.K.data

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        T, C = slope.with_weights(np.sqrt(slope.weights)), rest.with_weights(rest.weights.copy())
        if self.big.size:
            self.values[self.border] = self._border(slope, rest)
            for operator in (T, C):
                weights = operator.block_weights()
                weights[:2, self.big] = weights[2, self.big]
        diagonal = (C @ self.probes) * self.signs[:, None]
        tiles.transform(*self.tiles, self.starts, T @ self.probes, diagonal, self.values)
        self.K.data = self.values[self.source]
        solve = self._without_pivoting() if self.is_static else self._with_pivoting()
        if not self.big.size:
            return symmetrised(self.M, T, lambda b: solve(self.signs * b))
        padding = np.zeros(2 * self.big.size)
        return symmetrised(
            self.M, T, lambda b: solve(np.concatenate([self.signs * b, padding]))[: b.size]
        )

    def _border(self, slope: Operator, rest: Operator) -> Array:
        """Columns a, b with T (rest / slope) T = (rest's weight on the rest) I + a a' - b b'."""
        D, R = slope.block_weights()[:, self.big], rest.block_weights()[:, self.big]
        low, high = D[2] * R[:2] / np.maximum(D[:2], 1e-200) - R[2]
        head = self.cone.starts[self.big][self.owner]
        u_low, u_high = frame_vectors(slope.spectrum.axis, self.big_entries, head)
        # The slope of a convex function rises, so low >= 0 >= high but for rounding.
        a, b = np.sqrt(np.maximum(low, 0.0)), np.sqrt(np.maximum(-high, 0.0))
        return np.r_[a[self.owner] * u_low, b[self.owner] * u_high]

    def _without_pivoting(self) -> Solve:
        if self.is_heavy and self.static is None:
            analysed = supernodal.Supernodal(self.K, self.symmetric)
            self.is_heavy, self.static = analysed.pays, analysed if analysed.pays else None
        if self.is_heavy:
            return self.static.factor(self.K.data)
        if not self.symmetric:
            self.static = self.static or StaticLU(self.K)
            return self.static.factor(self.K.data)
        try:
            if self.static is None:
                self.static = qdldl.Solver(self.K, upper=True)
            else:
                self.static.update(self.K, upper=True)
        except (RuntimeError, ValueError):  # a zero pivot
            return self._with_pivoting()
        return self.static.solve

    def _with_pivoting(self) -> Solve:
        return sparse_lu(self.K + sp.triu(self.K, 1).T if self.symmetric else self.K)


class TiledSystem(StaticSystem):
    """Where all cones have one small size, as in contact, whole tiles are factorised."""

    def __init__(self, M: Matrix, cone: Cone) -> None:
        super().__init__(Tiled(M, cone, is_symmetric(M)))
        self.static = StaticLU(self.M)

    def reload(self, M: Matrix) -> bool:
        if not sp.issparse(M) or (self.M.symmetric and not is_symmetric(M)):
            return False
        if not all(map(np.array_equal, (new := self.M.of(M)).pattern, self.M.pattern)):
            return False
        self.M, self.is_static = new, True
        return True

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        K = self.M.transformed(T := slope.with_weights(np.sqrt(slope.weights)), rest)
        solve = self.static.factor(K.values) if self.is_static else sparse_lu(K.tocsc())
        return symmetrised(self.M, T, solve)
