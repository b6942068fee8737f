"""Siconos's solvers for Coulomb friction, through its C library (Debian: libsiconos-numerics7)."""

import ctypes
import time
from contextlib import suppress
from functools import cache
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError, Unsupported
from socbench.parameters import Count
from socbench.problems import ContactProblem
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.task import Task
from socbench.types import Array, Matrix

Method = Literal["nsgs", "prox", "newton", "admm"]
_IDENTIFIERS = {"nsgs": 500, "prox": 502, "newton": 504, "admm": 523}
_ITERATIONS = {"nsgs": 100_000, "prox": 1000, "newton": 1000, "admm": 100_000}
_BLOCK_STORAGE, _TIGHTEST = 1, 1e-16
_pointer = ctypes.c_void_p


def solve(
    task: Task, method: Method = "nsgs", checked: bool = True, max_iterations: Count | None = None
) -> Answer:
    """`newton` is its nonsmooth Newton method on the Alart-Curnier function.

    Siconos divides its error by max(|q|, |r|, |u|). So its tolerance is tightened tenfold at a
    time, each run from the start, until our measures agree; the time is that of the last run.
    With `checked=false` only the field's measure need agree. It has no time limit of its own.
    """
    problem = task.problem
    if not isinstance(problem, ContactProblem) or problem.friction != "coulomb":
        raise Unsupported("Siconos's solvers here take only contact problems with Coulomb friction")
    local, tolerance = problem.condensed(), task.tol
    start = np.zeros(problem.n) if task.start is None else problem.unpack(task.start)[0]
    limit = max_iterations or _ITERATIONS[method]
    _library().numerics_set_verbose(int(task.verbose))
    while True:
        r, is_converged, iterations, seconds = run(local, start, method, tolerance, limit)
        z = problem.pack(r)
        unfinished = Status.ITERATION_LIMIT if iterations >= limit else Status.STALLED
        answer = Answer(z, CONVERGED if is_converged else unfinished, iterations, time=seconds)
        answer.details["setup"] = f"tolerance {tolerance:.3g}"
        if task.time_limit is not None and seconds > task.time_limit:
            return Answer(None, Status.TIME_LIMIT, iterations, time=seconds)
        is_enough = problem.field_error(z) <= task.tol and (not checked or task.accepts(answer))
        if is_enough or not is_converged or tolerance < _TIGHTEST or task.time_left() < seconds:
            return answer
        tolerance *= 0.1


def run(
    problem: ContactProblem, start: Array, method: Method, tolerance: float, limit: int
) -> tuple[Array, bool, int, float]:
    """One call: the reactions, whether it converged, its iterations and its seconds.

    A plane problem becomes one in space, whose third components are uncoupled and stay zero.
    """
    library, count = _library(), problem.mu.size
    places = (3 * np.arange(count)[:, None] + np.arange(problem.dimension)).ravel()
    embed = sp.eye_array(3 * count, format="csc")[:, places]
    W, q, r = embed @ sp.csr_array(problem.W) @ embed.T, embed @ problem.q, embed @ start
    if problem.dimension == 2:
        W = W + sp.diags_array(np.kron(problem.W.diagonal()[::2], [0.0, 0.0, 1.0]))
    blocks, u, mu = _BlockMatrix.of(W), np.zeros(q.size), problem.mu.copy()
    matrix = library.NM_create_from_data(_BLOCK_STORAGE, q.size, q.size, ctypes.byref(blocks))
    contacts = _Contacts(3, count, matrix, q.ctypes.data, mu.ctypes.data)
    options = library.solver_options_create(_IDENTIFIERS[method])
    options.contents.iparam[0], options.contents.dparam[0] = limit, tolerance
    began = time.perf_counter()
    failure = library.fc3d_driver(ctypes.byref(contacts), r.ctypes.data, u.ctypes.data, options)
    seconds, iterations = time.perf_counter() - began, options.contents.iparam[1]
    library.solver_options_delete(options)
    library.NM_clearSparse(matrix)  # what the solver added; the blocks are ours
    return (
        r[places] * (np.isin(np.arange(problem.n), problem.kept)),
        not failure,
        iterations,
        seconds,
    )


class _Options(ctypes.Structure):
    """The start of SolverOptions."""

    _fields_ = (
        *(("solver", ctypes.c_int), ("is_set", ctypes.c_bool)),
        *(("isize", ctypes.c_int), ("iparam", ctypes.POINTER(ctypes.c_int))),
        *(("dsize", ctypes.c_int), ("dparam", ctypes.POINTER(ctypes.c_double))),
    )


class _Contacts(ctypes.Structure):
    """FrictionContactProblem"""

    _fields_ = (
        *(("dimension", ctypes.c_int), ("count", ctypes.c_int)),
        *((name, _pointer) for name in ("M", "q", "mu")),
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
    def of(cls, W: Matrix) -> "_BlockMatrix":
        size = W.shape[0] // 3
        tiles = sp.csr_array(W + sp.eye_array(3 * size) * 1e-300).tobsr((3, 3))  # a full diagonal
        tiles.sort_indices()
        values, count = np.ascontiguousarray(tiles.data.transpose(0, 2, 1)), tiles.indices.size
        arrays = (
            values.ctypes.data + values.strides[0] * np.arange(count, dtype=np.uintp),
            3 * np.arange(1, size + 1, dtype=np.uintc),
            *(index.astype(np.uintp) for index in (tiles.indptr, tiles.indices)),
        )
        blocks, ends, pointers, indices = (array.ctypes.data for array in arrays)
        matrix = cls(count, blocks, size, size, ends, ends, size + 1, count, pointers, indices)
        matrix.memory = values, arrays  # kept alive with it
        return matrix


@cache
def _library() -> Any:
    try:
        library = ctypes.CDLL("libsiconos_numerics.so.7")
    except OSError:
        raise InputError(
            "the peer siconos needs the library of Siconos 4.4; on Debian or Ubuntu: "
            "apt-get install libsiconos-numerics7"
        ) from None
    library.NM_create_from_data.restype = _pointer
    library.solver_options_create.restype = ctypes.POINTER(_Options)
    library.fc3d_driver.argtypes = [_pointer] * 4
    library.NM_clearSparse.argtypes = [_pointer]
    return library


with suppress(InputError):
    _library()  # now, so that the harness finds its BLAS and limits the threads
