"""The Newton system (rest + slope M) dx = r, where slope and rest = I - slope share a frame."""

from abc import ABC, abstractmethod
from contextlib import suppress

import numpy as np

from socbench.cones import Cone, Operator
from socbench.errors import Stalled
from socbench.linalg.factors.direct import Solve, cholesky, dense_lu, gram_solver, refined
from socbench.linalg.matrices import Saddle, is_finite
from socbench.linalg.systems.schur import eliminated
from socbench.types import Array, Matrix

_UNSTABLE = 10.0  # a residual this many times the right-hand side is no effect of the shift


class NewtonSystem(ABC):
    """Set up once for a matrix M, then factorised at each iterate."""

    is_factorised = True  # so that a second solve is cheap

    def __init__(self, M: Matrix) -> None:
        self.M = M

    def factor(self, slope: Operator, rest: Operator, shift: float = 0.0) -> None:
        """`shift` is added to the eigenvalues of `rest` in the factors; refinement undoes it."""
        self.slope, self.rest, self.shift = slope, rest, shift
        self.inverse = self._factor(slope, rest.with_weights(rest.weights + shift))

    def reload(self, M: Matrix) -> bool:
        """Takes a new matrix if the set-up can be kept for it, and says whether it did."""
        return False

    def apply(self, dx: Array) -> Array:
        return self.rest @ dx + self.slope @ (self.M @ dx)

    def solve(self, r: Array, refinements: int = 1, tolerance: float = 0.0) -> Array:
        """`tolerance` is the relative residual at which refinement may stop early."""
        return refined(self.inverse, self.apply, r, refinements, tolerance)

    @abstractmethod
    def _factor(self, slope: Operator, rest: Operator) -> Solve: ...


class StaticSystem(NewtonSystem):
    """Its factors keep one order of pivots, while `is_static`."""

    is_static = True

    def solve(self, r: Array, refinements: int = 1, tolerance: float = 0.0) -> Array:
        """Turns to pivoting for good once a matrix proves too far from definite to do without."""
        if self.is_static:
            with suppress(Stalled):
                dx = refined(self.inverse, self.apply, r, refinements, tolerance, worst=_UNSTABLE)
                # qdldl's update passes over a zero pivot, which then shows only here.
                if refinements or is_finite(dx):
                    return dx
            self.is_static = False
            self.factor(self.slope, self.rest, self.shift)
        return super().solve(r, refinements, tolerance)


def symmetrised(M: Matrix, T: Operator, solve: Solve) -> Solve:
    """With dx = r + T v the system reads T (rest / slope + M) T v = T (r - M r).

    For T = sqrt(slope) that matrix is rest + T M T: bounded, and as symmetric as M.
    """
    return lambda r: r + T @ solve(T @ (r - M @ r))


class DenseSystem(NewtonSystem):
    def __init__(self, M: Array, symmetric: bool) -> None:
        super().__init__(M)
        self.definite = symmetric

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        if self.definite:
            T = slope.with_weights(np.sqrt(slope.weights))
            try:
                return symmetrised(self.M, T, cholesky(rest.add_to((T @ self.M) @ T)))
            except Stalled:
                self.definite = False
        return dense_lu(rest.add_to(slope @ self.M))


class ReducedSystem(NewtonSystem):
    """For a dense cone program with equality rows: eliminates x and factorises an m x m matrix."""

    def __init__(self, M: Saddle, variables: Cone) -> None:
        super().__init__(M)
        self.variables, self.At = variables, np.ascontiguousarray(M.A.T)

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        on_rows = rest.weights[self.variables.sizes.size]
        slope, rest = slope.restricted(self.variables), rest.restricted(self.variables)
        inverse = rest.with_weights(1.0 / rest.weights)
        ratio = slope.with_weights(slope.weights / rest.weights)
        schur = gram_solver(ratio.with_weights(np.sqrt(ratio.weights)) @ self.At, on_rows)
        return eliminated(self.M.A, inverse.__matmul__, lambda dy: ratio @ (dy @ self.M.A), schur)
