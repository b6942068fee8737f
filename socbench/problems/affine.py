"""The affine complementarity problem."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from socbench.cones import Cone
from socbench.linalg.equilibrate import block_scales, scaled
from socbench.linalg.matrices import Skew, norm_estimate
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import SOCCP, Pair, unit_pair
from socbench.types import Array, Mask, Matrix


class AffineSOCCP(SOCCP):
    """x in K, Mx + q in K, x.(Mx + q) = 0. Where x is free, Mx + q = 0."""

    def __init__(self, M: Any, q: Any, cones: Any) -> None:
        self.q = as_vector("q", q)
        self.n = self.q.size
        self.M = as_matrix("M", M, (self.n, self.n))
        self.cone = as_cone(cones, self.n, "q")

    @classmethod
    def trusted(cls, M: Matrix, q: Array, cone: Cone, split: int | None = None) -> Self:
        """From arrays that are already checked, without copying them."""
        problem = cls.__new__(cls)
        problem.M, problem.q, problem.cone, problem.n, problem.split = M, q, cone, q.size, split
        return problem

    def F(self, x: Array) -> Array:
        return self.M @ x + self.q

    def jacobian(self, x: Array) -> Matrix:
        return self.M

    @cached_property
    def gain(self) -> float:
        return norm_estimate(self.M.A if isinstance(self.M, Skew) else self.M)

    @property
    def is_unitless(self) -> bool:
        return not (self.gain and self.q.any())

    def pair(self, z: Array) -> Pair:
        return unit_pair(self.cone, z, self.F(z), self.q, self.gain)

    @cached_property
    def equilibrated(self) -> tuple["AffineSOCCP", Array]:
        """The same problem in x / scales, in which all blocks weigh alike, and the scales."""
        scales = block_scales(self.M, self.cone)
        M = scaled(self.M, scales)
        return AffineSOCCP.trusted(M, scales * self.q, self.cone, self.split), scales

    def ray_error(self, ray: Array, support: Mask | bool = True) -> float:
        """How far u = proj(ray) is from proving that no x is feasible: -M'u in K*, q.u < 0.

        A feasible x would have to be longer than |q| / |M| divided by this error. That is taken
        after equilibration, or one huge row would make ordinary solutions look too long.
        Entries outside `support` do not count.
        """
        problem, scales = self.equilibrated
        u, q = self.cone.project(support * ray / scales), support * problem.q
        depth = -(q @ u)
        if not depth > 1e-14 * (np.abs(q) @ np.abs(u)):  # or its sign may be rounding
            return np.inf
        image = (problem.M.T @ u) / (problem.gain or 1.0)
        violation = self.cone.dual_distance(-image) * np.linalg.norm(q) / depth
        # A true ray has u.Mu <= 0. This tells it from a weak direction of a definite M.
        curvature = max(u @ image, 0.0) / (u @ u)
        return float(np.maximum(violation, np.sqrt(0.1 * curvature)))
