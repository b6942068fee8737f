"""Farkas certificates: u in K with -M'u in its dual and q.u < 0, so that no point is feasible."""

import numpy as np

from socbench.check.errors import checker_of, errors_of
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.matrices.terms import term_sizes
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import Problem
from socbench.problems.scaling import from_data
from socbench.problems.socp import SOCP
from socbench.types import Array, Mask

TOLERANCE = 1e-12  # of each block's terms: a change of M this small makes the proof exact
DEPTH = 1e-14  # of |q|.|u|, by which q.u must be negative, or its sign may be rounding
_TOUCHING = 1e-9  # the relative depth in a cone that counts as its boundary
_BEYOND = 10.0


def proves_infeasible(problem: Problem, ray: Array, tol: float = 1e-8) -> bool:
    """`ray` is in the solvers' variables; of a program's, the part y counts."""
    if isinstance(problem, SOCP):
        return _is_proof(problem.denoised.soccp, ray * problem.part(primal=False), tol)
    soccp = problem.soccp
    has_entries = isinstance(soccp, AffineSOCCP) and not isinstance(soccp.M, Implicit)
    return has_entries and _is_proof(soccp, ray, tol)  # type: ignore[arg-type]


def improves(problem: Problem, ray: Array, tol: float) -> bool:
    """Whether the part x of `ray` keeps a program's constraints and improves its objective."""
    if not isinstance(problem, SOCP):
        return False
    return _is_proof(problem.denoised.soccp, ray * problem.part(primal=True), tol)


def proves_unbounded(problem: Problem, ray: Array, z: Array, tol: float = 1e-8) -> bool:
    """Whether z is as feasible as `solved` demands, and `ray` improves on it without end."""
    if not (isinstance(problem, SOCP) and improves(problem, ray, tol)):
        return False
    constraints = problem.feasibility()
    constraints.noise = problem.noise
    return errors_of(constraints, z[: problem.n]).kkt_error <= tol


def _is_proof(problem: AffineSOCCP, u: Array, tol: float) -> bool:
    if not np.isfinite(u).all():
        return False
    ray = Ray(problem, u + problem.cone.outside(u)[0])
    if (faint := ray.faint()).any():
        ray = Ray(problem, problem.cone.project(ray.u * ~faint))
    return ray.error <= TOLERANCE and not ray.faint().any() and ray.is_deep() and ray.survives(tol)


class Ray:
    """u, and how far each block of -M'u is outside the dual cone, as a share of its terms."""

    def __init__(self, problem: AffineSOCCP, u: Array) -> None:
        self.problem, self.u, cone = problem, u, problem.cone
        self.image = problem.M.T @ u
        self.terms = term_sizes(problem.M, u, transposed=True)
        terms = cone.largest(self.terms)
        self.weights = np.divide(1.0, terms, out=np.zeros(terms.size), where=terms > 0.0)
        self.errors = self.weights * cone.largest(cone.project(self.image))
        self.error = float(self.errors.max())

    @property
    def play(self) -> float:
        """How far the error lets a point slide along a curved boundary, which is its root.

        (1, 1, 1e-8) is in the cone but for rounding. With it one could prove that t >= x^2 and
        x = 1e8 have no solution.
        """
        return 10.0 * np.sqrt(max(self.error, 1e-16))

    def faint(self) -> Mask:
        """The entries of u that do no more than slide u, or its image, within the play."""
        u, cone, M = np.abs(self.u), self.problem.cone, self.problem.M
        touching, weights = self._touching(-self.image), self.weights[cone.block_of]
        own = self._touching(self.u) & (u < self.play * cone.largest(u)[cone.block_of])
        feeds_faint = term_sizes(M, touching & (weights * self.terms < self.play)) > 0.0
        adds_little = (term_sizes(M, touching) > 0.0) & (u * term_sizes(M, weights) < self.play)
        return (own | feeds_faint | adds_little) & (u > 0.0)

    def is_deep(self) -> bool:
        """Whether q.u < 0 survives the play."""
        q, u = self.problem.q, self.u
        is_curved = self._touching(u).any() or self._touching(-self.image).any()
        return -(q @ u) > (self.play if is_curved else DEPTH) * (np.abs(q) @ np.abs(u))

    def survives(self, tol: float) -> bool:
        """Whether q.u < 0 outweighs the violations that `solved` allows, each priced by u.

        They grow with the terms, so the variables in the proof go well beyond their units.
        """
        problem, cone = self.problem, self.problem.cone
        z = _BEYOND * from_data(problem).x_unit * (self.terms > 0.0)
        allowed = np.array((checker := checker_of(problem).at(z, problem.F(z))).allowed)
        if checker.bounds is not None:  # they get no slack
            is_x = cone.offsets < (problem.split or 0)
            allowed[np.r_[is_x, ~is_x] & np.tile(checker.bounds.is_exact, 2).astype(bool)] = 0.0
        prices = np.hypot.reduceat(np.abs([self.image, self.u]), cone.offsets, axis=1).ravel()
        worth = tol * prices @ allowed + np.abs(cone.project(self.image)) @ z
        return bool(-(problem.q @ self.u) > worth)

    def _touching(self, v: Array) -> Mask:
        """The entries of those blocks of v that lie on a curved boundary, away from the tip."""
        cone = self.problem.cone
        sizes, depths = cone.largest(v), cone.outside(v)[1]
        return ((cone.lengths > 2) & (np.abs(depths) < _TOUCHING * sizes))[cone.block_of]
