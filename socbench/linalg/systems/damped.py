"""Damped least squares with the Jacobian [[-J, I], [A, B]], where A and B share a frame."""

import numpy as np

from socbench.cones import Operator
from socbench.linalg.factors.direct import Solve, gram_solver, structured_lu
from socbench.linalg.matrices.structured import Structured
from socbench.types import Array, Matrix


def damped_normal_solver(J: Matrix, A: Operator, B: Operator, damping: float) -> Solve:
    """Solves (K'K + damping I)(dx, dy) = (f, g) for K = [[-J, I], [A, B]] by an n x n system.

    The dy block, C = (1 + damping) I + B^2, is inverted on its weights. With W = I - C^-1,
    completing the square turns the Schur complement into G'G + R, where
    G = W^(1/2) J + W^(-1/2) C^-1 A B and R = damping (I + A^2 / (damping + B^2)).
    """
    a, b, operator = A.weights, B.weights, A.with_weights
    c = 1.0 + damping + b * b
    root = np.sqrt((damping + b * b) / c)
    scaling, added = operator(root), operator(a * b / (c * root))
    remainder = operator(damping * (1.0 + a * a / (damping + b * b)))
    if isinstance(J, np.ndarray):
        schur = gram_solver(added.add_to(scaling @ J), remainder)
    else:
        G = Structured.of(scaling) @ J + Structured.of(added)
        schur = structured_lu(G.T @ G + Structured.of(remainder))
    inverse, coupling, n = operator(1.0 / c), operator(a * b), J.shape[0]

    def solve(right: Array) -> Array:
        dy = inverse @ right[n:]
        dx = schur(right[:n] + J.T @ dy - coupling @ dy)
        return np.concatenate([dx, dy + inverse @ (J @ dx - coupling @ dx)])

    return solve
