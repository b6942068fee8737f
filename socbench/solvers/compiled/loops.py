"""A small problem, scaled, solved and checked without the GIL; and a batch of them."""

from time import perf_counter
from typing import Any

import numpy as np
from cython import cclass, cfunc, declare, double, exceptval, gil, nogil
from cython.cimports.libc.math import INFINITY, fabs

from socbench.check.checker import Checker
from socbench.cones.blocks import Blocks
from socbench.linalg.matrices.rows import Entries, Rows
from socbench.linalg.matrices.ruiz import RUIZ_ROUNDS, equilibrate
from socbench.solvers.own.newton.models import DenseModel
from socbench.solvers.own.newton.step import ROUNDING, Newton
from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import answer_signals, copy_into, exported, fill, reals

MOST_ITERATIONS = 60
_LARGE = declare(Index, 1000)  # unknowns, from which a step outweighs a wait for the GIL


@cclass
class Loop:
    """For an affine problem or a program. It reads the checker's data, which a caller may edit."""

    checker = declare(Checker, visibility="readonly")
    is_final = declare(Flag, visibility="readonly")
    count = declare(Index, visibility="readonly")  # of iterations
    swept = declare(Index, visibility="readonly")  # those of them that were sweeps
    evaluations = declare(Index, visibility="readonly")
    most = declare(Index, visibility="public")
    watcher = declare(object, visibility="public")  # it gets the iteration, its point and merit
    deadline = declare(double, visibility="public")  # by perf_counter; a large problem heeds it
    signs = declare(Vec, visibility="readonly")  # the checker's z over the user's variables
    blocks: Blocks
    entries: Entries  # of the model, and its blocks
    own_blocks: Blocks
    strategy: Any
    tol: float
    first_goal: float  # the residual at which the checker is first asked
    noise: float  # a program with entries this small is left to the driver
    merits: Vec
    newton: Newton
    is_scaled: Flag  # whether the model is that of the present matrix
    scaled: Mat
    scales: Vec
    rounds: Index
    z_unit: Vec  # zero in components that zero solves
    F_unit: Vec
    right: Vec
    best: Vec

    def __init__(
        self, checker: Checker, strategy: Any, tol: float, offset: float, noise: float
    ) -> None:
        self.checker, self.blocks, self.strategy = checker, checker.blocks, strategy
        self.tol, self.noise, checker.offset = tol, noise, offset
        self.most, self.rounds, n = MOST_ITERATIONS, RUIZ_ROUNDS, self.blocks.n
        self.merits, self.scales, self.z_unit = reals(self.most + 1), reals(n), reals(n)
        self.F_unit, self.right, self.best = reals(n), reals(n), reals(n)
        self.entries, self.own_blocks, self.deadline = checker.entries, self.blocks, INFINITY
        # A program's own errors lag behind the residual, and a step costs less than a test.
        self.first_goal, self.signs = (1e-3 if self.entries.is_program else 0.1) * tol, reals(n)
        fill(self.signs, 1.0)

    def history(self) -> list[float]:
        return [self.merits[k] for k in range(self.count + 1)]

    def solve(self, z: Vec, has_new_matrix: Flag = False, has_new_vector: Flag = False) -> None:
        """Overwrites the start z with its point."""
        with nogil:
            if has_new_matrix or has_new_vector:
                self.read(has_new_matrix)
            self.run(z)

    def each(self, stacks: Any, Z: Mat, errors: Mat, merits: Mat, counts: Any) -> None:
        """`stacks` are pairs: one of its data, flattened, and a row of values for each problem.

        The first is the vector, and the others belong to the matrix. No rows leave the data alone.
        """
        vector: Vec = stacks[0][0]
        first: Vec = stacks[1][0]
        second: Vec = stacks[2][0]
        vectors: Mat = stacks[0][1]
        firsts: Mat = stacks[1][1]
        seconds: Mat = stacks[2][1]
        found: Idx = counts.ravel()
        with nogil:
            for k in range(Z.shape[0]):
                _copy_row(vectors, k, vector)
                _copy_row(firsts, k, first)
                _copy_row(seconds, k, second)
                self.read(firsts.shape[0] + seconds.shape[0] > 0)
                self.run(Z[k])
                copy_into(self.merits, merits[k])
                found[4 * k], found[4 * k + 1] = self.is_final, self.count
                found[4 * k + 2], found[4 * k + 3] = self.swept, self.evaluations
                errors[k, 0], errors[k, 1] = self.checker.kkt_error, self.checker.residual
                errors[k, 2], errors[k, 3] = self.checker.field_error, self.checker.violation
                errors[k, 4], errors[k, 5] = self.checker.objective_error, self.checker.objective

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def read(self, has_new_matrix: Flag) -> Index:
        if has_new_matrix:
            self.checker.units.graph.read()
            self.is_scaled = False
        self.checker.units.find()
        self.checker.read()
        return 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def run(self, z: Vec) -> Index:
        self.count, self.swept, self.evaluations, self.is_final = 0, 0, 0, False
        self._reflect(z)
        self.follow(z, self.first_goal)
        self._reflect(z)
        if self.noise > 0.0 and _has_noise(self.checker.entries.A, self.checker.q, self.noise):
            self.is_final = False
        return 0

    @cfunc
    @nogil
    def _reflect(self, z: Vec) -> Void:
        for i in range(len(z)):
            z[i] = self.signs[i] * z[i] + 0.0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _is_late(self) -> Index:
        if self.blocks.n < _LARGE:
            return 0
        answer_signals()
        with gil:
            return perf_counter() > self.deadline

    @cfunc
    @nogil
    def leave(self, z: Vec) -> Void:
        """Newton's point, unscaled."""
        for i in range(len(z)):
            z[i] = self.newton.x[i] * self.z_unit[i] if self.z_unit[i] != 0.0 else 0.0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def scale(self) -> Index:
        """Makes the model of the scaled matrix. Returns 0 if that would be too dear."""
        if self.newton is None:
            self._make_model()
        self.checker.entries.write_scaled(self.scales, self.scaled)
        return 1

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _make_model(self) -> Index:
        """Apart, since a function with Python locals takes the GIL on every call."""
        with gil:
            self.scaled = np.empty((self.blocks.n, self.blocks.n))
            model = DenseModel(self.scaled, self.right, self.blocks.cone, False)
            self.newton = Newton(model, self.strategy, self.checker.entries.is_program)
        return 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def judge(self, z: Vec) -> Index:
        """A program's residual does not count, as for an interior-point method's answer."""
        self.checker.evaluate(z, self.checker.F, self.checker.terms)
        self.checker.judge(z, self.checker.F)
        is_near: Flag = self.checker.entries.is_program or self.checker.residual <= self.tol
        self.is_final = self.checker.kkt_error <= self.tol and is_near
        return self.is_final

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def show(self, z: Vec, merit: float) -> Index:
        self.merits[self.count] = merit
        if self.watcher is not None:
            with gil:
                self.watcher(self.count, exported(z), merit)
        return 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def follow(self, z: Vec, goal: float) -> Index:
        """Newton's method as in the driver's first stage. The driver has the cures if it fails."""
        if not self.is_scaled:
            equilibrate(self.entries, self.own_blocks, self.rounds, self.scales, self.right)
            if not self.scale():
                return 0
            self.is_scaled = True
        self.rescale(z)
        self.newton.evaluations, least = 0, INFINITY
        self.newton.begin(self.best)
        while True:
            residual, self.evaluations = self.newton.residual, self.newton.evaluations
            self.leave(z)
            self.show(z, residual)
            if not residual >= least:
                least = residual
                copy_into(z, self.best)
            if not residual > max(goal, ROUNDING):
                if self.judge(z) or not residual > ROUNDING:
                    return 0
                goal = 0.1 * residual
            is_over: Flag = self.count >= self.most or self.newton.length == 0.0
            if is_over or self._is_late() or not self.newton.advance():
                break
            self.count += not self.newton.is_correction
        copy_into(self.best, z)
        return self.judge(z)

    @cfunc
    @nogil
    def rescale(self, z: Vec) -> Void:
        """Sets the model's q, and leaves the scaled z in `best`."""
        self.checker.units.equilibrated(self.scales, self.z_unit, self.F_unit)
        for i in range(len(z)):
            k = self.blocks.block_of[i]
            if self.checker.units.is_driven[k]:
                self.right[i], self.best[i] = (
                    self.checker.q[i] / self.F_unit[i],
                    z[i] / self.z_unit[i],
                )
            else:  # smoothing would leave noise there
                self.right[i] = (
                    1.0 if i == self.blocks.starts[k] and not self.blocks.is_free[k] else 0.0
                )
                self.best[i], self.z_unit[i] = 0.0, 0.0


@cfunc
@nogil
def _copy_row(stack: Mat, k: Index, out: Vec) -> Void:
    if stack.shape[0]:
        copy_into(stack[k], out)


@cfunc
@nogil
def _has_noise(A: Rows, q: Vec, noise: float) -> Flag:
    count: Index = 0
    for at in range(A.count()):
        count += 0.0 < fabs(A.values[at]) <= noise
    for i in range(len(q)):
        count += 0.0 < fabs(q[i]) <= noise
    return count > 0
