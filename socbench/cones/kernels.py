"""Compiled loops over second-order blocks.

With p blocks, spectral values are stored as [low (p), high (p)], and the weights of an operator
as [on u_low (p), on u_high (p), on the rest (p)]. `axis` holds each block's unit tail, or zeros
where the tail is zero; there the three weights are equal, so no direction need be chosen.
"""

from typing import Any

import numpy as np

from socbench.jit import kernel, unrolled
from socbench.types import Array, Indices, Mask

ONE = np.uint64(1)


@unrolled
def block_range(starts: Indices, sizes: Indices, k: int) -> tuple[Any, Any]:
    """Unsigned, so that indexing needs no test for negative indices and loops vectorise."""
    return np.uint64(starts[k]), np.uint64(starts[k] + sizes[k])


@unrolled
def tail_norm(x: Array, start: Any, end: Any) -> float:
    total = 0.0
    for i in range(start + ONE, end):
        total += x[i] * x[i]
    if 1e-280 < total < 1e280 or end == start + ONE:
        return np.sqrt(total)
    norm = 0.0  # the squares may have under- or overflowed
    for i in range(start + ONE, end):
        norm = np.hypot(norm, x[i])
    return norm


@kernel("vec idx idx int")
def decompose(x: Array, starts: Indices, sizes: Indices, rank: int) -> tuple[Array, Array]:
    values, axis = np.empty(rank), np.zeros(x.size)
    decompose_into(x, starts, sizes, values, axis)
    return values, axis


@unrolled
def decompose_into(x: Array, starts: Indices, sizes: Indices, values: Array, axis: Array) -> None:
    p = starts.size
    for k in range(p):
        start, end = block_range(starts, sizes, k)
        norm = tail_norm(x, start, end)
        values[k], values[p + k], axis[start] = x[start] - norm, x[start] + norm, 0.0
        for i in range(start + ONE, end):
            axis[i] = x[i] / norm if norm != 0.0 else 0.0


@kernel("vec vec idx idx")
def compose(values: Array, axis: Array, starts: Indices, sizes: Indices) -> Array:
    out = np.empty(axis.size)
    compose_into(values, axis, starts, sizes, out)
    return out


@unrolled
def compose_into(values: Array, axis: Array, starts: Indices, sizes: Indices, out: Array) -> None:
    p = starts.size
    for k in range(p):
        low, high = values[k], values[p + k]
        start, end = block_range(starts, sizes, k)
        out[start] = 0.5 * (high + low)
        for i in range(start + ONE, end):
            out[i] = 0.5 * (high - low) * axis[i]


@unrolled
def _mix(weights: Array, k: int, p: int, head: float, along: float) -> tuple[float, float]:
    """An operator maps (head, tail) to (new head, rest weight * tail + shift * axis)."""
    low = 0.5 * weights[k] * (head - along)
    high = 0.5 * weights[p + k] * (head + along)
    return low + high, high - low - weights[2 * p + k] * along


@unrolled
def _apply(
    weights: Array, axis: Array, starts: Indices, sizes: Indices, x: Array, y: Array
) -> None:
    p = starts.size
    for k in range(p):
        start, end = block_range(starts, sizes, k)
        along = 0.0
        for i in range(start + ONE, end):
            along += axis[i] * x[i]
        y[start], shift = _mix(weights, k, p, x[start], along)
        rest = weights[2 * p + k]
        for i in range(start + ONE, end):
            y[i] = rest * x[i] + shift * axis[i]


@kernel("vec vec idx idx vec")
def apply_to_vector(
    weights: Array, axis: Array, starts: Indices, sizes: Indices, x: Array
) -> Array:
    out = np.empty(x.size)
    _apply(weights, axis, starts, sizes, x, out)
    return out


@kernel("vec vec idx idx mat")
def apply_to_rows(weights: Array, axis: Array, starts: Indices, sizes: Indices, X: Array) -> Array:
    out = np.empty(X.shape)
    for row in range(X.shape[0]):
        _apply(weights, axis, starts, sizes, X[row], out[row])
    return out


@kernel("vec vec idx idx mat")
def apply_to_columns(
    weights: Array, axis: Array, starts: Indices, sizes: Indices, X: Array
) -> Array:
    p, width = starts.size, X.shape[1]
    out, along, shift = np.empty(X.shape), np.empty(width), np.empty(width)
    for k in range(p):
        start, end = block_range(starts, sizes, k)
        for j in range(width):
            along[j] = 0.0
        for i in range(start + ONE, end):
            component = axis[i]
            for j in range(width):
                along[j] += component * X[i, j]
        for j in range(width):
            out[start, j], shift[j] = _mix(weights, k, p, X[start, j], along[j])
        rest = weights[2 * p + k]
        for i in range(start + ONE, end):
            component = axis[i]
            for j in range(width):
                out[i, j] = rest * X[i, j] + component * shift[j]
    return out


@kernel("vec vec idx idx mat")
def add_blocks(weights: Array, axis: Array, starts: Indices, sizes: Indices, K: Array) -> None:
    p = starts.size
    for k in range(p):
        start, end = block_range(starts, sizes, k)
        for i in range(start, end):  # row i is the image of the i-th unit vector
            head, shift = _mix(weights, k, p, 1.0 if i == start else 0.0, axis[i])
            K[i, start] += head
            row, tail = K[i, start + ONE : end], axis[start + ONE : end]
            for j in range(tail.size):
                row[j] += shift * tail[j]
            if i != start:
                K[i, i] += weights[2 * p + k]


@kernel("vec idx idx mask bool")
def outside(
    x: Array, starts: Indices, sizes: Indices, is_free: Mask, dual: bool
) -> tuple[Array, Array]:
    """proj(-x), which moves x into the cone or its dual, and each block's least spectral value."""
    move, depths = np.zeros(x.size), np.empty(starts.size)
    for k in range(starts.size):
        start, end = block_range(starts, sizes, k)
        norm = tail_norm(x, start, end)
        depths[k] = x[start] - norm if not is_free[k] else -np.inf if dual else np.inf
        if is_free[k]:
            move[start] = -x[start] if dual else 0.0
        elif not x[start] >= norm:
            move[start], share = _move(x[start], norm)
            for i in range(start + ONE, end):
                move[i] = -share * x[i]
    return move, depths


@unrolled
def _move(head: float, norm: float) -> tuple[float, float]:
    """proj(-x) for x outside the cone: its head, and the share of x's tail that it takes away."""
    if head + norm <= 0.0:
        return -head, 1.0
    return 0.5 * (norm - head), 0.5 * (norm - head) / norm


@kernel("vec vec real idx idx mask")
def largest_residual(
    x: Array, y: Array, unit: float, starts: Indices, sizes: Indices, is_free: Mask
) -> float:
    """The largest entry of u - proj(u - y) = y - proj(y - u) for u = x / unit, or NaN."""
    largest, total, inverse = 0.0, 0.0, 1.0 / unit
    for k in range(starts.size):
        (start, end), square = block_range(starts, sizes, k), 0.0
        for i in range(start + ONE, end):
            square += (inverse * x[i] - y[i]) ** 2
        head, norm = inverse * x[start] - y[start], np.sqrt(square)
        move, share = (0.0, 0.0) if is_free[k] or head >= norm else _move(head, norm)
        for i in range(start, end):
            residual = y[i] - move if i == start else y[i] + share * (inverse * x[i] - y[i])
            largest, total = max(largest, abs(residual)), total + residual
    return largest if total == total else np.nan
