"""Random loads on a chain of cones, each tied to the next."""

import numpy as np

import socbench as sb


def generate(rng: np.random.Generator, links: int = 10) -> sb.AffineSOCCP:
    ties = np.eye(3 * links, k=3)
    return sb.AffineSOCCP(
        np.eye(3 * links) - 0.3 * (ties + ties.T), rng.normal(size=3 * links), [3] * links
    )
