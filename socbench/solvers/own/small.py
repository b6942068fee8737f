"""The step's operations for a small affine problem, where Python would cost more than they do."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from socbench.cones import kernels, smoothing
from socbench.jit import kernel, with_methods
from socbench.linalg.choice import ALWAYS_DENSE
from socbench.linalg.general import is_reducible
from socbench.linalg.matrices import dense
from socbench.linalg.small import lu_in_place, solve_in_place
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.own.general import General
from socbench.solvers.own.path import Equation, Path, newton_weights, rho_of, second_order_equation
from socbench.solvers.own.step import FAST, Point, corrected, step
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task, advanced
from socbench.types import Array, Indices, Mask

_REDUCED_FROM = 100  # unknowns of a dense program, from which its smaller system pays
_BEYOND = 1e-3  # corrections go this far below tol, since each costs less than a test of tol


def is_small(soccp: SOCCP) -> bool:
    if not isinstance(soccp, AffineSOCCP) or soccp.cone.semidefinite:
        return False
    M, cone = soccp.M, soccp.cone
    return soccp.n < _REDUCED_FROM or (soccp.n <= ALWAYS_DENSE and not is_reducible(M, cone))


class Small(General):
    """Makes a whole iteration in one call."""

    def __init__(self, task: Task, soccp: SOCCP, systems: Linearisation, first: Path) -> None:
        super().__init__(task, soccp, systems, first)
        cone = soccp.cone
        blocks = cone.starts, cone.sizes, cone.is_free, cone.free_values, *cone.pairs
        self._fixed = dense(self.M), *blocks, tuple(first), _BEYOND * task.tol

    def iteration(self, at: Point, merits: Array, shift: float) -> Iterator[tuple[Point, float]]:
        x, F, residual, path, length, evaluations = _iteration(
            *self._fixed, at.x, at.F, at.residual, tuple(at.path), merits, shift
        )
        self.task.count(evaluations)
        yield Point(x, F, residual, Path(*path)), length


class _Factors(NamedTuple):
    K: Array
    pivots: Any
    divide: Array
    axis: Array
    shift: float
    accuracy: tuple[int, float]


@with_methods
class _Model(NamedTuple):
    M: Array
    starts: Indices
    sizes: Indices
    is_free: Mask
    free_values: Indices
    pairs: tuple[Indices, Indices]
    first: Path

    def residual(self, x: Array, F: Array, balance: float) -> float:
        return kernels.largest_residual(x, F, balance, self.starts, self.sizes, self.is_free)

    def equation(self, x: Array, F: Array, path: Path) -> Equation:
        Phi, merit, _, axis, plus, minus = second_order_equation(
            x, F, path.balance, rho_of(path), path.mu, self.starts, self.sizes, self.free_values
        )
        return Equation(Phi, merit, axis, plus, minus)

    def factor(
        self, x: Array, at: Equation, path: Path, shift: float, accuracy: tuple[int, float]
    ) -> _Factors:
        D, complement = smoothing.slopes(at.plus, at.minus, self.free_values, *self.pairs)
        slope, rest, divide = newton_weights(D, complement, rho_of(path), path.balance)
        K = kernels.apply_to_columns(slope, at.frame, self.starts, self.sizes, self.M)
        kernels.add_blocks(rest, at.frame, self.starts, self.sizes, K)
        for i in range(x.size):
            K[i, i] += shift
        return _Factors(K, lu_in_place(K), divide, at.frame, shift, accuracy)

    def line(self, factors: _Factors, Phi: Array) -> tuple[Array, Array]:
        """LU with pivoting leaves only the shift to refine away: the residual is shift * d."""
        K, pivots, divide, axis, shift, (refinements, tolerance) = factors
        left = kernels.apply_to_vector(divide, axis, self.starts, self.sizes, Phi)
        d, change, whole = np.zeros(Phi.size), np.zeros(Phi.size), 0.0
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
        for i in range(d.size):
            total = 0.0
            for j in range(d.size):
                total += self.M[i, j] * d[j]
            change[i] = total
        return d, change

    def along(
        self, x: Array, F: Array, line: tuple[Array, Array], length: float
    ) -> tuple[Array, Array]:
        return advanced(x, length, line[0]), advanced(F, length, line[1])


@kernel("mat idx idx mask idx idx idx (real,real,real) real vec vec real (real,real,real) vec real")
def _iteration(
    M: Array,
    starts: Indices,
    sizes: Indices,
    is_free: Mask,
    free_values: Indices,
    low: Indices,
    high: Indices,
    first: tuple[float, float, float],
    enough: float,
    x: Array,
    F: Array,
    before: float,
    path: tuple[float, float, float],
    merits: Array,
    shift: float,
) -> tuple[Array, Array, float, tuple[float, float, float], float, int]:
    model = _Model(M, starts, sizes, is_free, free_values, (low, high), Path(*first))
    at, factors, length = step(model, Point(x, F, before, Path(*path)), merits, shift)
    evaluations = 2 - math.frexp(max(length, 1e-6))[1]  # each one halved the step
    while length and enough < at.residual < FAST * before:
        before, at, evaluations = at.residual, corrected(model, at, factors)[0], evaluations + 1
    mu, boldness, balance = at.path
    return at.x, at.F, at.residual, (mu, boldness, balance), length, evaluations
