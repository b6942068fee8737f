"""An affine complementarity problem on cones of any aperture."""

from typing import Any

import numpy as np

from socbench.errors import InputError
from socbench.linalg.matrices import scale_rows_and_columns
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import Problem
from socbench.types import Array


class WeightedSOCCP(Problem):
    """Each block has |x[1:]| <= tau x[0], and Mx + q in the dual cone. Solvers see x[1:] / tau."""

    def __init__(self, M: Any, q: Any, cone: Any, tau: Any) -> None:
        self.M, self.q, self.cone, self.tau = M, q, cone, tau
        self._settle()

    def _settle(self) -> None:
        self.q = as_vector("q", self.q)
        self.n, self.cone = self.q.size, as_cone(self.cone, self.q.size, "q")
        self.M = as_matrix("M", self.M, (self.n, self.n))
        self.tau = as_vector("tau", self.tau, self.cone.lengths.size)
        self._scale = np.where(self.cone.identity(), 1.0, self.tau[self.cone.block_of])
        if not (self._scale > 0.0).all():
            raise InputError(f"tau must be positive, but holds {self._scale.min():g}")
        M = scale_rows_and_columns(self.M, self._scale, self._scale)
        self._standard = AffineSOCCP.trusted(M, self._scale * self.q, self.cone)

    @property
    def soccp(self) -> AffineSOCCP:
        return self._standard

    def pack(self, x: Any, y: Any = None) -> Array:
        return super().pack(x, y) / self._scale

    def unpack(self, z: Array) -> tuple[Array, None]:
        return self._scale * z, None


class CircularSOCCP(WeightedSOCCP):
    """x in the circular cones |x[1:]| <= tan(angle) x[0], Mx + q in their duals, orthogonal.

    `angles` are half-apertures in radians, one for all cones or one for each. The dual of a cone
    has the angle pi / 2 - angle, and pi / 4 gives the second-order cone.
    """

    def __init__(self, M: Any, q: Any, cones: Any, angles: Any) -> None:
        self.M, self.q, self.cone, self.angles = M, q, cones, angles
        self._settle()

    def _settle(self) -> None:
        cone, angles = as_cone(self.cone), as_vector("angles", self.angles)
        if cone.semidefinite:
            raise InputError("a semidefinite block has no angle")
        if (bad := angles[(angles <= 0.0) | (angles >= 0.5 * np.pi)]).size:
            raise InputError(f"angles are in radians, between 0 and pi / 2, but one is {bad[0]:g}")
        count = int(np.count_nonzero(~cone.is_free))
        self.angles = as_vector(
            "angles", np.repeat(angles, count) if angles.size == 1 else angles, count
        )
        self.tau = np.ones(cone.lengths.size)
        self.tau[~cone.is_free] = np.tan(self.angles)
        super()._settle()
