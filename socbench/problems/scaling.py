"""Units for solvers to work in: one for each block of z, and one for each block of F."""

from typing import NamedTuple

import numpy as np

from socbench.linalg.matrices import Saddle, explicit, scale_rows_and_columns
from socbench.linalg.matrices.equilibrate import scaled
from socbench.problems.affine import AffineSOCCP
from socbench.problems.units import Units
from socbench.types import Array, Indices, Mask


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
    x_unit, F_unit = np.empty(problem.n), np.empty(problem.n)
    problem.units.equilibrated(problem.block_scales, x_unit, F_unit)
    return Scaling(x_unit, F_unit, True)


def from_data(problem: AffineSOCCP, cap_at_median: bool = False) -> Scaling:
    """The checker's units, for models with huge bounds, huge costs or mixed units.

    `cap_at_median` gives a variable that only bounds hold at most the others' median unit.
    """
    cone, units = problem.cone, problem.units
    if cap_at_median:
        caps, is_x = np.ones(cone.lengths.size), cone.offsets < (problem.split or cone.n)
        for side in (is_x, ~is_x):
            firm = np.asarray(units.of_z)[side & (np.asarray(units.is_firm) > 0)]
            caps[side] = np.median(firm) if firm.size else 1.0
        units = Units(problem.graph, problem.is_uniform).of(problem.q, np.log(caps))
    return Scaling(np.take(units.of_z, cone.block_of), np.take(units.of_F, cone.block_of))


def is_set_by_inactive(problem: AffineSOCCP, scaling: Scaling, share: float) -> bool:
    """Whether in some component all that zero violates is under this share of its unit."""
    cone = problem.cone
    shares = cone.largest(problem.q / scaling.F_unit) * (cone.outside(problem.q, True)[1] < 0.0)
    driving = _by_part(np.maximum, problem.components, shares, 0.0)
    return bool(((driving > 0.0) & (driving < share)).any())


def is_driven(problem: AffineSOCCP) -> Mask:
    """The entries of z in connected parts that zero does not solve."""
    return np.take(problem.units.is_driven, problem.cone.block_of) > 0


def has_slack(problem: AffineSOCCP) -> Mask:
    return np.asarray(problem.units.has_slack) > 0


def _by_part(reduce: np.ufunc, parts: Indices, values: Array, start: float) -> Array:
    reduced = np.full(parts.size, start)
    reduce.at(reduced, parts, values)
    return reduced[parts]
