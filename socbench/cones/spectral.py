"""Spectral decomposition, and the operators that are diagonal in its frame."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from socbench.cones import kernels
from socbench.errors import InputError
from socbench.types import Array, Mask

if TYPE_CHECKING:
    from socbench.cones.cone import Cone


@dataclass(slots=True)
class Spectrum:
    """x = sum of values[i] * u_i over a Jordan frame."""

    cone: "Cone"
    values: Array
    axis: Array
    bases: list[Array]

    @classmethod
    def of(cls, cone: "Cone", x: Array) -> Self:
        x = np.array(x, dtype=float)
        if x.shape != (cone.n,):  # the kernels check no bounds
            raise InputError(f"the cone needs a vector of length {cone.n}, not shape {x.shape}")
        values, axis = kernels.decompose(x, cone.starts, cone.sizes, cone.rank)
        bases = []
        for block in cone.semidefinite:
            values[block.values], basis = block.decompose(x[block.entries])
            bases.append(basis)
        return cls(cone, values, axis, bases)

    def compose(self, values: Array) -> Array:
        """The element with this frame and the given spectral values: f(x) from f(values)."""
        cone = self.cone
        x = kernels.compose(values, self.axis, cone.starts, cone.sizes)
        for block, basis in zip(cone.semidefinite, self.bases, strict=True):
            x[block.entries] = block.to_vector((basis * values[block.values]) @ basis.T)
        return x

    def pair_sums(self, values: Array) -> Array:
        first, second = self.cone.pairs
        return values[first] + values[second]

    def multiplication(self) -> "Operator":
        """L_x, for which L_x y = x o y."""
        return Operator(self, 0.5 * self.pair_sums(self.values))

    def jacobian(self, f: Callable[[Array], Array], slope: Callable[[Array], Array]) -> "Operator":
        """The Jacobian of the spectral function of f: its weights are divided differences."""
        a, b = (self.values[index] for index in self.cone.pairs)
        # Between close values the quotient is mostly rounding, and the mid slope is accurate.
        close = np.abs(a - b) <= 1e-6 * np.abs(a + b)
        quotient = (f(a) - f(b)) / np.where(close, 1.0, a - b)
        return Operator(self, np.where(close, slope(0.5 * (a + b)), quotient))


@dataclass(slots=True)
class Operator:
    """A symmetric map with one eigenvalue (weight) per pair of spectral values.

    On a second-order block it is a multiple of the identity plus rank two, so it costs O(n).
    Operators of one spectrum commute: their products, roots and inverses act on the weights.
    """

    spectrum: Spectrum
    weights: Array

    __array_ufunc__ = None  # makes `array @ operator` call __rmatmul__

    def with_weights(self, weights: Array) -> "Operator":
        return Operator(self.spectrum, weights)

    def __matmul__(self, X: Array) -> Array:
        spectrum, cone = self.spectrum, self.spectrum.cone
        if spectrum.bases:
            return np.ascontiguousarray((np.atleast_2d(X.T) @ self).T).reshape(X.shape)
        apply = kernels.apply_to_vector if X.ndim == 1 else kernels.apply_to_columns
        return apply(self.weights, spectrum.axis, cone.starts, cone.sizes, np.ascontiguousarray(X))

    def __rmatmul__(self, X: Array) -> Array:
        spectrum, cone, X = self.spectrum, self.spectrum.cone, np.ascontiguousarray(X)
        out = kernels.apply_to_rows(self.weights, spectrum.axis, cone.starts, cone.sizes, X)
        for block, basis in zip(cone.semidefinite, spectrum.bases, strict=True):
            weights = self.weights[block.weights]
            out[:, block.entries] = block.apply(basis, weights, X[:, block.entries])
        return out

    def add_to(self, K: Array) -> Array:
        """Adds the operator's matrix to the dense K, in place."""
        spectrum, cone = self.spectrum, self.spectrum.cone
        kernels.add_blocks(self.weights, spectrum.axis, cone.starts, cone.sizes, K)
        for block, basis in zip(cone.semidefinite, spectrum.bases, strict=True):
            K[block.entries, block.entries] += block.matrix(basis, self.weights[block.weights])
        return K

    def toarray(self) -> Array:
        return self.add_to(np.zeros((self.spectrum.cone.n,) * 2))

    def block_weights(self) -> Array:
        """Rows: the weights on u_low, on u_high and on the rest of each second-order block."""
        return self.weights[: 3 * self.spectrum.cone.sizes.size].reshape(3, -1)

    def restricted(self, first: "Cone", blocks: Mask | None = None) -> "Operator":
        """On `first`: the leading blocks, or else the marked `blocks`. None may be semidefinite."""
        spectrum, cone = self.spectrum, self.spectrum.cone
        blocks = np.arange(cone.sizes.size) < first.sizes.size if blocks is None else blocks
        values = spectrum.values.reshape(2, -1)[:, blocks].ravel()
        frame = Spectrum(first, values, spectrum.axis[blocks[cone.block_of]], [])
        return Operator(frame, self.block_weights()[:, blocks].ravel())
