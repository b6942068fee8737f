"""The sizes by which papers describe an instance."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.problems.base import Problem
from socbench.problems.contact import ContactProblem
from socbench.problems.socp import SOCP


def sizes_of(problem: Problem) -> dict[str, Any]:
    """`cones` counts those of more than one entry; `nonzeros`, those of the given matrices."""
    if isinstance(problem, ContactProblem):
        names = ("M", "H") if problem.is_global else ("W",)
        sizes = {"contacts": problem.mu.size, "cones": problem.mu.size}
    else:
        names = ("A", "P") if isinstance(problem, SOCP) else ("M",)
        cone = problem.soccp.cone
        sizes = {"cones": int(np.count_nonzero((cone.sizes > 1) & ~cone.is_free))}
    matrices = (M for name in names if (M := getattr(problem, name, None)) is not None)
    counts = (M.count_nonzero() if sp.issparse(M) else np.count_nonzero(M) for M in matrices)
    return sizes | {"nonzeros": int(sum(counts))}
