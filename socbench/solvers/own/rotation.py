"""Evens out the legs of rotated cones, as in t >= x^2 written with legs t and 1/2.

Where one leg is far longer than the other, the standard coordinates (t + s, t - s) nearly cancel,
and no scaling of the block helps. The hyperbolic rotation (t, s) -> (t / k, k s) keeps the cone.
"""

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.linalg.matrices import Saddle, explicit
from socbench.problems import AffineSOCCP
from socbench.problems.arrays import as_matrix
from socbench.types import Array, Matrix

_UNEVEN = 1e3  # the ratio of the legs from which rotating is worth a new solve
_MOST = 1e4  # k at most, since a rough point shows the short leg poorly


def evening_rotation(cone: Cone, z: Array, F: Array) -> Matrix | None:
    """The symmetric W for which W^-1 z and W F have even legs; None if they have already."""
    W, is_needed = sp.eye_array(cone.n, format="lil"), False
    for start, size in zip(cone.starts[cone.sizes > 2], cone.sizes[cone.sizes > 2], strict=True):
        own, other = (_legs(v[start : start + size]) for v in (z, F))
        # A complementary pair is uneven in opposite ways, so either tells k; take the milder.
        wishes = [(leg, k**sign) for (leg, k), sign in ((own, 1), (other, -1)) if k != 1.0]
        if wishes:
            leg, k = min(wishes, key=lambda wish: abs(np.log(wish[1])))
            at, is_needed = [start, start + leg], True
            W[np.ix_(at, at)] = 0.5 * np.array([[k + 1 / k, k - 1 / k], [k - 1 / k, k + 1 / k]])
    return sp.csr_array(W) if is_needed else None


def _legs(v: Array) -> tuple[int, float]:
    """The tail entry that nearly equals the head, and the root of the ratio of the legs."""
    leg = 1 + int(np.abs(v[1:]).argmax())
    long, rest = v[0] + abs(v[leg]), np.delete(v, [0, leg])
    short = max(v[0] - abs(v[leg]), rest @ rest / long) if long > 0.0 else np.inf
    if not 0.0 < _UNEVEN * short < long:
        return leg, 1.0
    return leg, float(min(np.sqrt(long / short), _MOST) ** np.sign(v[leg]))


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
