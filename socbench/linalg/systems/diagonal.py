"""The Newton system (rest + slope SMS) d = r where slope and rest are diagonal, without the GIL.

That is so on a box, and where every cone is a half-line. S scales M, of which there is no copy.
"""

from typing import Any

import numpy as np
from cython import cclass, cfunc, declare, double, final, inline, nogil
from cython.cimports.libc.math import INFINITY, fabs, sin, sqrt

from socbench.linalg.factors.routines import add_gram, symmetric_product
from socbench.linalg.factors.small import (
    cholesky_in_place,
    lu_in_place,
    solve_by_cholesky,
    solve_in_place,
)
from socbench.linalg.matrices.rows import Rows
from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import dot, fill, integers, reals

# An unknown whose slope / rest is below this is at its bound. Refinement makes up for the rest.
_INACTIVE = declare(double, 1e-2)
INACTIVE = _INACTIVE  # for Python
_MOST_ACTIVE = declare(Index, 3000)  # beyond, a dense factorisation loses to Krylov steps


@cclass
class DiagonalSystem:
    scales: Vec
    slope: Vec  # of the last factors; rest includes the shift
    rest: Vec
    _scaled: Vec

    def __init__(self, n: Index) -> None:
        self.scales, self.slope, self.rest, self._scaled = reals(n), reals(n), reals(n), reals(n)

    @cfunc
    @nogil
    def read(self) -> Void:
        """After a change of M or of the scales."""

    @cfunc
    @nogil
    def multiply(self, x: Vec, image: Vec) -> Void:
        pass

    @cfunc
    @nogil
    def factor(self) -> Flag:
        """Says whether it could."""
        return False

    @cfunc
    @nogil
    def solve(self, r: Vec) -> Void:
        """In place."""


@final
@cclass
class ActiveSystem(DiagonalSystem):
    """For a dense [[M, -A'], [A, 0]]: it shrinks to what is active.

    Without A, unknowns at their bounds drop out. With it, the multipliers are eliminated, and
    only the rows that are near their bounds add to M.
    """

    M: Mat
    A: Mat
    K: Mat
    is_definite: Flag  # as far as is known, and symmetric
    count: Index  # of the unknowns in K
    _active: Idx
    _pivots: Idx
    _rows: Mat  # of A, times the roots of their weights
    _right: Vec

    def __init__(self, M: Mat, A: Mat) -> None:
        DiagonalSystem.__init__(self, len(M) + len(A))
        self.M, self.A, n = M, A, len(M)
        self.K = np.empty((min(n, _MOST_ACTIVE),) * 2)
        self._rows = np.empty((len(A), n)) if len(A) else A
        self._active, self._pivots, self._right = integers(n), integers(n), reals(n)

    @cfunc
    @nogil
    def read(self) -> Void:
        """M is symmetric if Mu = M'u for a generic u."""
        n, u, difference, whole = len(self.M), self._scaled, self._right, 0.0
        fill(difference, 0.0)
        for i in range(n):
            u[i] = self.scales[i] * sin(1.0 + i * i)
        for i in range(n):
            total: float = 0.0
            weight = u[i]
            for j in range(n):
                total += self.M[i, j] * u[j]
                difference[j] -= self.M[i, j] * weight
            difference[i], whole = difference[i] + total, max(whole, fabs(self.scales[i] * total))
        self.is_definite = True
        for i in range(n):
            self.is_definite &= fabs(self.scales[i] * difference[i]) <= 1e-12 * whole

    @cfunc
    @nogil
    def multiply(self, x: Vec, image: Vec) -> Void:
        n, v = len(self.M), self._scaled
        for i in range(len(x)):
            v[i] = self.scales[i] * x[i]
        if dot(v, v) == 0.0:
            fill(image, 0.0)
            return
        if self.is_definite:
            symmetric_product(self.M, v, image)
        for i in range(0 if self.is_definite else n):
            image[i] = _row_times(self.M, i, v)
        for k in range(len(self.A)):
            total: float = 0.0
            weight = v[n + k]
            for j in range(n):
                total += self.A[k, j] * v[j]
                image[j] -= self.A[k, j] * weight
            image[n + k] = total
        for i in range(len(x)):
            image[i] *= self.scales[i]

    @cfunc
    @nogil
    def factor(self) -> Flag:
        self.count = 0
        for i in range(len(self.M)):
            if len(self.A) or self.slope[i] > _INACTIVE * self.rest[i]:
                self._active[self.count], self.count = i, self.count + 1
        if not 0 < self.count <= len(self.K):
            return self.count == 0
        if self.is_definite:
            self._gather()
            self.is_definite = cholesky_in_place(self.K, self.count)
        if not self.is_definite:
            self._gather()
            lu_in_place(self.K, self._pivots[: self.count])
        return True

    @cfunc
    @nogil
    def _gather(self) -> Void:
        """K = M + rest / slope + A' (slope / rest) A; only its lower triangle if that will do."""
        n, kept = len(self.M), 0
        least: float = INFINITY
        for a in range(self.count):
            i, scale = self._active[a], self.scales[self._active[a]]
            width = a + 1 if self.is_definite else self.count
            for b in range(width if self.count == n else 0):  # this loop vectorises
                self.K[a, b] = self.M[a, b] * scale * self.scales[b]
            for b in range(0 if self.count == n else width):
                self.K[a, b] = self.M[i, self._active[b]] * scale * self.scales[self._active[b]]
            self.K[a, a] += self.rest[i] / max(self.slope[i], 1e-100)
            least = min(least, self.K[a, a])
        for k in range(len(self.A)):
            weight = self.slope[n + k] / self.rest[n + k]
            if weight > _INACTIVE * least:
                weight = sqrt(weight) * self.scales[n + k]
                for j in range(n):
                    self._rows[kept, j] = weight * self.A[k, j] * self.scales[j]
                kept += 1
        if kept:
            add_gram(self._rows, kept, self.K)
            for a in range(0 if self.is_definite else n):  # a program's M is symmetric
                for b in range(a):
                    self.K[b, a] = self.K[a, b]

    @cfunc
    @nogil
    def solve(self, r: Vec) -> Void:
        """The unknowns outside K first take r / rest, which moves K's right-hand side."""
        n, v = len(self.M), self._scaled
        right: Vec = self._right[: self.count]
        for a in range(self.count):
            i = self._active[a]
            right[a], r[i] = r[i] / max(self.slope[i], 1e-100), 0.0
        for i in range(len(r)):
            r[i] = r[i] / self.rest[i]
            v[i] = self.scales[i] * r[i]
        for k in range(len(self.A)):
            weight = v[n + k]
            for j in range(n):
                v[j] += self.A[k, j] * weight
        for a in range(self.count if self.count < len(r) else 0):
            i = self._active[a]
            right[a] += self.scales[i] * (v[i] if len(self.A) else -_row_times(self.M, i, v))
        if self.is_definite:
            solve_by_cholesky(self.K, right)
        else:
            solve_in_place(self.K, self._pivots, right)
        for a in range(self.count):
            i = self._active[a]
            r[i], v[i] = right[a], self.scales[i] * right[a]
        for k in range(len(self.A)):
            weight = self.slope[n + k] / self.rest[n + k] * self.scales[n + k]
            r[n + k] -= weight * _row_times(self.A, k, v)


