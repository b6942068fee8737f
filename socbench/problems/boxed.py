"""Mixed complementarity problems, whose x lies in a box."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import FREE, SECOND_ORDER
from socbench.errors import InputError
from socbench.linalg.matrices import dense, scale_rows_and_columns
from socbench.linalg.matrices.terms import term_sizes
from socbench.problems.affine import AffineSOCCP
from socbench.problems.arrays import as_matrix, as_vector
from socbench.problems.base import SOCCP, Problem
from socbench.problems.nonlinear import NonlinearSOCCP
from socbench.problems.reflected import Reflected
from socbench.types import Array, Matrix


class MCP(Problem):
    """F >= 0 where x is at its lower bound, F <= 0 at its upper one, and F = 0 in between.

    In the equivalent cone problem `soccp`, a bound of zero is a sign, and any other is a row of
    Ex >= h with a multiplier. No origin is shifted, so a huge bound costs x no digits.
    """

    lower: Array
    upper: Array
    unbounded: SOCCP  # F on free variables

    def _settle_bounds(self) -> None:
        for name in ("lower", "upper"):
            bound = as_vector(name, getattr(self, name), finite=False)
            bound = np.full(self.n, bound[0]) if bound.size == 1 else bound
            setattr(self, name, as_vector(name, bound, self.n, finite=False))
            for j in np.flatnonzero(np.isnan(bound))[:1]:
                raise InputError(f"{name}[{j}] is NaN; write a missing bound as infinity")
        lower, upper = self.lower, self.upper
        for j in np.flatnonzero((lower > upper) | (lower == np.inf) | (upper == -np.inf))[:1]:
            raise InputError(
                f"no x[{j}] lies between lower = {lower[j]:g} and upper = {upper[j]:g}"
            )
        is_open = lower < upper
        self.signs = np.where(is_open & (upper == 0.0), -1.0, 1.0)
        self._is_signed = is_open & ((lower == 0.0) | (upper == 0.0))
        below = np.flatnonzero(np.isfinite(lower) & ((lower != 0.0) | ~is_open))
        above = np.flatnonzero(np.isfinite(upper) & (upper != 0.0) & is_open)
        self.rows = below, above
        self._bounded = np.concatenate([below, above])  # the variable of each row
        self._sides = np.repeat([1.0, -1.0], [below.size, above.size])
        self._is_fixed, self._h = ~is_open[self._bounded], np.r_[lower[below], -upper[above]]

    @cached_property
    def lifted_cone(self) -> Cone:
        is_free = np.concatenate([~self._is_signed, self._is_fixed])
        return Cone.from_blocks(np.where(is_free, FREE, SECOND_ORDER), np.ones(is_free.size, int))

    @cached_property
    def bounds_matrix(self) -> Matrix:
        """E, in the solvers' variables, which are x times `signs`."""
        entries = (
            self._sides * self.signs[self._bounded],
            self._bounded,
            np.arange(self._h.size + 1),
        )
        return sp.csr_array(entries, shape=(self._h.size, self.n))

    def _lifted(self, J: Matrix) -> Matrix:
        J = scale_rows_and_columns(J, self.signs, self.signs)
        if sp.issparse(J):
            return sp.block_array(
                [[J, -self.bounds_matrix.T], [self.bounds_matrix, None]], format="csr"
            )
        E = dense(self.bounds_matrix)
        return np.block([[J, -E.T], [E, np.zeros((len(E), len(E)))]])

    def pack(self, x: Any, y: Any = None) -> Array:
        """F gives the multipliers."""
        x = super().pack(x, y)
        F = self._pushing(x) if self._h.size and np.isfinite(x).all() else x
        pushes = self._sides * F[self._bounded]
        return np.concatenate(
            [self.signs * x, np.where(self._is_fixed, pushes, np.fmax(pushes, 0))]
        )

    def _pushing(self, x: Array) -> Array:
        return self.unbounded.probe(x)

    def unpack(self, z: Array) -> tuple[Array, None]:
        """Within the bounds, so that no slack in one can be magnified by F."""
        return np.clip(self.direction(z), self.lower, self.upper), None

    def direction(self, ray: Array) -> Array:
        return self.signs * ray[: self.n]

    def block_name(self, k: int, of_F: bool) -> str:
        if k < self.n:
            return f"F[{k}]" if of_F else f"the bound 0 on x[{k}]"
        side = "lower" if self._sides[k - self.n] > 0.0 else "upper"
        return f"the {side} bound on x[{self._bounded[k - self.n]}]"


class AffineMCP(MCP):
    """F(x) = Mx + q. A bound may be one number for all of x, infinite, or equal to the other."""

    unbounded: AffineSOCCP

    def __init__(self, M: Any, q: Any, lower: Any, upper: Any) -> None:
        self.M, self.q, self.lower, self.upper = M, q, lower, upper
        self._settle()

    def _settle(self) -> None:
        self.q = as_vector("q", self.q)
        self.n = self.q.size
        self.M = as_matrix("M", self.M, (self.n, self.n))
        self.unbounded = AffineSOCCP.trusted(self.M, self.q, Cone(free=self.n))
        self._settle_bounds()

    def F(self, x: Array) -> Array:
        return self.unbounded.F(x)

    def _pushing(self, x: Array) -> Array:
        """F without its rounding, which as the multiplier of a far bound would make a gap."""
        F, terms = self.F(x), term_sizes(self.M, x) + np.abs(self.q)
        return np.where(np.abs(F) > 1e-14 * terms, F, 0.0)

    @cached_property
    def soccp(self) -> AffineSOCCP:
        q, split = (
            np.concatenate([self.signs * self.q, -self._h]),
            self.n if self._h.size else None,
        )
        return AffineSOCCP.trusted(self._lifted(self.M), q, self.lifted_cone, split)


class NonlinearMCP(MCP):
    """`jacobian` and `sparsity` are as in NonlinearSOCCP. Two single bounds mean one unknown.

    F and `jacobian` are called within the bounds only.
    """

    def __init__(
        self,
        F: Callable[[Array], Any],
        lower: Any,
        upper: Any,
        jacobian: Callable[[Array], Any] | None = None,
        sparsity: Any = None,
    ) -> None:
        self._F, self._jacobian, self.sparsity = F, jacobian, sparsity
        self.lower, self.upper = lower, upper
        self._settle()

    def _settle(self) -> None:
        self.n = max(as_vector(k, getattr(self, k), finite=False).size for k in ("lower", "upper"))
        given = NonlinearSOCCP(self._F, Cone(free=self.n), self._jacobian, self.sparsity)
        self._settle_bounds()
        within = Reflected(given, self.lower, self.upper)
        jacobian = None if self._jacobian is None else within.jacobian
        self.unbounded = NonlinearSOCCP(within.F, given.cone, jacobian, self.sparsity)

    def F(self, x: Array) -> Array:
        return self.unbounded.F(x)

    @cached_property
    def soccp(self) -> NonlinearSOCCP:
        n, E = self.n, self.bounds_matrix

        def F(z: Array) -> Array:
            top = self.signs * self.F(self.direction(z)) - z[n:] @ E
            return np.concatenate([top, E @ z[:n] - self._h])

        def jacobian(z: Array) -> Matrix:
            return self._lifted(self.unbounded.jacobian(self.direction(z)))

        pattern = getattr(self.unbounded, "sparsity", None)
        lifted = NonlinearSOCCP(
            F, self.lifted_cone, jacobian, None if pattern is None else self._lifted(1.0 * pattern)
        )
        return lifted
