"""The errors of a point, block by block, each in its own units."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from socbench.jit import kernel, unrolled
from socbench.linalg.matrices import Skew
from socbench.problems.measures.units import units
from socbench.types import Array, Indices, Mask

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
        self._z_outside, z_depth = cone.outside(z)
        self._F_outside, F_depth = cone.outside(F, dual=True)
        self.units = own = units(model, z, z_depth, F_depth)
        self.block_units, self.x, self.F, self._violation, self._gap = _pure_numbers(
            cone.offsets, cone.lengths, z, F, self._z_outside, self._F_outside, own.x, own.F
        )

    def residual(self) -> float:
        return self.cone.largest_residual(self.x, self.F)

    def kkt_error(self) -> float:
        model, cone = self.model, self.cone
        if not isinstance(model.M, Skew):
            return max(self._violation, self._gap)
        point = model.q, model.data[0], self.z, self.value, self._z_outside, self._F_outside
        is_cut = self.units.is_idle & (cone.offsets >= model.M.split)
        parts = model.graph.parts(cone, is_cut) if is_cut.any() else model.parts
        objective = _objective_error(
            cone.block_of, parts, is_cut, model.M.split, *point, self.block_units, *self.units
        )
        return max(self._violation, _BLOCK_GAP * self._gap, objective)


@unrolled
def _ratio(value: float, unit: float) -> float:
    """Zero has no error in any unit, zero included. NaN is infinitely wrong."""
    ratio = value / unit if value != 0.0 else 0.0
    return ratio if ratio == ratio else np.inf


@kernel("idx idx vec vec vec vec vec vec")
def _pure_numbers(
    offsets: Indices,
    lengths: Indices,
    z: Array,
    F: Array,
    z_outside: Array,
    F_outside: Array,
    of_x: Array,
    of_F: Array,
) -> tuple[Array, Array, Array, float, float]:
    """Each block's unit of z; z and F in their units; the worst violation and the worst gap."""
    of_block, x, y = np.empty(offsets.size), np.empty(z.size), np.empty(z.size)
    violation = worst_gap = 0.0
    for k in range(offsets.size):
        largest, finest, gap = 0.0, np.inf, 0.0
        for j in range(offsets[k], offsets[k] + lengths[k]):
            largest, finest = max(largest, abs(z[j])), min(finest, of_x[j])
        of_block[k] = max(largest, finest)
        for j in range(offsets[k], offsets[k] + lengths[k]):
            x[j], y[j] = _ratio(z[j], of_block[k]), _ratio(F[j], of_F[k])
            gap += x[j] * y[j]
            violation = max(violation, abs(_ratio(z_outside[j], of_x[j])))
            violation = max(violation, abs(_ratio(F_outside[j], of_F[k])))
        worst_gap = max(worst_gap, abs(_ratio(gap, 1.0)))
    return of_block, x, y, violation, worst_gap


# What is summed over a program, and over each of its parts. The first two have an x and a y side.
_OBJECTIVE, _TERMS, _PRODUCTS, _GAP, _BY_F, _BY_Z, _LOST, _COLUMNS = 0, 2, 4, 5, 6, 7, 8, 9
_ROUNDING = 1e-6  # of a product z F: what rounding leaves of it, over a tolerance of 1e-8


@kernel("idx idx mask int vec vec vec vec vec vec vec vec vec mask vec")
def _objective_error(
    block_of: Indices,
    parts: Indices,
    is_cut: Mask,
    split: int,
    q: Array,
    data: Array,
    z: Array,
    F: Array,
    z_outside: Array,
    F_outside: Array,
    of_block: Array,
    of_x: Array,
    of_F: Array,
    is_idle: Mask,
    varying: Array,
) -> float:
    """The gap, and what the violations are worth at the multipliers, against the objective."""
    whole = parts.size
    sums, finest = np.zeros((whole + 1, _COLUMNS)), np.full(whole + 1, np.inf)
    for j in range(z.size):
        k, side, size = block_of[j], int(j >= split), min(abs(z[j]), of_x[j])
        cost = of_F[k] * of_block[k]
        for group in (parts[k], whole):
            sums[group, _OBJECTIVE + side] += q[j] * z[j]
            sums[group, _TERMS + side] += abs(q[j]) * size
            sums[group, _PRODUCTS] += size * min(of_F[k], max(data[k], varying[k]))
            if q[j] != 0.0 and cost > 0.0:  # an idle cost may be a huge penalty
                finest[group] = min(finest[group], min(cost, 1.0) if is_idle[k] else cost)
    # An objective may be zero. Then its terms give the size, or else its finest cost does,
    # or at the least the products do.
    sizes = np.empty(whole + 1)
    for group, own in enumerate(sums):
        size = max(abs(own[_OBJECTIVE]), abs(own[_OBJECTIVE + 1]), finest[group])
        sizes[group] = max(size, min(own[_TERMS], own[_TERMS + 1]), _ROUNDING * own[_PRODUCTS])
    for j in range(z.size):
        # A huge idle bound magnifies the rounding in its multiplier, and a costless variable far
        # out that in its row. This excuses their own gap, and no other.
        k = block_of[j]
        excuse = _ROUNDING * of_block[k] * (data[k] * is_cut[k] if data[k] else of_F[k])
        for group in (parts[k], whole):
            size = max(sizes[group], excuse)
            sums[group, _GAP] += _ratio(z[j] * F[j], size)
            sums[group, _BY_F] += _ratio(z[j] * F_outside[j], size)
            sums[group, _BY_Z] += _ratio(z_outside[j] * F[j], size)
            sums[group, _LOST] += _ratio(1e-16 * abs(q[j] * z[j]) * (j < split), size)  # on a ray
    error = 0.0
    for group in range(whole + 1):
        if group == whole or (parts[group] == group and not is_cut[group]):
            for column in range(_GAP, _COLUMNS):
                error = max(error, abs(_ratio(sums[group, column], 1.0)))
    return error
