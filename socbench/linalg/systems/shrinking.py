"""The Newton system (rest + slope M) dx = r of a dense M, without the blocks whose x is zero."""

from collections.abc import Callable

import numpy as np

from socbench.cones import Cone, Operator
from socbench.linalg.factors.direct import Solve, refined
from socbench.linalg.systems.diagonal import INACTIVE
from socbench.linalg.systems.newton import NewtonSystem
from socbench.types import Array, Mask

_MOST_KEPT = 0.7  # of a system's unknowns: that halves a product, which pays for the copy


class ShrinkingSystem(NewtonSystem):
    """The slope of such a block vanishes, so its rows read rest dx = r.

    `build` makes the system of the other blocks, which serves for as long as it has all active
    ones. Where every cone is a half-line, `ActiveSystem` does the same without the GIL.
    """

    def __init__(self, M: Array, cone: Cone, build: Callable[[Array, Cone], NewtonSystem]) -> None:
        self.M, self.cone, self._build = M, cone, build
        self._whole: NewtonSystem | None = None
        self._blocks = np.zeros(cone.sizes.size, bool)

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        is_active = (slope.block_weights() > INACTIVE * rest.block_weights()).any(axis=0)
        count, unshifted = self.cone.sizes[is_active].sum(), self.rest
        if 0 < count <= _MOST_KEPT * self.cone.n:
            if (is_active & ~self._blocks).any() or count <= _MOST_KEPT * self._part.n:
                self._gather(is_active)
            self._inner, self._divide = self._shrunk, rest.with_weights(1.0 / rest.weights)
            slope, unshifted = (
                of.restricted(self._part, self._blocks) for of in (slope, unshifted)
            )
        else:
            self._inner = self._whole = self._whole or self._build(self.M, self.cone)
        self._inner.factor(slope, unshifted, self.shift)
        self.is_factorised = self._inner.is_factorised
        return self.solve

    def _gather(self, blocks: Mask) -> None:
        self._blocks, self._kept = blocks, np.flatnonzero(blocks[self.cone.block_of])
        self._part = Cone.from_blocks(self.cone.kinds[blocks], self.cone.lengths[blocks])
        self._shrunk = self._build(self.M[np.ix_(self._kept, self._kept)], self._part)

    def solve(self, r: Array, refinements: int = 1, tolerance: float = 0.0) -> Array:
        if self._inner is self._whole:
            return self._inner.solve(r, refinements, tolerance)

        def roughly(r: Array) -> Array:
            dx, kept = self._divide @ r, self._kept
            dx[kept] = 0.0
            right = r[kept] - self._inner.slope @ (self.M @ dx)[kept]
            dx[kept] = self._inner.solve(right, refinements, tolerance)
            return dx

        return refined(roughly, self.apply, r, refinements, tolerance)
