"""Products of matrices of width w = 1, 2 or 3, for kernels in which w is a constant."""

from cython import cfunc, inline, nogil

from socbench.types import Index, Triple, Vec, Void


@cfunc
@inline
@nogil
def triple(w: Index, v: Vec, at: Index, stride: Index) -> Triple:
    """Up to three entries, padded with zeros. Unlike a short loop, this stays in registers."""
    return v[at], v[at + stride] if w > 1 else 0.0, v[at + 2 * stride] if w > 2 else 0.0


@cfunc
@inline
@nogil
def _short_dot(w: Index, v: Vec, at: Index, stride: Index, x: Triple) -> float:
    total = v[at] * x[0] + v[at + stride] * x[1] if w > 1 else v[at] * x[0]
    return total + v[at + 2 * stride] * x[2] if w > 2 else total


@cfunc
@inline
@nogil
def tile_image(w: Index, v: Vec, at: Index, down: Index, across: Index, x: Triple) -> Triple:
    """The product with x of the w x w matrix that has these strides."""
    second = _short_dot(w, v, at + down, across, x) if w > 1 else 0.0
    third = _short_dot(w, v, at + 2 * down, across, x) if w > 2 else 0.0
    return _short_dot(w, v, at, across, x), second, third


@cfunc
@inline
@nogil
def add_triple(w: Index, v: Vec, at: Index, factor: float, x: Triple) -> Void:
    v[at] += factor * x[0]
    if w > 1:
        v[at + 1] += factor * x[1]
    if w > 2:
        v[at + 2] += factor * x[2]
