"""Farkas certificates: u in K with -M'u in its dual and q.u < 0, so that no point is feasible."""

from contextlib import suppress

import numpy as np
from scipy.sparse.linalg import LinearOperator, lsmr

from socbench.cones import SmoothedProjection
from socbench.errors import Stalled
from socbench.linalg.factor import null_space_filter
from socbench.problems.affine import AffineSOCCP
from socbench.types import Array, Mask

TOLERANCE = 1e-12  # of each block's terms: a change of M this small makes the proof exact
_DEPTH = 1e-9  # of |q|.|u|, by which q.u must be negative
_GROSS = 1e-2  # a block that is wrong by this share of its terms is made of noise
_ROUNDS = 15


def verified_ray(problem: AffineSOCCP, ray: Array, support: Mask | bool = True) -> Array | None:
    """A certificate near `ray`, which is zero outside `support`; or None.

    Solvers deliver rays with some eight digits. Noise is dropped and the rest is corrected. That
    cannot make a false proof, since only the outcome is tested.
    """
    if not np.isfinite(ray).all():
        return None
    u, previous = ray * support, np.inf
    for _ in range(_ROUNDS):
        ray_now = _without_noise(problem, u)
        if ray_now is None or not ray_now.error < 0.5 * previous:
            return None
        if ray_now.error <= TOLERANCE:
            if (faint := ray_now.faint()).any():
                u, previous = ray_now.u * ~faint, np.inf
                continue
            if ray_now.is_deep():
                return ray_now.u
        u, previous = ray_now.corrected(), ray_now.error
    return None


def sharpened(problem: AffineSOCCP, x: Array) -> list[Array]:
    """Candidates for an equilibrated, monotone M: there a ray is in the null space of M + M'.

    A rough one shows which blocks it occupies. On those alone, projecting onto that space and
    onto the cone in turn converges fast.
    """
    cone, rays = problem.cone, []
    rough = cone.project(x)
    lengths = cone.largest(rough)
    for cut in (1e-1, 1e-3):
        kept = (lengths >= cut * lengths.max())[cone.block_of]
        part, u = problem.M[kept][:, kept], rough * kept
        with suppress(Stalled):
            onto_null_space = null_space_filter(part + part.T)
            for _ in range(10):
                u[kept] = onto_null_space(u[kept])
                u = cone.project(u)
            rays.append(u)
    return rays


class _Ray:
    """u, and how far each block of -M'u is outside the dual cone, as a share of its terms."""

    def __init__(self, problem: AffineSOCCP, u: Array) -> None:
        self.problem, self.u, cone = problem, u, problem.cone
        self.image = problem.M.T @ u
        self.terms = problem.magnitudes.T @ np.abs(u)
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
        u, cone, magnitudes = np.abs(self.u), self.problem.cone, self.problem.magnitudes
        touching, weights = self._touching(-self.image), self.weights[cone.block_of]
        own = self._touching(self.u) & (u < self.play * cone.largest(u)[cone.block_of])
        feeds_faint = magnitudes @ (1.0 * (touching & (weights * self.terms < self.play))) > 0.0
        adds_little = (magnitudes @ (1.0 * touching) > 0.0) & (
            u * (magnitudes @ weights) < self.play
        )
        return (own | feeds_faint | adds_little) & (u > 0.0)

    def is_deep(self) -> bool:
        """Whether q.u < 0 survives the play."""
        q, u = self.problem.q, self.u
        is_curved = self._touching(u).any() or self._touching(-self.image).any()
        return not is_curved or -(q @ u) > self.play * (np.abs(q) @ np.abs(u))

    def _touching(self, v: Array) -> Mask:
        """The entries of those blocks of v that lie on a curved boundary, away from the tip."""
        cone = self.problem.cone
        sizes, depths = cone.largest(v), cone.outside(v)[1]
        return ((cone.lengths > 2) & (np.abs(depths) < _DEPTH * sizes))[cone.block_of]

    def corrected(self) -> Array:
        """A Gauss-Newton step towards both cones, with the least relative change of u."""
        u, M, cone, block_of = self.u, self.problem.M, self.problem.cone, self.problem.cone.block_of
        weights, sizes = self.weights[block_of], cone.largest(u)[block_of]
        # Blocks that nearly vanish are made to; others only to lie in the cone.
        near = np.sqrt(self.error * _GROSS)
        vanishes = (self.weights * cone.largest(self.image) <= near)[block_of]
        outward = SmoothedProjection(cone, weights * self.image, 0.0).slopes()[0]
        # u stays on the face of the cone where it is.
        spectrum = cone.spectrum(u / np.where(sizes > 0.0, sizes, 1.0))
        room = spectrum.values > 1e-3 * near
        room[cone.free_values] = True
        along = spectrum.multiplication().with_weights(
            np.sign(spectrum.pair_sums(room.astype(float)))
        )
        sizes = sizes * (u != 0.0)

        def select(v: Array) -> Array:
            return np.where(vanishes, v, outward @ v)

        jacobian = LinearOperator(
            M.shape,
            lambda d: select(weights * (M.T @ (sizes * (along @ d)))),
            lambda r: along @ (sizes * (M @ (weights * select(r)))),
            dtype=float,
        )
        misfit = select(weights * self.image)
        d = lsmr(jacobian, -misfit, atol=1e-8, btol=1e-8, conlim=1e10, maxiter=500)[0]
        return u + sizes * (along @ d)


def _without_noise(problem: AffineSOCCP, u: Array) -> _Ray | None:
    """Zeroes what enters a grossly wrong block, until none is left; None if q.u < 0 is lost."""
    cone, q = problem.cone, problem.q
    for _ in range(4 * _ROUNDS):
        u = cone.project(u)
        if not -(q @ u) > _DEPTH * (np.abs(q) @ np.abs(u)):
            return None
        ray = _Ray(problem, u)
        if not ray.error > _GROSS:
            return ray
        u = u * (problem.magnitudes @ (1.0 * (ray.errors > _GROSS))[cone.block_of] == 0.0)
        headless = np.zeros(cone.n, bool)
        headless[cone.starts] = u[cone.starts] == 0.0
        u[headless[cone.offsets][cone.block_of]] = 0.0
    return None
