"""Nonsmooth Gauss-Seidel sweeps: the local solve of a contact law, for each contact in turn.

A contact takes the normal force that closes its gap, and then in each friction disc the force that
stops it, cut back to the disc. Scaling a contact changes nothing.
"""

from typing import Any

from cython import ccall, cclass, cfunc, declare, double, exceptval, final, inline, nogil
from cython.cimports.libc.math import INFINITY, fabs, sqrt

from socbench.linalg.matrices.rows import Rows
from socbench.types import Flag, Idx, Index, Vec, Void
from socbench.vectors import answer_signals, exported, fill, fill_integers, integers, reals

_ROUND = declare(Index, 20)  # sweeps between two looks at the rate
_LONG_ROUND = declare(Index, 10_000)  # entries, from which a round is worth a look for Ctrl-C


@final
@cclass
class Sweeper:
    """For the scaled problem, in which each disc has `width` entries.

    It holds M as CSR with a row for each contact, whose entries are short columns. A sweep then
    reads each index and each entry of x once for a contact, not once for each row.
    """

    change = declare(double, visibility="readonly")  # of a velocity in the last sweep, relative
    budget = declare(Index, visibility="readonly")  # sweeps that are left
    goal: float
    is_hopeful: Flag
    M: Rows
    q: Vec
    starts: Idx
    sizes: Idx
    width: Index
    height: Index  # of the largest contact
    pointers: Idx
    columns: Idx
    strips: Vec
    diagonal: Vec  # the blocks there, as n rows of that height
    _place: Idx

    def __init__(self, M: Rows, q: Vec, contacts: Any, width: Index) -> None:
        self.M, self.q, self.width, self.height, most = M, q, width, 1, 0
        self.starts, self.sizes = contacts.starts, contacts.sizes
        for k in range(len(self.starts)):
            self.height = max(self.height, self.sizes[k])
            most += min(
                M.pointers[self.starts[k] + self.sizes[k]] - M.pointers[self.starts[k]], M.n
            )
        self.pointers, self.columns = integers(len(self.starts) + 1), integers(most)
        self.strips, self.diagonal = reals(most * self.height), reals(M.n * self.height)
        self._place = integers(M.n)
        self.read()

    @cfunc
    @nogil
    def read(self) -> Void:
        """Again, if M's values have changed."""
        height, count = self.height, 0
        fill_integers(self._place, 0)
        fill(self.diagonal, 0.0)
        for k in range(len(self.starts)):
            start = self.starts[k]
            for i in range(start, start + self.sizes[k]):
                for at in range(self.M.pointers[i], self.M.pointers[i + 1]):
                    j, value = self.M.columns[at - self.M.skip(i)], self.M.values[at]
                    if value == 0.0:
                        continue
                    if self._place[j] <= self.pointers[k]:  # counted from 1, so that 0 means none
                        for entry in range(count * height, (count + 1) * height):
                            self.strips[entry] = 0.0
                        self.columns[count], self._place[j], count = j, count + 1, count + 1
                    self.strips[(self._place[j] - 1) * height + i - start] += value
                    if 0 <= j - start < self.sizes[k]:
                        self.diagonal[i * height + j - start] += value
            self.pointers[k + 1] = count

    @ccall
    @nogil
    def begin(self, goal: float, budget: Index) -> Void:
        self.goal, self.budget, self.is_hopeful = goal, budget, True

    def advance(self, x: Vec) -> bool:
        """`run`, unless the last has shown that there is no point."""
        if not self.is_hopeful:
            return False
        with nogil:
            self.run(x)
        return True

    def swept(self, start: Vec, count: Index = 1) -> Any:
        """The point after so many, however little they gain."""
        point = exported(start)
        x: Vec = point
        with nogil:
            for _ in range(count):
                if self._once(x) == 0.0:
                    break
        return point

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def run(self, x: Vec) -> Index:
        """Sweeps to the goal while the rate promises it within the budget; then lowers the goal."""
        earlier, count = INFINITY, 0
        while self.budget > 0:
            change, count, self.budget = self._once(x), count + 1, self.budget - 1
            if change <= self.goal:
                self.goal, self.is_hopeful = 0.03 * change, change > 1e-15 and self.budget > 0
                return 0
            if count % _ROUND == 0:
                rate, earlier = min(change / earlier, 1.0), change
                if not change * rate ** (2.0 * self.budget / _ROUND) <= self.goal:
                    break
                if len(self.columns) > _LONG_ROUND:
                    answer_signals()
        self.is_hopeful = False
        return 0

    @cfunc
    @nogil
    def _once(self, x: Vec) -> float:
        if self.height == 3 and self.width == 2:  # constants let the compiler unroll these
            self.change = self._over_contacts(3, 2, x)
        elif self.height == 5:
            self.change = self._over_contacts(5, 2, x)
        else:
            self.change = self._over_contacts(self.height, self.width, x)
        return self.change

    @cfunc
    @inline
    @nogil
    def _over_contacts(self, height: Index, width: Index, x: Vec) -> float:
        y = declare(double[5])  # on the stack, where it can stay in registers
        own, largest, scale = self.diagonal, 0.0, 0.0
        for k in range(len(self.starts)):
            a, size = self.starts[k], self.sizes[k]
            for i in range(height):
                y[i] = self.q[a + i] if i < size else 0.0
            for at in range(self.pointers[k], self.pointers[k + 1]):
                factor = x[self.columns[at]]
                for i in range(height):
                    y[i] += factor * self.strips[at * height + i]
            old, stiffness = x[a], own[a * height]
            if not stiffness > 0.0 or (old == 0.0 and y[0] >= 0.0):
                continue
            x[a] = max(old - y[0] * (1.0 / stiffness), 0.0)  # no division waits for y
            moved, radius = fabs(x[a] - old) * stiffness, x[a]
            scale = max(scale, radius * stiffness)
            for disc in range((height - 1) // width):
                low, high, norm = 1 + disc * width, 1 + (disc + 1) * width, 0.0
                if high > size:
                    break
                # A bound on the disc's largest eigenvalue, so that no step overshoots.
                at = (a + low) * height + low
                bound = (
                    max(own[at], own[at + height + 1]) + fabs(own[at + 1]) if width > 1 else own[at]
                )
                if not bound > 0.0:
                    continue
                for i in range(low, high):
                    y[i] = x[a + i] - (y[i] + own[(a + i) * height] * (radius - old)) * (
                        1.0 / bound
                    )
                    norm += y[i] * y[i]
                shrink = radius / sqrt(norm) if norm > radius * radius else 1.0
                for i in range(low, high):
                    step, x[a + i] = shrink * y[i] - x[a + i], shrink * y[i]
                    moved = max(moved, fabs(step) * bound)
                    for later in range(high, height):
                        y[later] += own[(a + later) * height + i] * step if later < size else 0.0
            largest = max(largest, moved)
        return largest / scale if largest != 0.0 else 0.0
