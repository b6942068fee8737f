"""L-BFGS on the Fischer-Burmeister merit function: the rival in Chen and Pan (2007).

The initial scaling is printed p'q / p'q; it is p'q / q'q. The paper does not say what becomes of
a pair with p'q <= 0; it is skipped.
"""

from collections import deque

import numpy as np

from socbench.cones import fischer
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
) -> Answer:
    """`updates` is the number of stored pairs; the rest is as in `descent`."""
    task.require_second_order_cones()
    cone, soccp, inverse_hessian = task.cone, task.soccp, _InverseHessian(updates)
    transposed = soccp.M.T if isinstance(soccp, AffineSOCCP) else None

    def direction(x: Array, y: Array) -> Array:
        in_x, in_y = fischer.merit_gradients(cone, x, y)
        gradient = in_x + (soccp.jacobian(x).T if transposed is None else transposed) @ in_y / w
        inverse_hessian.update(x, gradient)
        d = inverse_hessian.times(-gradient)
        return d if gradient @ d <= -1e-4 * np.sqrt((gradient @ gradient) * (d @ d)) else -gradient

    descent = MeritDescent(task, w, beta, sigma, Reference(memory, delay))
    return descent.run(lambda x, y: fischer.merit(cone, x, y), direction, max_iterations, threshold)


class _InverseHessian:
    def __init__(self, updates: int) -> None:
        self.pairs: deque[tuple[Array, Array, float]] = deque(maxlen=updates)
        self.last: tuple[Array, Array] | None = None

    def update(self, x: Array, gradient: Array) -> None:
        if self.last is not None:
            p, q = x - self.last[0], gradient - self.last[1]
            if (curvature := float(p @ q)) > 0.0:
                self.pairs.append((p, q, curvature))
        self.last = x, gradient

    def times(self, v: Array) -> Array:
        """The two-loop recursion. Overwrites v."""
        shares = []
        for p, q, curvature in reversed(self.pairs):
            shares.append(p @ v / curvature)
            v -= shares[-1] * q
        if self.pairs:
            _, q, curvature = self.pairs[-1]
            v *= curvature / (q @ q)
        for (p, q, curvature), share in zip(self.pairs, reversed(shares), strict=True):
            v += (share - q @ v / curvature) * p
        return v
