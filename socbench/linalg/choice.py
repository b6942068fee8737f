"""Picks the Newton system that suits a matrix."""

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee

from socbench.cones import Cone
from socbench.linalg.general import GeneralSystem, is_reducible
from socbench.linalg.krylov import KrylovSystem
from socbench.linalg.matrices import dense, explicit, is_symmetric, symmetrising_signs
from socbench.linalg.newton import DenseSystem, NewtonSystem, ReducedSystem
from socbench.linalg.sparse import SparseSystem
from socbench.types import Matrix

ALWAYS_DENSE = 200  # unknowns
NEVER_DENSE = 4000
KRYLOV_FROM = 500
DENSE_SPEED = 10.0  # LAPACK's operations per operation of an envelope, in the same time


def newton_system(M: Matrix, cone: Cone, split: int | None = None) -> NewtonSystem:
    """`split` is where M may have the form [[P, -A'], [A, Q]] with P and Q symmetric."""
    if is_reducible(M, cone):
        return ReducedSystem(M, cone.divide(M.split)[0])
    M = explicit(M)
    if isinstance(M, np.ndarray) or fills_in(M):
        M = dense(M)
        return DenseSystem(M, is_symmetric(M))
    return _sparse_system(M, cone, split)


def _sparse_system(M: Matrix, cone: Cone, split: int | None) -> NewtonSystem:
    if cone.semidefinite:
        return GeneralSystem(M)
    return SparseSystem(M, cone, symmetrising_signs(M, split))


def fastest_system(M: Matrix, cone: Cone, split: int | None = None) -> NewtonSystem:
    """For callers content with inexact steps: Krylov first where a factorisation is dear."""
    n = M.shape[0]
    if n < KRYLOV_FROM:
        return newton_system(M, cone, split)
    # Rough times in nanoseconds; only their ratio matters.
    if is_reducible(M, cone):
        symmetric, rows = False, M.A.shape[0]
        factorisation, product = 0.03 * rows * rows * n, 0.4 * M.A.size
    elif split is not None:
        return newton_system(M, cone, split)
    elif isinstance(M, np.ndarray) or fills_in(M):
        symmetric = is_symmetric(M)
        factorisation = (0.01 if symmetric else 0.02) * n**3 + 6.0 * n * n
        product = 0.3 * n * n if isinstance(M, np.ndarray) else M.nnz
    else:
        return _sparse_system(M, cone, split)
    budget = int(factorisation / (product + 20.0 * n + 20_000.0))
    return KrylovSystem(M, symmetric, min(budget, 600), lambda: newton_system(M, cone, split))


def fills_in(M: Matrix) -> bool:
    """Whether a dense factorisation of the CSR matrix M is likely to beat a sparse one."""
    n = M.shape[0]
    if not ALWAYS_DENSE < n <= NEVER_DENSE or M.nnz == 0:
        return n <= ALWAYS_DENSE
    place = np.argsort(reverse_cuthill_mckee(M, symmetric_mode=True))
    filled = np.flatnonzero(np.diff(M.indptr))
    widths = place[filled] - np.minimum.reduceat(place[M.indices], M.indptr[filled])
    return bool(DENSE_SPEED * np.sum(np.maximum(widths, 0.0) ** 2) > n**3 / 3)
