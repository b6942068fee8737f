"""L-BFGS on the Fischer-Burmeister merit function: the rival in Chen and Pan (2007).

The initial scaling is printed p'q / p'q; it is p'q / q'q. The paper does not say what becomes of
a pair with p'q <= 0; it is skipped.
"""

from typing import Literal

import numpy as np

from socbench.cones import fischer
from socbench.jit import kernel
from socbench.linalg.matrices import is_symmetric
from socbench.parameters import AtLeastOne, BelowHalf, Count, Fraction, Natural, Positive
from socbench.problems import AffineSOCCP
from socbench.solvers.line_search import Reference
from socbench.solvers.merit_descent import MeritDescent
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array


def solve(
    task: Task,
    w: AtLeastOne = 1.0,
    beta: Fraction = 0.2,
    sigma: BelowHalf = 1e-4,
    memory: Natural = 5,
    delay: Natural = 5,
    updates: Count = 5,
    max_iterations: Natural = 50_000,
    threshold: Positive | None = None,
    scaling: Literal["corrected", "printed"] = "corrected",
) -> Answer:
    """`updates` is the number of stored pairs; the rest is as in `descent`.

    `scaling=printed` is a reading: it takes the misprint at its word, so the scaling is 1.
    """
    task.require_second_order_cones()
    soccp, psi = task.soccp, fischer.Merit(task.cone)
    inverse_hessian = _InverseHessian(soccp.n, updates, scaling == "corrected")
    product = None  # with the transposed Jacobian, if that is constant
    if isinstance(soccp, AffineSOCCP):
        product = soccp.product if is_symmetric(soccp.M) else soccp.M.T.__matmul__

    def direction(x: Array, y: Array) -> Array:
        in_x, in_y = psi.gradients(x, y)
        gradient = in_x + (product(in_y) if product else soccp.jacobian(x).T @ in_y) * (1.0 / w)
        d = inverse_hessian.descent(x, gradient)
        is_steep = gradient.dot(d) <= -1e-4 * (gradient.dot(gradient) * d.dot(d)) ** 0.5
        return d if is_steep else -gradient

    descent = MeritDescent(task, w, beta, sigma, Reference(memory, delay))
    return descent.run(psi, direction, max_iterations, threshold)


class _InverseHessian:
    """A ring of pairs p = change of x, q = change of the gradient, with one place to spare."""

    def __init__(self, n: int, updates: int, is_scaled: bool) -> None:
        self.p, self.q = np.zeros((updates + 1, n)), np.zeros((updates + 1, n))
        self.curvatures, self.count, self.is_scaled = np.zeros(updates + 1), 0, is_scaled
        self.last: tuple[Array, Array] | None = None

    def descent(self, x: Array, gradient: Array) -> Array:
        """Adds the pair that ends at x, and returns -H gradient."""
        if self.last is not None:
            at = self.count % self.curvatures.size
            p = np.subtract(x, self.last[0], self.p[at])
            self.curvatures[at] = p.dot(np.subtract(gradient, self.last[1], self.q[at]))
            self.count += int(self.curvatures[at] > 0.0)
        self.last = x, gradient
        return _two_loops(self.p, self.q, self.curvatures, self.count, self.is_scaled, -gradient)


@kernel("mat mat vec int bool vec")
def _two_loops(
    p: Array, q: Array, curvatures: Array, count: int, is_scaled: bool, v: Array
) -> Array:
    """H v, in place."""
    shares, used = np.empty(curvatures.size), min(count, curvatures.size - 1)
    for age in range(used):
        k, share = (count - 1 - age) % curvatures.size, 0.0
        for i in range(v.size):
            share += p[k, i] * v[i]
        shares[k] = share = share / curvatures[k]
        for i in range(v.size):
            v[i] -= share * q[k, i]
    if used and is_scaled:
        k, square = (count - 1) % curvatures.size, 0.0
        for i in range(v.size):
            square += q[k, i] * q[k, i]
        scale = curvatures[k] / square
        for i in range(v.size):
            v[i] *= scale
    for age in range(used - 1, -1, -1):
        k, share = (count - 1 - age) % curvatures.size, 0.0
        for i in range(v.size):
            share += q[k, i] * v[i]
        share = shares[k] - share / curvatures[k]
        for i in range(v.size):
            v[i] += share * p[k, i]
    return v
