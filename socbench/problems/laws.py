"""The law of a contact: its lift onto standard cones, its shift, local solve and error."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import FREE, SECOND_ORDER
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
        # The cones of z hold the entries `source` of x, and x is the sum of their `shares`.
        self.source, self.shares = np.arange(self.kept.size), np.ones(self.kept.size)
        if count := self._double.size:
            sizes = np.insert(np.minimum(self.contacts.sizes, dimension), self._double, dimension)
            self.cone = Cone.from_blocks(
                np.repeat([SECOND_ORDER, FREE], [sizes.size, count]),
                np.r_[sizes, np.ones(count, int)],
            )
            heads = self.contacts.starts[self._double]
            self.source = np.insert(self.source, heads + dimension, heads)
            self.shares = 1.0 / np.bincount(self.source)[self.source]

    @property
    def split(self) -> int | None:
        """Where the multipliers begin in z, if there are any."""
        return self.cone.n - self._double.size if self._double.size else None

    def _spread(self) -> Matrix:
        """L', for x = Lz."""
        pointers = np.minimum(np.arange(self.cone.n + 1), self.source.size)
        return sp.csr_array((self.shares, self.source, pointers), (self.cone.n, self.kept.size))

    @cached_property
    def _ties(self) -> Matrix:
        """The skew matrix that equates the two heads of a contact."""
        count, free = self._double.size, self.cone.free
        first = self.contacts.starts[self._double] + np.arange(count)
        heads, ties = np.concatenate([first, first + 1 + self.width]), np.tile(free, 2)
        places = np.concatenate([heads, ties]), np.concatenate([ties, heads])
        return sp.csr_array((np.repeat([1.0, -1.0, -1.0, 1.0], count), places), (self.cone.n,) * 2)

    def scaled(self, W: Matrix) -> Matrix:
        W = W if self.kept.size == self.n else W[self.kept][:, self.kept]
        return scale_rows_and_columns(W, self.scale, self.scale)

    def lifted(self, M: Matrix | None) -> Matrix:
        """The matrix for z, from that for x; None stands for zero."""
        if not self._double.size:
            return M
        if M is None:
            return self._ties
        spread = self._spread()
        return spread @ sp.csr_array(M) @ spread.T + self._ties

    def columns(self, H: Matrix) -> Matrix:
        """Hr as a map of z."""
        H = scale_rows_and_columns(H[:, self.kept], np.ones(H.shape[0]), self.scale)
        return H @ self._spread().T if self._double.size else H

    def dual(self, u: Array) -> Array:
        """The velocities as partners of z."""
        y = self.scale * u[self.kept]
        return self._padded(self.shares * y[self.source]) if self._double.size else y

    def _padded(self, v: Array) -> Array:
        """With zeros for the multipliers."""
        return np.concatenate([v, np.zeros(self._double.size)])

    def reactions(self, z: Array) -> Array:
        r = np.zeros(self.n)
        r[self.kept] = self.scale * self.collapsed(z)
        return r

    def collapsed(self, z: Array) -> Array:
        if not self._double.size:
            return z
        return np.bincount(self.source, self.shares * z[: self.split]).astype(float, copy=False)

    def unknowns(self, x: Array, u: Array | None = None) -> Array:
        """z. Without the shift, each tie shares the normal velocity out as the speeds in u need."""
        if not self._double.size:
            return x
        z = self._padded(x[self.source])
        if u is not None:
            speeds = np.linalg.norm(
                u.reshape(-1, self.size)[:, 1:].reshape(-1, 2, self.width), axis=2
            )
            z[self.cone.free] = (self.radii * speeds)[self._double] @ [0.5, -0.5]
        return z

    def F(self, z: Array, u: Array) -> Array:
        y = self.dual(u) + self._ties @ z if self._double.size else self.dual(u)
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
