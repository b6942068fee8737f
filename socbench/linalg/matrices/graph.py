"""The sizes of a matrix's entries as a graph between the blocks of F and the entries of x."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from socbench.cones import Cone
from socbench.jit import kernel, unrolled
from socbench.linalg.matrices.basic import Saddle, explicit
from socbench.types import Array, Indices, Mask, Matrix

_GRAPH = "(idx,narrow,vec)"
_BAND = 16  # blocks of a transposed matrix that are copied at a time, and stay in the cache


class Graph(NamedTuple):
    """In CSR form. Row k holds the largest |entry| of each column of M within block k.

    After those comes a row for each block of x, since a cone ties its entries together as well.
    """

    pointers: Indices
    columns: NDArray[np.int32]  # on a dense program, fresh memory is much of the cost
    weights: Array

    @classmethod
    def of(cls, M: Matrix, cone: Cone) -> "Graph":
        """It is filled in place: on a dense program, copies would cost a third of a solve."""
        bounds = np.concatenate([cone.offsets, (cone.n,)])
        if isinstance(M, Saddle) and M.P is None:
            at = np.searchsorted(bounds, M.split)
            parts = [(M.A.T, bounds[: at + 1], M.split), (M.A, bounds[at:] - M.split, 0)]
        else:
            parts = [(explicit(M), bounds, 0)]
        most = cone.n + sum(min(A.size, (own.size - 1) * A.shape[1]) for A, own, _ in parts)
        pointers, row = np.zeros(2 * bounds.size - 1, np.int64), 0
        columns, weights = np.empty(most, np.int32), np.empty(most)
        for A, own, shift in parts:
            rest, row = (pointers[row:], columns, weights), row + own.size - 1
            if isinstance(A, np.ndarray):
                step = own.size if A.flags.c_contiguous else _BAND
                for k in range(0, own.size - 1, step):
                    band = own[k : k + step + 1]
                    rows = np.ascontiguousarray(A[band[0] : band[-1]])
                    add_dense_rows((rest[0][k:], columns, weights), rows, band - band[0], shift)
            else:
                A = A.tocsr()
                pattern = A.indptr[own].astype(np.int64), A.indices.astype(np.int64)
                add_sparse_rows(rest, *pattern, A.data, A.shape[1], shift)
        add_cone_rows((pointers[row:], columns, weights), bounds)
        return cls(pointers, columns[: pointers[-1]], weights[: pointers[-1]])

    def components(self, cone: Cone, is_cut: Mask) -> Indices:
        """For each block, the first block of its connected component, less the cut rows."""
        return components(self.pointers, self.columns, cone.block_of, is_cut)


@kernel(f"{_GRAPH} mat idx int")
def add_dense_rows(graph: Any, A: Array, bounds: Indices, shift: int) -> None:
    """From the graph's first pointer on. `shift` is the number of A's first column."""
    pointers, columns, weights = graph
    n, count = np.uint64(A.shape[1]), np.uint64(pointers[0])
    for k in range(bounds.size - 1):
        first, zeros = count, 0
        for j in range(n):
            columns[first + j], weights[first + j] = np.int64(j) + shift, 0.0
        for i in range(bounds[k], bounds[k + 1]):
            for j in range(n):
                weights[first + j] = max(weights[first + j], abs(A[i, j]))
        for j in range(n):
            zeros += weights[first + j] == 0.0
        for at in range(first, first + n if zeros else first):
            columns[count], weights[count] = columns[at], weights[at]
            count += np.uint64(weights[at] != 0.0)
        pointers[k + 1] = count = count if zeros else count + n


@kernel(f"{_GRAPH} idx idx vec int int")
def add_sparse_rows(
    graph: Any, bounds: Indices, indices: Indices, data: Array, n: int, shift: int
) -> None:
    pointers, columns, weights = graph
    place, count = np.zeros(n, np.int64), pointers[0]
    for k in range(bounds.size - 1):
        for at in range(bounds[k], bounds[k + 1]):
            j = indices[at]
            if data[at] != 0.0:
                if place[j] <= pointers[k]:  # counted from 1, so that 0 means none
                    columns[count], weights[count] = j + shift, 0.0
                    place[j] = count = count + 1
                weights[place[j] - 1] = max(weights[place[j] - 1], abs(data[at]))
        pointers[k + 1] = count


@kernel(f"{_GRAPH} idx")
def add_cone_rows(graph: Any, bounds: Indices) -> None:
    pointers, columns, weights = graph
    count = pointers[0]
    for k in range(bounds.size - 1):
        for j in range(bounds[k], bounds[k + 1] if bounds[k + 1] > bounds[k] + 1 else 0):
            columns[count], weights[count], count = j, 1.0, count + 1
        pointers[k + 1] = count


@unrolled
def _root(parent: Indices, k: int) -> int:
    while parent[k] != k:
        parent[k] = parent[parent[k]]
        k = parent[k]
    return k


@kernel("idx narrow idx mask")
def components(pointers: Indices, columns: Indices, block_of: Indices, is_cut: Mask) -> Indices:
    """Union-find, which kernels can call."""
    parent, count = np.arange(is_cut.size), 0
    for k in range(parent.size):
        count += not is_cut[k]
    for k in range(parent.size):
        if is_cut[k] or count == 1:
            continue
        own = _root(parent, k)
        for at in range(pointers[k], pointers[k + 1]):
            j = block_of[columns[at]]
            if parent[j] != own and not is_cut[j]:
                other = _root(parent, j)
                parent[max(own, other)] = parent[j] = min(own, other)
                own, count = min(own, other), count - (own != other)
    for k in range(parent.size):
        parent[k] = parent[parent[k]]
    return parent
