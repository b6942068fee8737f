"""Frictional contact problems, in the local and the global form of FCLIB."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError, Stalled
from socbench.linalg.factors.direct import Solve, sparse_lu
from socbench.linalg.matrices import is_equal, norm_estimate
from socbench.linalg.systems.choice import ALWAYS_DENSE
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_matrix, as_vector
from socbench.problems.base import SOCCP, Linearised, Problem
from socbench.problems.coulomb import CoulombSOCCP
from socbench.problems.laws import Friction as Friction
from socbench.problems.laws import Law
from socbench.problems.nsgs import Sweeper
from socbench.types import Array, Matrix

_GLOBAL = ("M", "H", "f", "w")
_MOST_CONDENSED = 1e7  # entries of the dense M^-1 H


class ContactProblem(Problem):
    """Reactions r and velocities u = Wr + q, normal component first, with |r_T| <= mu r_N.

    u + (mu |u_T|, 0, 0) lies in the dual cone and is orthogonal to r; `friction="convex"` drops
    mu |u_T|. With `rolling`, which is mu_r, a contact has 5 entries in space and 3 in the plane:
    see `Law`. The objective is q.r. By their `ids`, contacts are matched with those of an earlier
    result that serves as a start.
    """

    has_fixed_origin = True
    rolling: Any = None
    ids: list[Any] | None = None
    M: Matrix  # these four, if it was given in the global form
    H: Matrix
    f: Array
    w: Array
    _condensed: dict[str, Matrix] | None = None  # copies of them and of W and q, to tell an edit

    def __init__(
        self,
        W: Any,
        q: Any,
        mu: Any,
        dimension: int = 3,
        friction: Friction = "coulomb",
        rolling: Any = None,
        *,
        ids: Any = None,
    ) -> None:
        self.W, self.q, self.rolling, self.ids = W, q, rolling, ids
        self.mu, self.dimension, self.friction = mu, dimension, friction
        self._settle()

    def _settle(self) -> None:
        if self._condensed is not None:
            self._follow_edits(self._condensed)
        self._settle_contacts(as_vector("q", self.q).size)
        self.q = as_vector("q", self.q, self.n)
        self.W = as_matrix("W", self.W, (self.n, self.n))
        law = self.law
        M = law.lifted(law.scaled(self.W))
        self.convex = AffineSOCCP.trusted(M, law.dual(self.q), self.cone, law.split)
        self.convex.is_uniform = True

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
        rolling: Any = None,
        *,
        ids: Any = None,
    ) -> "ContactProblem":
        """Mv = Hr + f and u = H'v + w. Solvers see W only where that stays sparse."""
        M, H, f, w = data = _global_data(M, H, f, w)
        if _is_diagonal(M) and np.sum(np.diff(H.indptr) ** 2.0) <= 50 * H.nnz:
            problem = cls(*_local_data(*data), mu, dimension, friction, rolling, ids=ids)
            problem._keep(*data)
            return problem
        return GlobalContactProblem(M, H, f, w, mu, dimension, friction, rolling, ids)

    @property
    def is_global(self) -> bool:
        """Whether it has M, H, f and w."""
        return hasattr(self, "f")

    def _keep(self, M: Matrix, H: Matrix, f: Array, w: Array) -> None:
        self.M, self.H, self.f, self.w = M, H, f, w
        self._condensed = {name: getattr(self, name).copy() for name in (*_GLOBAL, "W", "q")}

    def _follow_edits(self, before: dict[str, Matrix]) -> None:
        """An edit of the global data renews W and q. One of W or q leaves a local problem."""
        edited = {name for name in before if not is_equal(before[name], getattr(self, name))}
        if edited.isdisjoint(_GLOBAL):
            for name in (*_GLOBAL, "_condensed") if edited else ():
                delattr(self, name)
        elif edited.issubset(_GLOBAL):
            data = _global_data(self.M, self.H, self.f, self.w)
            W, self.q = _local_data(*data)
            self.W = as_matrix("W", W, W.shape)
            self._keep(*data)
        else:
            raise InputError("change either M, H, f and w, or W and q, which follow from them")

    def _settle_contacts(self, length: int) -> None:
        """With rolling friction, FCLIB's dimension is 5 in space and 3 in the plane."""
        if self.rolling is not None and self.dimension in (3, 5):
            is_plane = self.dimension == 3 and 0 < length == 3 * np.size(self.mu)
            self.dimension = 2 if is_plane else 3
        law = self.law = Law(self.mu, self.rolling, self.dimension, self.friction)
        self.mu, self.rolling, self.friction = law.mu, law.rolling, law.friction
        self.n, self.kept, self.scale, self.cone = law.n, law.kept, law.scale, law.cone
        self.facts, self.ids = (
            self.facts | {"friction": law.friction},
            _identifiers(self.ids, law.mu.size),
        )

    @cached_property
    def soccp(self) -> SOCCP:
        return CoulombSOCCP(self.convex) if self.friction == "coulomb" else self.convex

    def condensed(self) -> "ContactProblem":
        """The local form, which has W and q."""
        return self

    def other_form(self) -> "ContactProblem | None":
        """The global form of a condensed problem or the reverse, if known and affordable."""
        if not self.is_global:
            return None
        law = self.mu, self.dimension, self.friction, self.rolling
        return GlobalContactProblem(self.M, self.H, self.f, self.w, *law)

    def velocities(self, r: Array) -> Array:
        return self.W @ r + self.q

    def body_velocities(self, r: Array) -> Array | None:
        """Of a problem that was given in the global form."""
        return self._inverse_mass(self.H @ r + self.f) if self.is_global else None

    @cached_property
    def _inverse_mass(self) -> Solve:
        return _inverse(self.M)

    @cached_property
    def sweep(self) -> Sweeper:
        return self.law.sweeper(
            self.law.scaled(self.W) if self.law.split else self.convex.M, self.q
        )

    @cached_property
    def gain(self) -> float:
        return norm_estimate(self.convex.M)

    @property
    def is_unitless(self) -> bool:
        return self.convex.is_unitless or not self.q.any()

    def pack(self, x: Any, y: Any = None) -> Array:
        r, law = super().pack(x, y), self.law
        u = (
            self.velocities(r)
            if law.split and not law.is_coulomb and np.isfinite(r).all()
            else None
        )
        return law.unknowns(r[self.kept] / self.scale, u)

    def admits(self, x: Any) -> bool:
        return (
            self.kept.size == self.n
            or not np.delete(as_vector("x", x, finite=False), self.kept).any()
        )

    def unpack(self, z: Array) -> tuple[Array, None]:
        return self.law.reactions(z[z.size - self.cone.n :]), None

    def objective(self, z: Array) -> float:
        return float(self.q @ self.unpack(z)[0])

    def linearised(self, z: Array) -> Linearised:
        F = self.law.F(z, self.velocities(self.unpack(z)[0]))
        return Linearised(self.convex, z, F)

    def field_error(self, z: Array) -> float:
        """|r - proj(r - shifted u)| / |q|, with the projection onto the friction cones."""
        r = self.unpack(z)[0]
        return self.law.error(r, self.velocities(r), self.q)


