"""Fang and Feng's cone programs: one cone, strictly feasible in the primal and the dual."""

import numpy as np

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.parameters import Count
from socbench.problems.sampling import interior_point
from socbench.problems.socp import SOCP


def generate(rng: np.random.Generator, n: Count = 100, m: Count | None = None) -> SOCP:
    """m defaults to n / 2. The paper names no distribution; entries here are U(-1, 1)."""
    m, cone = m or max(n // 2, 1), Cone([n])
    if m > n:
        raise InputError(f"single_cone_socp: m = {m} must not exceed n = {n}")
    A = rng.uniform(-1.0, 1.0, (m, n))
    x, s, y = interior_point(rng, cone), interior_point(rng, cone), rng.uniform(-1.0, 1.0, m)
    return SOCP(A.T @ y + s, A, A @ x, cone)
