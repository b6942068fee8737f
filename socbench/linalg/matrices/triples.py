"""Products of matrices of width w = 1, 2 or 3, for kernels in which w is a constant."""

import numpy as np

from socbench.jit import unrolled
from socbench.types import Array

Triple = tuple[float, float, float]


@unrolled
def triple(w: int, v: Array, at: int, stride: int) -> Triple:
    """Up to three entries, padded with zeros. Unlike a short loop, this stays in registers."""
    second = v[np.uint64(at + stride)] if w > 1 else 0.0
    return v[np.uint64(at)], second, v[np.uint64(at + 2 * stride)] if w > 2 else 0.0


@unrolled
def dot(a: Triple, b: Triple) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@unrolled
def image(w: int, v: Array, at: int, down: int, across: int, x: Triple) -> Triple:
    """The product with x of the w x w matrix that has these strides."""
    second = dot(triple(w, v, at + down, across), x) if w > 1 else 0.0
    third = dot(triple(w, v, at + 2 * down, across), x) if w > 2 else 0.0
    return dot(triple(w, v, at, across), x), second, third


@unrolled
def add(w: int, v: Array, at: int, factor: float, x: Triple) -> None:
    v[np.uint64(at)] += factor * x[0]
    if w > 1:
        v[np.uint64(at + 1)] += factor * x[1]
    if w > 2:
        v[np.uint64(at + 2)] += factor * x[2]
