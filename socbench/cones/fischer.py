"""The Fischer-Burmeister function sqrt(x^2 + y^2) - x - y on second-order blocks.

On a free variable it is -y.
"""

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.spectral import Spectrum
from socbench.jit import inlined, kernel
from socbench.types import Array, Indices, Mask


def root_of_squares(cone: Cone, x: Array, y: Array, shift: float) -> Spectrum:
    """The spectrum of sqrt(x^2 + y^2 + shift e)."""
    values, axis = _root_of_squares(x, y, shift, cone.starts, cone.sizes)
    return Spectrum(cone, values, axis, [])


def merit(cone: Cone, x: Array, y: Array) -> float:
    """psi_FB: half the function's squared norm."""
    return _merit(x, y, cone.starts, cone.sizes, cone.is_free)


def merit_gradients(cone: Cone, x: Array, y: Array) -> tuple[Array, Array]:
    """The gradients of psi_FB in x and in y."""
    return _gradients(x, y, cone.starts, cone.sizes, cone.is_free)


@inlined
def _block_squares(x: Array, y: Array, axis: Array) -> tuple[float, float]:
    """The spectral values of x^2 + y^2 on one block; its unit tail goes to `axis`."""
    head, norm = x[0] * x[0] + y[0] * y[0], 0.0
    for i in range(1, x.size):
        axis[i] = x[0] * x[i] + y[0] * y[i]
        norm += axis[i] * axis[i]
        head += x[i] * x[i] + y[i] * y[i]
    if norm == 0.0:
        return head, head
    norm = np.sqrt(norm)
    # head - 2 norm cancels near the boundary, where solutions lie; this sum of squares does not.
    low, inverse = 0.0, 1.0 / norm
    for i in range(1, x.size):
        axis[i] *= inverse
        low += (x[i] - x[0] * axis[i]) ** 2 + (y[i] - y[0] * axis[i]) ** 2
    return low, head + 2.0 * norm


@inlined
def _block_value(x: Array, y: Array, axis: Array, phi: Array) -> tuple[float, float]:
    """Writes the function to `phi`; returns the spectral values of the root."""
    low, high = _block_squares(x, y, axis)
    low, high = np.sqrt(low), np.sqrt(high)
    phi[0] = 0.5 * (high + low) - x[0] - y[0]
    for i in range(1, x.size):
        phi[i] = 0.5 * (high - low) * axis[i] - x[i] - y[i]
    return low, high


@kernel("vec vec real idx idx")
def _root_of_squares(
    x: Array, y: Array, shift: float, starts: Indices, sizes: Indices
) -> tuple[Array, Array]:
    p = starts.size
    values, axis = np.empty(2 * p), np.zeros(x.size)
    for k in range(p):
        a, b = starts[k], starts[k] + sizes[k]
        values[k], values[p + k] = _block_squares(x[a:b], y[a:b], axis[a:b])
    return np.sqrt(values + shift), axis


@kernel("vec vec idx idx mask")
def _merit(x: Array, y: Array, starts: Indices, sizes: Indices, is_free: Mask) -> float:
    axis, phi = np.empty(x.size), np.empty(x.size)
    for k in range(starts.size):
        a, b = starts[k], starts[k] + sizes[k]
        if is_free[k]:
            phi[a] = -y[a]
        else:
            _block_value(x[a:b], y[a:b], axis[a:b], phi[a:b])
    total = 0.0
    for i in range(x.size):
        total += phi[i] * phi[i]
    return 0.5 * total


@inlined
def _block_gradient(x: Array, v: Array, phi: Array, out: Array) -> None:
    """out = x o v - phi."""
    dot = x[0] * v[0]
    for i in range(1, x.size):
        dot += x[i] * v[i]
        out[i] = x[0] * v[i] + v[0] * x[i] - phi[i]
    out[0] = dot - phi[0]


@kernel("vec vec idx idx mask")
def _gradients(
    x: Array, y: Array, starts: Indices, sizes: Indices, is_free: Mask
) -> tuple[Array, Array]:
    """Chen and Tseng (2005), Proposition 1."""
    in_x, in_y = np.zeros(x.size), np.zeros(x.size)
    axes, values, scratch = np.empty(x.size), np.empty(x.size), np.empty(x.size)
    for k in range(starts.size):
        a, b = starts[k], starts[k] + sizes[k]
        if is_free[k]:
            in_y[a] = y[a]
            continue
        axis, phi, v = axes[a:b], values[a:b], scratch[a:b]
        low, high = _block_value(x[a:b], y[a:b], axis, phi)
        if low > 1e-8 * high:  # interior: (L_x L_root^-1 - I) phi, with v = L_root^-1 phi
            head, half = 0.5 * (high + low), 0.5 * (high - low)
            along = 0.0
            for i in range(1, phi.size):
                along += axis[i] * phi[i]
            v[0] = (head * phi[0] - half * along) / (low * high)
            shift, inverse = half * v[0], 1.0 / head
            for i in range(1, phi.size):
                v[i] = (phi[i] - shift * axis[i]) * inverse
            _block_gradient(x[a:b], v, phi, in_x[a:b])
            _block_gradient(y[a:b], v, phi, in_y[a:b])
        elif high != 0.0:  # on the boundary L_root is singular; at zero both gradients vanish
            norm = np.hypot(x[a], y[a])
            for i in range(phi.size):
                in_x[a + i] = (x[a] / norm - 1.0) * phi[i]
                in_y[a + i] = (y[a] / norm - 1.0) * phi[i]
    return in_x, in_y
