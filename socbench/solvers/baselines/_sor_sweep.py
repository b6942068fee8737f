"""The loop of `block_sor`, in its notation."""

from cython import cfunc, inline, nogil
from cython.cimports.libc.math import INFINITY, fabs, sqrt

from socbench.types import Flag, Flags, Idx, Index, Vec, Void
from socbench.vectors import reals


@cfunc
@inline
@nogil
def _tail(g: Vec, w: Vec, a: Index, size: Index, s: float) -> tuple[float, float]:
    """t(s), and its derivative. The block's w begins at a."""
    square, slope = 0.0, 0.0
    for i in range(1, size):
        term = (g[i] / (w[a + i] + s)) ** 2
        square, slope = square + term, slope - term / (w[a + i] + s)
    return sqrt(square), slope / sqrt(square)


@cfunc
@inline
@nogil
def _solve_block(g: Vec, w: Vec, a: Index, size: Index, is_free: Flag) -> Void:
    """Overwrites g with x. The function of s falls, so Newton's steps are kept in a bracket."""
    s, norm = 0.0, 0.0
    t, slope = _tail(g, w, a, size, 0.0)
    for i in range(1, size):
        norm += g[i] * g[i]
    if is_free or -g[0] >= w[a] * t:
        t = -g[0] / w[a]
    elif g[0] >= sqrt(norm):
        s, t = INFINITY, 0.0
    else:
        low, high = 0.0, INFINITY
        for _ in range(200):
            t, slope = _tail(g, w, a, size, s)
            value = (w[a] - s) * t + g[0]
            low, high = s if value > 0.0 else low, high if value > 0.0 else s
            new = s - value / ((w[a] - s) * slope - t)
            if fabs(new - s) <= 1e-15 * (s + w[a]) or not high - low > 1e-15 * low:
                break
            s = new if low < new < high else 0.5 * (low + high)
    for i in range(size):
        g[i] = -g[i] / (w[a + i] + s) if i else t


def sor_sweep(
    pointers: Idx,
    columns: Idx,
    values: Vec,
    q: Vec,
    starts: Idx,
    sizes: Idx,
    is_free: Flags,
    V: Vec,
    inverse: Vec,
    w: Vec,
    is_coulomb: Flag,
    x: Vec,
) -> float:
    """Updates x, and returns its largest change."""
    at, change, largest = 0, 0.0, 0
    for k in range(len(sizes)):
        largest = max(largest, sizes[k])
    F, g = reals(largest), reals(largest)
    for k in range(len(starts)):
        a, size, speed = starts[k], sizes[k], 0.0
        for i in range(size):
            total = q[a + i]
            for entry in range(pointers[a + i], pointers[a + i + 1]):
                total += values[entry] * x[columns[entry]]
            F[i], speed = total, speed + total * total if i else 0.0
        F[0] += sqrt(speed) if is_coulomb else 0.0
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += (
                    V[at + j * size + i] * F[j] - w[a + i] * inverse[at + i * size + j] * x[a + j]
                )
            g[i] = total
        _solve_block(g, w, a, size, is_free[k])
        for i in range(size):
            new = 0.0
            for j in range(size):
                new += V[at + i * size + j] * g[j]
            x[a + i], change = new, max(change, fabs(new - x[a + i])) + 0.0 * new  # NaN shows
        at += size * size
    return change
