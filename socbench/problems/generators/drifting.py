"""A sequence for warm starts: a `planted` problem whose q takes a random walk."""

from collections.abc import Iterator

import numpy as np

from socbench.parameters import AtLeastOne, Count, NonNegative
from socbench.problems.affine import AffineSOCCP
from socbench.problems.generators import planted


def generate(
    rng: np.random.Generator,
    n: Count = 60,
    cone_size: Count = 3,
    condition: AtLeastOne = 100.0,
    steps: Count = 10,
    drift: NonNegative = 0.01,
) -> Iterator[AffineSOCCP]:
    """Each step changes q by about `drift` of its length."""
    problem = planted.generate(rng, n, cone_size, condition)
    for _ in range(steps):
        yield problem
        change = drift * np.linalg.norm(problem.q) / np.sqrt(n) * rng.standard_normal(n)
        problem = AffineSOCCP(problem.M, problem.q + change, problem.cone)
