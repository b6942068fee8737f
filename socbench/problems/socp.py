"""The second-order cone program."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.linalg.matrices import Skew
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import Problem
from socbench.types import Array, Mask, Matrix

Blocks = Sequence[tuple[str, int]]


class GeneralForm(NamedTuple):
    """The arguments of `conic_program`."""

    c: Array
    A: Matrix
    b: Array
    variables: Blocks
    rows: Blocks


class SOCP(Problem):
    """Minimise c.x + offset subject to Ax = b and x in K.

    With `rows`, Ax - b lies in the dual of that cone instead: its free entries are equalities
    and its blocks are conic rows. The multipliers y lie in `rows`, with c - A'y in the dual of K.
    """

    c: Array
    A: Matrix
    b: Array
    cone: Cone
    rows: Cone

    def __init__(
        self,
        c: Any,
        A: Any,
        b: Any,
        cones: Any,
        rows: Any = None,
        maximize: bool = False,
        offset: float = 0.0,
    ) -> None:
        self.c, self.A, self.b, self.cone = c, A, b, cones
        self.rows = Cone(free=as_vector("b", b).size) if rows is None else rows
        self.maximize, self.offset = maximize, offset
        # `conic_program` sets these: the problem as it was given, and the map between z and (x, y).
        self.general_form: GeneralForm | None = None
        self._reflection: Matrix | None = None
        self._settle()

    def _settle(self) -> None:
        self.c, self.b = as_vector("c", self.c), as_vector("b", self.b)
        self.n, self.m = self.c.size, self.b.size
        self.A = as_matrix("A", self.A, (self.m, self.n))
        self.cone, self.rows = as_cone(self.cone, self.n, "c"), as_cone(self.rows, self.m, "b")
        self.maximize = bool(self.maximize)
        self.offset = float(as_vector("offset", self.offset, 1)[0])
        if self._reflection is not None and self._reflection.shape[0] != self.n + self.m:
            raise InputError("a conic_program cannot change its size; build a new one")

    @property
    def reflection(self) -> Matrix:
        if self._reflection is None:
            return sp.eye_array(self.n + self.m, format="csr")
        return self._reflection

    @reflection.setter
    def reflection(self, matrix: Matrix) -> None:
        self._reflection = matrix

    def reflected(self, z: Array) -> Array:
        """From the user's (x, y) to z, or back."""
        return z if self._reflection is None else self._reflection @ z

    @cached_property
    def soccp(self) -> AffineSOCCP:
        """The optimality conditions, in z = (x, y)."""
        q = np.concatenate([-self.c if self.maximize else self.c, -self.b])
        return AffineSOCCP.trusted(Skew(self.A), q, self.cone * self.rows, split=self.n)

    def pack(self, x: Any, y: Any = None) -> Array:
        y = np.zeros(self.m) if y is None else as_vector("y", y, self.m, finite=False)
        return self.reflected(np.concatenate([super().pack(x), y]))

    def unpack(self, z: Array) -> tuple[Array, Array]:
        z = self.reflected(self.without_noise(z))
        return z[: self.n], z[self.n :]

    def objective(self, z: Array) -> float:
        return float(self.c @ z[: self.n] + self.offset)

    def without_noise(self, z: Array) -> Array:
        """With b = 0, x = 0 is optimal if anything is, and a tiny x has no unit to be judged by."""
        if not self.soccp.is_unitless and self.b.any() and self.c.any():
            return z
        z, is_empty = z.copy(), not self.soccp.gain
        if is_empty or not self.b.any():
            z[: self.n] *= 0.0
        if is_empty or not self.c.any():
            z[self.n :] *= 0.0
        return z

    def feasibility(self) -> "SOCP":
        """The same constraints without an objective, in the solvers' variables."""
        return SOCP(np.zeros(self.n), self.A, self.b, self.cone, self.rows)

    def part(self, primal: bool) -> Mask:
        """Which entries of z are x, or which are y."""
        return (np.arange(self.n + self.m) < self.n) == primal

    def ray_error(self, ray: Array, primal: bool) -> float:
        """How far the x part of `ray` is from an improving ray, or its y part from Farkas's."""
        return self.soccp.ray_error(ray, self.part(primal))
