"""Bounds on single variables get no slack, which a big-M coefficient would magnify."""

from cython import cclass, cfunc, declare, double, final, nogil
from cython.cimports.libc.math import INFINITY, fabs

from socbench.cones.blocks import Blocks
from socbench.linalg.matrices.rows import Rows
from socbench.types import Flag, Idx, Index, Vec, Void
from socbench.vectors import fill, fill_integers, integers, reals

_LINKS = declare(Index, 10)  # rows through which a fixed variable is followed


@final
@cclass
class Bounds:
    """Of a program's x: its signs, the rows with one variable, and what fixed variables imply."""

    is_exact = declare(Idx, visibility="readonly")  # a block is a bound that no other contradicts
    lower: Vec
    upper: Vec
    blocks: Blocks
    A: Rows
    q: Vec  # the rows are Ax + q
    _is_fixed: Idx

    def __init__(self, blocks: Blocks, A: Rows, q: Vec) -> None:
        self.blocks, self.A, self.q, self.is_exact = blocks, A, q[A.n :], integers(blocks.p)
        self.lower, self.upper, self._is_fixed = reals(A.n), reals(A.n), integers(A.n)

    @cfunc
    @nogil
    def find(self) -> Void:
        fill(self.upper, INFINITY)
        fill_integers(self._is_fixed, 0)
        fill_integers(self.is_exact, 0)
        for j in range(self.A.n):
            self.lower[j] = 0.0 if self._sides(j) == 1 else -INFINITY
        self._tighten()
        for i in range(self.blocks.n):
            j = self._alone(i - self.A.n)[0] if i >= self.A.n else i if self._sides(i) == 1 else -1
            self.is_exact[self.blocks.block_of[i]] = j >= 0 and self.lower[j] <= self.upper[j]
        for _ in range(_LINKS):
            if not (self._fix() and self._tighten()):
                break

    @cfunc
    @nogil
    def _sides(self, i: Index) -> Index:
        """Entry i of F is an inequality (1), an equation (2), or part of a cone (0)."""
        k = self.blocks.block_of[i]
        return 2 if self.blocks.is_free[k] else 1 if self.blocks.sizes[k] == 1 else 0

    @cfunc
    @nogil
    def _alone(self, i: Index) -> tuple[Index, double, double]:
        """The one variable of row i that is not fixed, or -1; its slope, and its root."""
        found: Index = -1
        slope, rest = 0.0, -self.q[i]
        last = self.A.pointers[i + 1 if self._sides(self.A.n + i) else i]
        for at in range(self.A.pointers[i], last):
            j, value = self.A.columns[at - self.A.skip(i)], self.A.values[at]
            if value != 0.0 and self._is_fixed[j]:
                rest -= value * self.upper[j]
            elif value != 0.0:
                if found >= 0:
                    return -1, 0.0, 0.0
                found, slope = j, value
        return found, slope, rest / slope

    @cfunc
    @nogil
    def _tighten(self) -> Flag:
        """Says if any bound is new."""
        is_new: Flag = False
        for i in range(self.A.m):
            j, slope, root = self._alone(i)
            if j >= 0 and (slope > 0.0 or self._sides(self.A.n + i) == 2) and root > self.lower[j]:
                self.lower[j], is_new = root, True
            if j >= 0 and (slope < 0.0 or self._sides(self.A.n + i) == 2) and root < self.upper[j]:
                self.upper[j], is_new = root, True
        return is_new

    @cfunc
    @nogil
    def _fix(self) -> Flag:
        """A row that holds only with each variable at its best bound fixes them. Says if any is."""
        for i in range(self.A.m):
            for side in range(self._sides(self.A.n + i)):
                total: float = 0.0
                for at in range(self.A.pointers[i], self.A.pointers[i + 1]):
                    if self.A.values[at] != 0.0:
                        total += self.A.values[at] * self._best(i, at, side)
                    if not fabs(total) < INFINITY:
                        break
                if total != -self.q[i]:
                    continue
                for at in range(self.A.pointers[i], self.A.pointers[i + 1]):
                    if self.A.values[at] != 0.0:
                        j: Index = self.A.columns[at - self.A.skip(i)]
                        self.lower[j] = self.upper[j] = self._best(i, at, side)
        is_any: Flag = False
        for j in range(self.A.n):
            self._is_fixed[j] = self.lower[j] >= self.upper[j]
            is_any |= self._is_fixed[j] > 0
        return is_any

    @cfunc
    @nogil
    def _best(self, i: Index, at: Index, side: Index) -> float:
        j = self.A.columns[at - self.A.skip(i)]
        return self.upper[j] if (self.A.values[at] > 0.0) != (side == 1) else self.lower[j]
