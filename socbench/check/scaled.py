"""The errors of a point, block by block, each in its own scale."""

from functools import cached_property
from typing import Any

import numpy as np

from socbench.check.guarantee import ROUNDING
from socbench.check.rotated import short_sides
from socbench.check.scales import CANCELLING, Scales, data_scales, scales_at
from socbench.check.tangent import linearised
from socbench.jit import kernel, shared, span, unrolled
from socbench.linalg.matrices import Saddle
from socbench.problems.base import Linearised, Pair, Problem
from socbench.types import Array, Indices, Mask

# Interior-point methods spread their errors evenly over a program's blocks, however little a block
# weighs. So there a block's violation counts for this much, and so does its gap.
VIOLATION, GAP = 1 / 30, 3e-3
_HUGE = 1e7  # times the least term that shows: a right-hand side that joins no components


def pair(problem: Problem, z: Array) -> Pair:
    point = ScaledPoint(linearised(problem, z))
    return Pair(point.cone, point.x, point.F)


class ScaledPoint:
    """A point in pure numbers: in its own scales, or in the data's up to those in `cap`."""

    def __init__(self, at: Linearised, cap: Scales | None = None) -> None:
        self.model, self.z, self.value = model, z, F = at
        self.cone = cone = model.cone
        self._is_own = cap is None
        self._z_outside, z_depth = cone.outside(z)
        self._F_outside, F_depth = cone.outside(F, dual=True)
        if cap is None:
            self.scales = scales = scales_at(model, z, z_depth, F_depth)
        else:
            self.scales = scales = data_scales(model, z, F_depth, cap)
        self.block_scales, self.x, self.F, self._violation, self._gaps = pure_numbers(
            cone.offsets, cone.lengths, z, F, self._z_outside, self._F_outside, scales.x, scales.F
        )

    def in_data_scales(self) -> "ScaledPoint":
        return ScaledPoint(Linearised(self.model, self.z, self.value), self.scales)

    def residual(self) -> float:
        return self.cone.largest_residual(self.x, self.F)

    def violations(self) -> Array:
        """Of each block of z, and in a second row of F."""
        scales = self.scales.x, self.scales.F[self.cone.block_of]
        ratios = np.nan_to_num(np.divide([self._z_outside, self._F_outside], scales))
        errors = np.maximum.reduceat(np.abs(ratios), self.cone.offsets, axis=1)
        if isinstance(self.model.M, Saddle):
            errors[1] = np.maximum(errors[1], np.divide(*self._short_sides()))
            errors *= VIOLATION
        return errors

    def kkt_error(self) -> float:
        return self._kkt_error

    @cached_property
    def _kkt_error(self) -> float:
        if not isinstance(self.model.M, Saddle):
            # In a block's own scale one of the pair is near 1; in another, both may hide in a gap.
            gap = 0.0 if self._is_own else self.residual()
            return max(self._violation, self.scales.rounding, gap, float(self._gaps.max(initial=0)))
        gaps = np.abs(np.add.reduceat(self.z * self.value, self.cone.offsets))
        missing, short = self._short_sides()
        own_gaps = np.fmax(self._gaps, gaps / (self.block_scales * short))
        objectives = np.abs(self._sums(self.model.q * self.z))
        gap = np.fmin(GAP * own_gaps, gaps / objectives.min(axis=0)).max()
        violation = VIOLATION * max(self._violation, (missing / short).max())
        violation = max(violation, self.scales.rounding)
        return float(
            max(violation, gap, self._duality_gap(), self._gap_on_ray(gaps, objectives[0]))
        )

    def _short_sides(self) -> tuple[Array, Array]:
        return short_sides(Linearised(self.model, self.z, self.value), self.scales.x)

    @cached_property
    def _components(self) -> tuple[Indices, Mask]:
        """Each block's connected component, and the blocks that are too huge to join any."""
        model, scales = self.model, self.scales
        is_cut = _is_huge(*model.graph, model.data[0][: scales.F.size], scales.x)
        return model.graph.components(
            self.cone, is_cut
        ) if is_cut.any() else model.components, is_cut

    def _sums(self, v: Array) -> Any:
        """For each block of a program, the sums of v over the x and over the y of its component."""
        cone, (components, is_cut) = self.cone, self._components
        sides = 2 * components + (cone.offsets >= self.model.M.split)
        shares = np.add.reduceat(v, cone.offsets) * ~is_cut
        return np.bincount(sides, shares, 2 * sides.size).reshape(-1, 2)[components].T

    def _gap_on_ray(self, gaps: Array, objectives: Array) -> float:
        """`relative_gap` in each component whose costs cancel, as a heavier one would hide that."""
        (n, P), terms = (self.model.M.split, self.model.M.P), np.abs(self.model.q * self.z)
        primal, dual = self._sums(terms)
        if P is not None:
            terms[:n] = self.z[:n] * (P @ self.z[:n])
            dual = dual + self._sums(terms)[0]
        most = CANCELLING * np.maximum(objectives, dual)
        # A component may be in small units, so its rounding is held against its own scale.
        own = self._sums(np.where(self.model.q, np.abs(self.model.q) * self.scales.x, 0.0))[0]
        errors = np.maximum(gaps / np.maximum(most, CANCELLING), ROUNDING * primal / (most + own))
        return float(errors.max(where=primal > most + CANCELLING * np.minimum(own, 1.0), initial=0))

    def _duality_gap(self) -> float:
        n, P = self.model.M.split, self.model.M.P
        x = self.z[:n]
        terms, square = np.abs(self.model.q * self.z), 0.0 if P is None else x @ (P @ x)
        sides = terms[:n].sum() + square, terms[n:].sum() + square
        return float(relative_gap(float(abs(self.z @ self.value)), *sides))


@shared
def relative_gap(gap: float, primal: float, dual: float) -> float:
    """Against the objective's terms. Far out on a ray these cancel, and the dual's show it."""
    most = CANCELLING * max(dual, 1.0)
    if primal <= most:
        return gap / max(primal, 1.0)
    return max(gap, 1e-16 * primal) / most


@unrolled
def _ratio(value: float, scale: float) -> float:
    """Zero has no error in any scale, zero included. NaN is infinitely wrong."""
    ratio = value / scale if value != 0.0 else 0.0
    return ratio if ratio == ratio else np.inf


@kernel("idx idx vec vec vec vec vec vec")
def pure_numbers(
    offsets: Indices,
    lengths: Indices,
    z: Array,
    F: Array,
    z_outside: Array,
    F_outside: Array,
    of_x: Array,
    of_F: Array,
) -> tuple[Array, Array, Array, float, Array]:
    """Each block's scale of z; z and F in their scales; the worst violation; each block's gap."""
    of_block, gaps = np.empty(offsets.size), np.empty(offsets.size)
    x, y, violation = np.empty(z.size), np.empty(z.size), 0.0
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
        gaps[k] = abs(_ratio(gap, 1.0))
    return of_block, x, y, violation, gaps


@kernel("idx narrow vec vec vec")
def _is_huge(pointers: Indices, columns: Indices, weights: Array, rhs: Array, of_x: Array) -> Mask:
    """The blocks that join several variables under a huge bound, or a huge cost."""
    is_huge = np.zeros(rhs.size, np.bool_)
    for k in range(rhs.size):
        (first, last), least = span(pointers, k), np.inf
        for at in range(first, last if rhs[k] > 0.0 else first):
            least = min(least, weights[at] * of_x[np.uint64(columns[at])])
        is_huge[k] = last - first > 1 and rhs[k] > _HUGE * least
    return is_huge
