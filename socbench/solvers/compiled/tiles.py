"""The operations of our Newton step on contact's sparse M, cut into tiles between contacts."""

from typing import Any, NamedTuple

import numpy as np

from socbench.cones import kernels, smoothing
from socbench.jit import kernel, shared, with_methods
from socbench.linalg.factors.static_lu import factor_tiles, solve_tiles
from socbench.linalg.systems import tiles
from socbench.solvers.compiled.model import FrictionModel
from socbench.solvers.own.newton.path import Equation, Path, newton_weights, rho_of
from socbench.solvers.task import advanced
from socbench.types import Array, Indices


class _Factors(NamedTuple):
    LU: Array  # of rest + T J T, as in `symmetrised`
    J: Array
    weights: tuple[Array, Array, Array, Array]  # of T, slope, rest and divide
    axis: Array
    accuracy: tuple[int, float]


@with_methods
class TileModel(NamedTuple):
    M: Any  # the tiles' width, their rows, their columns and their values
    q: Array
    is_coulomb: bool
    blocks: Any
    first: Path
    order: Indices
    layout: Any  # from `lay_out`
    symmetric: bool

    value, natural_residual = FrictionModel.value, FrictionModel.natural_residual  # type: ignore[misc]
    equation, along = FrictionModel.equation, FrictionModel.along  # type: ignore[misc]

    def product(self, x: Array) -> Array:
        return tiles.times(*self.M, False, x)

    def apply(self, weights: Array, axis: Array, x: Array) -> Array:
        return kernels.apply_to_vector(weights, axis, *self.blocks[:2], x)

    def factor(
        self, x: Array, at: Equation, path: Path, shift: float, accuracy: tuple[int, float]
    ) -> _Factors:
        D, complement = smoothing.slopes(at.plus, at.minus, *self.blocks[3:6])
        slope, rest, divide = newton_weights(D, complement, rho_of(path), path.primal_scale)
        w, left, right, J = self.M
        if self.is_coulomb:
            J = _with_sliding(w, left, J, self.product(x), self.q)
        root, probes = np.empty(slope.size), np.zeros((x.size, w))
        for k in range(slope.size):
            root[k] = np.sqrt(slope[k])
        for i in range(x.size):
            probes[i, i % w] = 1.0
        T = kernels.apply_to_columns(root, at.frame, *self.blocks[:2], probes)
        C = kernels.apply_to_columns(rest, at.frame, *self.blocks[:2], probes)
        for i in range(x.size):
            C[i, i % w] += shift
        (pointers, rows, slots, is_above), K = self.layout, np.empty(J.size)
        tiles.transform(left, right, J, np.arange(0, x.size + 1, w), T, C, K)
        LU = np.zeros((2 * rows.size + self.order.size) * w * w)
        factor_tiles(w, pointers, rows, LU, slots, is_above, K, self.symmetric)
        return _Factors(LU, J, (root, slope, rest, divide), at.frame, accuracy)

    def line(self, factors: Any, Phi: Array) -> tuple[Array, Array]:
        """With refinement, since the factors had no pivoting."""
        LU, J, (root, slope, rest, divide), axis, (refinements, tolerance) = factors
        (w, left, right, _), d = self.M, np.zeros(Phi.size)
        r = b = self.apply(divide, axis, Phi)
        for count in range(refinements + 1):
            v = self.apply(root, axis, advanced(r, -1.0, tiles.times(w, left, right, J, False, r)))
            v = solve_tiles(w, *self.layout[:2], LU, self.order, v)
            d = advanced(advanced(d, 1.0, r), 1.0, self.apply(root, axis, v))
            image, before = tiles.times(w, left, right, J, False, d), _square(r)
            if count < refinements:
                r = advanced(b, -1.0, self.apply(rest, axis, d))
                r = advanced(r, -1.0, self.apply(slope, axis, image))
            if not tolerance**2 * _square(b) < _square(r) < 0.25 * before:
                break
        return d, image  # under Coulomb's law the second is not used


@shared
def _square(v: Array) -> float:
    total = 0.0
    for value in v:
        total += value * value
    return total


@kernel("int idx vec vec vec")
def _with_sliding(w: int, left: Indices, M: Array, image: Array, q: Array) -> Array:
    """As `CoulombSOCCP.jacobian`, at the point whose Mx is `image`."""
    J, y = M.copy(), advanced(image, 1.0, q)
    for tile in range(left.size):
        a, at = left[tile] * w, tile * w * w
        speed = kernels.tail_norm(y, np.uint64(a), np.uint64(a + w))
        for i in range(1, w if speed > 0.0 else 0):
            for j in range(w):
                J[at + j] += y[a + i] / speed * M[at + i * w + j]
    return J
