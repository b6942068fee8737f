"""Example 5.6 of the LM paper: M = V diag(sigma) V with a given condition number."""

import numpy as np

from socbench.parameters import AtLeastOne, Count
from socbench.problems.affine import AffineSOCCP
from socbench.problems.sampling import equal_blocks


def generate(
    rng: np.random.Generator,
    n: Count = 100,
    condition: AtLeastOne = 100.0,
    cone_size: Count | None = None,
) -> AffineSOCCP:
    """The printed sigma_i are all <= 0, so the factor of cond(M) is cos(n pi / (n + 1)) + 1."""
    sigma = np.ones(n)
    if condition > 1.0 and n > 1:
        cosines = np.cos(np.arange(1, n + 1) * np.pi / (n + 1))
        # The corrected formula, rearranged so that a large condition number does not cancel.
        sigma = cosines - cosines[-1] + (cosines[0] - cosines[-1]) / (condition - 1.0)
    v = rng.uniform(-1.0, 1.0, n)
    v /= np.linalg.norm(v)
    # (I - 2vv') S (I - 2vv') = S + vw' + wv'
    half = np.outer(v, 2.0 * (v @ (sigma * v)) * v - 2.0 * sigma * v)
    return AffineSOCCP(np.diag(sigma) + (half + half.T), -np.ones(n), equal_blocks(n, cone_size))
