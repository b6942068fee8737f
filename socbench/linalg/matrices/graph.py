"""The sizes of a matrix's entries, as a graph between the blocks of F and the blocks of z."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, declare, final, inline, nogil
from cython.cimports.libc.math import fabs, log

from socbench.cones.blocks import Blocks
from socbench.linalg.matrices.rows import Entries, Rows
from socbench.types import Flag, Idx, Index, NarrowIdx, SingleVec, Vec, Void
from socbench.vectors import fill, integers, reals

_SAMPLE = declare(Index, 32)  # entries that tell the scale of a full row as well as all


@final
@cclass
class Graph:
    """An edge joins block `rows[e]` of F to block `columns[e]` of z, wherever M has an entry.

    `logs[e]` is the logarithm of the largest there. On a dense matrix fresh memory is much of the
    cost, hence the short types.
    """

    entries: Entries
    blocks: Blocks
    count = declare(Index, visibility="readonly")
    version: Index  # counts the readings
    rows: NarrowIdx
    columns: NarrowIdx
    logs: SingleVec
    parts: Idx  # for each block, the first of its connected component
    _largest: Vec
    _seen: Idx

    def __init__(self, matrix: Any, cone: Any) -> None:
        self.entries, self.blocks = Entries(matrix), Blocks(cone)
        M, A, p = self.entries.M, self.entries.A, self.blocks.p
        most = min(M.count() + 2 * A.count(), p * p)
        room: NarrowIdx = np.empty(2 * most, np.int32)
        self.rows, self.columns, self.logs = room[:most], room[most:], np.empty(most, np.float32)
        self.parts, self._largest, self._seen = integers(p), reals(self.blocks.n), integers(p)
        self.read()

    @cfunc
    @nogil
    def read(self) -> Void:
        """Again, if the matrix's values have changed."""
        self.count, self.version = 0, self.version + 1
        self._add_edges(self.entries.M, 0)
        first = self.count
        self._add_edges(self.entries.A, self.entries.split)
        for e in range(first, self.count):
            self._add(self.columns[e], self.rows[e], self.logs[e])
        for k in range(self.blocks.p):
            self.parts[k] = k
        self.join(self.parts)

    @cfunc
    @inline
    @nogil
    def _add(self, row: Index, column: Index, size: float) -> Void:
        self.rows[self.count], self.columns[self.count], self.logs[self.count] = row, column, size
        self.count += 1

    @cfunc
    @nogil
    def _add_edges(self, M: Rows, below: Index) -> Void:
        if not M.count():
            return
        if M.is_dense and M.m == M.n == self.blocks.p > 16 * _SAMPLE and self._add_samples(M):
            return
        for k in range(self.blocks.block_of[below], self.blocks.block_of[below + M.m - 1] + 1):
            if M.is_dense:
                self._add_dense_block(M, k, below)
            else:
                self._add_sparse_block(M, k, below)

    @cfunc
    @nogil
    def _add_samples(self, M: Rows) -> Flag:
        """Of each row the diagonal, the largest, and a sample; nothing if an entry is zero."""
        step: Index = M.n // _SAMPLE
        for i in range(M.m):
            row: Vec = M.values[i * M.n : (i + 1) * M.n]
            top = _largest_place(row)
            if top < 0:
                self.count = 0
                return False
            self._add(i, i, log(fabs(row[i])))
            if top != i:
                self._add(i, top, log(fabs(row[top])))
            j = (i + i // step) % step
            while j < M.n:
                if j != i and j != top:
                    self._add(i, j, log(fabs(row[j])))
                j += step
        return True

    @cfunc
    @nogil
    def _add_dense_block(self, M: Rows, k: Index, below: Index) -> Void:
        for i in range(self.blocks.starts[k] - below, self.blocks.end(k) - below):
            for j in range(M.n):
                self._largest[j] = max(self._largest[j], fabs(M.values[i * M.n + j]))
        for column in range(self.blocks.block_of[M.n - 1] + 1):
            size = self.blocks.largest(self._largest, column)
            if size > 0.0:
                self._add(k, column, log(size))
        fill(self._largest[: M.n], 0.0)

    @cfunc
    @nogil
    def _add_sparse_block(self, M: Rows, k: Index, below: Index) -> Void:
        first, count = M.pointers[self.blocks.starts[k] - below], 0
        for at in range(first, M.pointers[self.blocks.end(k) - below]):
            column, size = self.blocks.block_of[M.columns[at]], fabs(M.values[at])
            if size > self._largest[column]:
                if self._largest[column] == 0.0:
                    self._seen[count], count = column, count + 1
                self._largest[column] = size
        for at in range(count):
            column = self._seen[at]
            self._add(k, column, log(self._largest[column]))
            self._largest[column] = 0.0

    @cfunc
    @nogil
    def join(self, parts: Idx) -> Void:
        """From each block's own number to its component's. A block marked -1 joins none."""
        count: Index = 0
        for k in range(len(parts)):
            count += parts[k] >= 0
        for e in range(self.count):
            if parts[self.rows[e]] >= 0 and parts[self.columns[e]] >= 0:
                count -= unite(parts, self.rows[e], self.columns[e])
                if count == 1:
                    break
        for k in range(len(parts)):
            parts[k] = parts[parts[k]] if parts[k] >= 0 else k

    def components(self, is_cut: Any = None) -> Any:
        """For each block, the first block of its connected component, less the cut blocks."""
        if is_cut is None:
            return np.array(self.parts)
        self.join(parts := np.where(is_cut, -1, np.arange(self.blocks.p)))
        return parts


@cfunc
@nogil
def _largest_place(row: Vec) -> Index:
    """-1 if the row has a zero. Sums vectorise, and most stretches hold no new largest entry."""
    top: Index = 0
    for stretch in range((len(row) + 255) // 256):
        first, last = 256 * stretch, min(256 * stretch + 256, len(row))
        size: float = fabs(row[top])
        zeros: float = 0.0
        larger: float = 0.0
        for j in range(first, last):
            zeros += 1.0 if row[j] == 0.0 else 0.0
            larger += 1.0 if fabs(row[j]) > size else 0.0
        if zeros:
            return -1
        for j in range(first, last if larger else first):
            top = j if fabs(row[j]) > fabs(row[top]) else top
    return top


@cfunc
@inline
@nogil
def unite(parent: Idx, a: Index, b: Index) -> Index:
    """Union-find, in which a parent is never the larger number. Returns 1 if the two were apart."""
    while parent[a] != parent[b]:
        if parent[a] < parent[b]:
            a, b = b, a
        above = parent[a]
        parent[a] = parent[b]
        if above == a:
            return 1
        a = above
    return 0
