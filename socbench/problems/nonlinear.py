"""The nonlinear complementarity problem."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import brentq

from socbench.errors import InputError
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import SOCCP, Pair, unit_pair
from socbench.types import Array, Matrix

_CHANGE = 0.1  # the relative change of F by which its gain is measured


class NonlinearSOCCP(SOCCP):
    """x in K, F(x) in K, x.F(x) = 0. Without `jacobian`, forward differences stand in for it."""

    def __init__(
        self, F: Callable[[Array], Any], cones: Any, jacobian: Callable[[Array], Any] | None = None
    ) -> None:
        if not callable(F):
            raise InputError("F must be a function of x")
        if jacobian is not None and not callable(jacobian):
            raise InputError("jacobian must be a function of x, or None")
        self.cone = as_cone(cones)
        self.n = self.cone.n
        self._F, self._jacobian = F, jacobian

    def F(self, x: Array) -> Array:
        return as_vector("F(x)", self._F(x.copy()), self.n, finite=False)

    def jacobian(self, x: Array) -> Matrix:
        if self._jacobian is not None:
            return as_matrix("jacobian(x)", self._jacobian(x.copy()), (self.n,) * 2, finite=False)
        size, gain = self.size_and_gain
        steps = 1.5e-8 * np.maximum(np.abs(x), size / gain if gain else 1.0)
        value, columns, moved = self.F(x), np.empty((self.n, self.n)), x.copy()
        for j in range(self.n):
            moved[j] += steps[j]
            columns[j] = (self.F(moved) - value) / (moved[j] - x[j])
            moved[j] = x[j]
        return np.ascontiguousarray(columns.T)

    @cached_property
    def size_and_gain(self) -> tuple[float, float]:
        """|F(0)|, and the secant slope of F over the distance in which it changes by a tenth.

        They are |q| and about |M| for affine F. Zeros where F(0) is zero or undefined.
        """
        origin = self._probe(np.zeros(self.n))
        size = float(np.linalg.norm(origin))
        if not 0.0 < size < np.inf:
            return 0.0, 0.0
        generic = np.sin(np.arange(1.0, self.n + 1) ** 2)
        direction = self.cone.project(generic) + 0.1 * self.cone.identity()
        direction /= np.linalg.norm(direction)

        def excess(power: float) -> float:
            change = np.linalg.norm(self._probe(10.0**power * direction) - origin) / size
            return float(np.fmin(change, 1.0)) - _CHANGE

        step = -1 if excess(0.0) > 0.0 else 1
        for power in range(step, 60 * step, step):
            if excess(power) * step > 0.0:
                length = 10.0 ** brentq(excess, power - step, power)
                return size, _CHANGE * size / length
        return size, 0.0

    @property
    def is_unitless(self) -> bool:
        return not self.size_and_gain[1]

    def pair(self, z: Array) -> Pair:
        # The secant through z gives a local q. The user's Jacobian is not trusted here.
        value = self._probe(z)
        along = (self._probe(1.001 * z) - value) / 0.001
        q = value - np.where(np.isfinite(along), along, 0.0)
        size, gain = self.size_and_gain
        local = np.linalg.norm(q)
        if size == 0.0:
            gain = float(np.linalg.norm(along) / (np.linalg.norm(z) or 1.0))
        elif local > size:  # far out, a steep F would make any value look small
            q *= size / local
        return unit_pair(self.cone, z, value, q, gain)

    def _probe(self, x: Array) -> Array:
        """F at a point of our choosing, which may lie outside its domain."""
        try:
            with np.errstate(all="ignore"):
                return self.F(x)
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            return np.full(self.n, np.nan)