class GlobalContactProblem(ContactProblem):
    """Solvers see z = (v, x) and the sparse matrix [[M, -HS], [SH', 0]], and no W."""

    def __init__(
        self,
        M: Matrix,
        H: Matrix,
        f: Array,
        w: Array,
        mu: Any,
        dimension: int,
        friction: Friction,
        rolling: Any = None,
        ids: Any = None,
    ) -> None:
        self.M, self.H, self.f, self.w, self.rolling, self.ids = M, H, f, w, rolling, ids
        self.mu, self.dimension, self.friction = mu, dimension, friction
        self._settle()

    def _settle(self) -> None:
        if not np.array_equal(getattr(self, "q", ()), getattr(self, "_derived_q", ())):
            raise InputError("q of a global contact problem follows from f and w; change those")
        M, H, f, w = _global_data(self.M, self.H, self.f, self.w)
        self._settle_contacts(w.size)
        self.M, self.H, self.f, self.w = M, H, f, as_vector("w", w, self.n)
        self.q = self.velocities(np.zeros(self.n))
        self._derived_q = self.q.copy()
        HS = self.law.columns(H)
        self.convex = AffineSOCCP.trusted(
            sp.block_array([[M, -HS], [HS.T, self.law.lifted(None)]], format="csr"),
            np.r_[-f, self.law.dual(w)],
            Cone(free=f.size) * self.cone,
            split=f.size,
        )
        self.convex.is_uniform = True

    @cached_property
    def _transposed(self) -> Matrix:
        return self.H.T.tocsr()

    @property
    def W(self) -> Matrix:  # type: ignore[override]
        """H'M^-1 H, which is formed when it is first read."""
        return self._W

    @cached_property
    def _W(self) -> Matrix:
        if self.f.size * self.n > _MOST_CONDENSED and _is_diagonal(self.M):
            return _local_data(self.M, self.H, self.f, self.w)[0]
        W = self._transposed @ self._inverse_mass(self.H.toarray())
        return W if self.n <= ALWAYS_DENSE else sp.csr_array(W)

    def condensed(self) -> ContactProblem:
        return ContactProblem(self.W, self.q, self.mu, self.dimension, self.friction, self.rolling)

    def other_form(self) -> ContactProblem | None:
        is_small = self.f.size * self.n <= _MOST_CONDENSED
        return self.condensed() if is_small or _is_diagonal(self.M) else None

    def velocities(self, r: Array) -> Array:
        return self._transposed @ self.body_velocities(r) + self.w

    def body_velocities(self, r: Array) -> Array:
        return self._inverse_mass(self.H @ r + self.f)

    @cached_property
    def gain(self) -> float:
        """|SWS| by the power method."""
        HS, v, gain = self.law.columns(self.H), np.cos(np.arange(self.cone.n)), 0.0
        for _ in range(10):
            v = HS.T @ self._inverse_mass(HS @ (v / (np.linalg.norm(v) or 1.0)))
            gain = float(np.linalg.norm(v))
        return gain

    def pack(self, x: Any, y: Any = None) -> Array:
        reactions = super().pack(x, y)
        return np.r_[self.body_velocities(self.unpack(reactions)[0]), reactions]

    def linearised(self, z: Array) -> Linearised:
        """In the change of velocity that the reactions cause, so that q is the data of u.

        At a contact that sticks, v itself may be zero, and then offers no unit.
        """
        r, F = self.unpack(z)[0], np.zeros(z.size)  # v is worked out from r, so its rows hold
        F[self.f.size :] = self.law.F(z[self.f.size :], self.velocities(r))
        point = np.r_[self._inverse_mass(self.H @ r), z[self.f.size :]]
        return Linearised(self._from_free_motion, point, F)

    def prepare(self) -> None:
        super().prepare()
        self._from_free_motion.prepare()

    @cached_property
    def _from_free_motion(self) -> AffineSOCCP:
        q = np.r_[np.zeros(self.f.size), self.law.dual(self.q)]
        model = AffineSOCCP.trusted(self.convex.M, q, self.convex.cone, self.convex.split)
        model.is_uniform = True
        return model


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


def _global_data(M: Any, H: Any, f: Any, w: Any) -> tuple[Matrix, Matrix, Array, Array]:
    f, w = as_vector("f", f), as_vector("w", w)
    M, H = as_matrix("M", M, (f.size, f.size)), as_matrix("H", H, (f.size, w.size))
    return sp.csr_array(M), sp.csr_array(H), f, w


def _local_data(M: Matrix, H: Matrix, f: Array, w: Array) -> tuple[Matrix, Array]:
    """W and q."""
    if _is_diagonal(M):
        return H.T @ sp.diags_array(1.0 / M.diagonal()) @ H, H.T @ (f / M.diagonal()) + w
    return H.T @ (inverse := _inverse(M))(H.toarray()), H.T @ inverse(f) + w


def _is_diagonal(M: Matrix) -> bool:
    return bool(M.diagonal().all()) and M.count_nonzero() == M.shape[0]


def _inverse(M: Matrix) -> Solve:
    if _is_diagonal(M):
        masses = M.diagonal()
        return lambda v: (v.T / masses).T
    try:
        return sparse_lu(M)
    except Stalled:
        raise InputError("the mass matrix M is singular") from None
