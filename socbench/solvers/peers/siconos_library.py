"""The C library of Siconos 4.4: its structures, and one timed call."""

import ctypes
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.types import Array, Matrix

_DENSE_STORAGE, _BLOCK_STORAGE, _SPARSE_STORAGE = range(3)
SPARSE = -1
_pointer = ctypes.c_void_p


class Call(NamedTuple):
    """Each of its problems is a structure of some integers, a matrix, and some vectors."""

    driver: str
    solver: int
    integers: Sequence[int]
    M: Matrix
    block: int  # the size of M's blocks, 0 for dense storage, or SPARSE
    vectors: Sequence[Array]
    options: Mapping[int, int] = {}  # entries of iparam
    local_solver: int | None = None

    def run(self, start: Array, tolerance: float, limit: int) -> tuple[Array, bool, int, float]:
        """The point, whether it converged, its iterations and its seconds."""
        own, n = library(), start.size
        if self.block == SPARSE:
            matrix = _triplets(sp.coo_array(self.M))
        elif self.block:
            kept: Any = _BlockMatrix.of(self.M, self.block)
            matrix = own.NM_create_from_data(_BLOCK_STORAGE, n, n, ctypes.byref(kept))
        else:
            kept = np.array(self.M.toarray() if sp.issparse(self.M) else self.M, order="F")
            matrix = own.NM_create_from_data(_DENSE_STORAGE, n, n, _pointer(kept.ctypes.data))
        z, w, vectors = start.copy(), np.zeros(n), [v.copy() for v in self.vectors]
        kinds = [ctypes.c_int] * len(self.integers) + [_pointer] * (1 + len(vectors))
        fields = {"_fields_": [(f"field{k}", kind) for k, kind in enumerate(kinds)]}
        values = *self.integers, matrix, *(v.ctypes.data for v in vectors)
        problem = type("Problem", (ctypes.Structure,), fields)(*values)
        options = own.solver_options_create(self.solver)
        if self.local_solver:
            own.solver_options_update_internal(options, ctypes.c_size_t(0), self.local_solver)
        options.contents.dparam[0] = tolerance
        for index, value in {0: limit, **self.options}.items():
            options.contents.iparam[index] = value
        driver = getattr(own, self.driver)
        arguments = ctypes.byref(problem), _pointer(z.ctypes.data), _pointer(w.ctypes.data), options
        began = time.perf_counter()
        failure = driver(*arguments)
        seconds, iterations = time.perf_counter() - began, options.contents.iparam[1]
        own.solver_options_delete(options)
        own.NM_clearSparse(_pointer(matrix))  # the other storages are ours to free
        return z, not failure, iterations, seconds


def _triplets(M: Matrix) -> int:
    """With its compressed copy made, so that the solver's time does not include that."""
    own = library()
    matrix = _pointer(own.NM_create(_SPARSE_STORAGE, *map(int, M.shape)))
    own.NM_triplet_alloc(matrix, ctypes.c_int64(M.nnz))
    for i, j, value in zip(M.row.tolist(), M.col.tolist(), M.data.tolist(), strict=True):
        own.NM_entry(matrix, i, j, ctypes.c_double(value))
    own.NM_csc(matrix)
    return matrix.value or 0


class _Options(ctypes.Structure):
    """The start of SolverOptions."""

    _fields_ = (
        *(("solver", ctypes.c_int), ("is_set", ctypes.c_bool)),
        *(("isize", ctypes.c_int), ("iparam", ctypes.POINTER(ctypes.c_int))),
        *(("dsize", ctypes.c_int), ("dparam", ctypes.POINTER(ctypes.c_double))),
    )


class _BlockMatrix(ctypes.Structure):
    """SparseBlockStructuredMatrix, the storage for which its Gauss-Seidel method is written."""

    _fields_ = (
        *(("count", ctypes.c_uint), ("blocks", _pointer)),
        *(("rows", ctypes.c_uint), ("columns", ctypes.c_uint)),
        *(("row_ends", _pointer), ("column_ends", _pointer)),
        *(("pointer_count", ctypes.c_size_t), ("index_count", ctypes.c_size_t)),
        *(("pointers", _pointer), ("indices", _pointer), ("diagonal", _pointer)),
        ("version", ctypes.c_uint64),
    )

    @classmethod
    def of(cls, W: Matrix, width: int) -> "_BlockMatrix":
        size = W.shape[0] // width
        # The tiny numbers give it every block of the diagonal.
        tiles = sp.csr_array(W + sp.eye_array(width * size) * 1e-300).tobsr((width, width))
        tiles.sort_indices()
        values, count = np.ascontiguousarray(tiles.data.transpose(0, 2, 1)), tiles.indices.size
        arrays = (
            values.ctypes.data + values.strides[0] * np.arange(count, dtype=np.uintp),
            width * np.arange(1, size + 1, dtype=np.uintc),
            *(index.astype(np.uintp) for index in (tiles.indptr, tiles.indices)),
        )
        blocks, ends, pointers, indices = (array.ctypes.data for array in arrays)
        matrix = cls(count, blocks, size, size, ends, ends, size + 1, count, pointers, indices)
        matrix.memory = values, arrays  # kept alive with it
        return matrix


@cache
def library() -> Any:
    try:
        own = ctypes.CDLL("libsiconos_numerics.so.7")
    except OSError:
        raise InputError(
            "the peer siconos needs the library of Siconos 4.4; on Debian or Ubuntu: "
            "apt-get install libsiconos-numerics7"
        ) from None
    own.NM_create.restype = own.NM_create_from_data.restype = _pointer
    own.solver_options_create.restype = ctypes.POINTER(_Options)
    return own


with suppress(InputError):
    library()  # now, so that the harness finds its BLAS and limits the threads
