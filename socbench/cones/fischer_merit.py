"""The loops of the Fischer-Burmeister function; `fischer` offers them for a Cone."""

from typing import Any

import numpy as np
from cython import ccall, cclass, cfunc, final, inline, nogil
from cython.cimports.libc.math import hypot, sqrt

from socbench.types import Flags, Idx, Index, Vec, Void
from socbench.vectors import reals


@cfunc
@inline
@nogil
def _block_squares(x: Vec, y: Vec, axis: Vec, start: Index, end: Index) -> tuple[float, float]:
    """The spectral values of x^2 + y^2 on one block; its unit tail goes to `axis`."""
    a, b = x[start], y[start]
    head, norm = a * a + b * b, 0.0
    for i in range(start + 1, end):
        axis[i] = a * x[i] + b * y[i]
        norm += axis[i] * axis[i]
        head += x[i] * x[i] + y[i] * y[i]
    if norm == 0.0:
        return head, head
    norm = sqrt(norm)
    # head - 2 norm cancels near the boundary, where solutions lie; this sum of squares does not.
    low, inverse = 0.0, 1.0 / norm
    for i in range(start + 1, end):
        axis[i] *= inverse
        low += (x[i] - a * axis[i]) ** 2 + (y[i] - b * axis[i]) ** 2
    return low, head + 2.0 * norm


def roots_and_axis(x: Vec, y: Vec, shift: float, starts: Idx, sizes: Idx) -> tuple[Any, Any]:
    """Of sqrt(x^2 + y^2 + shift e)."""
    p = len(starts)
    found = np.empty(2 * p), np.zeros(len(x))
    values: Vec = found[0]
    axis: Vec = found[1]
    for k in range(p):
        low, high = _block_squares(x, y, axis, starts[k], starts[k] + sizes[k])
        values[k], values[p + k] = sqrt(low + shift), sqrt(high + shift)
    return found


@final
@cclass
class FischerMerit:
    """psi_FB, half the function's squared norm. `value` leaves its work for `gradients`."""

    starts: Idx
    sizes: Idx
    is_free: Flags
    axis: Vec
    phi: Vec
    roots: Vec

    def __init__(self, cone: Any) -> None:
        self.starts, self.sizes, self.is_free = cone.starts, cone.sizes, cone.is_free
        self.axis, self.phi, self.roots = reals(cone.n), reals(cone.n), reals(2 * len(self.starts))

    @ccall
    def value(self, x: Vec, y: Vec) -> float:
        axis, phi, total = self.axis, self.phi, 0.0
        for k in range(len(self.starts)):
            start, end = self.starts[k], self.starts[k] + self.sizes[k]
            low, high = _block_squares(x, y, axis, start, end)
            low, high = sqrt(low), sqrt(high)
            self.roots[2 * k], self.roots[2 * k + 1] = low, high
            phi[start] = -y[start] if self.is_free[k] else 0.5 * (high + low) - x[start] - y[start]
            total += phi[start] * phi[start]
            for i in range(start + 1, end):
                phi[i] = 0.5 * (high - low) * axis[i] - x[i] - y[i]
                total += phi[i] * phi[i]
        return 0.5 * total

    @ccall
    def gradients(self, x: Vec, y: Vec, in_x: Vec, in_y: Vec) -> Void:
        """At the point of the last `value`: Chen and Tseng (2005), Proposition 1."""
        axis, phi = self.axis, self.phi
        for k in range(len(self.starts)):
            start, end = self.starts[k], self.starts[k] + self.sizes[k]
            low, high, a, b = self.roots[2 * k], self.roots[2 * k + 1], x[start], y[start]
            if self.is_free[k]:
                in_x[start], in_y[start] = 0.0, b
            elif low > 1e-8 * high:  # interior: x o v - phi, with v = L_root^-1 phi
                head, half, along = 0.5 * (high + low), 0.5 * (high - low), 0.0
                for i in range(start + 1, end):
                    along += axis[i] * phi[i]
                first, inverse = (head * phi[start] - half * along) / (low * high), 1.0 / head
                x_dot, y_dot = a * first, b * first
                for i in range(start + 1, end):
                    v = (phi[i] - half * first * axis[i]) * inverse
                    x_dot, y_dot = x_dot + x[i] * v, y_dot + y[i] * v
                    in_x[i], in_y[i] = a * v + first * x[i] - phi[i], b * v + first * y[i] - phi[i]
                in_x[start], in_y[start] = x_dot - phi[start], y_dot - phi[start]
            else:  # on the boundary L_root is singular; at zero phi and both gradients vanish
                norm = hypot(a, b) if high != 0.0 else 1.0
                for i in range(start, end):
                    in_x[i], in_y[i] = (a / norm - 1.0) * phi[i], (b / norm - 1.0) * phi[i]
