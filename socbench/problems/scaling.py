"""Units for solvers to work in: one for each block of z, and one for each block of F."""

from typing import Any, NamedTuple

import numpy as np

from socbench.jit import kernel
from socbench.linalg.matrices import Saddle, explicit, scale_rows_and_columns
from socbench.linalg.matrices.equilibrate import scaled
from socbench.linalg.matrices.graph import components
from socbench.problems.affine import AffineSOCCP
from socbench.types import Array, Indices, Mask

_FAR = 1e3  # a right-hand side this many times a term of its row is likely inactive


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
        # A block far above that size is inactive: F keeps its unit there, and x's shrinks.
        ratio = ratio * np.minimum(size / sizes, 1.0)[cone.block_of]
        size = size[cone.block_of]
        return Scaling(size * ratio, size / ratio, True)


def equilibrated(problem: AffineSOCCP) -> Scaling:
    """Cheap, and enough for most: rows and columns of length near 1, and q near 1 in each part."""
    cone, scales = problem.cone, problem.block_scales
    is_linear_program = isinstance(problem.M, Saddle) and problem.M.P is None
    split = problem.M.split if is_linear_program else cone.n
    x_unit, F_unit = component_units(problem.q, scales, cone.block_of, problem.components, split)
    return Scaling(x_unit, F_unit, True)


