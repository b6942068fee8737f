"""Frictional contact problems, in the local and the global form of FCLIB."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError, Stalled
from socbench.jit import kernel
from socbench.linalg.factors.direct import Solve, sparse_lu
from socbench.linalg.matrices import norm_estimate, scale_rows_and_columns
from socbench.linalg.systems.choice import ALWAYS_DENSE
from socbench.parameters import checked
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_matrix, as_vector
from socbench.problems.base import SOCCP, Linearised, Problem
from socbench.problems.coulomb import CoulombSOCCP, add_sliding
from socbench.types import Array, Matrix

Friction = Literal["coulomb", "convex"]
_MOST_CONDENSED = 1e7  # entries of the dense M^-1 H


class ContactProblem(Problem):
    """Reactions r and velocities u = Wr + q, normal component first, with |r_T| <= mu r_N.

    u + (mu |u_T|, 0, 0) lies in the dual cone and is orthogonal to r; `friction="convex"` drops
    mu |u_T|. With S = diag(1, mu, mu), r = Sx and y = Su lie in standard cones. A contact with
    mu = 0 keeps only its normal component. The objective is q.r. By their `ids`, contacts are
    matched with those of an earlier result that serves as a start.
    """

    has_fixed_origin = True
    ids: list[Any] | None = None
    _bodies: tuple[Any, ...] | None = None  # M, H, f and w, if W was condensed from them

    def __init__(
        self,
        W: Any,
        q: Any,
        mu: Any,
        dimension: int = 3,
        friction: Friction = "coulomb",
        *,
        ids: Any = None,
    ) -> None:
        self.W, self.q, self.ids = W, q, ids
        self.mu, self.dimension, self.friction = mu, dimension, friction
        self._settle()

    def _settle(self) -> None:
        self._settle_contacts()
        self.q = as_vector("q", self.q, self.n)
        self.W = as_matrix("W", self.W, (self.n, self.n))
        M = self.W if self.kept.size == self.n else self.W[self.kept][:, self.kept]
        M = scale_rows_and_columns(M, self.scale, self.scale)
        self.convex = AffineSOCCP.trusted(M, self.scale * self.q[self.kept], self.cone)

    @classmethod
    def from_global(
        cls,
        M: Any,
        H: Any,
        f: Any,
        w: Any,
        mu: Any,
        dimension: int = 3,
        friction: Friction = "coulomb",
        *,
        ids: Any = None,
    ) -> "ContactProblem":
        """Mv = Hr + f and u = H'v + w. It is condensed only where W stays sparse."""
        M, H, f, w = _global_data(M, H, f, w, np.size(mu) * dimension)
        masses = M.diagonal()
        is_diagonal = masses.all() and M.count_nonzero() == f.size
        if is_diagonal and np.sum(np.diff(H.indptr) ** 2.0) <= 50 * H.nnz:
            W = H.T @ sp.diags_array(1.0 / masses) @ H
            problem = cls(W, H.T @ (f / masses) + w, mu, dimension, friction, ids=ids)
            problem._bodies = M, H, f, w
            return problem
        return GlobalContactProblem(M, H, f, w, mu, dimension, friction, ids)

    def _settle_contacts(self) -> None:
        self.friction = checked("friction", self.friction, Friction)
        self.facts = self.facts | {"friction": self.friction}
        self.mu, dimension = as_vector("mu", self.mu), self.dimension
        if dimension not in (2, 3):
            raise InputError(f"the dimension of space must be 2 or 3, not {dimension}")
        if (self.mu < 0.0).any():
            raise InputError(f"mu must not be negative, but holds {self.mu.min():g}")
        self.n, self.ids = self.mu.size * dimension, _identifiers(self.ids, self.mu.size)
        scale = np.repeat(self.mu, dimension)
        scale[::dimension] = 1.0
        self.kept = np.flatnonzero(scale)
        self.scale = scale[self.kept]
        self.cone = Cone(np.where(self.mu > 0.0, dimension, 1))

    @cached_property
    def soccp(self) -> SOCCP:
        return CoulombSOCCP(self.convex) if self.friction == "coulomb" else self.convex

    def condensed(self) -> "ContactProblem":
        """The local form, which has W and q."""
        return self

    def other_form(self) -> "ContactProblem | None":
        """The global form of a condensed problem or the reverse, if known and affordable."""
        if self._bodies is None or self._bodies[-1].size != self.n:
            return None
        M, H, f, w = self._bodies
        return GlobalContactProblem(M, H, f, w, self.mu, self.dimension, self.friction)

    def velocities(self, r: Array) -> Array:
        return self.W @ r + self.q

    @cached_property
    def gain(self) -> float:
        return norm_estimate(self.convex.M)

    @property
    def is_unitless(self) -> bool:
        return self.convex.is_unitless or not self.q.any()

    def pack(self, x: Any, y: Any = None) -> Array:
        return super().pack(x, y)[self.kept] / self.scale

    def admits(self, x: Any) -> bool:
        return (
            self.kept.size == self.n
            or not np.delete(as_vector("x", x, finite=False), self.kept).any()
        )

    def unpack(self, z: Array) -> tuple[Array, None]:
        r = np.zeros(self.n)
        r[self.kept] = self.scale * z[z.size - self.cone.n :]
        return r, None

    def objective(self, z: Array) -> float:
        return float(self.q @ self.unpack(z)[0])

    def linearised(self, z: Array) -> Linearised:
        F = self._F(self.unpack(z)[0])
        return Linearised(self.convex, z, F)

    def field_error(self, z: Array) -> float:
        """|r - proj(r - shifted u)| / |q|, with the projection onto the friction cones."""
        r = self.unpack(z)[0]
        return field_error(r, self.velocities(r), self.q, self.mu, self.friction == "coulomb")

    def _F(self, r: Array) -> Array:
        """The velocities in the standard cones, with De Saxce's shift."""
        y = self.scale * self.velocities(r)[self.kept]
        if self.friction == "coulomb":
            add_sliding(y, self.cone.starts, self.cone.sizes)
        return y


