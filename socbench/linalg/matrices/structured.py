"""Sparse plus low rank: the form in which a big cone enters a sparse system without filling it."""

from dataclasses import dataclass
from functools import reduce
from operator import add, matmul
from typing import Self

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone, Operator
from socbench.types import Array, Indices, Matrix

SMALL_BLOCK = 6  # a larger second-order block stays in low-rank form


@dataclass(frozen=True)
class Structured:
    """core + U V', all three sparse."""

    core: Matrix
    U: Matrix
    V: Matrix

    @classmethod
    def sparse(cls, core: Matrix) -> Self:
        return cls(core, sp.csr_array((core.shape[0], 0)), sp.csr_array((core.shape[1], 0)))

    @classmethod
    def of(cls, operator: Operator) -> Self:
        spectrum = operator.spectrum
        cone = spectrum.cone
        low, high, rest = operator.block_weights()
        entry, block = block_entries(cone, np.arange(cone.sizes.size))
        diagonal = np.zeros(cone.n)
        diagonal[entry] = rest[block]
        frame = sp.csc_array(
            (
                np.concatenate(frame_vectors(spectrum.axis, entry, cone.starts[block])),
                (np.tile(entry, 2), np.r_[block, block + rest.size]),
            ),
            shape=(cone.n, 2 * rest.size),
        )
        weighted = frame @ sp.diags_array(np.r_[low - rest, high - rest])
        big = np.tile(cone.sizes > SMALL_BLOCK, 2)
        core = sp.diags_array(diagonal) + weighted[:, ~big] @ frame[:, ~big].T
        for matrix, basis in zip(cone.semidefinite, spectrum.bases, strict=True):
            place = sp.eye_array(cone.n, format="csr")[matrix.entries]
            full = matrix.matrix(basis, operator.weights[matrix.weights])
            core = core + place.T @ sp.csr_array(full) @ place
        return cls(core.tocsr(), weighted[:, big], frame[:, big])

    @property
    def T(self) -> "Structured":
        return Structured(self.core.T, self.V, self.U)

    def __add__(self, other: "Structured") -> "Structured":
        U, V = sp.hstack([self.U, other.U]), sp.hstack([self.V, other.V])
        return Structured(self.core + other.core, U, V)

    def __rmul__(self, factor: float) -> "Structured":
        return Structured(factor * self.core, factor * self.U, self.V)

    def __matmul__(self, other: Matrix) -> Matrix:
        if isinstance(other, np.ndarray):
            product = self.core @ other
            return product + self.U @ (self.V.T @ other) if self.U.shape[1] else product
        if not isinstance(other, Structured):
            other = Structured.sparse(other)
        # (A + U V')(B + X Y') = A B + (A X + U V'X) Y' + U (B'V)'
        U = sp.hstack([self.core @ other.U + self.U @ (self.V.T @ other.U), self.U])
        return Structured(self.core @ other.core, U, sp.hstack([other.V, other.core.T @ self.V]))

    def leading(self, n: int) -> "Structured":
        return Structured(self.core.tocsr()[:n, :n], self.U.tocsr()[:n], self.V.tocsr()[:n])

    def toarray(self) -> Array:
        return self.core.toarray() + self.U @ self.V.T.toarray()


@dataclass(frozen=True)
class Chains:
    """A sum of products of operators with different frames. It is block diagonal."""

    terms: list[list[Operator]]

    def __add__(self, other: "Chains") -> "Chains":
        return Chains(self.terms + other.terms)

    def __matmul__(self, X: Array) -> Array:
        return reduce(add, (reduce(lambda Y, by: by @ Y, term[::-1], X) for term in self.terms))

    def restricted(self, first: Cone) -> "Chains":
        return Chains([[factor.restricted(first) for factor in term] for term in self.terms])

    def structured(self) -> Structured:
        return reduce(add, (reduce(matmul, map(Structured.of, term)) for term in self.terms))

    def toarray(self) -> Array:
        return self @ np.eye(self.terms[0][0].spectrum.cone.n)


def block_entries(cone: Cone, blocks: Indices) -> tuple[Indices, Indices]:
    """The entries of the given second-order blocks, and each one's position in `blocks`."""
    sizes = cone.sizes[blocks]
    owner = np.repeat(np.arange(blocks.size), sizes)
    return np.arange(owner.size) + (cone.starts[blocks] - np.cumsum(sizes) + sizes)[owner], owner


def frame_vectors(axis: Array, entry: Indices, head: Indices) -> tuple[Array, Array]:
    """The given entries of the unit vectors (1, -axis) / sqrt(2) and (1, axis) / sqrt(2)."""
    tail, is_head = np.sqrt(0.5) * axis[entry], np.sqrt(0.5) * (entry == head)
    return is_head - tail, is_head + tail
