"""The sizes of a matrix's entries as a graph between the blocks of F and the entries of x."""

from typing import NamedTuple

import numpy as np

from socbench.cones import Cone
from socbench.jit import kernel, unrolled
from socbench.linalg.matrices.basic import Saddle, explicit
from socbench.types import Array, Indices, Mask, Matrix


class Graph(NamedTuple):
    """In CSR form. Row k holds the largest |entry| of each column of M within block k."""

    pointers: Indices
    columns: Indices
    weights: Array

    @classmethod
    def of(cls, M: Matrix, cone: Cone) -> "Graph":
        bounds = np.concatenate([cone.offsets, (cone.n,)])
        if not isinstance(M, Saddle) or M.P is not None:
            return _merged(explicit(M), bounds)
        at = np.searchsorted(bounds, M.split)
        dual, primal = _merged(M.A.T, bounds[: at + 1]), _merged(M.A, bounds[at:] - M.split)
        return dual._replace(columns=dual.columns + M.split).above(primal)

    def above(self, other: "Graph") -> "Graph":
        return Graph(
            np.concatenate([self.pointers, other.pointers[1:] + self.pointers[-1]]),
            np.concatenate([self.columns, other.columns]),
            np.concatenate([self.weights, other.weights]),
        )

    def with_cone_rows(self, cone: Cone) -> "Graph":
        """Adds a row for each block of x, since a cone ties its entries together as a row does."""
        return Graph(*with_cone_rows(*self, cone.offsets, cone.lengths, cone.n))

    def components(self, cone: Cone, is_cut: Mask) -> Indices:
        """For each block, the first block of its connected component, less the cut rows."""
        return components(self.pointers, self.columns, cone.block_of, is_cut)


def _merged(A: Matrix, bounds: Indices) -> Graph:
    if isinstance(A, np.ndarray):
        return Graph(*merge_dense(np.ascontiguousarray(A), bounds))
    A = A.tocsr()
    pattern = A.indptr[bounds].astype(np.int64), A.indices.astype(np.int64)
    return Graph(*_merge_sparse(*pattern, A.data, A.shape[1]))


@kernel("mat idx")
def merge_dense(A: Array, bounds: Indices) -> tuple[Indices, Indices, Array]:
    p, n = bounds.size - 1, A.shape[1]
    pointers, columns = np.zeros(p + 1, np.int64), np.empty(p * n, np.int64)
    weights, largest, count = np.empty(p * n), np.zeros(n), 0
    for k in range(p):
        for i in range(bounds[k], bounds[k + 1]):
            for j in range(n):
                largest[j] = max(largest[j], abs(A[i, j]))
        for j in range(n):
            columns[count], weights[count] = j, largest[j]
            count += largest[j] != 0.0
            largest[j] = 0.0
        pointers[k + 1] = count
    return pointers, columns[:count], weights[:count]


@kernel("idx idx vec int")
def _merge_sparse(
    bounds: Indices, indices: Indices, data: Array, n: int
) -> tuple[Indices, Indices, Array]:
    pointers, columns = np.zeros(bounds.size, np.int64), np.empty(data.size, np.int64)
    weights, place, count = np.zeros(data.size), np.zeros(n, np.int64), 0
    for k in range(bounds.size - 1):
        for at in range(bounds[k], bounds[k + 1]):
            j = indices[at]
            if data[at] != 0.0:
                if place[j] <= pointers[k]:  # counted from 1, so that 0 means none
                    columns[count] = j
                    place[j] = count = count + 1
                weights[place[j] - 1] = max(weights[place[j] - 1], abs(data[at]))
        pointers[k + 1] = count
    return pointers, columns[:count], weights[:count]


@kernel("idx idx vec idx idx int")
def with_cone_rows(
    pointers: Indices, columns: Indices, weights: Array, offsets: Indices, lengths: Indices, n: int
) -> tuple[Indices, Indices, Array]:
    p, count, most = offsets.size, columns.size, columns.size + n
    starts, ends, sizes = np.zeros(2 * p + 1, np.int64), np.empty(most, np.int64), np.empty(most)
    for at in range(count):
        ends[at], sizes[at] = columns[at], weights[at]
    for k in range(p):
        for j in range(lengths[k] if lengths[k] > 1 else 0):
            ends[count], sizes[count], count = offsets[k] + j, 1.0, count + 1
        starts[k + 1], starts[p + k + 1] = pointers[k + 1], count
    return starts, ends[:count], sizes[:count]


@unrolled
def _root(parent: Indices, k: int) -> int:
    while parent[k] != k:
        parent[k] = parent[parent[k]]
        k = parent[k]
    return k


@kernel("idx idx idx mask")
def components(pointers: Indices, columns: Indices, block_of: Indices, is_cut: Mask) -> Indices:
    """Union-find, which kernels can call."""
    parent = np.arange(is_cut.size)
    for k in range(parent.size):
        if is_cut[k]:
            continue
        own = _root(parent, k)
        for at in range(pointers[k], pointers[k + 1]):
            j = block_of[columns[at]]
            if parent[j] != own and not is_cut[j]:
                other = _root(parent, j)
                parent[max(own, other)] = parent[j] = min(own, other)
                own = min(own, other)
    for k in range(parent.size):
        parent[k] = parent[parent[k]]
    return parent
