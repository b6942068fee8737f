"""A contact problem, solved and checked: sweeps under Coulomb's law, and then Newton's method."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, declare, exceptval, final, gil, nogil
from cython.cimports.libc.math import INFINITY, fabs, fmod, sqrt

from socbench.check.checker import Checker
from socbench.linalg.factors.ordering import lay_out, minimum_degree
from socbench.linalg.factors.tile_lu import TileLU
from socbench.linalg.matrices.rows import Rows
from socbench.linalg.systems.tiles import cut, multiply_tiles
from socbench.problems.nsgs import Sweeper
from socbench.problems.sliding import add_sliding
from socbench.solvers.compiled.loops import Loop
from socbench.solvers.own.newton.models import TileModel
from socbench.solvers.own.newton.step import Newton
from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import dot, integers, reals

_SWEEPS = declare(Index, 500)  # as dear as a compiled run of Newton's method
_RUNS = declare(Index, 9)  # of sweeps, each to a lower goal


@final
@cclass
class ContactLoop(Loop):
    """It reads the user's W, q and radii, and its point is r. Sweeps have them scaled, for x.

    The checker's z is x, with a cone for each disc. A rolling contact has two, and no Newton steps.
    """

    W: Rows
    q: Vec
    radii: Mat
    S: Vec  # r = Sx
    source: Idx  # these two are the `Law`'s
    shares: Vec
    x: Vec
    z: Vec
    r: Vec
    u: Vec
    terms: Vec  # of u
    most_fill: Index
    sweeper: Sweeper  # None unless the law is Coulomb's

    def __init__(
        self, checker: Checker, strategy: Any, tol: float, data: Any, sweeper: Any, most: Index
    ) -> None:
        """`most` bounds the products of tiles in one factorisation."""
        Loop.__init__(self, checker, strategy, tol, 0.0, 0.0)
        n, self.sweeper, self.most_fill = len(data[1]), sweeper, most
        self.W, self.q, self.radii = Rows(data[0], n, n), data[1], data[2]
        self.S, self.x, self.r, self.u = reals(n), reals(n), reals(n), reals(n)
        self.source, self.shares = data[3:]
        self.terms, self.z = reals(n), reals(self.blocks.n)
        self._read_friction()

    @cfunc
    @nogil
    def _read_friction(self) -> Void:
        discs = self.radii.shape[1]
        for i in range(len(self.source)):
            k = self.blocks.block_of[i]
            is_head: Flag = i == self.blocks.starts[k]
            self.S[self.source[i]] = 1.0 if is_head else self.radii[k // discs, k % discs]

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def read(self, has_new_matrix: Flag) -> Index:
        if has_new_matrix:
            self._read_friction()
            for i in range(self.W.m):
                for at in range(self.W.pointers[i], self.W.pointers[i + 1]):
                    factor = self.S[self.W.columns[at - self.W.skip(i)]]
                    self.checker.entries.M.values[at] = self.W.values[at] * self.S[i] * factor
            if self.sweeper is not None:
                self.sweeper.read()
        for i in range(len(self.source)):
            self.checker.q[i] = self.shares[i] * self.S[self.source[i]] * self.q[self.source[i]]
        for i in range(0 if self.sweeper is None else len(self.q)):
            self.sweeper.q[i] = self.S[i] * self.q[i]
        return Loop.read(self, has_new_matrix)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def run(self, r: Vec) -> Index:
        self.count, self.swept, self.evaluations, self.is_final = 0, 0, 0, False
        self.checker.kkt_error = INFINITY
        for i in range(len(r)):
            if not self.S[i] > 0.0:  # the cones are then others
                return 0
            self.x[i] = r[i] / self.S[i]
        self._lift(1.0)
        if self.sweeper is not None:
            self.sweeper.begin(0.1 * self.tol, _SWEEPS)
            while (
                self.sweeper.is_hopeful and self.count < min(_RUNS, self.most) and not self.is_final
            ):
                self.sweeper.run(self.x)
                self.swept = self.count = self.count + 1
                self._lift(self.sweeper.change)
                self.judge(self.z)
        if not self.is_final and self.radii.shape[1] == 1:
            self.follow(self.z, self.tol)
        self._reactions(self.z, r)
        return 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _lift(self, merit: float) -> Index:
        """Sets z from x, and shows it."""
        for i in range(len(self.source)):
            self.z[i] = self.x[self.source[i]]
        return self.show(self.z, merit)

    @cfunc
    @nogil
    def _reactions(self, z: Vec, r: Vec) -> Void:
        for i in range(len(self.source)):
            r[self.source[i]] = self.S[self.source[i]] * z[i]

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def judge(self, z: Vec) -> Index:
        """From the user's data. The rows that tie a rolling contact's cones stay zero."""
        F, tol = self.checker.F, self.tol
        is_coulomb: Flag = self.sweeper is not None
        self._reactions(z, self.r)
        for i in range(len(self.q)):
            self.u[i], self.terms[i] = self.q[i], fabs(self.q[i])
        self.W.add_image(self.r, 1.0, self.u, self.terms)
        for i in range(len(self.source)):
            j, share = self.source[i], self.shares[i] * self.S[self.source[i]]
            F[i], self.checker.terms[i] = share * self.u[j], share * self.terms[j]
        if is_coulomb:
            add_sliding(F, self.blocks.starts, self.blocks.sizes)
        self.checker.judge(z, F)
        self.checker.of_contact(self.r, self.u, self.q, self.radii, is_coulomb)
        self.checker.objective = dot(self.q, self.r)
        is_near: Flag = self.checker.residual <= tol and self.checker.field_error <= tol
        self.is_final = self.checker.kkt_error <= tol and is_near
        return self.is_final

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def scale(self) -> Index:
        with gil:
            n, p, is_coulomb = self.blocks.n, self.blocks.p, self.sweeper is not None
            rows, columns, values = tiles = self._tiles()
            order, is_joined = minimum_degree(rows, columns, p, self.most_fill)
            if not order.size:
                return 0
            symmetric = not is_coulomb and _is_symmetric(n // p, rows, columns, values, n)
            layout = lay_out(rows, columns, order, is_joined, symmetric)
            factors = TileLU(n // p, symmetric, order, layout)
            model = TileModel(tiles, factors, self.right, self.blocks.cone, is_coulomb)
            self.newton = Newton(model, self.strategy, False)
            return 1

    @cfunc
    def _tiles(self) -> Any:
        """Of the scaled matrix, without its zeros."""
        M, n, count = self.checker.entries.M, self.blocks.n, 0
        pointers, places, values = integers(n + 1), integers(len(M.values)), reals(len(M.values))
        for i in range(n):
            for at in range(M.pointers[i], M.pointers[i + 1]):
                if M.values[at] != 0.0:
                    places[count] = M.columns[at - M.skip(i)]
                    values[count] = M.values[at] * self.scales[i] * self.scales[places[count]]
                    count += 1
            pointers[i + 1] = count
        groups = np.arange(0, n + 1, n // self.blocks.p)
        return cut(pointers, places, values[:count], groups, self.blocks.block_of, False)


def _is_symmetric(w: Index, rows: Idx, columns: Idx, M: Vec, n: Index) -> bool:
    """As `is_symmetric`, on two generic vectors."""
    u, v, Mu, Mv = reals(n), reals(n), reals(n), reals(n)
    for i in range(n):
        u[i], v[i] = fmod(i * i * 0.618034, 1.0) - 0.5, fmod(i * i * 0.414214, 1.0) - 0.3
    multiply_tiles(w, rows, columns, M, False, u, Mu)
    multiply_tiles(w, rows, columns, M, False, v, Mv)
    return fabs(dot(v, Mu) - dot(u, Mv)) <= 1e-12 * sqrt(dot(Mu, Mu))
