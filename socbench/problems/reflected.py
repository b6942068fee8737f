"""A function on a box, continued to the points outside that solvers and the checker visit."""

from typing import NamedTuple

import numpy as np

from socbench.linalg.matrices import scale_rows_and_columns
from socbench.problems.base import SOCCP
from socbench.types import Array, Matrix


class Reflected(NamedTuple):
    """At p + d, where p is the nearest point of the box: F(p) + (F(p) - F(p - t d)) / t.

    t is 1 if the box is wide enough. The slope is continuous at a face, and an affine F stays so.
    """

    given: SOCCP
    lower: Array
    upper: Array

    def F(self, x: Array) -> Array:
        nearest, mirrored, t = self._inside(x)
        value = self.given.F(nearest)
        return value if mirrored is nearest else value + (value - self.given.F(mirrored)) / t

    def jacobian(self, x: Array) -> Matrix:
        """Outside, only the columns of the entries that have left the box are exact."""
        J, is_open = self.given.jacobian(self._inside(x)[1]), self.lower < self.upper
        return (
            J
            if is_open.all()
            else scale_rows_and_columns(J, np.ones(x.size), is_open.astype(float))
        )

    def _inside(self, x: Array) -> tuple[Array, Array, float]:
        """p, p - t d and t. A fixed variable stays at its value."""
        nearest, widths = np.clip(x, self.lower, self.upper), self.upper - self.lower
        is_out = (np.abs(x - nearest) > 0.0) & (widths > 0.0)
        if not is_out.any():
            return nearest, nearest, 1.0
        d = np.where(is_out, x - nearest, 0.0)
        t = min(1.0, 0.5 * (widths[is_out] / np.abs(d[is_out])).min())
        return nearest, nearest - t * d, t
