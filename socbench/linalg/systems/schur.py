"""The Newton system of a dense cone program with equality rows, with x eliminated."""

import numpy as np

from socbench.cones import Cone
from socbench.linalg.factors.direct import Solve
from socbench.linalg.matrices import Saddle
from socbench.types import Array, Matrix


def is_reducible(M: Matrix, cone: Cone) -> bool:
    """Whether M is that of a dense cone program with a linear cost and equality rows."""
    return (
        isinstance(M, Saddle)
        and isinstance(M.A, np.ndarray)
        and M.P is None
        and not cone.semidefinite
        and 0 < int(np.sum(cone.free >= M.split)) == M.A.shape[0]
    )


def eliminated(
    A: Array, invert: Solve, respond: Solve, schur: Solve, weight: Array | float = 1.0
) -> Solve:
    """dx = invert(r) + respond(dy) leaves an m x m system for dy, which `schur` solves."""
    n = A.shape[1]

    def solve(r: Array) -> Array:
        dx = invert(r[:n])
        dy = schur(r[n:] / weight - A @ dx)
        return np.concatenate([dx + respond(dy), dy])

    return solve
