"""Writes a monotone affine problem or a cone program as the conic QP that peers take."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import FREE, SECOND_ORDER
from socbench.errors import Unsupported
from socbench.linalg.factor import is_positive_semidefinite, square_root
from socbench.linalg.matrices import Saddle, symmetrising_signs
from socbench.problems import AffineSOCCP
from socbench.problems.scaling import from_data, is_driven
from socbench.types import Array, Mask, Matrix

Form = Literal["auto", "primal", "dual", "gap"]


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
    from_point: Matrix
    from_multipliers: Matrix
    ray_from_multipliers: Matrix  # maps a certificate of infeasible rows to one for z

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
        is_own = abs(self.ray_from_multipliers).sum(axis=0) == 0.0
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
        v, y = (_pulled_back(part, z) for part in (self.from_point, self.from_multipliers))
        # z says nothing of the multipliers of v's own cone; stationarity gives them.
        gradient = self.c + self.G.T @ y + (0.0 if self.P is None else self.P @ v)
        return v, y - self.is_own_cone * (self.G @ gradient), self.h - self.G @ v

    def padded(self) -> "ConicForm":
        """With a new variable in [-1, 1] if there is no inequality; several peers need one."""
        if self.equalities < self.h.size:
            return self
        P = None if self.P is None else sp.block_diag([self.P, [[0.0]]], format="csr")
        G = sp.block_diag([self.G, [[1.0], [-1.0]]], format="csc")
        return self._extended(P, 0.0, G, np.ones(2), Cone([1, 1]))

    def _extended(self, P: Matrix, cost: float, G: Matrix, h: Array, cone: Cone) -> "ConicForm":
        """With one more variable, and more rows."""
        old_point = sp.eye_array(self.c.size, G.shape[1])
        old_rows = sp.eye_array(self.h.size, G.shape[0])
        return ConicForm(
            *(P, np.r_[self.c, cost], G, np.r_[self.h, h], self.cone * cone),
            self.from_point @ old_point,
            self.from_multipliers @ old_rows,
            self.ray_from_multipliers @ old_rows,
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
    cone, scale = plain.cone, sp.diags_array(unit * needed)
    blocks = np.lexsort((cone.lengths * (cone.kinds == SECOND_ORDER), cone.kinds))
    rows = np.argsort(np.argsort(blocks)[cone.block_of], kind="stable")
    reorder = sp.eye_array(cone.n, format="csr")[rows]
    return replace(
        plain,
        G=sp.csc_array(reorder @ plain.G),
        h=plain.h[rows],
        cone=Cone.from_blocks(cone.kinds[blocks], cone.lengths[blocks]),
        from_point=scale @ plain.from_point,
        from_multipliers=scale @ plain.from_multipliers @ reorder.T,
        ray_from_multipliers=sp.diags_array(unit) @ plain.ray_from_multipliers @ reorder.T,
    )


def _formulate(M: Matrix, q: Array, cone: Cone, split: int, form: Form) -> ConicForm:
    first, second = cone.divide(split)
    identity = sp.eye_array(cone.n, format="csc")
    places = identity[:, :split], identity[:, split:]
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
        return replace(gap, from_multipliers=0.0 * gap.from_multipliers)
    if form == "dual" and not second.n:
        # Dorn's dual: minimise v'Mv / 2 with Mv + q in the cone; x is the multiplier.
        return _saddle(M, M, q, Cone(free=cone.n), cone, 0.0 * identity, identity)
    return _saddle(M[:split, :split], M[split:, :split], q, first, second, *places)


def _saddle(
    P: Matrix | None, A: Matrix, q: Array, variables: Cone, rows: Cone, V: Matrix, Y: Matrix
) -> ConicForm:
    """For z = Vv + Yy: minimise v'Pv / 2 + q.Vv with v in one cone and Av + Y'q in another."""
    conic = variables.kinds != FREE
    own = Cone.from_blocks(variables.kinds[conic], variables.lengths[conic])
    select = sp.eye_array(variables.n, format="csr")[conic[variables.block_of]]
    G, h = -sp.vstack([A, select]), np.r_[Y.T @ q, np.zeros(own.n)]
    Y = Y @ sp.eye_array(rows.n, h.size)
    return ConicForm(P if P is not None and P.nnz else None, V.T @ q, G, h, rows * own, V, Y, Y)


def _pulled_back(selection: Matrix, z: Array) -> Array:
    """The inverse of a scaled selection, with zeros for what it drops."""
    squares = selection.multiply(selection).sum(axis=0)
    return selection.T @ z / np.where(squares > 0.0, squares, 1.0)
