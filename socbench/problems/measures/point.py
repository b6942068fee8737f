"""The errors of a point, block by block, each in its own units."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from socbench.linalg.matrices import Skew
from socbench.problems.measures.units import Units, units
from socbench.types import Array, Indices

if TYPE_CHECKING:
    from socbench.problems.affine import AffineSOCCP

MEASURE = "blockwise"  # stored with each row; rows without a name were judged `normwise`
# A program's gap is judged against its objective. Interior-point methods spread it evenly over
# the blocks, however little a block weighs, so the gap of one block alone counts this much.
_BLOCK_GAP = 1e-3


class Linearised(NamedTuple):
    """A point, F there, and an affine problem whose terms have the sizes of F's near it."""

    model: "AffineSOCCP"
    z: Array
    F: Array


class Measured:
    """A point in pure numbers."""

    def __init__(self, at: Linearised) -> None:
        self.model, self.z, self.value = model, z, F = at
        self.cone = cone = model.cone
        self.units: Units = units(model, z, F)
        self.block_units = np.maximum(cone.largest(z), cone.smallest(self.units.x))
        self.x = _ratio(z, self.block_units[cone.block_of])
        self.F = _ratio(F, self.units.F[cone.block_of])

    def residual(self) -> float:
        return _largest(self.cone.natural_residual(self.x, self.F))

    def kkt_error(self) -> float:
        cone = self.cone
        z_outside, F_outside = cone.project(-self.z), cone.project(-self.value)
        z_outside[cone.free] = 0.0
        gaps = np.add.reduceat(self.x * self.F, cone.offsets)
        errors = [_ratio(z_outside, self.units.x), _ratio(F_outside, self.units.F[cone.block_of])]
        if not isinstance(self.model.M, Skew):
            return _largest(np.concatenate([*errors, gaps]))
        doubts = self.z * self.value, self.z * F_outside, z_outside * self.value
        is_cut = self.units.is_idle & (cone.offsets >= self.model.M.split)
        parts = self.model.graph.parts(cone, is_cut)
        errors += [_BLOCK_GAP * gaps, self._objective_errors(doubts, np.zeros_like(parts))]
        if parts[~is_cut].any():
            errors.append(self._objective_errors(doubts, parts)[~is_cut])
        return _largest(np.concatenate(errors))

    def _objective_errors(self, doubts: tuple[Array, ...], groups: Indices) -> Array:
        """The gap, and what the violations are worth at the multipliers, against the objective."""
        q, z, cone = self.model.q, self.z, self.cone
        group_of, is_x = groups[cone.block_of], np.arange(cone.n) < self.model.M.split

        def total(values: Array) -> Array:
            return np.abs(np.bincount(group_of, values, groups.size))

        # An objective may be zero. Then its terms give the size, or else its finest cost does,
        # or at the least what rounding leaves of the products z F.
        sizes = np.minimum(np.abs(z), self.units.x)
        cost, finest = self.units.F * self.block_units, np.full(groups.size, np.inf)
        cost[self.units.is_idle] = np.minimum(cost[self.units.is_idle], 1.0)  # it may be a penalty
        np.minimum.at(finest, groups, np.where((cone.largest(q) > 0) & (cost > 0), cost, np.inf))
        values = total(q * z * is_x), total(q * z * ~is_x)
        terms = np.minimum(total(np.abs(q) * sizes * is_x), total(np.abs(q) * sizes * ~is_x))
        rounding = 1e-6 * total(sizes * self.units.F[cone.block_of])
        size = np.max([*values, terms, finest, rounding], axis=0)
        lost = 1e-16 * total(np.abs(q * z) * is_x)  # far out along a ray, c.x has no digits left
        return _ratio(np.max([lost, *map(total, doubts)], axis=0), size)


def _ratio(values: Array, units: Array) -> Array:
    """Zero has no error in any unit, zero included."""
    return np.divide(values, units, out=np.zeros(values.size), where=values != 0.0)


def _largest(values: Array) -> float:
    return float(np.abs(values).max(initial=0.0))  # unlike max(), it keeps a NaN
