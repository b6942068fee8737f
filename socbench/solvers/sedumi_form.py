"""A problem as MATLAB's users know it: the cone in SeDuMi's layout, and rows as equations."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.cones.cone import FREE, SECOND_ORDER, SEMIDEFINITE
from socbench.linalg.matrices import explicit
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCP, AffineSOCCP, CircularSOCCP, ContactProblem, Equation, Problem
from socbench.problems.boxed import MCP
from socbench.problems.squares import Map
from socbench.types import Array, Matrix


class Layout:
    """Free entries, half-lines, second-order cones, and semidefinite blocks as whole matrices.

    Tx is x in that layout, and T'T = I.
    """

    def __init__(self, cone: Cone) -> None:
        is_cone = (cone.kinds == SECOND_ORDER) & (cone.lengths > 1)
        place = np.where(cone.kinds == SEMIDEFINITE, 3, cone.kinds + is_cone)[cone.block_of]
        columns = [np.flatnonzero(place == k) for k in range(3)]
        self.K: dict[str, Any] = {
            "f": columns[0].size,
            "l": columns[1].size,
            "q": cone.lengths[is_cone].tolist(),
            "r": [],
            "s": [block.order for block in cone.semidefinite],
        }
        weights = [np.ones(sum(part.size for part in columns))]
        for block in cone.semidefinite:
            entry = np.zeros((block.order, block.order), np.int64)
            entry[block.triangle] = entry[block.triangle[::-1]] = np.arange(block.scale.size)
            columns.append(block.entries.start + entry.ravel())
            weights.append(1.0 / block.scale[entry.ravel()])
        order = np.concatenate(columns)
        entries = np.concatenate(weights), order, np.arange(order.size + 1)
        self.T = sp.csr_array(entries, shape=(order.size, cone.n))
        self._is_same = np.array_equal(order, np.arange(cone.n))

    def forward(self, rows: Matrix) -> Matrix:
        return rows if self._is_same else self.T @ rows

    def back(self, x: Array) -> Array:
        return x if self._is_same else x @ self.T

    def square(self, M: Matrix) -> Matrix:
        return self.forward(self.forward(explicit(M)).T).T


class SedumiForm(NamedTuple):
    data: dict[str, Any]  # the fields of p
    size: int  # of the point that p's handles take
    forward: Map  # from z to that point
    back: Map
    F: Map | None = None  # for what an engine cannot work out from the data
    jacobian: Callable[[Array], Matrix] | None = None
    affine: dict[str, Any] | None = None  # the M and q of F, if they are not those of p


def sedumi_form(problem: Problem) -> SedumiForm:
    if isinstance(problem, SOCP):
        return _program(problem)
    if isinstance(problem, MCP):
        return _box(problem)
    soccp = problem.soccp
    layout = Layout(soccp.cone)
    data, affine = {"kind": "nonlinear", "K": layout.K}, None
    if isinstance(problem, ContactProblem):
        names = ("M", "H", "f", "w", "q", "mu", "rolling", "dimension", "friction")
        data |= {"kind": "contact"} | {k: getattr(problem, k) for k in names if hasattr(problem, k)}
        affine = _affine(problem.convex, layout)
    elif isinstance(soccp, AffineSOCCP) and not isinstance(soccp.M, Implicit):
        data |= {"kind": "affine", **_affine(soccp, layout)}
    if isinstance(problem, Equation):
        data["kind"] = "equation"
    elif isinstance(problem, CircularSOCCP):
        given = {"M": problem.M, "q": problem.q, "cones": problem.cone.lengths}
        data["data"] = given | {"angles": np.arctan(problem.tau)}
    return SedumiForm(
        *(data, layout.T.shape[0], layout.forward, layout.back),
        lambda x: layout.forward(soccp.F(layout.back(x))),
        lambda x: layout.square(soccp.jacobian(layout.back(x))),
        affine,
    )


def _affine(problem: AffineSOCCP, layout: Layout) -> dict[str, Any]:
    return {"M": layout.square(problem.M), "q": layout.forward(problem.q)}


def _program(program: SOCP) -> SedumiForm:
    """Each conic row gets a slack variable, in the same cone."""
    n, rows, A, is_conic = program.n, program.rows, program.A, program.rows.kinds != FREE
    slacks, conic = (
        Cone.from_blocks(rows.kinds[is_conic], rows.lengths[is_conic]),
        is_conic[rows.block_of],
    )
    layout, c = Layout(program.cone * slacks), np.r_[program.soccp.q[:n], np.zeros(slacks.n)]
    if slacks.n:
        A = sp.hstack([sp.csr_array(A), -sp.eye_array(program.m, format="csc")[:, conic]], "csr")
    data = {"A": layout.forward(A.T).T, "b": program.b, "c": layout.forward(c), "K": layout.K}
    size = layout.T.shape[0]

    def forward(z: Array) -> Array:
        return np.r_[layout.forward(np.r_[z[:n], (program.A @ z[:n] - program.b)[conic]]), z[n:]]

    def back(point: Array) -> Array:
        return np.r_[layout.back(point[:size])[:n], point[size:]]

    return SedumiForm({"kind": "program", **data}, size + program.m, forward, back)


def _box(box: MCP) -> SedumiForm:
    """In its own variables, in which the projection clips."""
    data = {"kind": "box", "K": Layout(Cone(free=box.n)).K, "lower": box.lower, "upper": box.upper}
    if isinstance(free := box.unbounded, AffineSOCCP):
        data |= {"M": free.M, "q": free.q}
    return SedumiForm(data, box.n, box.direction, box.pack, free.F, free.jacobian)
