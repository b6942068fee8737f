"""The errors of a point: the guarantee, made stricter by each block's own scale."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from socbench.check.bounds import bounds_of
from socbench.check.contact import normal_error
from socbench.check.guarantee import (
    Guarantee,
    Objective,
    allowance,
    guarantee,
    violations,
)
from socbench.check.scaled import ScaledPoint
from socbench.check.tangent import tangent, with_secants
from socbench.linalg.matrices import is_finite, largest_entry
from socbench.linalg.matrices.terms import term_sizes
from socbench.problems.base import Problem
from socbench.problems.conic import block_name
from socbench.problems.contact import ContactProblem
from socbench.problems.socp import SOCP
from socbench.problems.squares import as_quadratic
from socbench.types import Array

MEASURE = "guaranteed"  # stored with each row; earlier ones were `blockwise`, and before `normwise`
_FADED = 1e4  # below this ratio the data's scales, which cost several checks, would change little
_PASSING = 1e-8  # nor are they worth their cost for an error that the default tol accepts
_NO_GUARANTEE = Guarantee(0.0, np.nan, np.nan)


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
        point = Point(problem, z)
        kkt_error, residual, found = point.kkt_error(), point.scaled.residual(), point.guarantee
        if isinstance(problem, SOCP) and problem.has_squares:
            as_given = kkt_error, residual, found
            kkt_error, residual, found = min(_with_squares(point) or as_given, as_given)
        if not math.isfinite(kkt_error + residual):
            return Errors(np.inf, np.inf, np.nan)
        errors = Errors(kkt_error, residual, problem.field_error(z))
    errors.violation, errors.objective_error = found.violation, found.objective_error
    return errors


class Point:
    """A point z of a problem. A program's rounding noise is zero, but may not hide a violation."""

    def __init__(self, problem: Problem, z: Array) -> None:
        self.problem, self.z = problem, z
        self.meant = problem.denoised if isinstance(problem, SOCP) else problem
        affine = self.meant.linearised(z)
        self.at = affine or tangent(problem.soccp, z)
        self.scaled = ScaledPoint(affine or with_secants(problem.soccp, self.at))
        if self._may_be_judged_by_noise():
            by_data = self.scaled.in_data_scales()
            self.scaled = min(self.scaled, by_data, key=ScaledPoint.kkt_error)

    def _may_be_judged_by_noise(self) -> bool:
        """Where a solution is zero, some scales at a point near it are themselves noise."""
        scales = self.scaled.scales.F
        return (
            self.at.model is self.meant.soccp
            and not self.problem.has_fixed_origin
            and _FADED * scales.min(initial=np.inf) < scales.max(initial=0.0)
            and max(_FADED * self.guarantee.error, _PASSING) < self.scaled.kkt_error()
        )

    def kkt_error(self) -> float:
        return max(self.tests().values())

    def tests(self) -> dict[str, float]:
        """The error in each, under its name in docs/checker.md."""
        error = self.guarantee.error
        if error != error:
            return {"the guarantee": np.inf}
        return {
            "each block in its own scale": self.scaled.kkt_error(),
            "the guarantee": error,
            "bounds get no slack": self.within_bounds()[1].max(initial=0.0),
        }

    def within_bounds(self) -> tuple[Array, Array]:
        """How far a program's x moves to its bounds and its rows then miss; and those errors."""
        model, z, _ = self.at
        cone, none = model.cone, np.zeros(model.cone.lengths.size)
        clipped = bounds_of(model).clipped(z) if isinstance(self.problem, SOCP) else z
        if (clipped == z).all():
            return none, none
        amounts = violations(cone, model.F(clipped), dual=True) * (cone.offsets >= model.split)
        amounts += cone.largest(clipped - z)
        terms = np.r_[np.abs(z[: model.split]), self.terms[model.split :]]
        return amounts, amounts / allowance(np.add.reduceat(terms, cone.offsets))

    @cached_property
    def terms(self) -> Array:
        model, z, _ = self.at
        return term_sizes(model.M, z) + np.abs(model.q)

    @cached_property
    def guarantee(self) -> Guarantee:
        problem, (model, z, F) = self.problem, self.at
        if isinstance(problem, ContactProblem):
            r, law = problem.unpack(self.z)[0], problem.law
            error = normal_error(r, problem.velocities(r), problem.q, law.size, law.is_coulomb)
            return Guarantee(error, np.nan, np.nan)
        if problem.has_fixed_origin:
            return _NO_GUARANTEE
        if not isinstance(problem, SOCP):
            return guarantee(model.cone, z, F, self.terms)
        as_given = F if self.meant is problem else problem.soccp.F(z)
        return guarantee(model.cone, z, as_given, self.terms, _objective(problem, z))


