"""Monotone affine problems on circular cones, with a known solution."""

from typing import Annotated

import numpy as np

from socbench.parameters import AtLeastOne, Count, Interval, NonNegative
from socbench.problems.generators import planted
from socbench.problems.weighted import CircularSOCCP


def generate(
    rng: np.random.Generator,
    n: Count = 60,
    cone_size: Count = 3,
    angle: Annotated[float, Interval(0, np.pi / 2)] = np.pi / 6,
    condition: AtLeastOne = 100.0,
    asymmetry: NonNegative = 0.0,
) -> CircularSOCCP:
    """angle: the cones' half-aperture, in radians. The others are as in `planted`."""
    plain = planted.generate(rng, n, cone_size, condition, asymmetry=asymmetry)
    assert plain.solution is not None
    stretch = np.where(plain.cone.identity(), 1.0, np.tan(angle))
    x, y = stretch * plain.solution, plain.F(plain.solution) / stretch
    problem = CircularSOCCP(plain.M, y - plain.M @ x, plain.cone, angle)
    problem.solution = x
    return problem
