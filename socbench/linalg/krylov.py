"""Krylov solves of the Newton system (rest + slope M) dx = r, which need only products with M."""

import math
from collections.abc import Callable

import numpy as np
from scipy.linalg import blas
from scipy.sparse.linalg import LinearOperator, cg

from socbench.cones import Operator
from socbench.errors import Stalled
from socbench.jit import kernel
from socbench.linalg.factor import Solve
from socbench.linalg.matrices import Skew
from socbench.linalg.newton import NewtonSystem, symmetrised
from socbench.types import Array, Matrix


class KrylovSystem(NewtonSystem):
    """Iterates where that is cheaper than to factorise, within a budget of products with M.

    It starts without factors. Once it has had to factorise, the latest factors precondition the
    solves that follow; near a solution the system hardly changes, so they last.
    """

    is_factorised = False

    def __init__(
        self, M: Matrix, symmetric: bool, budget: int, direct: Callable[[], NewtonSystem]
    ) -> None:
        self.M, self.symmetric, self.budget, self._make_direct = M, symmetric, budget, direct
        self.direct: NewtonSystem | None = None

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        return self.solve  # nothing is factorised until a solve runs over its budget

    def solve(self, r: Array, refinements: int = 1, tolerance: float = 0.0) -> Array:
        goal = max(tolerance, 1e-10) * float(np.linalg.norm(r))
        if self.direct is not None:
            dx, left = gmres(self.apply, r, goal, self.budget // 3, self.direct.inverse, hasty=True)
        elif self.symmetric:
            dx, left = self._conjugate_gradients(r, goal)
        elif isinstance(self.M, Skew):  # a saddle point needs a preconditioner
            dx, left = r, math.inf
        else:
            dx, left = gmres(self.apply, r, goal, self.budget // 3, hasty=True)
        if left <= goal:
            return dx
        self.direct = self.direct or self._make_direct()
        self.direct.factor(self.slope, self.rest, self.shift)
        return self.direct.solve(r, refinements, tolerance)

    def _conjugate_gradients(self, r: Array, goal: float) -> tuple[Array, float]:
        T, M = self.slope.with_weights(np.sqrt(self.slope.weights)), self.M

        def apply(v: Array) -> Array:
            product = blas.dsymv(1.0, M.T, T @ v) if isinstance(M, np.ndarray) else M @ (T @ v)
            return self.rest @ v + T @ product

        def solve(b: Array) -> Array:
            system = LinearOperator(M.shape, apply, dtype=float)
            v, failed = cg(system, b, rtol=0.0, atol=goal, maxiter=self.budget)
            if failed:
                raise Stalled
            return v

        try:
            return symmetrised(M, T, solve)(r), goal
        except Stalled:
            return r, math.inf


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
        _arnoldi(basis, apply(directions[k]), triangle[k], rotations, right, k)
        k += 1
    weights = blas.dtrsv(triangle[:k, :k].T, right[:k]) if k else right[:0]
    return weights @ directions[:k], abs(right[k])


@kernel("mat vec vec mat vec int")
def _arnoldi(basis: Array, w: Array, column: Array, rotations: Array, right: Array, k: int) -> None:
    """Extends the basis by w, and the least-squares problem by one rotated column."""
    for i in range(k + 2):
        v, dot = basis[i] if i <= k else w, 0.0
        for j in range(w.size):
            dot += v[j] * w[j]
        column[i] = dot
        if i <= k:
            for j in range(w.size):
                w[j] -= dot * v[j]
    column[k + 1] = np.sqrt(column[k + 1])
    basis[k + 1] = w / column[k + 1]
    for i in range(k + 1):
        a, b = column[i], column[i + 1]
        if i == k:
            rotations[k, 0], rotations[k, 1] = a / np.hypot(a, b), b / np.hypot(a, b)
        cosine, sine = rotations[i, 0], rotations[i, 1]
        column[i], column[i + 1] = cosine * a + sine * b, cosine * b - sine * a
    right[k], right[k + 1] = rotations[k, 0] * right[k], -rotations[k, 1] * right[k]
