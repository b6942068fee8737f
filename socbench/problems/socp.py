"""The second-order cone program."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.linalg.factors.direct import is_positive_semidefinite
from socbench.linalg.matrices import Saddle, is_equal, largest_entry
from socbench.parameters import NonNegative, checked
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_cone, as_matrix, as_vector
from socbench.problems.base import Problem
from socbench.problems.noise import NOISE, without_rounding_noise
from socbench.problems.scaling import from_data
from socbench.types import Array, Mask, Matrix

Blocks = Sequence[tuple[str, int]]
_ASYMMETRY = 1e-6  # of P's largest entry; more suggests that one triangle was given
_CONCAVITY = 1e-10  # the most negative eigenvalue of P, once its diagonal is scaled to 1


class GeneralForm(NamedTuple):
    """The arguments of `conic_program`."""

    c: Array
    A: Matrix
    b: Array
    variables: Blocks
    rows: Blocks


class SOCP(Problem):
    """Minimise x.Px / 2 + c.x + offset subject to Ax = b and x in K.

    With `rows`, Ax - b lies in the dual of that cone instead: its free entries are equalities
    and its blocks are conic rows. The multipliers y lie in `rows`, with Px + c - A'y in the dual
    of K. Entries of c, A and b up to `noise` times the largest of their kind, or of 1, may be
    rounding noise and are then taken as zero; 0 takes every number as it is.
    """

    c: Array
    A: Matrix
    b: Array
    cone: Cone
    rows: Cone
    P: Matrix | None
    has_squares = False  # whether its cones may stand for a quadratic objective, as cvxpy's do
    noise_note = ""  # of a `denoised` program: what it has lost
    row_names: Sequence[tuple[str, int]] = ()  # for messages: runs of rows, as (name, count)

    def __init__(
        self,
        c: Any,
        A: Any,
        b: Any,
        cones: Any,
        rows: Any = None,
        maximize: bool = False,
        offset: float = 0.0,
        P: Any = None,
        noise: float = NOISE,
    ) -> None:
        self.c, self.A, self.b, self.cone = c, A, b, cones
        self.rows = Cone(free=as_vector("b", b).size) if rows is None else rows
        self.maximize, self.offset, self.P, self.noise = maximize, offset, P, noise
        self._convex: tuple[bool, Matrix] | None = None  # what last passed the test of convexity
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
        self.noise = checked("noise", self.noise, NonNegative)
        if self.P is not None:
            self._settle_quadratic()
        if self._reflection is not None and self._reflection.shape[0] != self.n + self.m:
            raise InputError("a conic_program cannot change its size; build a new one")

    def _settle_quadratic(self) -> None:
        """Without convexity, a point that meets the optimality conditions need not be optimal."""
        P = self.P = as_matrix("P", self.P, (self.n, self.n))
        if self._convex and self._convex[0] == self.maximize and is_equal(self._convex[1], P):
            return
        if largest_entry(P - P.T) > _ASYMMETRY * largest_entry(P):
            raise InputError("P must be symmetric, with both triangles given")
        P = self.P = 0.5 * (P + P.T) if largest_entry(P) else None
        if P is None:
            return
        zero = self.noise * min(largest_entry(P), 1.0)
        if not is_positive_semidefinite(-P if self.maximize else P, _CONCAVITY, zero):
            sign = "negative" if self.maximize else "positive"
            raise InputError(f"P must be {sign} semidefinite, so that the program is convex")
        self._convex = self.maximize, P.copy()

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
        P = -self.P if self.maximize and self.P is not None else self.P
        return AffineSOCCP.trusted(Saddle(self.A, P), q, self.cone * self.rows, split=self.n)

    def pack(self, x: Any, y: Any = None) -> Array:
        y = np.zeros(self.m) if y is None else as_vector("y", y, self.m, finite=False)
        return self.reflected(np.concatenate([super().pack(x), y]))

    def unpack(self, z: Array) -> tuple[Array, Array]:
        z = self.reflected(self.without_noise(z))
        return z[: self.n], z[self.n :]

    def objective(self, z: Array) -> float:
        x = z[: self.n]
        return float(x @ (self.c if self.P is None else self.c + 0.5 * (self.P @ x)) + self.offset)

    def with_data(self, c: Array, A: Matrix, b: Array, P: Matrix | None = None) -> "SOCP":
        """A program on the same cones, in the solvers' variables. P is taken on trust."""
        other = SOCP(c, A, b, self.cone, self.rows, self.maximize, self.offset, noise=0.0)
        if P is not None:
            other.P, other._convex = P, (self.maximize, P.copy())
        return other

    @cached_property
    def denoised(self) -> "SOCP":
        """With zeros for rounding noise; the program itself if it has none."""
        if not self.noise:
            return self
        data, note = without_rounding_noise(
            {"c": self.c, "A": self.A, "b": self.b},
            self.noise,
            lambda data: from_data(self.with_data(**data, P=self.P).soccp).x_unit,
        )
        if not note:
            return self
        other = self.with_data(**data, P=self.P)
        other.noise_note = note
        return other

    def without_noise(self, z: Array) -> Array:
        """With b = 0, x = 0 is optimal if anything is, and a tiny x has no unit to be judged by."""
        if not self.soccp.is_unitless and self.b.any() and self.c.any():
            return z
        if self.P is not None:  # it gives y a scale from b, and x one from c
            return z if self.soccp.q.any() else 0.0 * z
        z, is_empty = z.copy(), not self.soccp.gain
        if is_empty or not self.b.any():
            z[: self.n] *= 0.0
        if is_empty or not self.c.any():
            z[self.n :] *= 0.0
        return z

    def feasibility(self) -> "SOCP":
        """The same constraints without an objective, in the solvers' variables."""
        return self.with_data(np.zeros(self.n), self.A, self.b)

    def prepare(self) -> None:
        self.denoised.soccp.prepare()

    def part(self, primal: bool) -> Mask:
        """Which entries of z are x, or which are y."""
        return (np.arange(self.n + self.m) < self.n) == primal

    def ray_error(self, ray: Array, primal: bool) -> float:
        """How far the x part of `ray` is from an improving ray, or its y part from Farkas's."""
        return self.soccp.ray_error(ray, self.part(primal))
