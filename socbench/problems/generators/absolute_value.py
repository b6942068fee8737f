"""Second-order cone absolute value equations Ax + B|x| = b, with a known solution."""

from typing import Literal

import numpy as np

from socbench.parameters import Count, Positive
from socbench.problems.equation import Equation
from socbench.problems.sampling import equal_blocks, orthogonal_matrix
from socbench.types import Array


def generate(
    rng: np.random.Generator,
    n: Count = 60,
    cone_size: Count = 3,
    dominance: Positive = 2.0,
    B: Literal["random", "minus_identity"] = "random",
) -> Equation:
    """|x| is the square root of x o x; cone_size=1 gives the usual absolute value.

    dominance: A's least singular value over B's largest. Above 1 the solution is unique.
    The data are A, B, b and cones.
    """
    cone = equal_blocks(n, min(cone_size, n))
    A = _with_singular_values(rng, dominance * np.geomspace(1.0, 10.0, n))
    second = _with_singular_values(rng, np.linspace(1.0, 0.1, n)) if B == "random" else -np.eye(n)

    def left_side(x: Array) -> Array:
        spectrum = cone.spectrum(x)
        return A @ x + second @ spectrum.compose(np.abs(spectrum.values))

    def jacobian(x: Array) -> Array:
        return A + second @ cone.spectrum(x).jacobian(np.abs, np.sign)

    b = left_side(solution := rng.standard_normal(n))
    data = {"A": A, "B": second, "b": b, "cones": cone.lengths}
    problem = Equation(lambda x: left_side(x) - b, n, jacobian, data)
    problem.solution = solution
    return problem


def _with_singular_values(rng: np.random.Generator, values: Array) -> Array:
    return (orthogonal_matrix(rng, values.size) * values) @ orthogonal_matrix(rng, values.size)
