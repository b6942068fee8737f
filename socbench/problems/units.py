"""A unit for each block of z and of F = Mz + q, from M and q alone.

The units balance the logarithms of M's entries (Curtis and Reid, 1972), and then take their level
from the largest constant that must be met. A row that zero or a slack satisfies is optional: it may
be a huge bound or cost, so it sets no level while another row can. All the work is in logarithms.
"""

from typing import Any

import numpy as np
from cython import ccall, cclass, cfunc, declare, double, exceptval, final, inline, nogil
from cython.cimports.libc.math import INFINITY, exp, fabs, log

from socbench.cones.blocks import Blocks
from socbench.linalg.matrices.graph import Graph, unite
from socbench.types import Flag, Idx, Index, SingleVec, Vec, Void
from socbench.vectors import add_scaled, copy_into, fill, fill_integers, integers, reals

_FAR = declare(double, log(1e3))  # a constant this far above a term of its row is likely inactive
_OUTLIER = declare(double, 3.0)  # an entry this far from its balanced size loses weight
_BALANCED = declare(double, 1e-3)  # the mean square of what the blocks' logarithms still lack
_VISITS = declare(Index, 3_000_000)  # of edges in one fit: a large graph gets ten steps


@final
@cclass
class Units:
    of_z = declare(Vec, visibility="readonly")
    of_F = declare(Vec, visibility="readonly")
    is_firm = declare(Idx, visibility="readonly")  # a constant that must be met gave z this unit
    has_slack = declare(Idx, visibility="readonly")
    is_driven = declare(Idx, visibility="readonly")  # zero does not solve its component
    is_far: Idx  # an optional row whose constant dwarfs one of its terms
    is_optional: Idx
    is_slack: Idx
    is_uniform: Flag
    largest: float  # of the constants that must be met
    graph: Graph
    blocks: Blocks
    q: Vec
    constants: Vec  # the logarithm of each block's largest |q|
    caps: Vec
    # Nodes are the p blocks of z, and then those of F.
    _logs: Vec
    _parts: Idx
    _trust: SingleVec  # of each edge; zero if it takes no part in the balance
    # For each of the two rounds: what was left out, of which reading of the graph, and the balance.
    _kept_for: Idx
    _kept_logs: Vec
    _kept_parts: Idx
    _left: Vec
    _diagonal: Vec
    _direction: Vec
    _image: Vec

    def __init__(self, graph: Graph, is_uniform: Flag = False) -> None:
        """`is_uniform` says that all rows have one physical unit, so that none is a huge bound."""
        self.is_uniform = is_uniform
        self.graph, self.blocks, p = graph, graph.blocks, graph.blocks.p
        self.of_z, self.of_F, self.constants, self.caps = reals(p), reals(p), reals(p), reals(p)
        self.is_firm, self.has_slack, self.is_driven = integers(p), integers(p), integers(p)
        self.is_far, self.is_optional, self.is_slack = integers(p), integers(p), integers(p)
        self._logs, self._parts, self._left = reals(2 * p), integers(2 * p), reals(2 * p)
        self._diagonal, self._direction, self._image = reals(2 * p), reals(2 * p), reals(2 * p)
        self._trust = np.empty(len(graph.logs), np.float32)
        self._kept_for, self._kept_logs = integers(2 * p), reals(4 * p)
        self._kept_parts = integers(4 * p)
        fill(self.caps, INFINITY)

    def of(self, q: Vec, caps: Any = None) -> "Units":
        """`caps` bound the logarithms of the units that only optional rows give."""
        self.q, self.caps = q, self.caps if caps is None else caps
        with nogil:
            self.find()
        return self

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def find(self) -> Index:
        """Again, if q or the graph has changed."""
        self._read_constants()
        fill_integers(self.is_far, 0)
        for turn in range(2):  # the partner of a row that proves far from active is left out too
            self._balance_once(turn)
            self._set_levels()
            if not self._measure_rows():
                break
        for k in range(self.blocks.p):
            self.of_z[k] = exp(min(max(self._logs[k], -690.0), 690.0))
            self.of_F[k] = (
                exp(min(max(self.of_F[k], -690.0), 690.0)) if self.of_F[k] > -INFINITY else 1.0
            )
        return 0

    @cfunc
    @nogil
    def _term(self, e: Index) -> float:
        return self.graph.logs[e] + self._logs[self.graph.columns[e]]

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _read_constants(self) -> Index:
        """A slack has no cost, and each of its entries has one row, but for bounds on it alone."""
        p, depths, counts = self.blocks.p, self._image, self._parts
        self.blocks.depths(self.q, True, depths)
        fill_integers(counts, 0)
        fill_integers(self.has_slack, 0)
        fill_integers(self.is_driven, 0)
        is_any_free: Flag = False
        self.largest = -INFINITY
        for k in range(p):
            self.constants[k] = log(self.blocks.largest(self.q, k))
            self.is_driven[self.graph.parts[k]] |= depths[k] < 0.0
            is_any_free |= self.constants[k] == -INFINITY
        count = self.graph.count if is_any_free else 0
        for e in range(count):
            counts[p + self.graph.rows[e]] += 1
        for e in range(count):
            row = self.graph.rows[e]
            counts[self.graph.columns[e]] += counts[p + row] > 1 or self.constants[row] > -INFINITY
        for k in range(p):
            self.is_slack[k] = (
                self.constants[k] == -INFINITY and 0 < counts[k] <= self.blocks.sizes[k]
            )
        for e in range(count):
            row = self.graph.rows[e]
            self.has_slack[row] |= self.is_slack[self.graph.columns[e]] and counts[p + row] > 1
        for k in range(p):
            is_met: Flag = depths[k] >= 0.0 or self.has_slack[k] > 0
            self.is_optional[k] = is_met and self.constants[k] > -INFINITY
            self.is_driven[k] = self.is_driven[self.graph.parts[k]]
            self.largest = self.largest if is_met else max(self.largest, self.constants[k])
        return 0

    @cfunc
    @inline
    @nogil
    def _takes_part(self, e: Index) -> Flag:
        is_left_out: Flag = self.is_optional[self.graph.rows[e]] > 0 and not self.is_uniform
        return not (is_left_out or self.is_far[self.graph.columns[e]])

    @cfunc
    @nogil
    def _balance_once(self, turn: Index) -> Void:
        """A new q changes the balance only through what it leaves out."""
        p, first = self.blocks.p, 2 * turn * self.blocks.p
        is_new: Flag = False
        for k in range(p):
            state = 4 * self.graph.version + 2 * self.is_far[k]
            state += 0 if self.is_uniform else self.is_optional[k]
            is_new |= self._kept_for[turn * p + k] != state
            self._kept_for[turn * p + k] = state
        if is_new:
            self._balance()
        for k in range(2 * p):
            if is_new:
                self._kept_logs[first + k] = self._logs[k]
                self._kept_parts[first + k] = self._parts[k]
            self._logs[k], self._parts[k] = self._kept_logs[first + k], self._kept_parts[first + k]

    @cfunc
    @nogil
    def _balance(self) -> Void:
        """Robust least squares: each term should have the unit of its row."""
        p, u, weights = self.blocks.p, self._logs, self._diagonal
        fill(u, 0.0)
        fill(weights, 0.0)
        for k in range(2 * p):
            self._parts[k] = k
        for e in range(self.graph.count):
            row, column = self.graph.rows[e], self.graph.columns[e]
            self._trust[e] = 1.0 if self._takes_part(e) else 0.0
            if self._trust[e]:
                u[p + row] += self.graph.logs[e]
                weights[p + row] += 1.0
                unite(self._parts, column, p + row)
        for k in range(2 * p):
            self._parts[k], u[k] = self._parts[self._parts[k]], u[k] / max(weights[k], 1.0)
        for _ in range(3):
            self._fit()
            has_outlier: Flag = False
            for e in range(self.graph.count):
                misfit = fabs(self._term(e) - u[p + self.graph.rows[e]]) / _OUTLIER
                if self._trust[e]:
                    self._trust[e] = 1.0 / (misfit * misfit) if misfit > 1.0 else 1.0
                    has_outlier |= misfit > 1.0
            if not has_outlier:
                break
        for e in range(self.graph.count):
            if self._trust[e]:
                u[p + self.graph.rows[e]] = max(u[p + self.graph.rows[e]], self._term(e))

    @cfunc
    @nogil
    def _fit(self) -> Void:
        """Conjugate gradients, preconditioned by the diagonal."""
        p, u, left, diagonal = self.blocks.p, self._logs, self._left, self._diagonal
        d, image, before, total = self._direction, self._image, INFINITY, 0.0
        fill(left, 0.0)
        fill(d, 0.0)
        fill(diagonal, 1e-30)
        for e in range(self.graph.count):
            i, j, trust = self.graph.columns[e], p + self.graph.rows[e], self._trust[e]
            pull = trust * (self._term(e) - u[j])
            left[i], left[j], total = left[i] - pull, left[j] + pull, total + trust
            diagonal[i], diagonal[j] = diagonal[i] + trust, diagonal[j] + trust
        for _ in range(min(10 + _VISITS // (self.graph.count + 1), 1000)):
            now, curvature = 0.0, 0.0
            for k in range(2 * p):
                now += left[k] * left[k] / diagonal[k]
            if not now > _BALANCED * total:
                break
            for k in range(2 * p):
                d[k], image[k] = left[k] / diagonal[k] + now / before * d[k], 0.0
            for e in range(self.graph.count):
                i, j = self.graph.columns[e], p + self.graph.rows[e]
                pull = self._trust[e] * (d[i] - d[j])
                image[i], image[j] = image[i] + pull, image[j] - pull
                curvature += pull * (d[i] - d[j])
            add_scaled(u, now / curvature, d, u)
            add_scaled(left, -now / curvature, image, left)
            before = now

    @cfunc
    @nogil
    def _set_levels(self) -> Void:
        """Each part has one factor left: from its largest firm constant, or its tightest bound."""
        p, u, parts, level, bound = self.blocks.p, self._logs, self._parts, self._left, self._image
        fill(level, -INFINITY)
        fill(bound, INFINITY)
        for k in range(p):
            if not self.is_optional[k]:
                level[parts[p + k]] = max(level[parts[p + k]], self.constants[k] - u[p + k])
        is_any_open: Flag = False
        for k in range(p):
            is_any_open |= level[parts[k]] == -INFINITY
        # A level that a bound gave then bounds others, but only in a program: elsewhere the bound
        # may be rounding noise.
        for turn in range((2 if self.graph.entries.is_program else 1) if is_any_open else 0):
            for e in range(self.graph.count):
                row, part = self.graph.rows[e], parts[self.graph.columns[e]]
                if level[part] == -INFINITY and (self.is_optional[row] or not self._takes_part(e)):
                    own = parts[p + row]
                    lent = bound[own] if turn and bound[own] < INFINITY else level[own]
                    room = max(self.constants[row], u[p + row] + lent)
                    room = max(room, self.largest) if self.is_uniform else room
                    if room > -INFINITY:
                        bound[part] = min(bound[part], room - self._term(e))
        for k in range(p):
            self.is_firm[k] = level[parts[k]] > -INFINITY
            if self.is_firm[k]:
                u[k] += level[parts[k]]
            else:
                u[k] += bound[parts[k]] if bound[parts[k]] < INFINITY else 0.0
                u[k] = u[k] if self.is_slack[k] else min(u[k], self.caps[k])

    @cfunc
    @nogil
    def _measure_rows(self) -> Flag:
        """Each row's largest term or constant, and whether it is far. Says whether any is."""
        least, rows = self._left, self.graph.rows
        e: Index = 0
        fill(least, INFINITY)
        copy_into(self.constants, self.of_F)
        while e < self.graph.count:
            row = rows[e]
            low, high = least[row], self.of_F[row]
            while e < self.graph.count and rows[e] == row:
                low, high, e = min(low, self._term(e)), max(high, self._term(e)), e + 1
            least[row], self.of_F[row] = low, high
        is_any: Flag = False
        for k in range(0 if self.is_uniform else self.blocks.p):
            self.is_far[k] = self.is_optional[k] and self.constants[k] > _FAR + least[k]
            is_any |= self.is_far[k]
        return is_any

    @ccall
    @nogil
    def equilibrated(self, scales: Vec, z_unit: Vec, F_unit: Vec) -> Void:
        """Other units, for each entry: Ruiz's scales, and q near 1 in each connected component.

        With a linear objective, trading the unit of x against that of y leaves A as it is.
        """
        n, p, largest = self.blocks.n, self.blocks.p, self._image
        split = n if self.graph.entries.M.count() else self.graph.entries.split
        fill(largest, 0.0)
        for j in range(n):
            at = self.graph.parts[self.blocks.block_of[j]] + (p if j >= split else 0)
            largest[at] = max(largest[at], fabs(scales[j] * self.q[j]))
        for j in range(n):
            part, side = self.graph.parts[self.blocks.block_of[j]], p if j >= split else 0
            own, other = largest[part + side], largest[part + p - side]
            if own == 0.0 or other == 0.0:
                own = other = own + other if own + other != 0.0 else 1.0
            z_unit[j], F_unit[j] = other * scales[j], own / scales[j]
