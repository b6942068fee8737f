"""Dense cone programs of Chen, Sun and Sun: b = Ax and c from random interior points."""

from typing import Literal

import numpy as np

from socbench.errors import InputError
from socbench.parameters import Count
from socbench.problems.sampling import equal_blocks, interior_point
from socbench.problems.socp import SOCP


def generate(
    rng: np.random.Generator,
    n: Count = 100,
    m: Count | None = None,
    cone_size: Count = 5,
    entries: Literal["uniform", "normal"] = "uniform",
) -> SOCP:
    """m defaults to n / 2. The paper names no distribution for the `entries` of A."""
    m = m or max(n // 2, 1)
    if m > n:
        raise InputError(f"dense_socp: m = {m} must not exceed n = {n}")
    cone = equal_blocks(n, cone_size)
    A = rng.uniform(-1.0, 1.0, (m, n)) if entries == "uniform" else rng.standard_normal((m, n))
    b = A @ interior_point(rng, cone)
    return SOCP(interior_point(rng, cone), A, b, cone)
