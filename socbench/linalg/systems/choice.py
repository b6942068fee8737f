"""Picks the Newton system that suits a matrix. Costs are rough nanoseconds; only ratios matter."""

from functools import partial

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import reverse_cuthill_mckee

from socbench.cones import Cone
from socbench.linalg.matrices import Saddle, dense, explicit, is_symmetric, symmetrising_signs
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.matrices.tiled import Tiled, suits_tiles
from socbench.linalg.systems.general import GeneralSystem
from socbench.linalg.systems.krylov import KrylovSystem
from socbench.linalg.systems.newton import DenseSystem, NewtonSystem, ReducedSystem
from socbench.linalg.systems.schur import is_reducible
from socbench.linalg.systems.shrinking import ShrinkingSystem
from socbench.linalg.systems.sparse import SparseSystem, TiledSystem
from socbench.types import Matrix

ALWAYS_DENSE = 200  # unknowns
NEVER_DENSE = 4000
KRYLOV_FROM = 500
DENSE_SPEED = 10.0  # LAPACK's operations per operation of an envelope, in the same time
_TILE_SPEED = 3.0  # the same for a factorisation by tiles
_SPARSE = 0.05  # the share of entries up to which a saddle point is never factorised as dense
_FEWEST_PRODUCTS = 40  # Krylov steps are tried only if a factorisation costs more products
_WITH_ANALYSIS = 5.0  # times a later factorisation: the cost of the first
_MOST_PRODUCTS = 5000
_HEAVY_FILL = 2000.0  # operations of an envelope per entry of M, from which supernodes may pay


def factorisable(M: Matrix) -> Matrix:
    """M with its entries at hand: dense if it is small, where sparse arrays are all overhead."""
    return dense(M) if M.shape[0] <= ALWAYS_DENSE else explicit(M)


def newton_system(
    M: Matrix, cone: Cone, split: int | None = None, work: float | None = None
) -> NewtonSystem:
    """`split` is where M may have the form [[P, -A'], [A, Q]] with P and Q symmetric.

    `work` is that of a sparse M's envelope, if it is known.
    """
    if is_reducible(M, cone):
        return ReducedSystem(M, cone.divide(M.split)[0])
    is_tiled = split is None and suits_tiles(cone)
    M = factorisable(M)
    if not isinstance(M, np.ndarray):
        work = envelope_work(M) if work is None else work
        is_heavy = work > _HEAVY_FILL * M.nnz
        if is_tiled and not is_heavy and not _fills_in(M, work / _TILE_SPEED):
            return TiledSystem(M, cone)
        # One long row, such as a sum over all variables, fills the envelope but not the factors.
        if not _fills_in(M, work) or (split is not None and M.nnz < _SPARSE * M.shape[0] ** 2):
            if cone.semidefinite:
                return GeneralSystem(M)
            return SparseSystem(M, cone, symmetrising_signs(M, split), is_heavy)
    M = dense(M)
    return DenseSystem(M, is_symmetric(M))


def fastest_system(M: Matrix, cone: Cone, split: int | None = None) -> NewtonSystem:
    """For callers content with inexact steps: Krylov first where a factorisation is dear."""
    n, work = M.shape[0], None
    if isinstance(M, Implicit):
        return KrylovSystem(M, is_symmetric(M), _MOST_PRODUCTS, None)
    if n < KRYLOV_FROM or (split is not None and not is_reducible(M, cone)):
        return newton_system(M, cone, split)  # a saddle point needs a preconditioner
    if isinstance(M, Saddle):
        symmetric, rows = False, M.A.shape[0]
        factorisation, product = 0.03 * rows * rows * n, 0.4 * M.A.size
    else:
        symmetric = is_symmetric(M)
        work = None if isinstance(M, np.ndarray) else envelope_work(M)
        product = 0.3 * n * n if work is None else M.nnz
        factorisation = factorisation_cost(M, work, symmetric)
    budget = min(int(factorisation / (product + 20.0 * n + 20_000.0)), _MOST_PRODUCTS)
    direct = partial(newton_system, M, cone, split, work)
    if work is not None and budget < _FEWEST_PRODUCTS:
        return direct()
    if work is not None and suits_tiles(cone):
        tiled = Tiled(M, cone, symmetric)
        M = tiled if tiled.values.size <= 2 * M.nnz else M
    return KrylovSystem(M, symmetric, budget, direct)


def shrinking_system(M: Matrix, cone: Cone, split: int | None = None) -> NewtonSystem:
    """For the smoothing path. A part of a sparse M would need its own analysis, and gain little."""
    if not isinstance(M, np.ndarray) or cone.semidefinite or split is not None:
        return fastest_system(M, cone, split)
    return ShrinkingSystem(M, cone, fastest_system)


def box_system(M: Matrix, cone: Cone, split: int | None = None) -> NewtonSystem:
    """Active bounds cut a sparse M into small pieces, on which conjugate gradients end soon."""
    if M.shape[0] < KRYLOV_FROM or not sp.issparse(M) or not is_symmetric(M):
        return fastest_system(M, cone, split)
    work = envelope_work(M)
    products = _WITH_ANALYSIS * factorisation_cost(M, work, True) / max(M.nnz, 1)
    direct = partial(newton_system, M, cone, split, work)
    return KrylovSystem(Tiled(M, cone, True), True, min(int(products), _MOST_PRODUCTS), direct)


def factorisation_cost(M: Matrix, work: float | None, symmetric: bool) -> float:
    """`work` is that of a sparse M's envelope."""
    n = M.shape[0]
    if work is None or _fills_in(M, work):
        return (0.01 if symmetric else 0.02) * n**3 + 6.0 * n * n
    return (0.05 if symmetric else 0.1) * work + 10.0 * M.nnz


def envelope_work(M: Matrix) -> float:
    """The operations to factorise the CSR matrix M within its narrowest band: a cheap estimate."""
    if M.nnz == 0:
        return 0.0
    place = np.empty(M.shape[0], np.int32)
    place[reverse_cuthill_mckee(M, symmetric_mode=True)] = np.arange(M.shape[0])
    filled = np.flatnonzero(np.diff(M.indptr))
    widths = place[filled] - np.minimum.reduceat(place[M.indices], M.indptr[filled])
    return float(np.sum(np.maximum(widths, 0.0) ** 2))


def bandwidth(M: Matrix) -> int:
    """How far from the diagonal the CSR matrix M has entries."""
    rows = np.repeat(np.arange(M.shape[0]), np.diff(M.indptr))
    return int(np.abs(M.indices - rows).max(initial=0))


def fills_in(M: Matrix) -> bool:
    """Whether a dense factorisation of the CSR matrix M is likely to beat a sparse one."""
    return M.shape[0] <= ALWAYS_DENSE or _fills_in(M, envelope_work(M))


def _fills_in(M: Matrix, work: float) -> bool:
    return M.shape[0] <= NEVER_DENSE and DENSE_SPEED * work > M.shape[0] ** 3 / 3
