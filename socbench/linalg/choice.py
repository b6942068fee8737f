"""Picks the Newton system that suits a matrix."""

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee

from socbench.cones import Cone
from socbench.linalg.general import GeneralSystem, is_reducible
from socbench.linalg.matrices import dense, explicit, is_symmetric, symmetrising_signs
from socbench.linalg.newton import DenseSystem, NewtonSystem, ReducedSystem
from socbench.linalg.sparse import SparseSystem
from socbench.types import Matrix

ALWAYS_DENSE = 100  # unknowns
NEVER_DENSE = 4000
DENSE_SPEED = 10.0  # LAPACK's operations per operation of an envelope, in the same time


def newton_system(M: Matrix, cone: Cone, split: int | None = None) -> NewtonSystem:
    """`split` is where M may have the form [[P, -A'], [A, Q]] with P and Q symmetric."""
    if is_reducible(M, cone):
        return ReducedSystem(M, cone.divide(M.split)[0])
    M = explicit(M)
    if isinstance(M, np.ndarray) or fills_in(M):
        M = dense(M)
        return DenseSystem(M, is_symmetric(M))
    if cone.semidefinite:
        return GeneralSystem(M)
    return SparseSystem(M, cone, symmetrising_signs(M, split))


def fills_in(M: Matrix) -> bool:
    """Whether a dense factorisation of the CSR matrix M is likely to beat a sparse one."""
    n = M.shape[0]
    if not ALWAYS_DENSE < n <= NEVER_DENSE or M.nnz == 0:
        return n <= ALWAYS_DENSE
    place = np.argsort(reverse_cuthill_mckee(M, symmetric_mode=True))
    filled = np.flatnonzero(np.diff(M.indptr))
    widths = place[filled] - np.minimum.reduceat(place[M.indices], M.indptr[filled])
    return bool(DENSE_SPEED * np.sum(np.maximum(widths, 0.0) ** 2) > n**3 / 3)
