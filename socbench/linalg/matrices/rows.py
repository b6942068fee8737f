"""A dense, sparse or saddle-point matrix as compiled code holds it. It shares the values."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, final, inline, nogil
from cython.cimports.libc.math import fabs

from socbench.types import Flag, Idx, Index, Mat, Vec, Void
from socbench.vectors import fill, integers


@final
@cclass
class Rows:
    """Entry `at` of row i, between its two pointers, is in the column `columns[at - skip(i)]`."""

    m: Index
    n: Index
    is_dense: Flag
    pointers: Idx
    columns: Idx
    values: Vec

    def __init__(self, M: Any, m: Index, n: Index) -> None:
        """M is an array, a CSR array, or None for zeros."""
        self.m, self.n, self.is_dense = m, n, isinstance(M, np.ndarray)
        if M is None:
            self.pointers = integers(m + 1)
        elif self.is_dense:
            self.pointers, self.columns, self.values = integers(m + 1), integers(n), M.ravel()
            for i in range(m + 1):
                self.pointers[i] = i * n
            for j in range(n):
                self.columns[j] = j
        else:
            self.pointers, self.columns = M.indptr.astype(np.int64), M.indices.astype(np.int64)
            self.values = M.data

    @cfunc
    @inline
    @nogil
    def count(self) -> Index:
        return self.pointers[self.m]

    @cfunc
    @inline
    @nogil
    def skip(self, i: Index) -> Index:
        return self.pointers[i] if self.is_dense else 0

    @cfunc
    @nogil
    def add_row(self, i: Index, factor: float, out: Vec) -> Void:
        for at in range(self.pointers[i], self.pointers[i + 1]):
            out[self.columns[at - self.skip(i)]] += factor * self.values[at]

    @cfunc
    @nogil
    def add_image(self, x: Vec, sign: float, image: Vec, terms: Vec) -> Void:
        """image += sign Mx, and terms += |M| |x|."""
        for i in range(self.m):
            first, total, size = self.pointers[i], 0.0, 0.0
            if self.is_dense:
                for j in range(self.n):
                    term = self.values[first + j] * x[j]
                    total, size = total + term, size + fabs(term)
            else:
                for at in range(first, self.pointers[i + 1]):
                    term = self.values[at] * x[self.columns[at]]
                    total, size = total + term, size + fabs(term)
            image[i] += sign * total
            terms[i] += size

    @cfunc
    @nogil
    def add_transposed_image(self, y: Vec, sign: float, image: Vec, terms: Vec) -> Void:
        for i in range(self.m):
            first, factor = self.pointers[i], sign * y[i]
            if self.is_dense:
                for j in range(self.n):
                    term = self.values[first + j] * factor
                    image[j] += term
                    terms[j] += fabs(term)
            else:
                for at in range(first, self.pointers[i + 1]):
                    term = self.values[at] * factor
                    image[self.columns[at]] += term
                    terms[self.columns[at]] += fabs(term)


@final
@cclass
class Entries:
    """[[M, -A'], [A, 0]]. A program has an A, and its M is P. So has a box, for its bounds."""

    M: Rows
    A: Rows
    n: Index
    split: Index  # the order of M
    is_program: Flag

    def __init__(self, matrix: Any) -> None:
        """From an array, a CSR array or a Saddle."""
        has_rows: Flag = hasattr(matrix, "split")
        self.n, self.is_program = matrix.shape[0], has_rows and matrix.is_program
        self.split = matrix.split if has_rows else self.n
        self.M = Rows(matrix.P if has_rows else matrix, self.split, self.split)
        self.A = Rows(matrix.A if has_rows else None, self.n - self.split, self.split)

    @cfunc
    @nogil
    def add_image(self, z: Vec, image: Vec, terms: Vec) -> Void:
        self.M.add_image(z, 1.0, image, terms)
        self.A.add_transposed_image(z[self.split :], -1.0, image, terms)
        self.A.add_image(z, 1.0, image[self.split :], terms[self.split :])

    @cfunc
    @nogil
    def write_scaled(self, scales: Vec, K: Mat) -> Void:
        """K = diag(scales) matrix diag(scales)"""
        for i in range(self.n):
            fill(K[i], 0.0)
        for i in range(self.split):
            for at in range(self.M.pointers[i], self.M.pointers[i + 1]):
                j = self.M.columns[at - self.M.skip(i)]
                K[i, j] += self.M.values[at] * scales[i] * scales[j]
        for i in range(self.A.m):
            for at in range(self.A.pointers[i], self.A.pointers[i + 1]):
                row, j = self.split + i, self.A.columns[at - self.A.skip(i)]
                K[row, j] += self.A.values[at] * scales[row] * scales[j]
                K[j, row] = -K[row, j]


def add_terms(M: Any, z: Vec, transposed: Flag, terms: Vec) -> None:
    """terms += |M| |z| or |M'| |z|, for an array or a CSR array."""
    rows, image = Rows(M, M.shape[0], M.shape[1]), np.zeros(len(terms))
    if transposed:
        rows.add_transposed_image(z, 1.0, image, terms)
    else:
        rows.add_image(z, 1.0, image, terms)
