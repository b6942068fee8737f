"""Units for solvers to work in: one for each block of z, and one for each block of F."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import cg

from socbench.jit import kernel
from socbench.linalg.equilibrate import block_scales, scaled
from socbench.linalg.matrices import Saddle, explicit, scale_rows_and_columns
from socbench.problems.affine import AffineSOCCP
from socbench.types import Array, Indices, Mask

_FAR = 1e3  # a datum this many times a term of its row is likely idle


class Scaling(NamedTuple):
    """z = x_unit * (the new unknown) and F = F_unit * (the new F), entry by entry."""

    x_unit: Array
    F_unit: Array
    keeps_symmetry: bool = False  # x_unit * F_unit is constant on each connected part

    def applied(self, problem: AffineSOCCP) -> AffineSOCCP:
        if self.keeps_symmetry:
            M = scaled(problem.M, np.sqrt(self.x_unit / self.F_unit))
        else:
            M = explicit(problem.M) if isinstance(problem.M, Saddle) else problem.M
            M = scale_rows_and_columns(M, 1.0 / self.F_unit, self.x_unit)
        return AffineSOCCP.trusted(M, problem.q / self.F_unit, problem.cone, problem.split)

    def symmetric(self, problem: AffineSOCCP) -> "Scaling":
        """The nearest scaling under which a monotone problem stays monotone."""
        cone, ratio = problem.cone, np.sqrt(self.x_unit / self.F_unit)
        parts = problem.components
        is_driving = cone.largest(cone.project(-problem.q)) > 0.0
        sizes = (self.F_unit * ratio)[cone.offsets]
        size = _by_part(np.maximum, parts, sizes * is_driving, 0.0)
        size = np.where(size > 0.0, size, _by_part(np.minimum, parts, sizes, np.inf))
        # A block far above that size is idle: F keeps its unit there, and x's shrinks.
        ratio = ratio * np.minimum(size / sizes, 1.0)[cone.block_of]
        size = size[cone.block_of]
        return Scaling(size * ratio, size / ratio, True)


def equilibrated(problem: AffineSOCCP) -> Scaling:
    """Cheap, and enough for most: rows and columns of length near 1, and q near 1 in each part."""
    cone, scales = problem.cone, block_scales(problem.M, problem.cone)
    is_linear_program = isinstance(problem.M, Saddle) and problem.M.P is None
    split = problem.M.split if is_linear_program else cone.n
    x_unit, F_unit = _part_units(problem.q, scales, cone.block_of, problem.components, split)
    return Scaling(x_unit, F_unit, True)


@kernel("vec vec idx idx int")
def _part_units(
    q: Array, scales: Array, block_of: Indices, parts: Indices, split: int
) -> tuple[Array, Array]:
    """With a linear objective, trading the unit of x against that of y leaves A as it is."""
    largest, x_unit, F_unit = np.zeros((parts.size, 2)), np.empty(q.size), np.empty(q.size)
    for j in range(q.size):
        part, side = parts[block_of[j]], int(j >= split)
        largest[part, side] = max(largest[part, side], abs(scales[j] * q[j]))
    for j in range(q.size):
        part, side = parts[block_of[j]], int(j >= split)
        own, other = largest[part, side], largest[part, 1 - side]
        if own == 0.0 or other == 0.0:
            own = other = own + other or 1.0
        x_unit[j], F_unit[j] = other * scales[j], own / scales[j]
    return x_unit, F_unit


def from_data(problem: AffineSOCCP, timid: bool = False) -> Scaling:
    """For models with huge bounds, huge costs or mixed units.

    A row that zero or a slack satisfies may be idle, so its datum sets no unit while another can.
    `timid` gives a variable that only such rows hold no larger unit than is usual for the others.
    """
    cone, graph = problem.cone, problem.graph
    p, data = cone.lengths.size, cone.largest(problem.q)
    rows = np.repeat(np.arange(p), np.diff(graph.pointers[: p + 1]))
    entries, weights = graph.columns[: rows.size], graph.weights[: rows.size]
    is_slack = _is_slack(problem, rows, entries)
    has_slack = np.bincount(rows[is_slack], minlength=p) > 0
    is_optional = ((problem.data[1] >= 0.0) | has_slack) & (data > 0.0)
    columns, is_far = cone.block_of[entries], np.zeros(p, bool)
    for _ in range(2):  # the partner of a row that proves far from active is left out in turn
        firm = ~is_optional[rows] & ~is_far[columns]
        x_unit, F_unit, part = _least_squares(rows[firm], columns[firm], weights[firm], p)
        np.maximum.at(F_unit, rows[firm], (weights * x_unit[columns])[firm])
        # Each part has one factor left: that of its largest firm datum, or its tightest bound.
        factor, bound = np.zeros(2 * p), np.full(2 * p, np.inf)
        np.maximum.at(factor, part[p:], data / F_unit * ~is_optional)
        is_firm = factor[part[:p]] > 0.0
        limits = np.maximum(data, F_unit * factor[part[p:]])[rows] / (weights * x_unit[columns])
        np.minimum.at(bound, part[columns], np.where(~firm & (limits > 0.0), limits, np.inf))
        x_unit *= np.where(factor > 0.0, factor, np.where(bound < np.inf, bound, 1.0))[part[:p]]
        is_loose = ~is_firm & (np.bincount(columns[is_slack], minlength=p) == 0)
        is_x = cone.offsets < (problem.split or cone.n)
        for side in (is_x, ~is_x) if timid else ():
            usual = np.median(x_unit[side & is_firm]) if (side & is_firm).any() else 1.0
            x_unit[side & is_loose] = np.minimum(x_unit[side & is_loose], usual)
        terms = weights * x_unit[columns]
        is_far = is_optional & (np.bincount(rows[data[rows] > _FAR * terms], minlength=p) > 0)
        if not is_far.any():
            break
    F_unit = data.copy()
    np.maximum.at(F_unit, rows, terms)
    return Scaling(x_unit[cone.block_of], np.where(F_unit > 0.0, F_unit, 1.0)[cone.block_of])


def is_driven(problem: AffineSOCCP) -> Mask:
    """The entries of z in connected parts that zero does not solve."""
    return _is_driven(*problem.data, problem.components, problem.cone.block_of)


@kernel("vec vec idx idx")
def _is_driven(data: Array, depth: Array, parts: Indices, block_of: Indices) -> Mask:
    is_needed, is_driven = np.zeros(parts.size, np.bool_), np.zeros(block_of.size, np.bool_)
    for k in range(parts.size):
        is_needed[parts[k]] |= depth[k] < 0.0 and data[k] > 0.0
    for j in range(block_of.size):
        is_driven[j] = is_needed[parts[block_of[j]]]
    return is_driven


def _is_slack(problem: AffineSOCCP, rows: Indices, entries: Indices) -> Mask:
    """The edges to a costless variable that no other row holds, but for a bound on it alone."""
    p = problem.cone.lengths.size
    is_shared = np.bincount(rows, minlength=p)[rows] > 1
    counted = is_shared | (problem.cone.largest(problem.q)[rows] > 0.0)
    is_slack = (np.bincount(entries[counted], minlength=problem.n) == 1) & (problem.q == 0.0)
    return is_slack[entries] & is_shared


def _least_squares(
    rows: Indices, columns: Indices, weights: Array, p: int
) -> tuple[Array, Array, Indices]:
    """Curtis and Reid's scaling, and the connected part of each column, then of each row.

    It brings the logarithms of the entries nearest to zero. Outliers then lose their weight.
    """
    edges = np.tile(np.arange(rows.size), 2), np.concatenate([columns, p + rows])
    B = sp.csr_array((np.repeat([1.0, -1.0], rows.size), edges), shape=(rows.size, 2 * p))
    logs, units, trust = np.log(weights), np.zeros(2 * p), np.ones(rows.size)
    for _ in range(3):
        laplacian = B.T @ sp.diags_array(trust) @ B + 1e-9 * sp.eye_array(2 * p)
        jacobi = sp.diags_array(1.0 / laplacian.diagonal())
        right = -(B.T @ (trust * logs))
        units = cg(laplacian, right, units, rtol=0.0, atol=1e-3, maxiter=1000, M=jacobi)[0]
        trust = 1.0 / np.maximum(np.abs(B @ units + logs) / 3.0, 1.0) ** 2
    units = np.exp(np.clip(units, -200.0, 200.0))
    return units[:p], units[p:], connected_components(laplacian, directed=False)[1]


def _by_part(reduce: np.ufunc, parts: Indices, values: Array, start: float) -> Array:
    reduced = np.full(parts.size, start)
    reduce.at(reduced, parts, values)
    return reduced[parts]
