"""A chain of springs. Run it with: socbench run problem=my_problem.py problem.links=50"""

import numpy as np
import scipy.sparse as sp

import socbench as sb


def generate(rng: np.random.Generator, links: int = 20, coupling: float = 0.4) -> sb.AffineSOCCP:
    n = 3 * links
    M = sp.eye_array(n) - coupling * (sp.eye_array(n, k=3) + sp.eye_array(n, k=-3))
    return sb.AffineSOCCP(M, rng.standard_normal(n), cones=[3] * links)
