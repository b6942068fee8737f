"""Chen and Pan's sparse problems M = NN': singular, and some without a solution."""

from functools import partial
from typing import Annotated, Literal

import numpy as np
import scipy.sparse as sp
from scipy.optimize import brentq

from socbench.errors import InputError
from socbench.parameters import Count, Interval, Positive
from socbench.problems.affine import AffineSOCCP


def generate(
    rng: np.random.Generator,
    n: Count = 1000,
    density: Annotated[float, Interval(0, 1, "(]")] = 0.01,
    cones: Count = 1,
    density_of: Literal["M", "N"] = "M",
    entries: Literal["uniform", "positive", "normal", "shifted_normal"] = "uniform",
    N_scale: Positive = 1.0,
    q_scale: Positive = 1.0,
) -> AffineSOCCP:
    """`cones` blocks of equal size. The text gives the density of M, and U(-1, 1) entries in N.

    `density_of=N`, `entries` from U(0, 1), N(0, 1) or N(-1, 2^2), and the factors on N and q are
    readings of what the paper ran.
    """
    if n % cones:
        raise InputError(f"sparse_affine: {cones} cones do not divide n = {n}")
    root_density = density if density_of == "N" else _root_density(n, density)
    draw = {
        "uniform": partial(rng.uniform, -1.0, 1.0),
        "positive": partial(rng.uniform, 0.0, 1.0),
        "normal": partial(rng.normal, 0.0, 1.0),
        "shifted_normal": partial(rng.normal, -1.0, 2.0),
    }[entries]
    N = sp.random_array((n, n), density=root_density, format="csr", rng=rng, data_sampler=draw)
    N *= N_scale
    M = N @ N.T if root_density < 0.05 else sp.csr_array(N.toarray() @ N.T.toarray())
    problem = AffineSOCCP(M, q_scale * rng.uniform(-1.0, 1.0, n), [n // cones] * cones)
    problem.root = N
    # None asks the harness to find out, since that takes a solver.
    problem.facts.update(density_reached=M.nnz / n**2, has_solution=None)
    return problem


def _root_density(n: int, density: float) -> float:
    """The density p of N at which M is expected to have the given density."""

    def excess(p: float) -> float:
        on_diagonal, off_diagonal = 1.0 - (1.0 - p) ** n, 1.0 - (1.0 - p * p) ** n
        return (on_diagonal + (n - 1) * off_diagonal) / n - density

    return float(brentq(excess, 0.0, 1.0))
