"""The Newton system (left + right M) dx = r for any block-diagonal `left` and `right`."""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone, Operator
from socbench.linalg.factor import Solve, dense_lu, refined, structured_lu
from socbench.linalg.matrices import Skew, explicit
from socbench.linalg.newton import NewtonSystem
from socbench.linalg.structured import Structured
from socbench.types import Array, Matrix


def is_reducible(M: Matrix, cone: Cone) -> bool:
    """Whether M belongs to a dense second-order cone program with only equality rows."""
    return (
        isinstance(M, Skew)
        and isinstance(M.A, np.ndarray)
        and not cone.semidefinite
        and 0 < int(np.sum(cone.free >= M.split)) == M.A.shape[0]
    )


def solve_general(
    left: Structured, right: Structured, M: Matrix, cone: Cone, r: Array, shift: float
) -> Array:
    """`shift` is added to the diagonal of `left` in the factors; refinement undoes it."""
    solve = _factor(left + Structured.sparse(shift * sp.eye_array(cone.n)), right, M, cone)
    return refined(solve, lambda dx: left @ dx + right @ (M @ dx), r, steps=2)


class GeneralSystem(NewtonSystem):
    """For sparse problems with semidefinite blocks."""

    def _factor(self, slope: Operator, rest: Operator) -> Solve:
        return _factor(Structured.of(rest), Structured.of(slope), self.M, slope.spectrum.cone)


def _factor(left: Structured, right: Structured, M: Matrix, cone: Cone) -> Solve:
    if is_reducible(M, cone):
        return _factor_reduced(left, right, M.A)
    M = explicit(M)
    if isinstance(M, np.ndarray):
        return dense_lu(left.toarray() + right @ M)
    return structured_lu(left + right @ M)


def _factor_reduced(left: Structured, right: Structured, A: Array) -> Solve:
    """dx = left^-1 (r + right A' dy) leaves an m x m system for dy."""
    n = A.shape[1]
    invert = structured_lu(left.leading(n))
    response = invert(right.leading(n) @ A.T)
    on_rows, weight = left.core.diagonal()[n:], right.core.diagonal()[n:]
    schur = dense_lu(A @ response + np.diag(on_rows / weight))

    def solve(r: Array) -> Array:
        dx = invert(r[:n])
        dy = schur(r[n:] / weight - A @ dx)
        return np.concatenate([dx + response @ dy, dy])

    return solve
