"""Random symmetric positive definite problems on one cone, for Sun and Hao's Figure 3."""

import numpy as np

from socbench.parameters import Count
from socbench.problems.affine import AffineSOCCP
from socbench.problems.sampling import equal_blocks


def generate(
    rng: np.random.Generator, n: Count = 50, cone_size: Count | None = None
) -> AffineSOCCP:
    """The paper says no more than the summary; here M = NN' / n + I with U(-1, 1) in N and q."""
    N = rng.uniform(-1.0, 1.0, (n, n))
    M = N @ N.T / n + np.eye(n)
    return AffineSOCCP(M, rng.uniform(-1.0, 1.0, n), equal_blocks(n, cone_size))
