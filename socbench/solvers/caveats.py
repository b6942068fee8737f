"""What a user should know about an accepted answer."""

import copy
from typing import Any

import numpy as np

from socbench.check.errors import errors_of
from socbench.check.rays import proves_infeasible, proves_unbounded
from socbench.check.tangent import tangent
from socbench.linalg.matrices.terms import term_sizes
from socbench.problems import SOCP, NonlinearSOCCP, Problem
from socbench.types import Array, Indices


def holds_with_noise(program: Any, z: Array, ray: Array | None, tol: float) -> bool:
    """Whether the verdict stands if no number is taken as rounding noise."""
    exact = copy.copy(program)
    vars(exact)["noise"] = 0.0
    with np.errstate(all="ignore"):
        if ray is None:
            is_solved = errors_of(exact, *program.unpack(z)).kkt_error <= tol
            return is_solved and not _has_unopposed_cost(program, z)
        return proves_infeasible(exact, ray, tol) or proves_unbounded(exact, ray, z, tol)


def _has_unopposed_cost(program: SOCP, z: Array) -> bool:
    """Whether a dropped cost would move a variable that nothing holds, however small it is."""
    exact, meant = program.soccp, program.denoised.soccp
    F, dropped = exact.F(z), (exact.q != meant.q) & program.part(primal=True)
    is_alone = np.abs(exact.q) > 1e-3 * term_sizes(exact.M, z)
    return bool((dropped & is_alone & (exact.cone.project(-F) != 0.0)).any())


def flat_rows(problem: Problem, z: Array) -> Indices:
    """The rows of a nonlinear F that have no terms at z, and so would pass at any point nearby."""
    if not isinstance(problem.soccp, NonlinearSOCCP):
        return np.zeros(0, np.int64)
    model, n = tangent(problem.soccp, z).model, problem.n
    slopes = abs(model.M) @ (1.0 * (np.arange(z.size) < n))
    return np.flatnonzero((slopes[:n] == 0.0) & (model.q[:n] == 0.0) & (z[:n] != 0.0))


def flatness(problem: Problem, z: Array) -> str:
    for i in flat_rows(problem, z)[:1]:
        return f"F[{i}] is flat to rounding at this point; it may have underflowed far from a root"
    return ""
