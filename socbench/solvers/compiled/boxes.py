"""Newton's method on a box, of which half-lines and free variables are the special cases."""

from typing import Any

from cython import cclass, cfunc, declare, double, exceptval, final, inline, nogil
from cython.cimports.libc.math import INFINITY, fabs

from socbench.check.checker import Checker
from socbench.cones.plus import box_entry
from socbench.linalg.systems.diagonal import DiagonalSystem
from socbench.solvers.compiled.loops import Loop
from socbench.solvers.own.newton.path import Model, newton_weights
from socbench.solvers.own.newton.step import Newton
from socbench.types import Flag, Index, Vec, Void
from socbench.vectors import add_scaled, copy_into, dot, fill, reals

_PUSHING = declare(double, 1e-14)  # of its terms: a smaller F is rounding, as in `AffineMCP.pack`


@final
@cclass
class BoxModel(Model):
    system: DiagonalSystem
    q: Vec
    lower: Vec
    upper: Vec
    Phi: Vec  # these three are those of the last equation
    inside: Vec
    outside: Vec
    _divide: Vec
    _right: Vec
    _left: Vec

    def __init__(self, system: DiagonalSystem, q: Vec) -> None:
        Model.__init__(self, n := len(q), True)
        self.system, self.q, self.lower, self.upper = system, q, reals(n), reals(n)
        self.Phi, self.inside, self.outside = reals(n), reals(n), reals(n)
        self._divide, self._right, self._left = reals(n), reals(n), reals(n)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def evaluate(self, x: Vec, F: Vec) -> Index:
        self.system.multiply(x, F)
        add_scaled(F, 1.0, self.q, F)
        return 0

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def residual(self, x: Vec, F: Vec) -> float:
        largest, total, inverse = 0.0, 0.0, 1.0 / self.scale
        for i in range(len(x)):
            low, high = (x[i] - self.upper[i]) * inverse, (x[i] - self.lower[i]) * inverse
            largest, total = max(largest, fabs(min(max(F[i], low), high))), total + F[i]
        return largest if total == total else total

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def equation(self, x: Vec, F: Vec) -> float:
        Phi, inside, outside, inverse = self.Phi, self.inside, self.outside, 1.0 / self.scale
        add_scaled(F, self.rho * inverse, x, Phi)
        add_scaled(self.lower, -1.0, x, inside)
        add_scaled(x, -1.0, self.upper, outside)
        mu: float = self.mu
        for i in range(len(x)):  # in place, since a loop over more arrays would not vectorise
            entry = box_entry(Phi[i], inside[i] * inverse, outside[i] * inverse, mu)
            Phi[i], inside[i], outside[i] = entry[0], entry[1], entry[2]
        return dot(Phi, Phi)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def factor(self, x: Vec) -> Index:
        copy_into(self.inside, self.system.slope)
        copy_into(self.outside, self.system.rest)
        newton_weights(self.system.slope, self.system.rest, self.rho, self.scale, self._divide)
        for i in range(len(x)):
            self.system.rest[i] += self.shift
        return self.system.factor()

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def direct(self) -> Index:
        left, d, before = self._left, self.d, INFINITY
        for i in range(len(d)):
            left[i] = self._right[i] = self._divide[i] * self.Phi[i]
        whole = dot(left, left)
        fill(d, 0.0)
        for _ in range(self.refinements + 1):
            self.system.solve(left)
            add_scaled(d, 1.0, left, d)
            self.system.multiply(d, self.change)
            for i in range(len(d)):
                image = (self.system.rest[i] - self.shift) * d[i]
                left[i] = self._right[i] - image - self.system.slope[i] * self.change[i]
            if not self.rough_forcing**2 * whole < dot(left, left) < 0.25 * before:
                break
            before = dot(left, left)
        return 1