def _objective(program: SOCP, z: Array) -> Objective:
    costs = (largest_entry(v) for v in (program.c, program.P) if v is not None)
    return Objective(program.objective(z), program.c, max(costs))


def _with_squares(point: Point) -> tuple[float, float, Guarantee] | None:
    """The errors with the quadratic objective, which keeps the digits that its cones lose."""
    program, z = point.problem, point.z
    assert isinstance(program, SOCP)
    if (transform := as_quadratic(program)) is None:
        return None
    other, x = Point(transform.problem, transform.forward(z)), z[: program.n]
    # The variables that stand for the squares must have their values.
    misfit = np.abs(program.c) @ np.abs(x - transform.back(other.z)[: program.n])
    off = other.guarantee.objective_error + misfit
    error = max(other.kkt_error(), off / _objective(program, z).allowance(x))
    return error, other.scaled.residual(), Guarantee(error, other.guarantee.violation, off)


def why_rejected(problem: Problem, z: Array, tol: float) -> str:
    point = Point(problem, z)
    if not is_finite(point.at.F):
        return "F is not finite at the point"
    failed = sorted((name for name, error in point.tests().items() if error > tol), reverse=True)
    return _worst(point, tol) + f" (failed: {', '.join(failed)})" * any(failed)


def _worst(point: Point, tol: float) -> str:
    """The constraint that is furthest beyond what `tol` allows, or else the gap."""
    problem, (model, z, F), scaled = point.problem, point.at, point.scaled
    cone = model.cone
    amounts = np.array([violations(cone, z, dual=False), violations(cone, F, dual=True)])
    errors = scaled.violations()
    if not problem.has_fixed_origin:
        terms = np.add.reduceat([np.abs(z), point.terms], cone.offsets, axis=1)
        errors = np.maximum(errors, amounts / allowance(terms))
    is_program = isinstance(problem, SOCP)
    if is_program:  # a constraint on x comes first
        is_x = cone.offsets < model.split
        on_x = errors * [is_x, ~is_x]
        errors = on_x if on_x.max() > tol else errors
    of_F, k = np.unravel_index(errors.argmax(), errors.shape)
    if errors[of_F, k] > tol:
        name = block_name(problem, int(k), bool(of_F))
        return f"{name} is violated by {amounts[of_F, k]:.3g}"
    if is_program:
        amounts, errors = point.within_bounds()
        if errors[k := errors.argmax()] > tol:
            name = block_name(problem, int(k), not is_x[k])
            if is_x[k]:
                return f"{name} misses by {amounts[k]:.3g} a bound that the fixed variables imply"
            return f"{name} is violated by {amounts[k]:.3g} once x keeps its bounds exactly"
        if point.meant is not problem and Point(point.meant, z).kkt_error() <= tol:
            return "the numbers that were taken as rounding noise matter at this point; try noise=0"
        return f"the objective may be off by {point.guarantee.objective_error:.3g}"
    if isinstance(problem, ContactProblem) and scaled.kkt_error() <= tol:
        return "a contact penetrates, or pushes although it opens"
    gaps = np.abs(np.add.reduceat(z * F, cone.offsets))
    k = np.abs(np.add.reduceat(scaled.x * scaled.F, cone.offsets)).argmax()
    return f"{block_name(problem, int(k), True)} and its partner have the gap {gaps[k]:.3g}"
