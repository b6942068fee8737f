"""The merit functions and directions of `descent` and `fb_lbfgs`, by the paper's numbers."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, exceptval, final
from cython.cimports.libc.math import sqrt

from socbench.cones.fischer_merit import FischerMerit
from socbench.solvers.merit.search import Method, moved, multiply
from socbench.types import Flag, Index, Mat, Vec, Void
from socbench.vectors import add_scaled, copy_into, dot, exported, reals


@final
@cclass
class Descent(Method):
    psi: FischerMerit
    power: float  # psi_0(t) = max(0, t)^power / power; 0 for none
    share: float  # of the gradient in x, which the published direction leaves out
    in_x: Vec
    slope: float  # psi_0'(x.y)

    def __init__(self, cone: Any, power: float, share: float) -> None:
        self.psi, self.power, self.share, self.in_x = (
            FischerMerit(cone),
            power,
            share,
            reals(cone.n),
        )

    @cfunc
    @exceptval(-1.0, check=True)
    def merit(self, x: Vec, y: Vec) -> float:  # (9)
        gap = dot(x, y)
        self.slope = max(gap, 0.0) ** (self.power - 1.0) if self.power != 0.0 else 0.0
        return gap * self.slope / max(self.power, 1.0) + self.psi.value(x, y)

    @cfunc
    @exceptval(-1, check=False)
    def direction(self, x: Vec, y: Vec, d: Vec) -> Index:  # (12)
        self.psi.gradients(x, y, self.in_x, d)
        for i in range(len(x)):
            d[i] = -self.slope * x[i] - d[i] - self.share * self.in_x[i]
        return 0


@final
@cclass
class LimitedBFGS(Method):
    psi: FischerMerit
    product: Any  # with the Jacobian's transpose, if that is a symmetric M
    jacobian: Any
    w: float
    is_scaled: Flag
    p: Mat  # a ring of pairs: p is a change of x, q of the gradient. One more holds the last point.
    q: Mat
    curvatures: Vec
    shares: Vec
    count: Index
    gradient: Vec
    in_y: Vec

    def __init__(self, soccp: Any, product: Any, w: float, updates: Index, is_scaled: Flag) -> None:
        self.psi, self.product, self.jacobian = FischerMerit(soccp.cone), product, soccp.jacobian
        self.w, self.is_scaled, self.count, n = w, is_scaled, -1, soccp.n
        self.p, self.q = np.zeros((updates + 1, n)), np.zeros((updates + 1, n))
        self.curvatures, self.shares = reals(updates + 1), reals(updates + 1)
        self.gradient, self.in_y = reals(n), reals(n)

    @cfunc
    @exceptval(-1.0, check=True)
    def merit(self, x: Vec, y: Vec) -> float:
        return self.psi.value(x, y)

    @cfunc
    @exceptval(-1, check=False)
    def direction(self, x: Vec, y: Vec, d: Vec) -> Index:
        """-H gradient, or -gradient if that is not steep."""
        g = self.gradient
        self.psi.gradients(x, y, g, self.in_y)
        if self.product is None:
            np.asarray(d)[:] = self.jacobian(exported(x)).T @ exported(self.in_y)
        else:
            multiply(self.product, self.in_y, d)
        moved(g, 1.0 / self.w, d, g)
        self._add_pair(x)
        self._apply_inverse(d)
        is_steep: Flag = dot(g, d) >= 1e-4 * sqrt(dot(g, g) * dot(d, d))
        for i in range(len(d)):
            d[i] = -d[i] if is_steep else -g[i]
        return 0

    @cfunc
    def _add_pair(self, x: Vec) -> Void:
        size = len(self.curvatures)
        at = (self.count + size) % size
        add_scaled(x, -1.0, self.p[at], self.p[at])
        add_scaled(self.gradient, -1.0, self.q[at], self.q[at])
        self.curvatures[at] = dot(self.p[at], self.q[at])
        self.count += self.count < 0 or self.curvatures[at] > 0.0
        copy_into(x, self.p[self.count % size])
        copy_into(self.gradient, self.q[self.count % size])

    @cfunc
    def _apply_inverse(self, d: Vec) -> Void:
        """d = H gradient, by the two-loop recursion."""
        size = len(self.curvatures)
        used, last = min(self.count, size - 1), (self.count - 1 + size) % size
        copy_into(self.gradient, d)
        for age in range(used):
            k = (self.count - 1 - age) % size
            self.shares[k] = dot(self.p[k], d) / self.curvatures[k]
            add_scaled(d, -self.shares[k], self.q[k], d)
        if used and self.is_scaled:
            factor = self.curvatures[last] / dot(self.q[last], self.q[last])
            for i in range(len(d)):
                d[i] *= factor
        for age in range(used - 1, -1, -1):
            k = (self.count - 1 - age) % size
            add_scaled(d, self.shares[k] - dot(self.q[k], d) / self.curvatures[k], self.p[k], d)