@cclass
class PolyhedralLoop(Loop):
    """For an LCP, an LP or a QP."""

    model: BoxModel

    def use(self, system: DiagonalSystem) -> None:
        n, self.first_goal = len(system.scales), self.tol  # `leave` makes a near point exact
        self.model, self.scales = BoxModel(system, self.right[:n]), system.scales
        self.newton = Newton(self.model, self.strategy, self.checker.entries.is_program)
        for i in range(n):
            self.model.lower[i] = -INFINITY if self.blocks.is_free[i] else 0.0
        fill(self.model.upper, INFINITY)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def scale(self) -> Index:
        self.model.system.read()
        return 1

    @cfunc
    @nogil
    def leave(self, z: Vec) -> Void:
        """With exact zeros in place of what the smoothing leaves."""
        Loop.leave(self, z)
        for i in range(len(z)):
            z[i] = 0.0 if self._side(i) else z[i]

    @final
    @cfunc
    @inline
    @nogil
    def _side(self, i: Index) -> Index:
        """-1 if the unknown belongs at its lower bound, and 1 at its upper one."""
        target = self.newton.x[i] - self.model.scale * self.newton.F[i]
        return -1 if target <= self.model.lower[i] else 1 if target >= self.model.upper[i] else 0


@final
@cclass
class BoxLoop(PolyhedralLoop):
    """Its point is x alone. The checker has the cone problem, whose rows give the bounds."""

    lower: Vec
    upper: Vec
    origin: Vec
    z: Vec

    def __init__(self, checker: Checker, strategy: Any, tol: float, free: Any) -> None:
        """`free` has the Entries and Blocks of M on free variables."""
        Loop.__init__(self, checker, strategy, tol, 0.0, 0.0)
        (self.entries, self.own_blocks), n = free, checker.entries.split
        self.lower, self.upper, self.origin = reals(n), reals(n), reals(n)
        self.z, self.best, self.right = reals(self.blocks.n), self.best[:n], self.right[:n]

    @cfunc
    @nogil
    def _read_bounds(self) -> Void:
        n = len(self.lower)
        for j in range(n):
            self.lower[j], self.upper[j] = -INFINITY if self.blocks.is_free[j] else 0.0, INFINITY
        for k in range(self.checker.entries.A.m):
            j, side = self.checker.entries.A.columns[k], self.checker.entries.A.values[k]
            if side > 0.0 or self.blocks.is_free[n + k]:
                self.lower[j] = -side * self.checker.q[n + k]
            if side < 0.0 or self.blocks.is_free[n + k]:
                self.upper[j] = -side * self.checker.q[n + k]

    @cfunc
    @nogil
    def rescale(self, z: Vec) -> Void:
        """In (x - origin) / unit, where the first natural residual is at most 1."""
        size = 0.0
        self._read_bounds()
        for j in range(len(z)):
            self.origin[j] = min(max(0.0, self.lower[j]), self.upper[j])
            self.best[j] = self.origin[j] / self.scales[j]
        self.model.system.multiply(self.best, self.right)
        for j in range(len(z)):
            self.right[j] += self.scales[j] * self.checker.q[j]
            self.model.lower[j] = (self.lower[j] - self.origin[j]) / self.scales[j]
            self.model.upper[j] = (self.upper[j] - self.origin[j]) / self.scales[j]
            size = max(
                size, fabs(min(max(-self.right[j], self.model.lower[j]), self.model.upper[j]))
            )
        size = size if size > 0.0 else 1.0
        for j in range(len(z)):
            self.model.lower[j], self.model.upper[j] = (
                self.model.lower[j] / size,
                self.model.upper[j] / size,
            )
            self.right[j], self.z_unit[j] = self.right[j] / size, size * self.scales[j]
            start = min(max(z[j], self.lower[j]), self.upper[j])
            self.best[j] = (start - self.origin[j]) / self.z_unit[j]

    @cfunc
    @nogil
    def leave(self, z: Vec) -> Void:
        for j in range(len(z)):
            side, x = self._side(j), self.origin[j] + self.z_unit[j] * self.newton.x[j]
            x = min(max(x, self.lower[j]), self.upper[j])
            z[j] = self.lower[j] if side < 0 else self.upper[j] if side > 0 else x

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def judge(self, x: Vec) -> Index:
        """F gives the multipliers."""
        n, F, terms = len(x), self.checker.F, self.checker.terms
        copy_into(x, self.z)
        fill(self.z[n:], 0.0)
        if self.checker.entries.A.m:
            self.checker.evaluate(self.z, F, terms)
        for k in range(self.checker.entries.A.m):
            j = self.checker.entries.A.columns[k]
            push = self.checker.entries.A.values[k] * F[j]
            is_pushing: Flag = push > 0.0 or self.blocks.is_free[n + k]
            self.z[n + k] = push if is_pushing and fabs(push) > _PUSHING * terms[j] else 0.0
        return Loop.judge(self, self.z)