class GlobalContactProblem(ContactProblem):
    """Solvers see z = (v, x) and the sparse matrix [[M, -HS], [SH', 0]]; W is never formed."""

    def __init__(
        self,
        M: Matrix,
        H: Matrix,
        f: Array,
        w: Array,
        mu: Any,
        dimension: int,
        friction: Friction,
        ids: Any = None,
    ) -> None:
        self.M, self.H, self.f, self.w, self.ids = M, H, f, w, ids
        self.mu, self.dimension, self.friction = mu, dimension, friction
        self._settle()

    def _settle(self) -> None:
        if not np.array_equal(getattr(self, "q", ()), getattr(self, "_derived_q", ())):
            raise InputError("q of a global contact problem follows from f and w; change those")
        self._settle_contacts()
        M, H, f, w = _global_data(self.M, self.H, self.f, self.w, self.n)
        self.M, self.H, self.f, self.w = M, H, f, w
        self.q = self.velocities(np.zeros(self.n))
        self._derived_q = self.q.copy()
        HS = scale_rows_and_columns(H[:, self.kept], np.ones(f.size), self.scale)
        self.convex = AffineSOCCP.trusted(
            sp.block_array([[M, -HS], [HS.T, None]], format="csr"),
            np.r_[-f, self.scale * w[self.kept]],
            Cone(free=f.size) * self.cone,
            split=f.size,
        )

    @cached_property
    def _inverse_mass(self) -> Solve:
        try:
            return sparse_lu(self.M)
        except Stalled:
            raise InputError("the mass matrix M is singular") from None

    @cached_property
    def _transposed(self) -> Matrix:
        return self.H.T.tocsr()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_inverse_mass"}

    def condensed(self) -> ContactProblem:
        if self.f.size * self.n <= _MOST_CONDENSED or self.M.count_nonzero() > self.f.size:
            W = self._transposed @ self._inverse_mass(self.H.toarray())
            W = W if self.n <= ALWAYS_DENSE else sp.csr_array(W)
        else:
            W = self.H.T @ sp.diags_array(1.0 / self.M.diagonal()) @ self.H
        return ContactProblem(W, self.q, self.mu, self.dimension, self.friction)

    def other_form(self) -> ContactProblem | None:
        is_small = self.f.size * self.n <= _MOST_CONDENSED
        return self.condensed() if is_small or self.M.count_nonzero() == self.f.size else None

    def velocities(self, r: Array) -> Array:
        return self._transposed @ self._inverse_mass(self.H @ r + self.f) + self.w

    @cached_property
    def gain(self) -> float:
        """|SWS| by the power method."""
        HS, v, gain = self.H[:, self.kept] * self.scale, np.cos(np.arange(self.cone.n)), 0.0
        for _ in range(10):
            v = HS.T @ self._inverse_mass(HS @ (v / (np.linalg.norm(v) or 1.0)))
            gain = float(np.linalg.norm(v))
        return gain

    def pack(self, x: Any, y: Any = None) -> Array:
        reactions = super().pack(x, y)
        return np.r_[self._inverse_mass(self.H @ self.unpack(reactions)[0] + self.f), reactions]

    def linearised(self, z: Array) -> Linearised:
        """In the change of velocity that the reactions cause, so that q is the data of u.

        At a contact that sticks, v itself may be zero, and then offers no unit.
        """
        r, F = self.unpack(z)[0], np.zeros(z.size)  # v is worked out from r, so its rows hold
        F[self.f.size :] = self._F(r)
        point = np.r_[self._inverse_mass(self.H @ r), z[self.f.size :]]
        return Linearised(self._from_free_motion, point, F)

    def prepare(self) -> None:
        super().prepare()
        self._from_free_motion.prepare()

    @cached_property
    def _from_free_motion(self) -> AffineSOCCP:
        q = np.r_[np.zeros(self.f.size), self.scale * self.q[self.kept]]
        return AffineSOCCP.trusted(self.convex.M, q, self.convex.cone, self.convex.split)


