"""L-BFGS on the Fischer-Burmeister merit function: the rival in Chen and Pan (2007).

The initial scaling is printed p'q / p'q; it is p'q / q'q. The paper does not say what becomes of
a pair with p'q <= 0; it is skipped.
"""

from typing import Any, Literal

import numpy as np

from socbench.cones import fischer
from socbench.jit import inlined, kernel, plain
from socbench.linalg.matrices import is_symmetric
from socbench.linalg.matrices.products import times
from socbench.parameters import AtLeastOne, BelowHalf, Count, Fraction, Natural, Positive
from socbench.problems import AffineSOCCP
from socbench.solvers.merit_descent import SHARED, Method, along_line, dot, iterate, minimise, moved
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array

_PAIRS = "(mat,mat,vec,idx,bool)"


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
    # A ring of pairs: p is a change of x, q of the gradient. One more holds the last point.
    pairs = *np.zeros((2, updates + 1, task.cone.n)), np.zeros(updates + 1), np.full(1, -1)
    state = fischer.workspace(task.cone), (*pairs, scaling == "corrected")
    soccp = task.soccp
    is_own_transpose = isinstance(soccp, AffineSOCCP) and is_symmetric(soccp.M)

    def any_direction(state: Any, model: Any, x: Array, y: Array, w: float) -> Array:
        in_x, in_y = fischer.gradients(state[0], x, y)
        pulled = model.product(in_y) if is_own_transpose else model.jacobian(x).T @ in_y
        return _quasi_newton(state[1], x, moved(in_x, 1.0 / w, pulled))

    search = w, beta, sigma, threshold or -1.0, memory, delay
    return minimise(
        task, Method(state, plain(_merit), any_direction, _compiled), search, max_iterations
    )


@inlined
def _merit(state: Any, x: Array, y: Array) -> float:
    return fischer.value(state[0], x, y)


@inlined
def _direction(state: Any, M: Any, x: Array, y: Array, w: float) -> Array:
    in_x, in_y = fischer.gradients(state[0], x, y)
    return _quasi_newton(state[1], x, moved(in_x, 1.0 / w, times(M, in_y)))


@inlined
def _add(v: Array, factor: float, u: Array) -> None:
    for i in range(v.size):
        v[i] += factor * u[i]


@kernel(f"{_PAIRS} vec vec")
def _quasi_newton(pairs: Any, x: Array, gradient: Array) -> Array:
    """Adds the pair that ends at x. Returns -H gradient, or -gradient if that is not steep."""
    p, q, curvatures, counter, is_scaled = pairs
    at, size = counter[0] % curvatures.size, curvatures.size
    for i in range(x.size):
        p[at, i], q[at, i] = x[i] - p[at, i], gradient[i] - q[at, i]
    curvatures[at] = dot(p[at], q[at])
    counter[0] += counter[0] < 0 or curvatures[at] > 0.0
    count, d, shares = counter[0], -gradient, np.empty(size)
    for i in range(x.size):
        p[count % size, i], q[count % size, i] = x[i], gradient[i]
    used = min(count, size - 1)
    for age in range(used):  # the two-loop recursion
        k = (count - 1 - age) % size
        shares[k] = dot(p[k], d) / curvatures[k]
        _add(d, -shares[k], q[k])
    if used and is_scaled:
        k = (count - 1) % size
        d *= curvatures[k] / dot(q[k], q[k])
    for age in range(used - 1, -1, -1):
        k = (count - 1 - age) % size
        _add(d, shares[k] - dot(q[k], d) / curvatures[k], p[k])
    is_steep = dot(gradient, d) <= -1e-4 * np.sqrt(dot(gradient, gradient) * dot(d, d))
    return d if is_steep else -gradient


@kernel(f"({fischer.WORK},{_PAIRS}) {SHARED}")
def _compiled(
    state: Any, M: Any, x: Array, y: Array, search: Any, recent: Array, done: int, merits: Array
) -> Any:
    return iterate(
        _merit, _direction, times, along_line, state, M, x, y, search, recent, done, merits
    )
