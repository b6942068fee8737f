"""Compiled loops over second-order blocks.

With p blocks, spectral values are stored as [low (p), high (p)], and the weights of an operator
as [on u_low (p), on u_high (p), on the rest (p)]. `axis` holds each block's unit tail, or zeros
where the tail is zero; there the three weights are equal, so no direction need be chosen.
"""

from typing import Any

import numpy as np
from cython import ccall, cfunc, inline, nogil
from cython.cimports.libc.math import INFINITY, NAN, fabs, hypot, sqrt

from socbench.types import Flag, Flags, Idx, Index, Mat, Vec, Void
from socbench.vectors import reals


@cfunc
@inline
@nogil
def norm_between(x: Vec, first: Index, end: Index) -> float:
    total = 0.0
    for i in range(first, end):
        total += x[i] * x[i]
    if 1e-280 < total < 1e280 or end == first:
        return sqrt(total)
    norm = 0.0  # the squares may have under- or overflowed
    for i in range(first, end):
        norm = hypot(norm, x[i]) if x[i] != 0.0 else norm
    return norm


def decompose(x: Vec, starts: Idx, sizes: Idx, rank: Index) -> tuple[Any, Any]:
    values, axis = np.empty(rank), np.zeros(len(x))
    decompose_into(x, starts, sizes, values, axis)
    return values, axis


@cfunc
@nogil
def decompose_into(x: Vec, starts: Idx, sizes: Idx, values: Vec, axis: Vec) -> Void:
    p = len(starts)
    for k in range(p):
        start, end = starts[k], starts[k] + sizes[k]
        norm = norm_between(x, start + 1, end)
        values[k], values[p + k], axis[start] = x[start] - norm, x[start] + norm, 0.0
        for i in range(start + 1, end):
            axis[i] = x[i] / norm if norm != 0.0 else 0.0


def compose(values: Vec, axis: Vec, starts: Idx, sizes: Idx) -> Any:
    compose_into(values, axis, starts, sizes, out := np.empty(len(axis)))
    return out


@cfunc
@nogil
def compose_into(values: Vec, axis: Vec, starts: Idx, sizes: Idx, out: Vec) -> Void:
    p = len(starts)
    for k in range(p):
        low, high, start = values[k], values[p + k], starts[k]
        out[start] = 0.5 * (high + low)
        for i in range(start + 1, start + sizes[k]):
            out[i] = 0.5 * (high - low) * axis[i]


@cfunc
@inline
@nogil
def _mix(weights: Vec, k: Index, p: Index, head: float, along: float) -> tuple[float, float]:
    """An operator maps (head, tail) to (new head, rest weight * tail + shift * axis)."""
    low = 0.5 * weights[k] * (head - along)
    high = 0.5 * weights[p + k] * (head + along)
    return low + high, high - low - weights[2 * p + k] * along


@cfunc
@nogil
def apply_into(weights: Vec, axis: Vec, starts: Idx, sizes: Idx, x: Vec, y: Vec) -> Void:
    """y may be x."""
    p = len(starts)
    for k in range(p):
        start, end, along = starts[k], starts[k] + sizes[k], 0.0
        for i in range(start + 1, end):
            along += axis[i] * x[i]
        head, shift = _mix(weights, k, p, x[start], along)
        y[start], rest = head, weights[2 * p + k]
        for i in range(start + 1, end):
            y[i] = rest * x[i] + shift * axis[i]


def apply_to_vector(weights: Vec, axis: Vec, starts: Idx, sizes: Idx, x: Vec) -> Any:
    apply_into(weights, axis, starts, sizes, x, out := np.empty(len(x)))
    return out


def apply_to_rows(weights: Vec, axis: Vec, starts: Idx, sizes: Idx, X: Mat) -> Any:
    out = np.empty((X.shape[0], X.shape[1]))
    Y: Mat = out
    for row in range(X.shape[0]):
        apply_into(weights, axis, starts, sizes, X[row], Y[row])
    return out


