"""Small, well-scaled problems built around their solution or their certificate."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.linalg import block_diag

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.problems.sampling import interior_point
from socbench.types import Array, Mask

Kind = Literal["affine", "program"]
Outcome = Literal["solved", "infeasible", "unbounded"]


@dataclass(frozen=True)
class Known:
    """F = Mz + q on `cone`. For a program these are its optimality conditions."""

    kind: Kind
    outcome: Outcome
    M: Array
    q: Array
    cone: Cone
    z: Array  # a solution; for an unbounded program a feasible point
    ray: Array  # the certificate, or zero
    is_row: Mask  # the multipliers of a program

    def extended(self, M: Array, q: Array, cone: Cone, z: Array, is_row: Mask) -> "Known":
        """With further unknowns, which the ray leaves at zero. M is the whole new matrix."""
        return replace(
            self,
            M=M,
            q=np.r_[self.q, q],
            cone=self.cone * cone,
            z=np.r_[self.z, z],
            ray=np.r_[self.ray, 0.0 * z],
            is_row=np.r_[self.is_row, is_row],
        )

    def beside(self, other: "Known") -> "Known":
        M = block_diag(self.M, other.M)
        return self.extended(M, other.q, other.cone, other.z, other.is_row)


def known(rng: np.random.Generator, kind: Kind, outcome: Outcome, blocks: int) -> Known:
    if kind == "affine" and outcome == "unbounded":
        raise InputError("only a program can be unbounded")
    cone = _random_cone(rng, blocks)
    n = cone.n
    if kind == "program":
        cone = cone * _random_cone(rng, max(blocks // 2, 1))
    is_row = np.arange(cone.n) >= n
    entries = rng.standard_normal((cone.n, cone.n))
    entries *= rng.random(entries.shape) < rng.choice([0.4, 1.0])
    w = rng.standard_normal(cone.n)
    z, F, ray = cone.project(w), cone.project(-w), np.zeros(cone.n)
    if outcome != "solved":
        z, F = (interior_point(rng, cone) for _ in range(2))

        ray = interior_point(rng, cone) * (kind == "affine" or is_row == (outcome == "infeasible"))
    F[cone.free] = 0.0
    keep = np.eye(cone.n) - np.outer(ray, ray) / (ray @ ray or 1.0)  # so that M ray = 0 = M' ray
    if kind == "affine":
        M = entries @ entries.T / cone.n + np.eye(n) + rng.choice([0, 1]) * (entries - entries.T)
    else:
        M = entries * np.outer(is_row, ~is_row)
        M = M - M.T
    M = keep @ M @ keep
    M[np.abs(M) < 1e-12] = 0.0
    q = F - M @ z
    if outcome != "solved":
        q -= ray * (q @ ray / (ray @ ray) + 1.0 / np.linalg.norm(ray))  # q.ray < 0
    return Known(kind, outcome, M, q, cone, z, ray, is_row)


def _random_cone(rng: np.random.Generator, blocks: int) -> Cone:
    free = int(rng.integers(blocks // 2 + 1))
    return Cone(rng.choice([1, 1, 3, 4] if rng.random() < 0.7 else [1], blocks - free), free)
