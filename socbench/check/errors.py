"""The errors of a point of any kind of problem, and the reason for a rejection."""

import math
from typing import Any, NamedTuple

import numpy as np

from socbench.check.checker import Checker
from socbench.check.tangent import tangent, with_secants
from socbench.linalg.matrices import is_finite
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import Pair, Problem
from socbench.problems.conic import block_name
from socbench.problems.contact import ContactProblem
from socbench.problems.socp import SOCP
from socbench.problems.squares import as_quadratic
from socbench.types import Array

MEASURE = "guaranteed"  # stored with each row; earlier ones were `blockwise`, and before `normwise`
_NOISE_MATTERS = "the numbers that were taken as rounding noise matter at this point; try noise=0"


class _Three(NamedTuple):
    kkt_error: float  # infeasibility and gap, against what is allowed; decides the status
    residual: float  # the relative natural residual
    field_error: float  # the contact community's measure; NaN for other problems


class Errors(_Three):
    """It unpacks into those three. Two more are in the user's own units."""

    violation: float = np.nan
    objective_error: float = np.nan


def check(problem: Problem, x: Any, y: Any = None) -> Errors:
    """The errors of x, in the user's variables. A cone program also needs its multipliers y."""
    return errors_of(problem.snapshot(), x, y)


def errors_of(problem: Problem, x: Any, y: Any = None) -> Errors:
    """`check` for a snapshot, whose data nobody has edited."""
    with np.errstate(all="ignore"):
        z = problem.pack(x, y)
        if not is_finite(z) or not problem.admits(x):
            return Errors(np.inf, np.inf, np.nan)
        errors = _errors(problem, at := checked_at(problem, z))
        if isinstance(problem, SOCP) and problem.has_squares:
            errors = min(_with_squares(problem, z, at.objective_allowance) or errors, errors)
    is_judged = math.isfinite(errors.kkt_error + errors.residual)
    return errors if is_judged else Errors(np.inf, np.inf, np.nan)


def checker_of(model: AffineSOCCP) -> Checker:
    """It is kept with the problem, as are its units."""
    if "checker" not in model.of_checker:
        model.of_checker["checker"] = Checker(model.graph, model.q, model.units)
    return model.of_checker["checker"]


def checked_at(problem: Problem, z: Array) -> Checker:
    """Its findings hold until the problem's next point is checked.

    A program's rounding noise is zero, but may not hide a violation.
    """
    meant = problem.denoised if isinstance(problem, SOCP) else problem
    if (at := meant.linearised(z)) is None:
        at = tangent(problem.soccp, z)
        at.model.units = with_secants(problem.soccp, at).model.units
    checker, (point, F) = checker_of(at.model), (np.require(v, float, ["C", "W"]) for v in at[1:])
    if isinstance(problem, SOCP):
        offset = -problem.offset if problem.maximize else problem.offset
        return checker.at(point, F, offset, None if meant is problem else problem.soccp.F(z))
    checker.at(point, F)
    if isinstance(problem, ContactProblem):
        r, law = problem.unpack(z)[0], problem.law
        checker.of_contact(r, problem.velocities(r), problem.q, law.radii, law.is_coulomb)
    return checker


def pair(problem: Problem, z: Array) -> Pair:
    at = checked_at(problem, z)
    return Pair(problem.soccp.cone, np.array(at.pure_z), np.array(at.pure_F))


def _errors(problem: Problem, at: Checker) -> Errors:
    cone, residual = problem.soccp.cone, at.residual
    if cone.semidefinite and math.isfinite(at.kkt_error):
        residual = cone.largest_residual(np.asarray(at.pure_z), np.asarray(at.pure_F))
    errors = Errors(at.kkt_error, residual, at.field_error)
    errors.violation, errors.objective_error = at.violation, at.objective_error
    return errors


def _with_squares(program: SOCP, z: Array, allowance: float) -> Errors | None:
    """The errors with the quadratic objective, which keeps the digits that its cones lose."""
    if (transform := as_quadratic(program)) is None:
        return None
    point, n = transform.forward(z), program.n
    found = _errors(transform.problem, checked_at(transform.problem, point))
    # The variables that stand for the squares must have their values.
    off = found.objective_error + np.abs(program.c) @ np.abs(z - transform.back(point))[:n]
    errors = Errors(max(found.kkt_error, off / allowance), *found[1:])
    errors.violation, errors.objective_error = found.violation, off
    return errors


def why_rejected(problem: Problem, z: Array, tol: float) -> str:
    with np.errstate(all="ignore"):
        at = checked_at(problem, z)
        if at.residual == np.inf:
            return "F is not finite at the point"
        tests = {
            "the guarantee": at.in_guarantee,
            "each block in its own scale": at.in_own_scale,
            "bounds get no slack": at.in_bounds,
        }
        failed = ", ".join(name for name, error in tests.items() if error > tol)
        reason = _worst(problem, at, tol)
        meant = problem.denoised if isinstance(problem, SOCP) else problem
        if meant is not problem and checked_at(meant, z).kkt_error <= tol:
            reason = _NOISE_MATTERS
        return reason + f" (failed: {failed})" * bool(failed)


def _worst(problem: Problem, at: Checker, tol: float) -> str:
    """The constraint that is furthest beyond what `tol` allows, or else the gap."""
    cone, errors, amounts = problem.soccp.cone, *np.reshape([at.errors, at.amounts], (2, 3, -1))
    is_x = cone.offsets < problem.n
    on_x = errors[:2] * [is_x, ~is_x] if isinstance(problem, SOCP) else errors[:2]
    for found in (on_x, errors[:2]):  # a program's constraints on x come first
        of_F, k = np.unravel_index(found.argmax(), found.shape)
        if found[of_F, k] > tol:
            name = block_name(problem, int(k), bool(of_F))
            return f"{name} is violated by {amounts[of_F, k]:.3g}"
    if errors[2, k := errors[2].argmax()] > tol:
        name = block_name(problem, int(k), not is_x[k])
        if is_x[k]:
            return f"{name} misses by {amounts[2, k]:.3g} a bound that the fixed variables imply"
        return f"{name} is violated by {amounts[2, k]:.3g} once x keeps its bounds exactly"
    if isinstance(problem, SOCP):
        return f"the objective may be off by {at.objective_error:.3g}"
    if isinstance(problem, ContactProblem) and at.in_own_scale <= tol:
        return "a contact penetrates, or pushes although it opens"
    k = np.abs(np.add.reduceat(np.multiply(at.pure_z, at.pure_F), cone.offsets)).argmax()
    return f"{block_name(problem, int(k), True)} and its partner have the gap {at.gaps[k]:.3g}"
