"""The nonlinear complementarity problem."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import SOCCP
from socbench.problems.differences import SparseDifferences
from socbench.types import Array, Matrix

_CHANGE = 0.1  # the relative change of F by which its gain is measured


class NonlinearSOCCP(SOCCP):
    """x in K, F(x) in K, x.F(x) = 0. Without `jacobian`, forward differences stand in for it.

    `sparsity` is a matrix that is zero wherever the Jacobian always is. The differences are then
    sparse, and cost an evaluation for each group of columns that share no row.
    """

    def __init__(
        self,
        F: Callable[[Array], Any],
        cones: Any,
        jacobian: Callable[[Array], Any] | None = None,
        sparsity: Any = None,
    ) -> None:
        if not callable(F):
            raise InputError("F must be a function of x")
        if jacobian is not None and not callable(jacobian):
            raise InputError("jacobian must be a function of x, or None")
        self._F, self._jacobian, self.cone = F, jacobian, cones
        self.sparsity = sparsity
        self._settle()

    def _settle(self) -> None:
        self.cone = as_cone(self.cone)
        self.n = self.cone.n
        if self.sparsity is not None:
            self.sparsity = sp.csr_array(as_matrix("sparsity", self.sparsity, (self.n,) * 2) != 0.0)

    def F(self, x: Array) -> Array:
        return as_vector("F(x)", self._F(x.copy()), self.n, finite=False)

    def jacobian(self, x: Array) -> Matrix:
        if self._jacobian is not None:
            return as_matrix("jacobian(x)", self._jacobian(x.copy()), (self.n,) * 2, finite=False)
        size, gain = self.size_and_gain
        return self.differences(x, size / gain if gain else 1.0)

    def differences(self, x: Array, unit: float) -> Matrix:
        return (
            super().differences(x, unit)
            if self.sparsity is None
            else self._grouped(self.F, x, unit)
        )

    @cached_property
    def _grouped(self) -> SparseDifferences:
        return SparseDifferences(self.sparsity)

    @cached_property
    def size_and_gain(self) -> tuple[float, float]:
        """|F(0)|, and the secant slope of F over the distance in which it changes by a tenth.

        They are |q| and about |M| for affine F. Zeros where F(0) is zero or undefined.
        """
        origin = self.probe(np.zeros(self.n))
        size = float(np.linalg.norm(origin))
        if not 0.0 < size < np.inf:
            return 0.0, 0.0
        generic = np.sin(np.arange(1.0, self.n + 1) ** 2)
        direction = self.cone.project(generic) + 0.1 * self.cone.identity()
        direction /= np.linalg.norm(direction)

        def excess(power: float) -> float:
            change = np.linalg.norm(self.probe(10.0**power * direction) - origin) / size
            return float(np.fmin(change, 1.0)) - _CHANGE

        from scipy.optimize import brentq  # it takes a fifth of our time to import

        step = -1 if excess(0.0) > 0.0 else 1
        for power in range(step, 60 * step, step):
            if excess(power) * step > 0.0:
                length = 10.0 ** brentq(excess, power - step, power)
                return size, _CHANGE * size / length
        return size, 0.0

    @property
    def is_unitless(self) -> bool:
        return not self.size_and_gain[1]

    def prepare(self) -> None:
        _ = self.size_and_gain
