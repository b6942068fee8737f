"""Writes a monotone affine problem or a cone program as the conic QP that peers take."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import FREE, SECOND_ORDER
from socbench.errors import Unsupported
from socbench.linalg.factors.direct import is_positive_semidefinite, square_root
from socbench.linalg.matrices import Saddle, symmetrising_signs
from socbench.problems import AffineSOCCP
from socbench.problems.scaling import from_data, is_driven
from socbench.types import Array, Indices, Mask, Matrix

Form = Literal["auto", "primal", "dual", "gap"]


class Placing(NamedTuple):
    """Carries a peer's vector into z: entry k, times `weights[k]`, is added at `places[k]`."""

    places: Indices
    weights: Array
    n: int

    def __matmul__(self, v: Array) -> Array:
        terms = np.where(self.weights, self.weights * v, 0.0)
        return np.asarray(np.bincount(self.places, terms, self.n), float)

    def padded(self, size: int) -> "Placing":
        """For a longer vector, whose new entries are dropped."""
        zeros = np.zeros(size - self.places.size, np.int64)
        places, weights = np.append(self.places, zeros), np.append(self.weights, 0.0 * zeros)
        return Placing(places, weights, self.n)

    def scaled(self, units: Array | float, order: Indices | slice = slice(None)) -> "Placing":
        factors = np.broadcast_to(units, self.n)[self.places]
        return Placing(self.places[order], (self.weights * factors)[order], self.n)

    def inverse(self, z: Array) -> Array:
        """With zeros for what it drops."""
        return z[self.places] / np.where(self.weights, self.weights, np.inf)


@dataclass(frozen=True)
class ConicForm:
    """Minimise v'Pv / 2 + c.v subject to h - Gv in the dual of `cone`, with multipliers in `cone`.

    `conic_form` orders the rows as all peers want: equalities, half-lines, second-order blocks,
    semidefinite blocks. The solvers' unknown is z = from_point v + from_multipliers y.
    """

    P: Matrix | None
    c: Array
    G: Matrix
    h: Array
    cone: Cone
    from_point: Placing
    from_multipliers: Placing
    ray_from_multipliers: Placing  # maps a certificate of infeasible rows to one for z

    @property
    def equalities(self) -> int:
        return self.cone.free.size

    @cached_property
    def half_lines(self) -> int:
        return int(np.count_nonzero(self.cone.sizes == 1)) - self.equalities

    @cached_property
    def second_order(self) -> list[int]:
        return self.cone.sizes[self.cone.sizes > 1].tolist()

    @cached_property
    def is_own_cone(self) -> Mask:
        """The rows that only put a block of v in its cone."""
        is_own = self.ray_from_multipliers.weights == 0.0
        return is_own & (self.h == 0.0)  # unlike the rows of `padded`

    def inequalities_and_equalities(self, convert: Callable[[Matrix], Any]) -> tuple[Any, ...]:
        """(G, h, A, b) for peers that keep equalities apart; None for a part without rows."""
        G, count = self.G.tocsr(), self.equalities
        parts = (G[count:], self.h[count:]), (G[:count], self.h[:count])
        pairs = [(convert(rows), right) if right.size else (None, None) for rows, right in parts]
        return *pairs[0], *pairs[1]

    def start(self, z: Array | None) -> tuple[Array, Array, Array] | None:
        """The point, multipliers and slacks that correspond to z."""
        if z is None:
            return None
        v, y = self.from_point.inverse(z), self.from_multipliers.inverse(z)
        # z says nothing of the multipliers of v's own cone; stationarity gives them.
        gradient = self.c + self.G.T @ y + (0.0 if self.P is None else self.P @ v)
        return v, y - self.is_own_cone * (self.G @ gradient), self.h - self.G @ v

    def interior(self, rows: Array) -> Array:
        """Slacks or multipliers for an interior-point method: strictly inside the cone."""
        spectrum = self.cone.divide(self.equalities)[1].spectrum(rows[self.equalities :])
        if (spectrum.values > 0.0).all():
            return rows
        floor = 1e-3 * np.abs(spectrum.values).max(initial=0.0) or 1.0
        return np.r_[rows[: self.equalities], spectrum.compose(np.maximum(spectrum.values, floor))]

    def padded(self) -> "ConicForm":
        """With a new variable in [-1, 1] if there is no inequality; several peers need one."""
        if self.equalities < self.h.size:
            return self
        P = None if self.P is None else sp.block_diag([self.P, [[0.0]]], format="csr")
        G = sp.block_diag([self.G, [[1.0], [-1.0]]], format="csc")
        return self._extended(P, 0.0, G, np.ones(2), Cone([1, 1]))

    def _extended(self, P: Matrix, cost: float, G: Matrix, h: Array, cone: Cone) -> "ConicForm":
        """With one more variable, and more rows."""
        return ConicForm(
            *(P, np.r_[self.c, cost], G, np.r_[self.h, h], self.cone * cone),
            self.from_point.padded(G.shape[1]),
            self.from_multipliers.padded(G.shape[0]),
            self.ray_from_multipliers.padded(G.shape[0]),
        )

    def linear(self) -> "ConicForm":
        """For peers without a quadratic objective: (t + 1/2, t - 1/2, Rv) in one more cone."""
        if self.P is None:
            return self
        R = square_root(self.P if self.P.nnz < 0.2 * self.c.size**2 else self.P.toarray())
        G = sp.block_array([[self.G, None], [None, -np.ones((2, 1))], [-R, None]], format="csc")
        h = np.r_[0.5, -0.5, np.zeros(R.shape[0])]
        return self._extended(None, 1.0, G, h, Cone([h.size]))


