"""Rotated cones among a program's rows, such as (1 + t, 1 - t, 2x), which says |x|^2 <= t.

Where t is tiny, the block's scale of 1 hides any violation. So the block is read as
long * short >= |rest|^2, and short, formed from the data, is judged in a scale of its own.
"""

import numpy as np
import scipy.sparse as sp

from socbench.cones.cone import SECOND_ORDER
from socbench.problems.base import Linearised
from socbench.types import Array

UNBALANCED = 1e-3  # short over long; above this, the block's own scale is fine enough


def short_sides(at: Linearised, x_scales: Array) -> tuple[Array, Array]:
    """For each block of F, by how much its short side is too short, and that side's scale.

    They are 0 and infinity unless the block is such a cone.
    """
    (model, z, F), cone, n = at, at.model.cone, at.model.M.split
    missing, scales = np.zeros(cone.lengths.size), np.full(cone.lengths.size, np.inf)
    tails = np.abs(F)
    tails[cone.offsets] = 0.0
    heads, largest = F[cone.offsets], cone.largest(tails)
    is_rotated = (cone.kinds == SECOND_ORDER) & (cone.lengths > 2) & (cone.offsets >= n)
    is_rotated &= np.abs(heads - largest) < UNBALANCED * largest
    if not is_rotated.any():
        return missing, scales
    candidates = np.flatnonzero(is_rotated[cone.block_of] & (tails == largest[cone.block_of]))
    blocks, first = np.unique(cone.block_of[candidates], return_index=True)
    twins = candidates[first]
    tails[twins] = 0.0
    needed = np.add.reduceat(tails**2, cone.offsets)[blocks] / (heads + largest)[blocks]
    rows = sp.eye_array(cone.n, format="csr")
    short = rows[cone.offsets[blocks]] - sp.diags_array(np.sign(F[twins])) @ rows[twins]
    A, q = short[:, n:] @ model.M.A, short @ model.q
    scale = abs(A) @ np.maximum(np.abs(z), x_scales)[:n] + np.abs(q)
    missing[blocks] = np.maximum(needed - (A @ z[:n] + q), 0.0)
    scales[blocks] = np.where(scale > 0.0, scale, np.inf)
    return missing, scales
