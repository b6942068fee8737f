"""The checker: it judges a returned point or ray from the original data alone."""

import math
from typing import Any, NamedTuple

import numpy as np

from socbench.linalg.implicit import Implicit
from socbench.linalg.matrices import is_finite
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import Problem
from socbench.problems.measures.certificate import TOLERANCE, sharpened, verified_ray
from socbench.problems.measures.point import Measured
from socbench.problems.socp import SOCP
from socbench.types import Array

CERTIFICATE_TOLERANCE = TOLERANCE
_NEARLY = 1e-3


class Errors(NamedTuple):
    kkt_error: float  # relative infeasibility and gap; decides the status
    residual: float  # the relative natural residual
    field_error: float  # the contact community's measure; NaN for other problems


_HOPELESS = Errors(np.inf, np.inf, np.nan)


def check(problem: Problem, x: Any, y: Any = None) -> Errors:
    """The errors of x, in the user's variables. A cone program also needs its multipliers y."""
    return errors_of(problem.snapshot(), x, y)


def errors_of(problem: Problem, x: Any, y: Any = None) -> Errors:
    """`check` for a snapshot, whose data nobody has edited."""
    with np.errstate(all="ignore"):
        z = problem.pack(x, y)
        if not is_finite(z) or not problem.admits(x):
            return _HOPELESS
        point = Measured(problem.linearised(z))
        kkt_error, residual = point.kkt_error(), point.residual()
        if not math.isfinite(kkt_error + residual):
            return _HOPELESS
        return Errors(kkt_error, residual, problem.field_error(z))


def farkas_ray(problem: Problem, ray: Array, thorough: bool = True) -> Array | None:
    """The proof that no point is feasible, if `ray`, in the solvers' variables, yields one.

    `thorough` spends a factorisation on mending the ray, if need be.
    """
    soccp = problem.soccp
    if isinstance(problem, SOCP):
        return verified_ray(problem.soccp, ray, problem.part(primal=False))
    if (
        not isinstance(soccp, AffineSOCCP)
        or isinstance(soccp.M, Implicit)
        or not np.isfinite(ray).all()
    ):
        return None
    proof = verified_ray(soccp, ray)
    if proof is None and thorough and soccp.ray_error(ray) < _NEARLY:
        scaled, scales = soccp.equilibrated
        proofs = (verified_ray(soccp, scales * u) for u in sharpened(scaled, ray / scales))
        proof = next((proof for proof in proofs if proof is not None), None)
    return proof


def improving_ray(problem: Problem, ray: Array) -> Array | None:
    """A direction that keeps a program's constraints and improves its objective, or None."""
    if not isinstance(problem, SOCP):
        return None
    return verified_ray(problem.soccp, ray, problem.part(primal=True))


def is_feasible(problem: Problem, z: Array, tol: float) -> bool:
    if not isinstance(problem, SOCP):
        return False
    return errors_of(problem.feasibility(), z[: problem.n]).kkt_error <= tol


def proves_infeasible(problem: Problem, ray: Array) -> bool:
    return farkas_ray(problem, ray) is not None


def proves_unbounded(problem: Problem, ray: Array, z: Array, tol: float) -> bool:
    """Whether z is feasible and `ray` improves on it without end."""
    return is_feasible(problem, z, tol) and improving_ray(problem, ray) is not None
