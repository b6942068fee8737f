"""A product of cones, which is itself a cone."""

from collections.abc import Iterator
from functools import cached_property
from math import isqrt
from typing import Any

import numpy as np

from socbench.cones import kernels
from socbench.cones.semidefinite import SemidefiniteBlock
from socbench.cones.spectral import Spectrum
from socbench.errors import InputError
from socbench.types import Array, Indices

FREE, SECOND_ORDER, SEMIDEFINITE = range(3)
_MUTABLE = np.ndarray, list


class Cone:
    """`free` free variables, second-order blocks of the given `sizes`, then semidefinite blocks.

    A block of size 1 is the half-line. A semidefinite block of order k takes k (k + 1) / 2
    entries: the lower triangle by rows, off-diagonals times sqrt(2). `a * b` is the product.
    """

    def __init__(self, sizes: Any = (), free: int = 0, semidefinite: Any = ()) -> None:
        second_order = _whole_numbers("cone sizes", sizes, least=1)
        orders = _whole_numbers("semidefinite orders", semidefinite, least=1)
        count = int(_whole_numbers("the number of free variables", [free], least=0)[0])
        self._arrange(
            np.repeat([FREE, SECOND_ORDER, SEMIDEFINITE], [count, second_order.size, orders.size]),
            np.concatenate([np.ones(count, np.int64), second_order, orders * (orders + 1) // 2]),
        )

    @classmethod
    def from_blocks(cls, kinds: Indices, lengths: Indices) -> "Cone":
        """Blocks in any order; each free variable is a block of length 1."""
        cone = cls.__new__(cls)
        cone._arrange(np.asarray(kinds, np.int64), np.asarray(lengths, np.int64))
        return cone

    def _arrange(self, kinds: Indices, lengths: Indices) -> None:
        self.kinds, self.lengths = kinds, lengths
        self.offsets = np.cumsum(lengths) - lengths
        self.n = int(lengths.sum())
        # The kernels see every block but the semidefinite ones.
        plain = kinds != SEMIDEFINITE
        self.starts, self.sizes = self.offsets[plain], lengths[plain]
        self.is_free = kinds[plain] == FREE
        self.free = self.starts[self.is_free]
        self.semidefinite: list[SemidefiniteBlock] = []
        self.rank, weights = 2 * self.sizes.size, 3 * self.sizes.size
        for start, length in zip(self.offsets[~plain], lengths[~plain], strict=True):
            order = isqrt(2 * length)
            entries, values = slice(start, start + length), slice(self.rank, self.rank + order)
            self.semidefinite.append(
                SemidefiniteBlock(order, entries, values, slice(weights, weights + length))
            )
            self.rank, weights = self.rank + order, weights + length

    def copy(self) -> "Cone":
        twin = Cone.__new__(Cone)
        twin.__dict__ = {k: v.copy() if type(v) in _MUTABLE else v for k, v in vars(self).items()}
        return twin

    def __mul__(self, other: "Cone") -> "Cone":
        kinds = np.concatenate([self.kinds, other.kinds])
        return Cone.from_blocks(kinds, np.concatenate([self.lengths, other.lengths]))

    def __repr__(self) -> str:
        blocks = np.count_nonzero(self.kinds == SECOND_ORDER)
        return (
            f"<Cone in R^{self.n}: {self.free.size} free, {blocks} second-order, "
            f"{len(self.semidefinite)} semidefinite>"
        )

    def divide(self, at: int) -> tuple["Cone", "Cone"]:
        """The cones of the first `at` entries and of the rest."""
        k = np.searchsorted(self.offsets, at)
        first = Cone.from_blocks(self.kinds[:k], self.lengths[:k])
        return first, Cone.from_blocks(self.kinds[k:], self.lengths[k:])

    @cached_property
    def block_of(self) -> Indices:
        """The block of each entry."""
        return np.repeat(np.arange(self.lengths.size), self.lengths)

    @cached_property
    def free_values(self) -> Indices:
        """Which spectral values belong to free variables."""
        return np.flatnonzero(np.tile(self.is_free, 2))

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """The two spectral values behind each weight of an operator."""
        low = np.arange(self.sizes.size)
        high = low + low.size
        first, second = [low, high, low], [low, high, high]
        for block in self.semidefinite:
            first.append(block.values.start + block.triangle[0])
            second.append(block.values.start + block.triangle[1])
        return np.concatenate(first), np.concatenate(second)

    def identity(self) -> Array:
        """The Jordan identity e, with zeros for free variables."""
        e = np.zeros(self.n)
        e[self.starts[~self.is_free]] = 1.0
        for block in self.semidefinite:
            e[block.entries] = block.to_vector(np.eye(block.order))
        return e

    def spectrum(self, x: Array) -> Spectrum:
        return Spectrum.of(self, x)

    def largest(self, x: Array) -> Array:
        """The largest |entry| of each block."""
        return np.maximum.reduceat(np.abs(x), self.offsets)

    def outside(self, x: Array, dual: bool = False) -> tuple[Array, Array]:
        """The shortest move of x into the cone, or its dual; and each block's depth inside it.

        The depth is the least spectral value; a free variable's is inf, and -inf in the dual.
        """
        move, plain = kernels.outside(self._checked(x), self.starts, self.sizes, self.is_free, dual)
        if not self.semidefinite:
            return move, plain
        spectrum, depths = self.spectrum(x), np.empty(self.kinds.size)
        negative = spectrum.compose(np.maximum(-spectrum.values, 0.0))
        depths[self.kinds != SEMIDEFINITE] = plain
        for k, block in zip(
            np.flatnonzero(self.kinds == SEMIDEFINITE), self.semidefinite, strict=True
        ):
            move[block.entries], depths[k] = (
                negative[block.entries],
                spectrum.values[block.values].min(),
            )
        return move, depths

    def matrix_depths(self, x: Array) -> Iterator[tuple[int, float]]:
        """Each semidefinite block, and the sum of its negative eigenvalues or else the least."""
        for block in self.semidefinite:
            values = block.decompose(x[block.entries])[0]
            yield self.block_of[block.entries.start], values[values < 0.0].sum() or values.min()

    def largest_residual(self, x: Array, y: Array, unit: float = 1.0) -> float:
        """The largest entry of the natural residual of x / unit and y."""
        if self.semidefinite:
            return float(np.abs(self.natural_residual(x / unit, y)).max())
        pair = self._checked(x), self._checked(y)
        return kernels.largest_residual(*pair, unit, self.starts, self.sizes, self.is_free)

    def _checked(self, x: Array) -> Array:
        if x.shape != (self.n,):  # the kernels check no bounds
            raise InputError(f"the cone needs a vector of length {self.n}, not shape {x.shape}")
        return np.ascontiguousarray(x, float)

    def product(self, x: Array, y: Array) -> Array:
        """The Jordan product x o y."""
        return self.spectrum(x).multiplication() @ y

    def project(self, x: Array) -> Array:
        spectrum = self.spectrum(x)
        projection = spectrum.compose(np.maximum(spectrum.values, 0.0))
        if self.free.size:
            projection[self.free] = np.asarray(x)[self.free]
        return projection

    def distance(self, x: Array) -> float:
        """From x to the cone."""
        outside = self.project(-x)
        outside[self.free] = 0.0
        return float(np.linalg.norm(outside))

    def dual_distance(self, y: Array) -> float:
        """From y to the dual cone, in which a free variable's entry is zero (Moreau)."""
        return float(np.linalg.norm(self.project(-y)))

    def natural_residual(self, x: Array, y: Array) -> Array:
        """x - proj(x - y), which is zero exactly at a complementary pair."""
        residual = x - self.project(x - y)
        residual[self.free] = y[self.free]
        return residual


def _whole_numbers(what: str, given: Any, least: int) -> Indices:
    try:
        numbers = np.asarray(given, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a list of whole numbers, not {given!r}") from None
    bad = ~((numbers >= least) & (numbers < 2**40) & (numbers == np.floor(numbers)))
    if bad.any():
        raise InputError(f"{what} must be whole and at least {least}, not {numbers[bad][0]:g}")
    return numbers.astype(np.int64)
