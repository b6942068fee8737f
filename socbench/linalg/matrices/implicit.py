"""A matrix of which only products are known, such as a SciPy LinearOperator."""

from typing import Any

import numpy as np

from socbench.errors import InputError, Unsupported
from socbench.types import Array

_PROBES = 6  # random signs; the root mean square of that many is right within a factor of 3 or so
_LARGEST_EXPLICIT = 4000  # unknowns


class Implicit:
    """diag(rows) operator diag(columns)"""

    def __init__(
        self, operator: Any, rows: Array | float = 1.0, columns: Array | float = 1.0
    ) -> None:
        self.operator, self.rows, self.columns, self.shape = operator, rows, columns, operator.shape

    def __matmul__(self, v: Array) -> Array:
        product = np.asarray(self.operator.matvec(self.columns * v))
        if product.dtype.kind == "c":
            raise InputError("M must be real, but its product is complex")
        return self.rows * product.astype(float, copy=False).reshape(-1)

    @property
    def T(self) -> "Implicit":
        try:
            self.operator.rmatvec(np.zeros(self.shape[0]))
        except NotImplementedError:
            raise Unsupported("the method needs the transpose of M, which has no rmatvec") from None
        return Implicit(self.operator.T, self.columns, self.rows)

    def scaled(self, rows: Array, columns: Array) -> "Implicit":
        return Implicit(self.operator, self.rows * rows, self.columns * columns)

    def row_norms(self, weights: Array | float = 1.0) -> Array:
        """An estimate of the length of each row of M diag(weights), the same at every call."""
        signs = np.random.default_rng(0).choice([-1.0, 1.0], (_PROBES, self.shape[1]))
        return np.sqrt(sum((self @ (weights * row)) ** 2 for row in signs) / _PROBES)

    def toarray(self) -> Array:
        if self.shape[1] > _LARGEST_EXPLICIT:
            raise Unsupported("the method needs the entries of M, which is a large LinearOperator")
        return np.array([self @ column for column in np.eye(self.shape[1])]).T.copy()
