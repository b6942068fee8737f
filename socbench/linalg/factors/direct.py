"""Factorisations. Each returns the function that solves with the matrix, or raises Stalled."""

import weakref
from collections.abc import Callable
from threading import Event
from typing import Any, TypeAlias

import numpy as np
import qdldl
import scipy.sparse as sp
from scipy.linalg import blas, lapack
from scipy.sparse.linalg import splu

from socbench.cones import Operator
from socbench.errors import Stalled
from socbench.linalg.factors.deadline import in_time
from socbench.linalg.matrices import dense, largest_entry
from socbench.linalg.matrices.structured import Structured
from socbench.types import Array, Matrix

Solve: TypeAlias = Callable[[Array], Array]

# LAPACK is given the transpose of a C-ordered array, which is Fortran-ordered without a copy.


def cholesky(K: Array) -> Solve:
    """Reads the upper triangle, and overwrites K."""
    factor, info = lapack.dpotrf(K.T, lower=True, overwrite_a=True, clean=False)
    if info:
        raise Stalled("the Newton system is not positive definite")

    def solve(b: Array) -> Array:
        return blas.dtrsv(factor, blas.dtrsv(factor, b, lower=True), lower=True, trans=1)

    return solve


def dense_lu(K: Array) -> Solve:
    """Overwrites K."""
    factor, pivots, info = lapack.dgetrf(K.T, overwrite_a=True)
    if info:
        raise Stalled("the Newton system is singular")
    return lambda b: lapack.dgetrs(factor, pivots, b, trans=1)[0]


def gram(B: Array) -> Array:
    """The upper triangle of B'B."""
    return blas.dsyrk(1.0, B.T, lower=True).T


def gram_solver(B: Array, added: Operator | float) -> Solve:
    """Solves with B'B + added (a number stands for its multiple of I), by Cholesky if possible."""

    def completed(K: Array) -> Array:
        if isinstance(added, Operator):
            return added.add_to(K)
        K.ravel()[:: len(K) + 1] += added
        return K

    try:
        return cholesky(completed(gram(B)))
    except Stalled:  # rounding has made it indefinite
        return dense_lu(completed(B.T @ B))


def sparse_lu(K: Matrix) -> Solve:
    K = sp.csc_array(K)
    if not np.isfinite(K.data).all():
        raise Stalled("the Newton system is not finite")
    factors, is_dropped = list[Any](), Event()

    def solve(b: Array) -> Array:
        return factors[0].solve(b)

    def free() -> None:
        """SciPy frees SuperLU's memory only in the thread that made it."""
        is_dropped.wait()
        factors.clear()

    weakref.finalize(solve, is_dropped.set).atexit = False
    try:
        in_time(lambda: factors.append(splu(K)), K.shape[0], then=free)
    except RuntimeError:
        raise Stalled("the Newton system is singular") from None
    return solve


def structured_lu(K: Structured) -> Solve:
    """Solves with core + U V' through the bordered matrix [[core, U], [V', -I]]."""
    n, rank = K.U.shape
    if rank == 0:
        return sparse_lu(K.core)
    # Shrunk, the long border rows are chosen as pivots last, and so cause no fill.
    shrink = 1e-14 * largest_entry(K.core.tocsr()) or 1.0
    border = [shrink * K.V.T, -shrink * sp.eye_array(rank)]
    solve = sparse_lu(sp.block_array([[K.core, K.U], border]))
    return lambda b: solve(np.concatenate([b, np.zeros((rank, *b.shape[1:]))]))[:n]


def is_positive_semidefinite(P: Matrix, tolerance: float = 1e-5, zero: float | None = None) -> bool:
    """Whether symmetric P has no eigenvalue below -tolerance once its diagonal is scaled to 1.

    The default allows for a singular matrix that was saved with six digits. Entries up to `zero`,
    by default the rounding of the largest, may have any sign.
    """
    zero = 1e-15 * largest_entry(P) if zero is None else zero
    shift = sp.diags_array(tolerance * np.abs(P.diagonal()) + max(zero, 1e-300))
    try:
        if not sp.issparse(P):
            cholesky(P + dense(shift))
            return True
        return bool((qdldl.Solver(sp.csc_matrix(P + shift)).factors()[1] > 0).all())
    except (Stalled, RuntimeError, ValueError):
        return False


def square_root(P: Matrix) -> Matrix:
    """A sparse R with R'R = P up to rounding, for positive semidefinite P."""
    n = P.shape[0]
    if sp.issparse(P):
        shift = sp.diags_array(1e-13 * P.diagonal() + 1e-15 * largest_entry(P))
        L, pivots, order = qdldl.Solver(sp.csc_matrix(P + shift)).factors()
        R = sp.diags_array(np.sqrt(np.maximum(pivots, 0.0))) @ (L + sp.eye_array(n)).T
    else:
        upper, order, rank, _ = lapack.dpstrf(P)
        R = np.triu(upper)[:rank]
    return sp.csc_array(R)[:, np.argsort(order)]


def refined(
    solve: Solve, apply: Solve, b: Array, steps: int, tolerance: float = 0.0, worst: float = np.inf
) -> Array:
    """Iterative refinement of an approximate `solve` against the true matrix, while it helps.

    It stops at the relative residual `tolerance`, and fails if that stays above `worst`.
    With no steps, nothing is checked.
    """
    x = solve(b)
    if not steps:
        return x
    residual = b - apply(x)
    size, whole = residual @ residual, b @ b
    for _ in range(steps):
        if size <= tolerance**2 * whole:
            break
        better = x + solve(residual)
        residual = b - apply(better)
        previous, size = size, min(size, residual @ residual)
        if size < previous:
            x = better
        if not size < 0.25 * previous:
            break
    if not np.isfinite(size) or size > worst**2 * whole:
        raise Stalled("the Newton system is singular")
    return x


def null_space_projector(A: Matrix) -> Solve:
    """The orthogonal projection onto {u : Au = 0}; a tiny shift lets rows be redundant."""
    m, n = A.shape
    shift = 1e-13 * largest_entry(A) ** 2 or 1.0
    if not sp.issparse(A):
        normal = gram_solver(np.ascontiguousarray(A.T), shift)
        return lambda u: u - normal(A @ u) @ A
    solve = sparse_lu(sp.block_array([[sp.eye_array(n), A.T], [A, -shift * sp.eye_array(m)]]))
    return lambda u: solve(np.r_[u, np.zeros(m)])[:n]


def least_norm(J: Matrix, r: Array, damping: float) -> Array:
    """Minimises |Jd - r|^2 + damping^2 |d|^2 for a CSR matrix, without the normal equations."""
    J = sp.coo_array(J)
    (m, n), kept = J.shape, J.data != 0.0
    rows, columns, diagonal = n + J.row[kept], J.col[kept], np.arange(n + m)
    values = np.r_[J.data[kept], J.data[kept], np.repeat([damping, -damping], [n, m])]
    K = sp.csc_array((values, (np.r_[rows, columns, diagonal], np.r_[columns, rows, diagonal])))
    return sparse_lu(K)(np.r_[np.zeros(n), r])[:n]


def null_space_filter(P: Matrix, shift: float = 1e-9) -> Solve:
    """Keeps the null space of symmetric P, whose norm is near 1, and damps the rest."""
    shifted = P + shift * sp.eye_array(P.shape[0])
    solve = sparse_lu(shifted) if sp.issparse(P) else dense_lu(shifted)
    return lambda u: shift * solve(shift * solve(u))