def conic_form(problem: AffineSOCCP, form: Form, normalise: bool) -> ConicForm:
    """`normalise` first rescales each block, as a careful user would, to bring the data near 1."""
    unit: Array = np.ones(problem.n)
    needed = unit
    if normalise:
        scaling = from_data(problem).symmetric(problem)
        unit, needed = (
            scaling.x_unit,
            is_driven(problem).astype(float),
        )  # zero solves the other parts
        problem = scaling.applied(problem)
    M, q = problem.M, problem.q
    split = problem.n if problem.split is None else problem.split
    plain = _formulate(M, q, problem.cone, split, form)
    cone, scale = plain.cone, unit * needed
    blocks = np.lexsort((cone.lengths * (cone.kinds == SECOND_ORDER), cone.kinds))
    rows = np.argsort(np.argsort(blocks)[cone.block_of], kind="stable")
    is_ordered = bool((np.diff(rows) == 1).all())
    return replace(
        plain,
        G=(plain.G if is_ordered else plain.G[rows]).tocsc(),
        h=plain.h[rows],
        cone=Cone.from_blocks(cone.kinds[blocks], cone.lengths[blocks]),
        from_point=plain.from_point.scaled(scale),
        from_multipliers=plain.from_multipliers.scaled(scale, rows),
        ray_from_multipliers=plain.ray_from_multipliers.scaled(unit, rows),
    )


def _formulate(M: Matrix, q: Array, cone: Cone, split: int, form: Form) -> ConicForm:
    first, second = cone.divide(split)
    identity = Placing(np.arange(cone.n), np.ones(cone.n), cone.n)
    places = identity.scaled(1.0, slice(split)), identity.scaled(1.0, slice(split, None))
    if isinstance(M, Saddle) and M.P is not None:  # its dual would need the inverse of P
        return _saddle(sp.csr_array(M.P), sp.csr_array(M.A), q, first, second, *places)
    if isinstance(M, Saddle):
        # The dual form is the smaller if more variables than rows are bound to cones.
        is_smaller = first.n - first.free.size > second.n - second.free.size
        if second.n and (form == "dual" or (form != "primal" and is_smaller)):
            return _saddle(None, -sp.csr_array(M.A).T, q, second, first, *places[::-1])
        return _saddle(None, sp.csr_array(M.A), q, first, second, *places)
    if not is_positive_semidefinite(0.5 * (M + M.T)[:split, :split]):
        raise Unsupported("M is not monotone, so the problem is no convex program")
    M = sp.csr_array(M)
    if form == "gap" or symmetrising_signs(M, split) is None:
        # Minimise x.(Mx + q) over the feasible set. This program is its own dual.
        gap = _saddle(M + M.T, M, q, cone, cone, identity, identity)
        return replace(gap, from_multipliers=gap.from_multipliers.scaled(0.0))
    if form == "dual" and not second.n:
        # Dorn's dual: minimise v'Mv / 2 with Mv + q in the cone; x is the multiplier.
        return _saddle(M, M, q, Cone(free=cone.n), cone, identity.scaled(0.0), identity)
    return _saddle(M[:split, :split], M[split:, :split], q, first, second, *places)


def _saddle(
    P: Matrix | None, A: Matrix, q: Array, variables: Cone, rows: Cone, V: Placing, Y: Placing
) -> ConicForm:
    """For z = Vv + Yy: minimise v'Pv / 2 + q.Vv with v in one cone and Av + Y'q in another."""
    conic = variables.kinds != FREE
    own = Cone.from_blocks(variables.kinds[conic], variables.lengths[conic])
    chosen, A = np.flatnonzero(conic[variables.block_of]), sp.csr_array(A)
    ends = np.concatenate([A.indptr, A.nnz + 1 + np.arange(own.n)])
    entries = -np.concatenate([A.data, np.ones(own.n)]), np.concatenate([A.indices, chosen]), ends
    G = sp.csr_array(entries, shape=(rows.n + own.n, variables.n))
    h, Y = np.concatenate([Y.inverse(q), np.zeros(own.n)]), Y.padded(G.shape[0])
    return ConicForm(
        P if P is not None and P.nnz else None, V.inverse(q), G, h, rows * own, V, Y, Y
    )
