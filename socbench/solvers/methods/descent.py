"""Derivative-free descent on the Yamashita-Fukushima merit function: Chen and Pan (2007).

Algorithm 3.1 with psi_0(t) = max(0, t)^2 / 2 and the nonmonotone search (19), as in the paper's
experiments; `memory=0` gives the monotone rule (15). Evaluations are counted as in the paper,
one per trial step, although for affine F a whole search costs one product with M.
"""

from typing import Literal

from socbench.cones import fischer
from socbench.errors import Unsupported
from socbench.parameters import AtLeastOne, BelowHalf, Fraction, Natural, Positive
from socbench.solvers.line_search import Reference
from socbench.solvers.merit_descent import MeritDescent
from socbench.solvers.result import Answer
from socbench.solvers.task import Task
from socbench.types import Array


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
) -> Answer:
    """`memory` and `delay` are m-hat and s of (20). `threshold` bounds the merit and the gap.

    `gradients=both` is a reading, not the published method: (12) less the gradient in x too.
    """
    task.require_second_order_cones()
    cone, psi = task.cone, fischer.Merit(task.cone)
    if cone.free.size:
        raise Unsupported("with free variables or equality rows, (12) is no descent direction")

    def merit(x: Array, y: Array) -> float:  # (9)
        gap = max(float(x.dot(y)), 0.0)
        return 0.5 * gap * gap + psi(x, y)

    def direction(x: Array, y: Array) -> Array:  # (12)
        in_x, in_y = psi.gradients(x, y)
        d = -max(float(x.dot(y)), 0.0) * x - in_y
        return d - in_x if gradients == "both" else d

    descent = MeritDescent(task, w, beta, sigma, Reference(memory, delay))
    return descent.run(merit, direction, max_iterations, threshold)
