"""L-BFGS on the Fischer-Burmeister merit function: the rival in Chen and Pan (2007).

The initial scaling is printed p'q / p'q; it is p'q / q'q. The paper does not say what becomes of
a pair with p'q <= 0; it is skipped.
"""

from typing import Literal

from socbench.linalg.matrices import is_symmetric
from socbench.parameters import AtLeastOne, BelowHalf, Count, Fraction, Natural, Positive
from socbench.problems import AffineSOCCP
from socbench.solvers.merit.directions import LimitedBFGS
from socbench.solvers.merit_descent import minimise
from socbench.solvers.result import Answer
from socbench.solvers.task import Task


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
    soccp = task.soccp
    product = soccp.product if isinstance(soccp, AffineSOCCP) and is_symmetric(soccp.M) else None
    method = LimitedBFGS(soccp, product, w, updates, scaling == "corrected")
    return minimise(
        task, method, (w, beta, sigma, threshold or -1.0, memory, delay), max_iterations
    )
