"""Any class of problems that has a residual."""

import copy
from collections.abc import Callable
from typing import Any, Self

from socbench.cones import Cone
from socbench.errors import InputError, one_line
from socbench.parameters import Count, checked
from socbench.problems.arrays import as_vector
from socbench.problems.nonlinear import NonlinearSOCCP
from socbench.types import Array


class Equation(NonlinearSOCCP):
    """Find x with residual(x) = 0, where both have n entries.

    `data` is whatever a solver for this class needs, such as a dict of matrices; it reads them as
    task.problem.data. To any other solver this is a problem whose variables are all free.
    """

    shares_one_unit = True

    def __init__(
        self,
        residual: Callable[[Array], Any],
        n: int,
        jacobian: Callable[[Array], Any] | None = None,
        data: Any = None,
    ) -> None:
        if not callable(residual):
            raise InputError("residual must be a function of x")
        self.data = data
        super().__init__(residual, Cone(free=checked("n", n, Count)), jacobian)

    def F(self, x: Array) -> Array:
        return as_vector("residual(x)", self._F(x.copy()), self.n, finite=False)

    def residual(self, x: Any) -> Array:
        return self.F(as_vector("x", x, self.n, finite=False))

    def snapshot(self) -> Self:
        """The residual may read the very arrays of `data`, so a solver must get others."""
        twin = super().snapshot()
        try:
            twin.data = copy.deepcopy(self.data)
        except TypeError as error:
            raise InputError(f"an Equation's data must allow a copy: {one_line(error)}") from None
        return twin
