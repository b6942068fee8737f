"""The smoothed plus function p(t) = (t + sqrt(t^2 + 4 mu^2)) / 2, on spectral values and boxes."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, declare, final, inline, nogil
from cython.cimports.libc.math import INFINITY, fabs, hypot, sqrt

from socbench.cones.kernels import decompose_into
from socbench.types import Flag, Flags, Idx, Triple, Vec, Void
from socbench.vectors import integers, reals


@cfunc
@inline
@nogil
def plus_and_minus(t: float, mu: float) -> tuple[float, float]:
    """p(t) and p(-t). Their product is mu^2, which gives the smaller without cancellation."""
    root = sqrt(t * t + 4.0 * mu * mu)
    if not 1e-140 < root < 1e140:
        root = hypot(t, 2.0 * mu)
    return _from_root(t, root, mu)


@cfunc
@inline
@nogil
def _from_root(t: float, root: float, mu: float) -> tuple[float, float]:
    large = 0.5 * (fabs(t) + root)
    small = mu / large * mu if large != 0.0 else 0.0
    if t > 0.0:
        return large, small
    return small, large


def split(values: Vec, mu: float, free: Idx) -> tuple[Any, Any]:
    plus, minus = np.empty(len(values)), np.empty(len(values))
    split_into(values, mu, free, plus, minus)
    return plus, minus


@cfunc
@nogil
def split_into(values: Vec, mu: float, free: Idx, plus: Vec, minus: Vec) -> Void:
    """p is the identity on the values that `free` lists."""
    for i in range(len(values)):
        up, down = plus_and_minus(values[i], mu)
        plus[i], minus[i] = up, down
    for i in range(len(free)):
        plus[free[i]], minus[free[i]] = values[free[i]], 0.0


def slopes(plus: Vec, minus: Vec, free: Idx, first: Idx, second: Idx) -> tuple[Any, Any]:
    slope, rest = np.empty(len(first)), np.empty(len(first))
    slopes_into(plus, minus, free, first, second, slope, rest)
    return slope, rest


@cfunc
@nogil
def slopes_into(
    plus: Vec, minus: Vec, free: Idx, first: Idx, second: Idx, slope: Vec, rest: Vec
) -> Void:
    """(p(a) - p(b)) / (a - b) = (p(a) + p(b)) / (p(a) + p(b) + p(-a) + p(-b))."""
    for k in range(len(first)):
        up, down = plus[first[k]] + plus[second[k]], minus[first[k]] + minus[second[k]]
        slope[k] = up / (up + down) if up + down != 0.0 else 0.5
        rest[k] = down / (up + down) if up + down != 0.0 else 0.5
    count = len(free) // 2
    for k in range(count):  # a block's three weights are evenly apart
        for which in range(3):
            at = free[k] + which * (free[count + k] - free[k])
            slope[at], rest[at] = 1.0, 0.0


@final
@cclass
class Smoothing:
    """`SmoothedProjection` for compiled code, on a cone without semidefinite blocks."""

    values = declare(Vec, visibility="readonly")
    axis = declare(Vec, visibility="readonly")
    plus = declare(Vec, visibility="readonly")
    minus = declare(Vec, visibility="readonly")
    starts: Idx
    sizes: Idx
    is_free: Flags
    free: Idx  # as the Cone's `free_values` and `pairs`, which NumPy takes long to make
    first: Idx
    second: Idx

    def __init__(self, cone: Any) -> None:
        self.starts, self.sizes, self.is_free = cone.starts, cone.sizes, cone.is_free
        p, count, at = len(self.starts), len(cone.free), 0
        self.values, self.plus, self.minus = reals(2 * p), reals(2 * p), reals(2 * p)
        self.axis, self.free = reals(cone.n), integers(2 * count)
        self.first, self.second = integers(3 * p), integers(3 * p)
        for k in range(p):
            self.first[k], self.first[p + k], self.first[2 * p + k] = k, p + k, k
            self.second[k], self.second[p + k], self.second[2 * p + k] = k, p + k, p + k
            if self.is_free[k]:
                self.free[at], self.free[count + at], at = k, p + k, at + 1

    @cfunc
    @nogil
    def move_to(self, w: Vec, mu: float) -> Void:
        decompose_into(w, self.starts, self.sizes, self.values, self.axis)
        split_into(self.values, mu, self.free, self.plus, self.minus)


def smoothed_box(
    x: Vec, y: Vec, lower: Vec, upper: Vec, unit: float, mu: float
) -> tuple[Any, Any, Any]:
    """See `Box.smoothed`."""
    found = np.empty(len(x)), np.empty(len(x)), np.empty(len(x))
    Phi: Vec = found[0]
    slope: Vec = found[1]
    rest: Vec = found[2]
    for i in range(len(x)):
        entry = box_entry(y[i], (lower[i] - x[i]) / unit, (x[i] - upper[i]) / unit, mu)
        Phi[i], slope[i], rest[i] = entry[0], entry[1], entry[2]
    return found


@cfunc
@inline
@nogil
def box_entry(y: float, short: float, excess: float, mu: float) -> Triple:
    """For an x that is `short` below its lower bound, and `excess` above its upper one."""
    under, above = _one_side(short + y, mu)
    over, below = _one_side(excess - y, mu)
    low, high = 1.0 / (under + above), 1.0 / (over + below)  # p'(t) = p(t) / (p(t) + p(-t))
    inside = above * low - over * high if under > over else below * high - under * low
    return y - under + over, max(inside, 0.0), under * low + over * high


@cfunc
@inline
@nogil
def _one_side(t: float, mu: float) -> tuple[float, float]:
    """A missing bound never pushes. There is no call and no branch, so that loops vectorise."""
    is_missing: Flag = t == -INFINITY
    near = 1.0 if is_missing else t
    root: float = min(sqrt(near * near + 4.0 * mu * mu), fabs(near) + 2.0 * mu)  # if it overflows
    pushing, slack = _from_root(near, root, mu)
    return 0.0 if is_missing else pushing, 1.0 if is_missing else slack