@kernel("vec vec idx idx int")
def component_units(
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


def from_data(problem: AffineSOCCP, cap_at_median: bool = False) -> Scaling:
    """For models with huge bounds, huge costs or mixed units.

    A row that zero or a slack satisfies may be inactive, so it sets no scale while another can.
    `cap_at_median` gives a variable that only such rows hold at most the others' median scale.
    """
    cone, graph = problem.cone, problem.graph
    p, data = cone.lengths.size, cone.largest(problem.q)
    rows, entries, is_slack = _edges(problem)
    weights = graph.weights[: rows.size]
    is_absorbed = np.bincount(rows[is_slack], minlength=p) > 0
    is_optional = ((problem.data[1] >= 0.0) | is_absorbed) & (data > 0.0)
    columns, is_far = cone.block_of[entries], np.zeros(p, bool)
    for _ in range(2):  # the partner of a row that proves far from active is left out in turn
        firm = ~is_optional[rows] & ~is_far[columns]
        x_unit, F_unit, part = _least_squares(rows[firm], columns[firm], weights[firm], p)
        np.maximum.at(F_unit, rows[firm], (weights * x_unit[columns])[firm])
        # Each part has one factor left: that of its largest firm constant, or its tightest bound.
        factor, bound = np.zeros(2 * p), np.full(2 * p, np.inf)
        np.maximum.at(factor, part[p:], data / F_unit * ~is_optional)
        is_firm = factor[part[:p]] > 0.0
        limits = np.maximum(data, F_unit * factor[part[p:]])[rows] / (weights * x_unit[columns])
        np.minimum.at(bound, part[columns], np.where(~firm & (limits > 0.0), limits, np.inf))
        x_unit *= np.where(factor > 0.0, factor, np.where(bound < np.inf, bound, 1.0))[part[:p]]
        is_loose = ~is_firm & (np.bincount(columns[is_slack], minlength=p) == 0)
        is_x = cone.offsets < (problem.split or cone.n)
        for side in (is_x, ~is_x) if cap_at_median else ():
            usual = np.median(x_unit[side & is_firm]) if (side & is_firm).any() else 1.0
            x_unit[side & is_loose] = np.minimum(x_unit[side & is_loose], usual)
        terms = weights * x_unit[columns]
        is_far = is_optional & (np.bincount(rows[data[rows] > _FAR * terms], minlength=p) > 0)
        if not is_far.any():
            break
    F_unit = data.copy()
    np.maximum.at(F_unit, rows, terms)
    return Scaling(x_unit[cone.block_of], np.where(F_unit > 0.0, F_unit, 1.0)[cone.block_of])


def is_set_by_inactive(problem: AffineSOCCP, scaling: Scaling, share: float) -> bool:
    """Whether in some component all that zero violates is under this share of its unit."""
    (rhs, depth), units = problem.data, scaling.F_unit[problem.cone.offsets]
    driving = _by_part(
        np.maximum, problem.components, rhs[: depth.size] / units * (depth < 0.0), 0.0
    )
    return bool(((driving > 0.0) & (driving < share)).any())


def is_driven(problem: AffineSOCCP) -> Mask:
    """The entries of z in connected parts that zero does not solve."""
    return driven_entries(*problem.data, problem.components, problem.cone.block_of)


@kernel("vec vec idx idx")
def driven_entries(data: Array, depth: Array, parts: Indices, block_of: Indices) -> Mask:
    is_needed, is_driven = np.zeros(parts.size, np.bool_), np.zeros(block_of.size, np.bool_)
    for k in range(parts.size):
        is_needed[parts[k]] |= depth[k] < 0.0 and data[k] > 0.0
    for j in range(block_of.size):
        is_driven[j] = is_needed[parts[block_of[j]]]
    return is_driven


def has_slack(problem: AffineSOCCP) -> Mask:
    rows, _, is_slack = _edges(problem)
    return np.bincount(rows[is_slack], minlength=problem.cone.lengths.size) > 0


def _edges(problem: AffineSOCCP) -> tuple[Indices, Any, Mask]:
    """The block of F and the variable of each, and whether that is a slack.

    A slack has no cost, and no other row holds it, but for a bound on it alone.
    """
    p, graph = problem.cone.lengths.size, problem.graph
    rows = np.repeat(np.arange(p), np.diff(graph.pointers[: p + 1]))
    entries = graph.columns[: rows.size]
    is_shared = np.bincount(rows, minlength=p)[rows] > 1
    counted = is_shared | (problem.cone.largest(problem.q)[rows] > 0.0)
    is_slack = (np.bincount(entries[counted], minlength=problem.n) == 1) & (problem.q == 0.0)
    return rows, entries, is_slack[entries] & is_shared


def _least_squares(
    rows: Indices, columns: Indices, weights: Array, p: int
) -> tuple[Array, Array, Indices]:
    """Curtis and Reid's scaling, and the connected part of each column, then of each row.

    It brings the logarithms of the entries nearest to zero. Outliers then lose their weight.
    """
    ends, logs = p + rows, np.log(weights)
    units, trust = np.zeros(2 * p), np.ones(rows.size)
    for _ in range(3):
        _minimise(columns, ends, logs, trust, units)
        trust = 1.0 / np.maximum(np.abs(units[columns] - units[ends] + logs) / 3.0, 1.0) ** 2
    units = np.exp(np.clip(units, -200.0, 200.0))
    pointers = np.searchsorted(ends, np.arange(2 * p + 1))  # the rows are in order
    parts = components(pointers, columns.astype(np.int32), np.arange(p), np.zeros(2 * p, bool))
    return units[:p], units[p:], parts


@kernel("idx idx vec vec vec")
def _minimise(first: Indices, second: Indices, logs: Array, trust: Array, u: Array) -> None:
    """The sum of trust (u[first] - u[second] + logs)^2, by preconditioned conjugate gradients.

    SciPy's would take twenty times as long on a small program.
    """
    r, diagonal, d, image = -1e-9 * u, np.full(u.size, 1e-9), np.zeros(u.size), np.empty(u.size)
    for e in range(logs.size):
        i, j = first[e], second[e]
        pull = trust[e] * (u[i] - u[j] + logs[e])
        r[i], r[j] = r[i] - pull, r[j] + pull
        diagonal[i], diagonal[j] = diagonal[i] + trust[e], diagonal[j] + trust[e]
    before = np.inf
    for _ in range(1000):
        square = now = curvature = 0.0
        for i in range(u.size):
            square, now = square + r[i] * r[i], now + r[i] * r[i] / diagonal[i]
        if not square > 1e-6:
            return
        for i in range(u.size):
            d[i] = r[i] / diagonal[i] + now / before * d[i]
            image[i], curvature = 1e-9 * d[i], curvature + 1e-9 * d[i] * d[i]
        for e in range(logs.size):
            i, j = first[e], second[e]
            pull = trust[e] * (d[i] - d[j])
            image[i], image[j] = image[i] + pull, image[j] - pull
            curvature += pull * (d[i] - d[j])
        for i in range(u.size):
            u[i], r[i] = u[i] + now / curvature * d[i], r[i] - now / curvature * image[i]
        before = now


def _by_part(reduce: np.ufunc, parts: Indices, values: Array, start: float) -> Array:
    reduced = np.full(parts.size, start)
    reduce.at(reduced, parts, values)
    return reduced[parts]
