"""Example 5.5 of the LM paper: 1 on the diagonal of M, 2 above it, q = -1, one cone."""

import numpy as np

from socbench.parameters import Count
from socbench.problems.affine import AffineSOCCP


def generate(rng: np.random.Generator, n: Count = 100) -> AffineSOCCP:
    return AffineSOCCP(np.triu(np.full((n, n), 2.0)) - np.eye(n), -np.ones(n), [n])
