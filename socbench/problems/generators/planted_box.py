"""Monotone problems with box bounds of every kind, and a known solution."""

from typing import Annotated

import numpy as np
import scipy.sparse as sp

from socbench.parameters import AtLeastOne, Count, Interval, NonNegative, Positive, Share
from socbench.problems.boxed import MCP, AffineMCP, NonlinearMCP
from socbench.problems.generators import planted


def generate(
    rng: np.random.Generator,
    n: Count = 60,
    condition: AtLeastOne = 100.0,
    rank: Annotated[float, Interval(0, 1, "(]")] = 1.0,
    asymmetry: NonNegative = 0.0,
    scale: Positive = 1.0,
    x_scale: Positive = 1.0,
    degenerate: Share = 0.0,
    bandwidth: Count | None = None,
    cubic: NonNegative = 0.0,
    huge: AtLeastOne = 1e20,
) -> MCP:
    """As `planted`. `cubic` adds that multiple of x^3 to F. A bound that is not reached is near,
    missing, or `huge` times as far."""
    M = planted.generate(rng, n, 1, condition, rank, asymmetry, bandwidth=bandwidth).M
    x = rng.uniform(-2.0, 2.0, n) * (rng.random(n) < 0.8)
    rooms = rng.uniform(0.2, 2.0, (2, n)) * rng.choice([1.0, 1.0, huge, np.inf], (2, n))
    place = rng.choice(["lower", "upper", "inside", "fixed"], n, p=[0.3, 0.3, 0.35, 0.05])
    is_low, is_high = np.isin(place, ["lower", "fixed"]), np.isin(place, ["upper", "fixed"])
    lower, upper = x - np.where(is_low, 0.0, rooms[0]), x + np.where(is_high, 0.0, rooms[1])
    push = rng.uniform(0.2, 2.0, n) * (rng.random(n) >= degenerate)
    q = push * (1.0 * is_low - is_high) - M @ x - cubic * x**3
    bounds, M = (x_scale * lower, x_scale * upper), M * (scale / x_scale)
    problem: MCP = AffineMCP(M, scale * q, *bounds)
    if cubic:
        weight = cubic * scale / x_scale**3
        problem = NonlinearMCP(
            lambda v: M @ v + weight * v**3 + scale * q,
            *bounds,
            lambda v: M + sp.diags_array(3.0 * weight * v**2),
        )
    problem.solution = x_scale * x
    return problem
