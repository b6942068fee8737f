"""The operations of our Newton step on a dense M, where Python would cost more than they do."""

import math
from typing import Any, NamedTuple

import numpy as np

from socbench.cones import kernels, smoothing
from socbench.jit import kernel, shared, with_methods
from socbench.linalg.factors.small import lu_in_place, solve_in_place
from socbench.problems import coulomb
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import (
    Equation,
    Path,
    newton_weights,
    rho_of,
    second_order_equation,
)
from socbench.solvers.own.newton.step import Point, corrected, step
from socbench.solvers.task import advanced
from socbench.types import Array


class _Factors(NamedTuple):
    K: Array
    pivots: Any
    divide: Array
    axis: Array
    shift: float
    accuracy: tuple[int, float]


@kernel("mat vec")
def _times(M: Array, x: Array) -> Array:
    image = np.empty(x.size)
    for i in range(x.size):
        total = 0.0
        for j in range(x.size):
            total += M[i, j] * x[j]
        image[i] = total
    return image


@with_methods
class Model(NamedTuple):
    M: Array
    q: Array
    blocks: Any  # `Cone.arrays`
    first: Path

    def product(self, x: Array) -> Array:
        return _times(self.M, x)

    def value(self, x: Array) -> Array:
        return advanced(self.q, 1.0, self.product(x))

    def jacobian(self, x: Array) -> Array:
        return self.M

    def natural_residual(self, x: Array, F: Array, scale: float) -> float:
        return kernels.largest_residual(x, F, scale, *self.blocks[:3])

    def equation(self, x: Array, F: Array, path: Path) -> Equation:
        Phi, merit, _, axis, plus, minus = second_order_equation(
            x,
            F,
            path.primal_scale,
            rho_of(path),
            path.mu,
            self.blocks[0],
            self.blocks[1],
            self.blocks[3],
        )
        return Equation(Phi, merit, axis, plus, minus)

    def factor(
        self, x: Array, at: Equation, path: Path, shift: float, accuracy: tuple[int, float]
    ) -> _Factors:
        D, complement = smoothing.slopes(at.plus, at.minus, *self.blocks[3:6])
        slope, rest, divide = newton_weights(D, complement, rho_of(path), path.primal_scale)
        K = kernels.apply_to_columns(slope, at.frame, *self.blocks[:2], self.jacobian(x))
        kernels.add_blocks(rest, at.frame, *self.blocks[:2], K)
        for i in range(x.size):
            K[i, i] += shift
        return _Factors(K, lu_in_place(K), divide, at.frame, shift, accuracy)

    def line(self, factors: Any, Phi: Array) -> tuple[Array, Array]:
        """LU with pivoting leaves only the shift to refine away: the residual is shift * d."""
        K, pivots, divide, axis, shift, (refinements, tolerance) = factors
        left = kernels.apply_to_vector(divide, axis, *self.blocks[:2], Phi)
        d, whole = np.zeros(Phi.size), 0.0
        for value in left:
            whole += value * value
        for _ in range(refinements + 1):
            solve_in_place(K, pivots, left)
            square = 0.0
            for i in range(d.size):
                d[i], left[i] = d[i] + left[i], shift * left[i]
                square += left[i] * left[i]
            if not tolerance**2 * whole < square < 0.25 * whole:
                break
        return d, self.product(d)

    def along(self, x: Array, F: Array, line: Any, length: float) -> tuple[Array, Array]:
        return advanced(x, length, line[0]), advanced(F, length, line[1])


@with_methods
class FrictionModel(NamedTuple):
    """The same with De Saxce's shift, if `is_coulomb`. `Model` spares its users compiling that."""

    M: Array
    q: Array
    blocks: Any
    first: Path
    is_coulomb: bool

    product, natural_residual, equation = Model.product, Model.natural_residual, Model.equation  # type: ignore[misc]
    factor, line = Model.factor, Model.line  # type: ignore[misc]

    def value(self, x: Array) -> Array:
        F = advanced(self.q, 1.0, self.product(x))  # type: ignore[attr-defined]
        if self.is_coulomb:
            coulomb.add_sliding(F, *self.blocks[:2])
        return F

    def jacobian(self, x: Array) -> Array:
        if not self.is_coulomb:
            return self.M
        J, rows = self.M.copy(), np.arange(0, self.M.size + 1, x.size)
        coulomb.add_sliding_rows(rows, J.ravel(), self.value(x), *self.blocks[:2])
        return J

    def along(self, x: Array, F: Array, line: Any, length: float) -> tuple[Array, Array]:
        x = advanced(x, length, line[0])
        return x, self.value(x) if self.is_coulomb else advanced(F, length, line[1])


@shared
def iteration(model: Any, at: Point, merits: Array, shift: float, enough: float) -> Any:
    """A step and its corrections: the new point, the step's length, and the evaluations."""
    before = at.residual
    at, factors, length = step(model, at, merits, shift)
    evaluations = 2 - math.frexp(max(length, 1e-6))[1]  # each one halved the step
    while length and enough < at.residual < settings.FAST * before:
        before, at, evaluations = at.residual, corrected(model, at, factors)[0], evaluations + 1
    return at, length, evaluations