def _identifiers(given: Any, count: int) -> list[Any] | None:
    if given is None:
        return None
    try:
        ids = list(_hashable(given))
        if len(ids) == len(set(ids)) == count:
            return ids
    except TypeError:
        pass
    raise InputError(
        f"ids must be {count} different numbers, names or tuples, one for each contact"
    )


def _hashable(given: Any) -> Any:
    given = given.tolist() if isinstance(given, np.ndarray) else given
    return tuple(map(_hashable, given)) if isinstance(given, list) else given


def _global_data(M: Any, H: Any, f: Any, w: Any, n: int) -> tuple[Matrix, Matrix, Array, Array]:
    f, w = as_vector("f", f), as_vector("w", w, n)
    M, H = as_matrix("M", M, (f.size, f.size)), as_matrix("H", H, (f.size, n))
    return sp.csr_array(M), sp.csr_array(H), f, w


@kernel("vec vec vec vec bool")
def field_error(r: Array, u: Array, q: Array, mu: Array, is_coulomb: bool) -> float:
    size, error, whole = r.size // max(mu.size, 1), 0.0, 0.0
    for k in range(mu.size):
        first, speed, tangent = k * size, 0.0, 0.0
        for i in range(first + 1, first + size):
            speed, tangent = speed + u[i] ** 2, tangent + (r[i] - u[i]) ** 2
        normal, tangent = (
            r[first] - u[first] - is_coulomb * mu[k] * np.sqrt(speed),
            np.sqrt(tangent),
        )
        share = 1.0
        if not (tangent <= mu[k] * normal and normal >= 0.0):
            normal = max(normal + mu[k] * tangent, 0.0) / (1.0 + mu[k] ** 2)
            share = mu[k] * normal / tangent if tangent > 0.0 else 0.0
        error, whole = error + (r[first] - normal) ** 2, whole + q[first] ** 2
        for i in range(first + 1, first + size):
            error, whole = error + (r[i] - share * (r[i] - u[i])) ** 2, whole + q[i] ** 2
    return np.sqrt(error / (whole if whole > 0.0 else 1.0))