@cfunc
@nogil
def _row_times(M: Mat, i: Index, v: Vec) -> float:
    total: float = 0.0
    for j in range(M.shape[1]):
        total += M[i, j] * v[j]
    return total


@final
@cclass
class BandSystem(DiagonalSystem):
    """For a CSR matrix whose entries are near its diagonal. It is factorised without pivoting."""

    M: Rows
    width: Index  # of the band on either side; entry (i, j) stands at [i, width + j - i]
    _band: Mat  # of SMS
    _factors: Mat  # L and U, with the pivots' inverses

    def __init__(self, M: Any, width: Index) -> None:
        DiagonalSystem.__init__(self, n := M.shape[0])
        self.M, self.width = Rows(M, n, n), width
        self._band, self._factors = np.zeros((2, n, 2 * width + 1))

    @cfunc
    @nogil
    def read(self) -> Void:
        for i in range(self.M.n):
            for at in range(self.M.pointers[i], self.M.pointers[i + 1]):
                j = self.M.columns[at]
                self._band[i, self.width + j - i] = (
                    self.M.values[at] * self.scales[i] * self.scales[j]
                )

    @cfunc
    @nogil
    def multiply(self, x: Vec, image: Vec) -> Void:
        w = self.width
        for i in range(len(x)):
            image[i] = self._band[i, w] * x[i]
        for k in range(1, w + 1):
            for i in range(k, len(x)):
                image[i] += self._band[i, w - k] * x[i - k]
            for i in range(k, len(x)):
                image[i - k] += self._band[i - k, w + k] * x[i]

    @cfunc
    @nogil
    def factor(self) -> Flag:
        if self.width == 1:  # the constant lets the compiler drop the inner loops
            self._eliminate(1)
        else:
            self._eliminate(self.width)
        return True

    @cfunc
    @inline
    @nogil
    def _eliminate(self, w: Index) -> Void:
        for i in range(self.M.n):
            for k in range(2 * w + 1):
                self._factors[i, k] = self.slope[i] * self._band[i, k]
            self._factors[i, w] += self.rest[i]
            for at in range(max(w - i, 0), w):
                j = i + at - w
                self._factors[i, at] = share = self._factors[i, at] * self._factors[j, w]
                for k in range(1, w + 1):
                    self._factors[i, at + k] -= share * self._factors[j, w + k]
            self._factors[i, w] = 1.0 / self._factors[i, w]

    @cfunc
    @nogil
    def solve(self, r: Vec) -> Void:
        if self.width == 1:
            self._substitute(1, r)
        else:
            self._substitute(self.width, r)

    @cfunc
    @inline
    @nogil
    def _substitute(self, w: Index, r: Vec) -> Void:
        total: float
        for i in range(len(r)):
            total = r[i]
            for k in range(1, min(w, i) + 1):
                total -= self._factors[i, w - k] * r[i - k]
            r[i] = total
        for i in range(len(r) - 1, -1, -1):
            total = r[i]
            for k in range(1, min(w, len(r) - 1 - i) + 1):
                total -= self._factors[i, w + k] * r[i + k]
            r[i] = total * self._factors[i, w]
