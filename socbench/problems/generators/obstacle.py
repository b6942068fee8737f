"""A membrane between two obstacles, on a square grid: a large sparse problem with box bounds."""

import numpy as np
import scipy.sparse as sp

from socbench.parameters import Count
from socbench.problems.boxed import AffineMCP


def generate(rng: np.random.Generator, side: Count = 50) -> AffineMCP:
    """There are side^2 unknowns, between s^3 and s^2 + 0.2 for s = sin(9.2 x) sin(9.3 y)."""
    h = 1.0 / (side + 1)
    points = h * np.arange(1, side + 1)
    s = np.outer(np.sin(9.2 * points), np.sin(9.3 * points)).ravel()
    line = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    problem = AffineMCP(sp.kronsum(line, line), np.full(s.size, -h * h), s**3, s**2 + 0.2)
    problem.start = np.maximum(problem.lower, 0.0)
    return problem
