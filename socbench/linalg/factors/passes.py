"""The loops of `Anderson` and `MixedProjector`."""

from typing import Any

import cython
import numpy as np

from socbench.linalg.factors.small import lu_in_place, solve_in_place
from socbench.types import Index, Mat, SingleMat, SingleVec, Vec
from socbench.vectors import copy_into, dot, fill, integers


def anderson_weights(
    images: Mat, residuals: Mat, gram: Mat, count: Index, image: Vec, residual: Vec
) -> Any:
    """Stores the new pair. The weights add up to 1."""
    at, used, trace, total = (count - 1) % len(gram), min(count, len(gram)), 0.0, 0.0
    found, pivots = np.empty(used), integers(used)
    regular: Mat = np.empty((used, used))
    weights: Vec = found
    copy_into(image, images[at])
    copy_into(residual, residuals[at])
    for i in range(used):
        gram[at, i] = gram[i, at] = dot(residuals[i], residual)
        trace += gram[i, i]
    for i in range(used):
        copy_into(gram[i, :used], regular[i])
        regular[i, i] += 1e-10 * trace
    fill(weights, 1.0)
    lu_in_place(regular, pivots)
    solve_in_place(regular, pivots, weights)
    for i in range(used):
        total += weights[i]
    for i in range(used):
        weights[i] /= total
    return found


def mixed_projection(Q: SingleMat, misfit: SingleVec, v: Vec, anchor: Vec, move: Vec) -> Any:
    """v + move + Q'(misfit - Q(v - anchor)) in one pass over Q, four rows at a time."""
    m, n = Q.shape[0], Q.shape[1]
    change: SingleVec = np.empty(n, np.float32)
    pull: SingleVec = np.zeros(n, np.float32)
    point: Vec = (found := np.empty(n))
    for j in range(n):
        change[j] = v[j] - anchor[j]
    for i in range(0, m - 3, 4):
        a: cython.float = misfit[i]  # or Cython would infer double precision
        b: cython.float = misfit[i + 1]
        c: cython.float = misfit[i + 2]
        d: cython.float = misfit[i + 3]
        for j in range(n):
            a, b = a - Q[i, j] * change[j], b - Q[i + 1, j] * change[j]
            c, d = c - Q[i + 2, j] * change[j], d - Q[i + 3, j] * change[j]
        for j in range(n):
            pull[j] += a * Q[i, j] + b * Q[i + 1, j] + c * Q[i + 2, j] + d * Q[i + 3, j]
    for i in range(m - m % 4, m):
        a = misfit[i]
        for j in range(n):
            a -= Q[i, j] * change[j]
        for j in range(n):
            pull[j] += a * Q[i, j]
    for j in range(n):
        point[j] = v[j] + move[j] + pull[j]
    return found
