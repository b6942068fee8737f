"""Rebalances rotated cones, as in t >= x^2 written with sides t and 1/2.

Where one side is far longer than the other, the standard coordinates (t + s, t - s) nearly cancel,
and no scaling of the block helps. The hyperbolic rotation (t, s) -> (t / k, k s) keeps the cone.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.linalg.matrices import Saddle, explicit
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import AffineSOCCP
from socbench.problems.arrays import as_matrix
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Search
from socbench.solvers.result import Answer
from socbench.types import Array, Matrix


def stage(search: Search) -> Iterator[Answer]:
    """Solves again, rotated as the best point suggests, and then as each new one does."""
    problem, rough, turned = search.soccp, search.best.point, sp.eye_array(search.soccp.n)
    if not isinstance(problem, AffineSOCCP) or isinstance(problem.M, Implicit):
        return
    for _ in range(settings.ROTATIONS):
        if (
            rough is None
            or (W := balancing_rotation(problem.cone, rough, problem.F(rough))) is None
        ):
            return
        problem, turned = rotated(problem, W), turned @ W
        task = search.task.on(problem, back=turned.__matmul__)
        task.tol *= settings.ROTATED_MARGIN
        rough, ray = (found := search.solve(task)).z, found.ray
        z, ray = (None if v is None else turned @ v for v in (rough, ray))
        yield Answer(z, found.claim, ray=ray)


def balancing_rotation(cone: Cone, z: Array, F: Array) -> Matrix | None:
    """The symmetric W for which W^-1 z and W F are balanced; None if they are already."""
    W, is_needed = sp.eye_array(cone.n, format="lil"), False
    for start, size in zip(cone.starts[cone.sizes > 2], cone.sizes[cone.sizes > 2], strict=True):
        own, other = (_sides(v[start : start + size]) for v in (z, F))
        # A complementary pair is unbalanced in opposite ways, so either tells k; take the milder.
        wishes = [(side, k**sign) for (side, k), sign in ((own, 1), (other, -1)) if k != 1.0]
        if wishes:
            side, k = min(wishes, key=lambda wish: abs(np.log(wish[1])))
            at, is_needed = [start, start + side], True
            W[np.ix_(at, at)] = 0.5 * np.array([[k + 1 / k, k - 1 / k], [k - 1 / k, k + 1 / k]])
    return sp.csr_array(W) if is_needed else None


def _sides(v: Array) -> tuple[int, float]:
    """The tail entry that nearly equals the head, and the root of the ratio of the sides."""
    side = 1 + int(np.abs(v[1:]).argmax())
    long, rest = v[0] + abs(v[side]), np.delete(v, [0, side])
    short = max(v[0] - abs(v[side]), rest @ rest / long) if long > 0.0 else np.inf
    if not 0.0 < settings.UNBALANCED * short < long:
        return side, 1.0
    return side, float(min(np.sqrt(long / short), settings.LARGEST_ROTATION) ** np.sign(v[side]))


def rotated(problem: AffineSOCCP, W: Matrix) -> AffineSOCCP:
    """The problem in the unknown W^-1 z."""
    M = problem.M
    if isinstance(M, Saddle):
        columns, rows = W[: M.split, : M.split], W[M.split :, M.split :]
        P = None if M.P is None else as_matrix("P", columns @ M.P @ columns, M.P.shape)
        M = Saddle(as_matrix("A", rows @ M.A @ columns, M.A.shape), P)
    else:
        M = as_matrix("M", W @ explicit(M) @ W, M.shape)
    return AffineSOCCP.trusted(M, W @ problem.q, problem.cone, problem.split)
