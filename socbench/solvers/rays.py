"""Repairs a solver's rough ray. That cannot make a false proof: the checker tests the outcome."""

from contextlib import suppress

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, lsmr

from socbench.check.rays import DEPTH, TOLERANCE, Ray
from socbench.cones import SmoothedProjection
from socbench.errors import Stalled
from socbench.linalg.factors.direct import least_norm, null_space_filter
from socbench.linalg.matrices import Saddle, explicit, scale_rows_and_columns
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.matrices.terms import term_sizes
from socbench.problems import SOCP, AffineSOCCP, Problem
from socbench.types import Array, Mask

_GROSS = 1e-2  # a block that is wrong by this share of its terms is made of noise
_NEARLY = 1e-3  # the ray error from which a factorisation is worth it
_ROUNDS = 15
_DAMPING = 1e-8  # rows and columns are near 1; a weaker direction is rounding


def farkas_ray(problem: Problem, ray: Array, thorough: bool = True) -> Array | None:
    """A ray near this one that shows that no point is feasible; or None.

    `thorough` spends a factorisation on it, if need be.
    """
    soccp = problem.soccp
    if isinstance(problem, SOCP):
        return _repaired(problem.denoised.soccp, ray, problem.part(primal=False))
    if not isinstance(soccp, AffineSOCCP) or isinstance(soccp.M, Implicit):
        return None
    proof = _repaired(soccp, ray)
    if proof is None and thorough and np.isfinite(ray).all() and soccp.ray_error(ray) < _NEARLY:
        scaled, scales = soccp.equilibrated
        proofs = (_repaired(soccp, scales * u) for u in sharpened(scaled, ray / scales))
        proof = next((proof for proof in proofs if proof is not None), None)
    return proof


def improving_ray(problem: Problem, ray: Array) -> Array | None:
    """A ray near this one that keeps a program's constraints and improves its objective."""
    if not isinstance(problem, SOCP):
        return None
    return _repaired(problem.denoised.soccp, ray, problem.part(primal=True))


def _repaired(problem: AffineSOCCP, ray: Array, support: Mask | bool = True) -> Array | None:
    """Solvers deliver some eight digits. Noise is dropped and the rest is corrected."""
    if not np.isfinite(ray).all():
        return None
    u, previous = ray * support, np.inf
    for _ in range(_ROUNDS):
        ray_now = _without_noise(problem, u)
        if ray_now is None:
            return None
        if not ray_now.error < 0.5 * previous:  # an interior-point method leaves no exact zeros
            u, previous = ray_now.u * (np.abs(u) > np.sqrt(previous) * np.abs(u).max()), np.inf
            if (u == ray_now.u).all():
                return None
            continue
        if ray_now.error <= TOLERANCE:
            if (faint := ray_now.faint()).any():
                u, previous = ray_now.u * ~faint, np.inf
                continue
            if ray_now.is_deep():
                return ray_now.u
        u, previous = _corrected(ray_now), ray_now.error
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


def _corrected(ray: Ray) -> Array:
    """A Gauss-Newton step towards both cones, with the least relative change of u."""
    u, M, cone, block_of = ray.u, ray.problem.M, ray.problem.cone, ray.problem.cone.block_of
    weights, sizes = ray.weights[block_of], cone.largest(u)[block_of]
    # Blocks that nearly vanish are made to; others only to lie in the cone.
    near = np.sqrt(ray.error * _GROSS)
    vanishes = (ray.weights * cone.largest(ray.image) <= near)[block_of]
    outward = SmoothedProjection(cone, weights * ray.image, 0.0).slopes()[0]
    # u stays on the face of the cone where it is.
    spectrum = cone.spectrum(u / np.where(sizes > 0.0, sizes, 1.0))
    room = spectrum.values > 1e-3 * near
    room[cone.free_values] = True
    along = spectrum.multiplication().with_weights(np.sign(spectrum.pair_sums(room.astype(float))))
    sizes = sizes * (u != 0.0)

    def select(v: Array) -> Array:
        return np.where(vanishes, v, outward @ v)

    misfit = select(weights * ray.image)
    # Clarabel factorises such a pattern at each step, where LSMR would take hundreds.
    if isinstance(M, Saddle) and sp.issparse(M.A) and cone.lengths.size == cone.n:
        sizes *= along @ np.ones(cone.n)
        J = scale_rows_and_columns(explicit(M.T), select(weights), sizes)
        with suppress(Stalled):
            return u + sizes * least_norm(J, -misfit, _DAMPING)
    jacobian = LinearOperator(
        M.shape,
        lambda d: select(weights * (M.T @ (sizes * (along @ d)))),
        lambda r: along @ (sizes * (M @ (weights * select(r)))),
        dtype=float,
    )
    d = lsmr(jacobian, -misfit, atol=1e-8, btol=1e-8, conlim=1e10, maxiter=500)[0]
    return u + sizes * (along @ d)


def _without_noise(problem: AffineSOCCP, u: Array) -> Ray | None:
    """Zeroes what enters a grossly wrong block, until none is left; None if q.u < 0 is lost."""
    cone, q = problem.cone, problem.q
    for _ in range(4 * _ROUNDS):
        u = cone.project(u)
        if not -(q @ u) > DEPTH * (np.abs(q) @ np.abs(u)):
            return None
        ray = Ray(problem, u)
        if not ray.error > _GROSS:
            return ray
        u = u * (term_sizes(problem.M, (ray.errors > _GROSS)[cone.block_of]) == 0.0)
        headless = np.zeros(cone.n, bool)
        headless[cone.starts] = u[cone.starts] == 0.0
        u[headless[cone.offsets][cone.block_of]] = 0.0
    return None
