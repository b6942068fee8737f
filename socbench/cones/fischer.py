"""The Fischer-Burmeister function sqrt(x^2 + y^2) - x - y on second-order blocks.

On a free variable it is -y.
"""

from typing import Any

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.kernels import ONE, block_range
from socbench.cones.spectral import Spectrum
from socbench.jit import inlined, kernel
from socbench.types import Array, Indices


def root_of_squares(cone: Cone, x: Array, y: Array, shift: float) -> Spectrum:
    """The spectrum of sqrt(x^2 + y^2 + shift e)."""
    values, axis = _root_of_squares(x, y, shift, cone.starts, cone.sizes)
    return Spectrum(cone, values, axis, [])


WORK = "(idx,idx,mask,vec,vec,vec)"  # the type of `workspace`, for kernels that take one


def workspace(cone: Cone) -> tuple[Any, ...]:
    """What `value` needs, and where it leaves its work for `gradients`."""
    room = np.empty(cone.n), np.empty(cone.n), np.empty(2 * cone.sizes.size)
    return cone.starts, cone.sizes, cone.is_free, *room


def merit(cone: Cone, x: Array, y: Array) -> float:
    return value(workspace(cone), x, y)


def merit_gradients(cone: Cone, x: Array, y: Array) -> tuple[Array, Array]:
    value(work := workspace(cone), x, y)
    return gradients(work, x, y)


@inlined
def _block_squares(x: Array, y: Array, axis: Array, start: Any, end: Any) -> tuple[float, float]:
    """The spectral values of x^2 + y^2 on one block; its unit tail goes to `axis`."""
    a, b = x[start], y[start]
    head, norm = a * a + b * b, 0.0
    for i in range(start + ONE, end):
        axis[i] = a * x[i] + b * y[i]
        norm += axis[i] * axis[i]
        head += x[i] * x[i] + y[i] * y[i]
    if norm == 0.0:
        return head, head
    norm = np.sqrt(norm)
    # head - 2 norm cancels near the boundary, where solutions lie; this sum of squares does not.
    low, inverse = 0.0, 1.0 / norm
    for i in range(start + ONE, end):
        axis[i] *= inverse
        low += (x[i] - a * axis[i]) ** 2 + (y[i] - b * axis[i]) ** 2
    return low, head + 2.0 * norm


@kernel("vec vec real idx idx")
def _root_of_squares(
    x: Array, y: Array, shift: float, starts: Indices, sizes: Indices
) -> tuple[Array, Array]:
    p = starts.size
    values, axis = np.empty(2 * p), np.zeros(x.size)
    for k in range(p):
        start, end = block_range(starts, sizes, k)
        low, high = _block_squares(x, y, axis, start, end)
        values[k], values[p + k] = np.sqrt(low + shift), np.sqrt(high + shift)
    return values, axis


@kernel(f"{WORK} vec vec")
def value(work: Any, x: Array, y: Array) -> float:
    """psi_FB: half the function's squared norm."""
    (starts, sizes, is_free, axis, phi, roots), total = work, 0.0
    for k in range(starts.size):
        start, end = block_range(starts, sizes, k)
        low, high = _block_squares(x, y, axis, start, end)
        roots[2 * k], roots[2 * k + 1] = low, high = np.sqrt(low), np.sqrt(high)
        phi[start] = -y[start] if is_free[k] else 0.5 * (high + low) - x[start] - y[start]
        total += phi[start] * phi[start]
        for i in range(start + ONE, end):
            phi[i] = 0.5 * (high - low) * axis[i] - x[i] - y[i]
            total += phi[i] * phi[i]
    return 0.5 * total


@kernel(f"{WORK} vec vec")
def gradients(work: Any, x: Array, y: Array) -> tuple[Array, Array]:
    """In x and in y, at the point of the last `value`: Chen and Tseng (2005), Proposition 1."""
    starts, sizes, is_free, axis, phi, roots = work
    in_x, in_y = np.empty(x.size), np.empty(x.size)
    for k in range(starts.size):
        start, end = block_range(starts, sizes, k)
        low, high, a, b = roots[2 * k], roots[2 * k + 1], x[start], y[start]
        if is_free[k]:
            in_x[start], in_y[start] = 0.0, b
        elif low > 1e-8 * high:  # interior: x o v - phi, with v = L_root^-1 phi
            head, half, along = 0.5 * (high + low), 0.5 * (high - low), 0.0
            for i in range(start + ONE, end):
                along += axis[i] * phi[i]
            first, inverse = (head * phi[start] - half * along) / (low * high), 1.0 / head
            x_dot, y_dot = a * first, b * first
            for i in range(start + ONE, end):
                v = (phi[i] - half * first * axis[i]) * inverse
                x_dot, y_dot = x_dot + x[i] * v, y_dot + y[i] * v
                in_x[i], in_y[i] = a * v + first * x[i] - phi[i], b * v + first * y[i] - phi[i]
            in_x[start], in_y[start] = x_dot - phi[start], y_dot - phi[start]
        else:  # on the boundary L_root is singular; at zero phi and both gradients vanish
            norm = np.hypot(a, b) if high != 0.0 else 1.0
            for i in range(start, end):
                in_x[i], in_y[i] = (a / norm - 1.0) * phi[i], (b / norm - 1.0) * phi[i]
    return in_x, in_y
