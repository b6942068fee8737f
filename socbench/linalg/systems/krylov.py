"""Krylov solves of the Newton system (rest + slope M) dx = r, which need only products with M."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import blas

from socbench.cones import Operator
from socbench.linalg.factors.direct import Solve
from socbench.linalg.matrices import Saddle
from socbench.linalg.matrices.tiled import Tiled
from socbench.linalg.systems.newton import NewtonSystem
from socbench.linalg.systems.recurrences import arnoldi_step, conjugate_step
from socbench.types import Array, Matrix

_RESTART = 40  # GMRES steps on a sparse matrix, beyond which orthogonalising outweighs products
_WITH_OLD_FACTORS = 25  # preconditioned steps at most; more cost as much as new factors
_HOPE = 1.5  # convergence tends to speed up, so the rate so far is trusted this much further
_PATIENCE = 0.25  # of the budget is always spent, since a residual may rise long before it falls
_FIRST_LOOK = 20  # conjugate gradient steps before their rate means anything


class KrylovSystem(NewtonSystem):
    """Iterates while the observed rate promises to beat a factorisation, of `budget` products.

    Once it has had to factorise, the latest factors precondition the solves that follow; near a
    solution the system hardly changes, so they last. Without `direct` it can only iterate.
    """

    is_factorised = False

    def __init__(
        self, M: Matrix, symmetric: bool, budget: int, direct: Callable[[], NewtonSystem] | None
    ) -> None:
        self.M, self.symmetric, self.budget, self._make_direct = M, symmetric, budget, direct
        self.direct: NewtonSystem | None = None

    def reload(self, M: Matrix) -> bool:
        """The next Jacobian is as hard to iterate on, so the analysis and the factors are kept."""
        if self.direct is None or not self.direct.reload(M):
            return False
        self.M = self.direct.M
        return True

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        return self.solve  # nothing is factorised until a solve runs over its budget

    def solve(self, r: Array, refinements: int = 1, tolerance: float = 0.0) -> Array:
        goal = max(tolerance, 1e-10) * float(np.linalg.norm(r))
        if self.direct is not None:
            steps = min(self.budget // 3, _WITH_OLD_FACTORS)
            dx, left = gmres(self.apply, r, goal, steps, self.direct.inverse, hasty=True)
        elif self.symmetric:
            dx, left = self._conjugate_gradients(r, goal)
        elif isinstance(self.M, Saddle):  # a saddle point needs a preconditioner
            dx, left = r, math.inf
        elif isinstance(self.M, np.ndarray):
            dx, left = gmres(self.apply, r, goal, min(self.budget // 3, 200), hasty=True)
        else:
            dx, left = self._restarted_gmres(r, goal)
        if left <= goal or self._make_direct is None:
            return dx
        self.direct = self.direct or self._make_direct()
        self.direct.factor(self.slope, self.rest, self.shift)
        return self.direct.solve(r, refinements, tolerance)

    def _is_hopeless(self, first: float, now: float, steps: int, goal: float) -> bool:
        if steps < _PATIENCE * self.budget:
            return False
        rate = min(now / first, 1.0) ** (_HOPE * self.budget / steps)
        return steps >= self.budget or not first * rate <= goal

    def _restarted_gmres(self, r: Array, goal: float) -> tuple[Array, float]:
        dx, first, steps = np.zeros(r.size), float(np.linalg.norm(r)), 0
        while True:
            change, left = gmres(self.apply, r - self.apply(dx) if steps else r, goal, _RESTART)
            dx, steps = dx + change, steps + 2 * _RESTART  # a step costs about two products
            if left <= goal or self._is_hopeless(first, left, steps, goal):
                return dx, left

    def _conjugate_gradients(self, r: Array, goal: float) -> tuple[Array, float]:
        """On rest + T M T, as in `symmetrised`. Unlike SciPy's it gives up on a poor rate."""
        T, M = self.slope.with_weights(np.sqrt(self.slope.weights)), self.M
        times = partial(blas.dsymv, 1.0, M.T) if isinstance(M, np.ndarray) else M.__matmul__
        residual, v = T @ (r - times(r)), np.zeros(r.size)
        K = M.transformed(T, self.rest) if isinstance(M, Tiled) else None
        direction, square = residual.copy(), residual @ residual
        first = least = math.sqrt(square)
        steps = 0
        while least > goal and not (
            steps >= _FIRST_LOOK and self._is_hopeless(first, least, steps, goal)
        ):
            image = K @ direction if K else self.rest @ direction + T @ times(T @ direction)
            if not (curvature := direction @ image) > 0.0:  # M is not monotone
                break
            square = conjugate_step(v, residual, direction, image, square / curvature, square)
            least, steps = min(least, math.sqrt(square)), steps + 1
        return r + T @ v, math.sqrt(square)


def gmres(
    apply: Solve,
    b: Array,
    goal: float,
    iterations: int,
    precondition: Solve | None = None,
    hasty: bool = False,
) -> tuple[Array, float]:
    """One cycle of GMRES, until the residual is at most `goal`; returns x and that residual.

    Unlike SciPy's it preconditions on the right, so the residual is the true one, and if `hasty`
    it gives up as soon as its rate shows that the iterations will not suffice.
    """
    iterations, size = min(iterations, b.size), float(np.linalg.norm(b))
    if not size > goal:
        return np.zeros(b.size), size
    basis = np.empty((iterations + 1, b.size))
    directions = basis if precondition is None else np.empty_like(basis)
    triangle, rotations = np.zeros((iterations, iterations + 1)), np.empty((iterations, 2))
    right, k = np.zeros(iterations + 1), 0
    basis[0], right[0] = b / size, size
    while k < iterations and abs(right[k]) > goal:
        if hasty and k >= 3 and size * (abs(right[k]) / size) ** (1.5 * iterations / k) > goal:
            break
        if precondition is not None:
            directions[k] = precondition(basis[k])
        arnoldi_step(basis, apply(directions[k]), triangle[k], rotations, right, k)
        k += 1
    weights = blas.dtrsv(triangle[:k, :k].T, right[:k]) if k else right[:0]
    return weights @ directions[:k], abs(right[k])
