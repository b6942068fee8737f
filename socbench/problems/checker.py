"""The checker: it judges a returned point from the original data alone."""

from typing import Any, NamedTuple

import numpy as np

from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_vector
from socbench.problems.base import Problem
from socbench.problems.socp import SOCP
from socbench.types import Array

CERTIFICATE_TOLERANCE = 1e-7


class Errors(NamedTuple):
    kkt_error: float  # relative infeasibility and gap; decides the status
    residual: float  # the relative natural residual
    field_error: float  # the contact community's measure; NaN for other problems


def check(problem: Problem, x: Any, y: Any = None) -> Errors:
    """The errors of x, in the user's variables. A cone program also needs its multipliers y."""
    with np.errstate(all="ignore"):
        z = problem.pack(x, y)
        if not np.isfinite(z).all() or not problem.admits(as_vector("x", x, finite=False)):
            return Errors(np.inf, np.inf, np.nan)
        cone, point, value = problem.pair(z)
        # np.max, unlike max, keeps a NaN.
        kkt_error = np.max([cone.distance(point), cone.dual_distance(value), abs(point @ value)])
        residual = np.linalg.norm(cone.natural_residual(point, value))
        if not np.isfinite(kkt_error + residual):
            return Errors(np.inf, np.inf, np.nan)
        return Errors(float(kkt_error), float(residual), problem.field_error(z))


def proves_infeasible(problem: Problem, ray: Array) -> bool:
    """Whether `ray`, in the solvers' variables, is a Farkas certificate."""
    if isinstance(problem, SOCP):
        return problem.ray_error(ray, primal=False) <= CERTIFICATE_TOLERANCE
    soccp = problem.soccp
    return isinstance(soccp, AffineSOCCP) and soccp.ray_error(ray) <= CERTIFICATE_TOLERANCE


def proves_unbounded(problem: Problem, ray: Array, z: Array, tol: float) -> bool:
    """Whether z is feasible and `ray` improves on it without end."""
    if not isinstance(problem, SOCP):
        return False
    infeasibility = check(problem.feasibility(), z[: problem.n]).kkt_error
    return infeasibility <= tol and problem.ray_error(ray, primal=True) <= CERTIFICATE_TOLERANCE
