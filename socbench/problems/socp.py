"""The second-order cone program."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.linalg.matrices import Skew
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import Pair, Problem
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
        self.c, self.b = as_vector("c", c), as_vector("b", b)
        self.n, self.m = self.c.size, self.b.size
        self.A = as_matrix("A", A, (self.m, self.n))
        self.cone = as_cone(cones, self.n, "c")
        self.rows = Cone(free=self.m) if rows is None else as_cone(rows, self.m, "b")
        self.maximize, self.offset = bool(maximize), float(as_vector("offset", offset, 1)[0])
        # `conic_program` sets these: the problem as it was given, and the map between z and (x, y).
        self.general_form: GeneralForm | None = None
        self.reflection: Matrix = sp.eye_array(self.n + self.m, format="csr")

    @cached_property
    def soccp(self) -> AffineSOCCP:
        """The optimality conditions, in z = (x, y)."""
        q = np.concatenate([-self.c if self.maximize else self.c, -self.b])
        return AffineSOCCP.trusted(Skew(self.A), q, self.cone * self.rows, split=self.n)

    @property
    def is_unitless(self) -> bool:
        return self.soccp.is_unitless

    def pack(self, x: Any, y: Any = None) -> Array:
        y = np.zeros(self.m) if y is None else as_vector("y", y, self.m, finite=False)
        return self.reflection @ np.concatenate([super().pack(x), y])

    def unpack(self, z: Array) -> tuple[Array, Array]:
        z = self.reflection @ self.without_noise(z)
        return z[: self.n], z[self.n :]

    def objective(self, z: Array) -> float:
        return float(self.c @ z[: self.n] + self.offset)

    def pair(self, z: Array) -> Pair:
        """Each residual against its own right-hand side, and the gap against the objectives."""
        kkt, n = self.soccp, self.n
        x, y = z[:n], z[n:]
        c_size = np.linalg.norm(self.c) or kkt.gain * np.linalg.norm(y)
        b_size = np.linalg.norm(self.b) or kkt.gain * np.linalg.norm(x)
        c_size, b_size = c_size or 1.0, b_size or 1.0
        value = max(abs(self.c @ x), abs(self.b @ y), c_size * b_size / (kkt.gain or np.inf))
        units = np.repeat([c_size, b_size], [n, self.m])
        return Pair(kkt.cone, z * (units / (value or 1.0)), kkt.F(z) / units)

    def without_noise(self, z: Array) -> Array:
        """With b = 0, x = 0 is optimal if anything is, and a tiny x has no unit to be judged by."""
        z = z.copy()
        if not self.b.any() or not self.soccp.gain:
            z[: self.n] *= 0.0
        if not self.c.any() or not self.soccp.gain:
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
