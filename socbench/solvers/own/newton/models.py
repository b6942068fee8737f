"""Compiled models, for small problems on which Python would cost more than the step."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, exceptval, final, nogil
from cython.cimports.libc.math import sqrt

from socbench.cones.kernels import (
    add_blocks,
    apply_into,
    apply_to_columns_into,
    largest_residual,
    norm_between,
)
from socbench.cones.plus import Smoothing, slopes_into
from socbench.linalg.factors.small import lu_in_place, solve_in_place
from socbench.linalg.factors.tile_lu import TileLU
from socbench.linalg.systems.tiles import multiply_tiles, transform_tiles
from socbench.problems.sliding import add_sliding, add_sliding_rows
from socbench.solvers.own.newton.path import Model, newton_weights, path_equation
from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import add_scaled, copy_into, dot, fill, integers, reals


@cclass
class OnCones(Model):
    """F = Mx + q, with De Saxce's shift under Coulomb's law. Subclasses hold M and factorise."""

    q: Vec
    at: Smoothing
    Phi: Vec
    axis: Vec  # these four are those of the last factors
    slope: Vec
    rest: Vec
    divide: Vec
    left: Vec  # what a linear solve has left of its right-hand side

    def __init__(self, q: Vec, cone: Any, is_coulomb: Flag) -> None:
        Model.__init__(self, len(q), not is_coulomb)
        self.q, self.at, n = q, Smoothing(cone), len(q)
        self.Phi, self.axis, self.left, count = reals(n), reals(n), reals(n), len(self.at.first)
        self.slope, self.rest, self.divide = reals(count), reals(count), reals(count)

    @cfunc
    @nogil
    def multiply(self, x: Vec, image: Vec) -> Void:
        pass

    @cfunc
    @nogil
    def apply(self, weights: Vec, x: Vec, y: Vec) -> Void:
        apply_into(weights, self.axis, self.at.starts, self.at.sizes, x, y)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def evaluate(self, x: Vec, F: Vec) -> Index:
        self.multiply(x, F)
        add_scaled(F, 1.0, self.q, F)
        if not self.is_affine:
            add_sliding(F, self.at.starts, self.at.sizes)
        return 0

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def residual(self, x: Vec, F: Vec) -> float:
        return largest_residual(x, F, self.scale, self.at.starts, self.at.sizes, self.at.is_free)

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def equation(self, x: Vec, F: Vec) -> float:
        return path_equation(x, F, self.scale, self.rho, self.mu, self.at, self.Phi)

    @cfunc
    @nogil
    def weigh(self) -> Void:
        copy_into(self.at.axis, self.axis)
        slopes_into(
            self.at.plus,
            self.at.minus,
            self.at.free,
            self.at.first,
            self.at.second,
            self.slope,
            self.rest,
        )
        newton_weights(self.slope, self.rest, self.rho, self.scale, self.divide)


@final
@cclass
class DenseModel(OnCones):
    M: Mat
    J: Mat
    K: Mat
    pivots: Idx
    _entries: Vec  # of J, and where its rows begin
    _pointers: Idx

    def __init__(self, M: Mat, q: Vec, cone: Any, is_coulomb: Flag) -> None:
        OnCones.__init__(self, q, cone, is_coulomb)
        self.M, self.J, n = M, M, len(q)
        self.K, self.pivots = np.empty((n, n)), integers(n)
        if is_coulomb:
            self.J = J = np.empty((n, n))
            self._entries, self._pointers = J.ravel(), np.arange(0, n * n + 1, n)

    @cfunc
    @nogil
    def multiply(self, x: Vec, image: Vec) -> Void:
        for i in range(len(x)):
            total: float = 0.0
            for j in range(len(x)):
                total += self.M[i, j] * x[j]
            image[i] = total

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def factor(self, x: Vec) -> Index:
        starts, sizes = self.at.starts, self.at.sizes
        self.weigh()
        if not self.is_affine:
            for i in range(len(x)):
                copy_into(self.M[i], self.J[i])
            self.evaluate(x, self.left)
            add_sliding_rows(self._pointers, self._entries, self.left, starts, sizes)
        apply_to_columns_into(self.slope, self.axis, starts, sizes, self.J, self.K, self.left)
        add_blocks(self.rest, self.axis, starts, sizes, self.K)
        for i in range(len(x)):
            self.K[i, i] += self.shift
        lu_in_place(self.K, self.pivots)
        return 1

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def direct(self) -> Index:
        """LU with pivoting leaves only the shift to refine away: the residual is shift * d."""
        self.apply(self.divide, self.Phi, self.left)
        whole = dot(self.left, self.left)
        fill(self.d, 0.0)
        for _ in range(self.refinements + 1):
            solve_in_place(self.K, self.pivots, self.left)
            for i in range(len(self.d)):
                self.d[i], self.left[i] = self.d[i] + self.left[i], self.shift * self.left[i]
            if not self.forcing**2 * whole < dot(self.left, self.left) < 0.25 * whole:
                break
        if self.is_affine:
            self.multiply(self.d, self.change)
        return 1


@final
@cclass
class TileModel(OnCones):
    """For contact's sparse M, cut into tiles. It factorises rest + T J T, as in `symmetrised`."""

    w: Index
    rows: Idx
    columns: Idx
    M: Vec
    J: Vec
    K: Vec
    factors: TileLU
    root: Vec  # the weights of T
    _groups: Idx
    _probes: Mat  # an operator applied to these columns gives the rows of its blocks
    _T: Mat
    _flat_T: Vec
    _C: Mat
    _right: Vec
    _v: Vec

    def __init__(self, tiles: Any, factors: TileLU, q: Vec, cone: Any, is_coulomb: Flag) -> None:
        OnCones.__init__(self, q, cone, is_coulomb)
        (self.rows, self.columns, self.M), self.factors, self.w = tiles, factors, factors.w
        self.J, self.K, n = reals(len(self.M)) if is_coulomb else self.M, reals(len(self.M)), len(q)
        self.root, self._right, self._v = reals(len(self.slope)), reals(n), reals(n)
        self._groups, T = np.arange(0, n + 1, self.w), np.empty((n, self.w))
        self._probes, self._C = np.zeros((n, self.w)), np.empty((n, self.w))
        self._T, self._flat_T = T, T.ravel()
        for i in range(n):
            self._probes[i, i % self.w] = 1.0

    @cfunc
    @nogil
    def multiply(self, x: Vec, image: Vec) -> Void:
        multiply_tiles(self.w, self.rows, self.columns, self.M, False, x, image)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def factor(self, x: Vec) -> Index:
        starts, sizes, room = self.at.starts, self.at.sizes, self._v
        self.weigh()
        if not self.is_affine:
            self.evaluate(x, room)
            self._add_sliding(room)
        for k in range(len(self.root)):
            self.root[k] = sqrt(self.slope[k])
        apply_to_columns_into(self.root, self.axis, starts, sizes, self._probes, self._T, room)
        apply_to_columns_into(self.rest, self.axis, starts, sizes, self._probes, self._C, room)
        for i in range(len(x)):
            self._C[i, i % self.w] += self.shift
        transform_tiles(
            self.rows, self.columns, self.J, self._groups, self._flat_T, self._C, room, self.K
        )
        self.factors.load(self.K)
        return 1

    @cfunc
    @nogil
    def _add_sliding(self, y: Vec) -> Void:
        """`add_sliding_rows`, tile by tile."""
        w = self.w
        copy_into(self.M, self.J)
        for tile in range(len(self.rows)):
            a, at = self.rows[tile] * w, tile * w * w
            speed = norm_between(y, a + 1, a + w)
            for i in range(1, w if speed > 0.0 else 0):
                for j in range(w):
                    self.J[at + j] += y[a + i] / speed * self.M[at + i * w + j]

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def direct(self) -> Index:
        """With refinement, since the factors had no pivoting."""
        left, v, d = self.left, self._v, self.d
        self.apply(self.divide, self.Phi, self._right)
        copy_into(self._right, left)
        fill(d, 0.0)
        whole = dot(left, left)
        for count in range(self.refinements + 1):
            multiply_tiles(self.w, self.rows, self.columns, self.J, False, left, v)
            add_scaled(left, -1.0, v, v)
            self.apply(self.root, v, v)
            self.factors.solve_into(v, v)
            self.apply(self.root, v, v)
            for i in range(len(d)):
                d[i] += left[i] + v[i]
            multiply_tiles(self.w, self.rows, self.columns, self.J, False, d, self.change)
            if count == self.refinements:
                break
            before = dot(left, left)
            self.apply(self.rest, d, left)
            self.apply(self.slope, self.change, v)
            for i in range(len(d)):
                left[i] = self._right[i] - left[i] - v[i]
            if not self.forcing**2 * whole < dot(left, left) < 0.25 * before:
                break
        return 1