def apply_to_columns(weights: Vec, axis: Vec, starts: Idx, sizes: Idx, X: Mat) -> Any:
    out = np.empty((X.shape[0], X.shape[1]))
    apply_to_columns_into(weights, axis, starts, sizes, X, out, reals(X.shape[1]))
    return out


@cfunc
@nogil
def apply_to_columns_into(
    weights: Vec, axis: Vec, starts: Idx, sizes: Idx, X: Mat, out: Mat, along: Vec
) -> Void:
    """`along` is room for a row."""
    p, width = len(starts), X.shape[1]
    for k in range(p):
        start, end, rest = starts[k], starts[k] + sizes[k], weights[2 * p + k]
        for j in range(width):
            along[j] = 0.0
        for i in range(start + 1, end):
            component = axis[i]
            for j in range(width):
                along[j] += component * X[i, j]
        for j in range(width):
            head, shift = _mix(weights, k, p, X[start, j], along[j])
            out[start, j], along[j] = head, shift
        for i in range(start + 1, end):
            component = axis[i]
            for j in range(width):
                out[i, j] = rest * X[i, j] + component * along[j]


@ccall
@nogil
def add_blocks(weights: Vec, axis: Vec, starts: Idx, sizes: Idx, K: Mat) -> Void:
    p = len(starts)
    for k in range(p):
        start, end = starts[k], starts[k] + sizes[k]
        for i in range(start, end):  # row i is the image of the i-th unit vector
            head, shift = _mix(weights, k, p, 1.0 if i == start else 0.0, axis[i])
            K[i, start] += head
            for j in range(start + 1, end):
                K[i, j] += shift * axis[j]
            if i != start:
                K[i, i] += weights[2 * p + k]


def outside(x: Vec, starts: Idx, sizes: Idx, is_free: Flags, dual: Flag) -> tuple[Any, Any]:
    """proj(-x), which moves x into the cone or its dual, and each block's least spectral value."""
    found = np.zeros(len(x)), np.empty(len(starts))
    move: Vec = found[0]
    depths: Vec = found[1]
    for k in range(len(starts)):
        start, end = starts[k], starts[k] + sizes[k]
        norm = norm_between(x, start + 1, end)
        depths[k] = x[start] - norm if not is_free[k] else -INFINITY if dual else INFINITY
        if is_free[k]:
            move[start] = -x[start] if dual else 0.0
        elif not x[start] >= norm:
            head, share = _move(x[start], norm)
            move[start] = head
            for i in range(start + 1, end):
                move[i] = -share * x[i]
    return found


@cfunc
@inline
@nogil
def _move(head: float, norm: float) -> tuple[float, float]:
    """proj(-x) for x outside the cone: its head, and the share of x's tail that it takes away."""
    if head + norm <= 0.0:
        return -head, 1.0
    return 0.5 * (norm - head), 0.5 * (norm - head) / norm


@ccall
@nogil
def largest_residual(x: Vec, y: Vec, unit: float, starts: Idx, sizes: Idx, is_free: Flags) -> float:
    """The largest entry of u - proj(u - y) = y - proj(y - u) for u = x / unit, or NaN."""
    largest, total, inverse = 0.0, 0.0, 1.0 / unit
    for k in range(len(starts)):
        start, end, square, move, share = starts[k], starts[k] + sizes[k], 0.0, 0.0, 0.0
        for i in range(start + 1, end):
            square += (inverse * x[i] - y[i]) ** 2
        head, norm = inverse * x[start] - y[start], sqrt(square)
        if not (is_free[k] or head >= norm):
            move, share = _move(head, norm)
        for i in range(start, end):
            residual = y[i] - move if i == start else y[i] + share * (inverse * x[i] - y[i])
            largest, total = max(largest, fabs(residual)), total + residual
    return largest if total == total else NAN
