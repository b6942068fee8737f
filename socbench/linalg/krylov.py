"""Krylov solves of the Newton system (rest + slope M) dx = r, which need only products with M."""

from scipy.sparse.linalg import LinearOperator, gmres

from socbench.cones import Operator
from socbench.types import Array, Matrix


def gmres_step(
    slope: Operator, rest: Operator, M: Matrix, r: Array, allowed: float, iterations: int
) -> Array:
    """One cycle of GMRES, until the residual is at most `allowed`."""
    system = LinearOperator(M.shape, lambda dx: rest @ dx + slope @ (M @ dx), dtype=float)
    return gmres(system, r, rtol=1e-14, atol=allowed, restart=iterations, maxiter=1)[0]
