"""A symmetric matrix as a vector: the lower triangle by rows, off-diagonals times sqrt(2).

The factor makes the dot product of two vectors equal the trace of the matrices' product.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from socbench.types import Array, Indices


@dataclass(frozen=True)
class SemidefiniteBlock:
    order: int
    entries: slice  # its place in a vector
    values: slice  # ... among the spectral values
    weights: slice  # ... among an operator's weights

    @cached_property
    def triangle(self) -> tuple[Indices, Indices]:
        return np.tril_indices(self.order)

    @cached_property
    def scale(self) -> Array:
        return np.where(self.triangle[0] == self.triangle[1], 1.0, np.sqrt(2.0))

    def to_matrix(self, vectors: Array) -> Array:
        rows, columns = self.triangle
        matrices = np.empty((*vectors.shape[:-1], self.order, self.order))
        matrices[..., rows, columns] = matrices[..., columns, rows] = vectors / self.scale
        return matrices

    def to_vector(self, matrices: Array) -> Array:
        return matrices[..., self.triangle[0], self.triangle[1]] * self.scale

    def decompose(self, vector: Array) -> tuple[Array, Array]:
        if not np.isfinite(vector).all():
            return np.full(self.order, np.nan), np.eye(self.order)
        return np.linalg.eigh(self.to_matrix(vector))

    def apply(self, basis: Array, weights: Array, vectors: Array) -> Array:
        """Q (weights * (Q' X Q)) Q' for each row X of `vectors`."""
        rotated = basis.T @ self.to_matrix(vectors) @ basis
        return self.to_vector(basis @ (self.to_matrix(weights * self.scale) * rotated) @ basis.T)

    def matrix(self, basis: Array, weights: Array) -> Array:
        """The matrix of `apply`."""
        return self.apply(basis, weights, np.eye(weights.size))
