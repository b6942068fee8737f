"""The Newton system (left + right M) dx = r for any block-diagonal `left` and `right`."""

from math import prod

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone, Operator
from socbench.errors import Stalled
from socbench.linalg.factors.direct import Solve, dense_lu, refined, structured_lu
from socbench.linalg.matrices import dense, explicit
from socbench.linalg.matrices.structured import Chains, Structured
from socbench.linalg.systems.newton import NewtonSystem
from socbench.linalg.systems.schur import eliminated, is_reducible
from socbench.types import Array, Matrix

_SMALL = 200  # unknowns in a sparse system that is treated as dense


def solve_general(
    left: Chains | Structured,
    right: Chains | Structured,
    M: Matrix,
    cone: Cone,
    r: Array,
    shift: float,
) -> Array:
    """`shift` is added to the diagonal of `left` in the factors; refinement undoes it."""
    if isinstance(left, Chains) and isinstance(right, Chains) and _suits_dense_blocks(M, cone):
        solve = _factor_blocks(left, right, M, cone, shift)
    else:
        a, b = (x.structured() if isinstance(x, Chains) else x for x in (left, right))
        solve = _factor(a + Structured.sparse(shift * sp.eye_array(cone.n)), b, M, cone)
    return refined(solve, lambda dx: left @ dx + right @ (M @ dx), r, steps=2)


def _suits_dense_blocks(M: Matrix, cone: Cone) -> bool:
    """Then no sparse matrix is built, whose fixed cost would outweigh the arithmetic."""
    return is_reducible(M, cone) or isinstance(M, np.ndarray) or cone.n <= _SMALL


def _factor_blocks(left: Chains, right: Chains, M: Matrix, cone: Cone, shift: float) -> Solve:
    if not is_reducible(M, cone):
        return dense_lu(left.toarray() + right @ dense(M) + shift * np.eye(cone.n))
    n, ones, variables = M.split, np.ones(cone.n), cone.divide(M.split)[0]
    invert = _block_inverse(left.restricted(variables), variables, shift)
    response = invert(right.restricted(variables) @ M.A.T)
    return _reduced(M.A, invert, response, (left @ ones)[n:] + shift, (right @ ones)[n:])


def _block_inverse(matrix: Chains, cone: Cone, shift: float) -> Solve:
    """On a block, the matrix is a number but on the span of e and its factors' axes.

    So it is inverted on that small space. Blocks of one size are taken together.
    """
    heads = np.zeros(cone.n)
    heads[cone.starts] = 1.0
    axes = {by.spectrum.axis.tobytes(): by.spectrum.axis for term in matrix.terms for by in term}
    span = np.stack([heads, *axes.values()], axis=1)
    rest = shift + sum(prod(by.block_weights()[2] for by in term) for term in matrix.terms)
    groups = []
    for size in np.unique(cone.sizes):
        entries, basis = cone.starts[cone.sizes == size, None] + np.arange(size), 0.0 * span
        Q = np.linalg.qr(span[entries])[0]
        basis[entries, : Q.shape[2]] = Q
        small = Q.transpose(0, 2, 1) @ ((matrix @ basis)[entries, : Q.shape[2]] + shift * Q)
        outside = (Q.shape[2] < size) / np.where(rest, rest, 1.0)[cone.sizes == size, None, None]
        try:
            inside = np.linalg.inv(small) - outside * np.eye(Q.shape[2])
        except np.linalg.LinAlgError:
            raise Stalled("the Newton system is singular") from None
        groups.append((entries, outside, Q @ inside, Q.transpose(0, 2, 1)))

    def invert(B: Array) -> Array:
        columns, out = B.reshape(cone.n, -1), np.empty((cone.n, B.size // cone.n))
        for entries, outside, left, right in groups:
            own = columns[entries]
            out[entries] = outside * own + left @ (right @ own)
        return out.reshape(B.shape)

    return invert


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
    n = A.shape[1]
    invert = structured_lu(left.leading(n))
    response = invert(right.leading(n) @ A.T)
    return _reduced(A, invert, response, left.core.diagonal()[n:], right.core.diagonal()[n:])


def _reduced(A: Array, invert: Solve, response: Array, on_rows: Array, weight: Array) -> Solve:
    """`response` is left^-1 right A'."""
    schur = dense_lu(A @ response + np.diag(on_rows / weight))
    return eliminated(A, invert, response.__matmul__, schur, weight)
