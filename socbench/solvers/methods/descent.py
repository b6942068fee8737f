"""Derivative-free descent on the Yamashita-Fukushima merit function: Chen and Pan (2007).

Algorithm 3.1 with psi_0(t) = max(0, t)^2 / 2 and the nonmonotone search (19), as in the paper's
experiments; `memory=0` gives the monotone rule (15). Evaluations are counted as in the paper,
one per trial step, although for affine F a whole search costs one product with M. The merit (9) and
the direction (12) are in solvers/merit/directions.py.
"""

from typing import Literal

from socbench.errors import Unsupported
from socbench.parameters import AtLeastOne, BelowHalf, Fraction, Natural, Positive
from socbench.solvers.merit.directions import Descent
from socbench.solvers.merit_descent import minimise
from socbench.solvers.result import Answer
from socbench.solvers.task import Task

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
    method = Descent(task.cone, _POWERS[psi0], float(gradients == "both"))
    return minimise(
        task, method, (w, beta, sigma, threshold or -1.0, memory, delay), max_iterations
    )
