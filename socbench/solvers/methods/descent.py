"""Derivative-free descent on the Yamashita-Fukushima merit function: Chen and Pan (2007).

Algorithm 3.1 with psi_0(t) = max(0, t)^2 / 2 and the nonmonotone search (19), as in the paper's
experiments; `memory=0` gives the monotone rule (15). Evaluations are counted as in the paper,
one per trial step, although for affine F a whole search costs one product with M.
"""

from typing import Any, Literal

from socbench.cones import fischer
from socbench.errors import Unsupported
from socbench.jit import inlined, kernel, plain
from socbench.linalg.matrices.products import times
from socbench.parameters import AtLeastOne, BelowHalf, Fraction, Natural, Positive
from socbench.solvers.merit_descent import SHARED, Method, along_line, dot, iterate, minimise
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array

_POWERS = {"square": 2.0, "quartic": 4.0, "none": 0.0}


def solve(
    task: Task,
    w: AtLeastOne = 1.0,
    beta: Fraction = 0.3,
    sigma: BelowHalf = 1e-4,
    memory: Natural = 5,
    delay: Natural = 5,
    max_iterations: Natural = 50_000,
    threshold: Positive | None = None,
    gradients: Literal["published", "both"] = "published",
    psi0: Literal["square", "quartic", "none"] = "square",
) -> Answer:
    """`memory` and `delay` are m-hat and s of (20). `threshold` bounds the merit and the gap.

    `psi0=quartic` is max(0, t)^4 / 4, which (10) allows too; `none` leaves the plain FB merit.
    `gradients=both` is a reading, not the published method: (12) less the gradient in x too.
    """
    task.require_second_order_cones()
    if task.cone.free.size:
        raise Unsupported("with free variables or equality rows, (12) is no descent direction")
    state = fischer.workspace(task.cone), float(gradients == "both"), _POWERS[psi0]
    search = w, beta, sigma, threshold or -1.0, memory, delay
    return minimise(
        task, Method(state, plain(merit), plain(direction), _compiled), search, max_iterations
    )


@kernel("real real")
def _psi0_slope(t: float, power: float) -> float:
    return max(t, 0.0) ** (power - 1.0) if power else 0.0


@inlined
def merit(state: Any, x: Array, y: Array) -> float:  # (9)
    gap = dot(x, y)
    return gap * _psi0_slope(gap, state[2]) / max(state[2], 1.0) + fischer.value(state[0], x, y)


@inlined
def direction(state: Any, model: Any, x: Array, y: Array, w: float) -> Array:  # (12)
    in_x, in_y = fischer.gradients(state[0], x, y)
    return -_psi0_slope(dot(x, y), state[2]) * x - in_y - state[1] * in_x


@kernel(f"({fischer.WORK},real,real) {SHARED}")
def _compiled(
    state: Any, M: Any, x: Array, y: Array, search: Any, recent: Array, done: int, merits: Array
) -> Any:
    return iterate(
        merit, direction, times, along_line, state, M, x, y, search, recent, done, merits
    )
