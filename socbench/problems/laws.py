"""The law of a contact: its lift onto standard cones, its shift, local solve and error."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.linalg.matrices import scale_rows_and_columns
from socbench.linalg.matrices.rows import Rows
from socbench.parameters import checked
from socbench.problems.arrays import as_vector
from socbench.problems.nsgs import Sweeper
from socbench.problems.sliding import add_sliding, field_error
from socbench.types import Array, Matrix

Friction = Literal["coulomb", "convex"]


class Law:
    """r = (r_N, r_T) or, with rolling, (r_N, r_T, r_R), in |r_T| <= mu r_N and |r_R| <= mu_r r_N.

    Coulomb's law adds De Saxce's shift, mu |u_T| + mu_r |u_R|, to the normal velocity. In
    x = r / scale each disc has the radius r_N; one whose coefficient is 0 is left out. A contact
    with one disc is then a second-order cone. One with two is lifted to two cones, whose heads have
    the mean r_N and are tied by a free multiplier, and which each get their own shift.
    """

    def __init__(self, mu: Any, rolling: Any, dimension: Any, friction: Any) -> None:
        self.friction: Friction = checked("friction", friction, Friction)
        self.is_coulomb, self.mu = self.friction == "coulomb", _coefficients("mu", mu)
        if dimension not in (2, 3):
            raise InputError(f"the dimension of space must be 2 or 3, not {dimension}")
        self.rolling = None if rolling is None else _coefficients("rolling", rolling, self.mu.size)
        radii = np.column_stack([self.mu] if self.rolling is None else [self.mu, self.rolling])
        self.radii, self.width = radii, int(dimension) - 1
        scale = np.column_stack([np.ones(len(radii)), np.repeat(radii, self.width, axis=1)])
        self.n, self.size, self.kept = scale.size, scale.shape[1], np.flatnonzero(scale)
        self.scale = scale.ravel()[self.kept]
        self.contacts = Cone(np.count_nonzero(scale, axis=1))  # the blocks of x
        self.cone, self._double = self.contacts, np.flatnonzero(self.contacts.sizes > dimension)
        if self._double.size:
            sizes = np.minimum(self.contacts.sizes, dimension)
            self.cone = Cone(np.insert(sizes, self._double, dimension)) * Cone(
                free=self._double.size
            )

    @property
    def split(self) -> int | None:
        """Where the multipliers begin in z, if there are any."""
        return self.cone.n - self._double.size if self._double.size else None

    @cached_property
    def _lift(self) -> tuple[Matrix, Matrix, Matrix]:
        """x = Lz; z = Cx, but for the multipliers; and the skew matrix of the ties."""
        heads, count, n = self.contacts.starts[self._double], self._double.size, self.cone.n
        source = np.insert(np.arange(self.kept.size), heads + 1 + self.width, heads)
        C = sp.csr_array(
            (np.ones(source.size), (np.arange(source.size), source)), (n, self.kept.size)
        )
        first, ties = heads + np.arange(count), np.tile(self.cone.free, 2)
        tied = np.r_[first, first + 1 + self.width]
        E = sp.csr_array((np.repeat([1.0, -1.0], count), (tied, ties)), (n, n))
        return sp.csr_array(sp.diags_array(1.0 / np.bincount(source)) @ C.T), C, E - E.T

    def scaled(self, W: Matrix) -> Matrix:
        W = W if self.kept.size == self.n else W[self.kept][:, self.kept]
        return scale_rows_and_columns(W, self.scale, self.scale)

    def lifted(self, M: Matrix | None) -> Matrix:
        """The matrix for z, from that for x; None stands for zero."""
        if not self._double.size:
            return M
        L, _, ties = self._lift
        return ties if M is None else sp.csr_array(L.T @ sp.csr_array(M) @ L + ties)

    def columns(self, H: Matrix) -> Matrix:
        """Hr as a map of z."""
        H = scale_rows_and_columns(H[:, self.kept], np.ones(H.shape[0]), self.scale)
        return H @ self._lift[0] if self._double.size else H

    def dual(self, u: Array) -> Array:
        """The velocities as partners of z."""
        y = self.scale * u[self.kept]
        return y @ self._lift[0] if self._double.size else y

    def reactions(self, z: Array) -> Array:
        r = np.zeros(self.n)
        r[self.kept] = self.scale * self.collapsed(z)
        return r

    def collapsed(self, z: Array) -> Array:
        return self._lift[0] @ z if self._double.size else z

    def unknowns(self, x: Array, u: Array | None = None) -> Array:
        """z. Without the shift, each tie shares the normal velocity out as the speeds in u need."""
        if not self._double.size:
            return x
        z = self._lift[1] @ x
        if u is not None:
            speeds = np.linalg.norm(
                u.reshape(-1, self.size)[:, 1:].reshape(-1, 2, self.width), axis=2
            )
            z[self.cone.free] = (self.radii * speeds)[self._double] @ [0.5, -0.5]
        return z

    def F(self, z: Array, u: Array) -> Array:
        y = self.dual(u) + self._lift[2] @ z if self._double.size else self.dual(u)
        if self.is_coulomb:
            add_sliding(y, self.cone.starts, self.cone.sizes)
        return y

    def error(self, r: Array, u: Array, q: Array) -> float:
        return field_error(r, u, q, self.radii, self.is_coulomb)

    def sweeper(self, W: Matrix, q: Array) -> Sweeper:
        """The local solves, in x, for the `scaled` W."""
        return Sweeper(Rows(W, *W.shape), self.scale * q[self.kept], self.contacts, self.width)


def _coefficients(name: str, given: Any, count: int | None = None) -> Array:
    values = as_vector(name, given)
    if count is not None:
        values = np.full(count, values[0]) if values.size == 1 else as_vector(name, values, count)
    if (values < 0.0).any():
        raise InputError(f"{name} must not be negative, but holds {values.min():g}")
    return values
