"""Judges a point of a disguised problem in its plain units. It shares nothing with the checker."""

from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from socbench.cones.cone import FREE
from socbench.problems.generators.disguised import Disguised
from socbench.types import Indices, Mask

WRONG = 1e-5  # an error in the plain units that makes `solved` at 1e-8 a false claim


def plain_error(model: Disguised, x: Any, y: Any) -> float:
    """The largest violation of a cone, or gap of a block, in the plain units.

    Where a datum is huge, the gap counts its plain value in its place.
    """
    plain, z = model.plain, model.undisguised(x, y)
    F, worst = plain.M @ z + model.q, 0.0
    is_rounding = np.abs(F) <= 1e-14 * np.abs(plain.M) @ np.abs(z)  # this judge's own
    of_z, of_F = _unseen_units(model)
    moved, z, F = (z - plain.z) / of_z, z / of_z, F / of_F
    heads, F = F, F * ~is_rounding
    huge = np.maximum(np.abs(model.q - plain.q), 1.0)
    for start, size, kind in zip(
        plain.cone.offsets, plain.cone.lengths, plain.cone.kinds, strict=True
    ):
        u, v = z[start : start + size], F[start : start + size]
        if kind == FREE:
            worst = max(worst, abs(v[0]) / huge[start])
            continue
        gap = (
            abs(u @ v)
            / huge[start]
            / max(model.slack[start], 1.0)
            / max(np.abs(z[model.slack == 0]).max(), 1.0)
        )
        v = np.r_[max(v[0], heads[start]), v[1:]]  # dropping a small head would make a violation
        outside = (np.linalg.norm(w[1:]) - (1.0 + 1e-14) * w[0] for w in (u, v))
        worst = max(worst, *outside, gap)
    if plain.kind == "program":
        is_x = ~plain.is_row
        worst = max(worst, abs(model.q[is_x] @ moved[is_x]) / (np.abs(plain.q).sum() or 1.0))
    return worst / max(np.abs(plain.q[huge == 1.0]).max(), 1.0)


def own_parts(model: Disguised) -> tuple[Mask, Indices]:
    """The unknowns that no disguise has added, and the connected part of each among them."""
    plain, block_of = model.plain, model.plain.cone.block_of
    is_own = ~np.isin(block_of, block_of[(model.q != plain.q) | (model.slack != 0.0)])
    links = (plain.M != 0.0) & np.outer(is_own, is_own) | np.equal.outer(block_of, block_of)
    return is_own, connected_components(links)[1]


def _unseen_units(model: Disguised) -> tuple[Any, Any]:
    """Factors on the units of z and of F, where a disguise leaves no trace in the problem.

    A part of a program without costs has the same data in any unit of its multipliers, and one
    without constants in any unit of x. No answer can be held to such a unit. So it is taken to
    be the one in which the part weighs as much as the heaviest.
    """
    if (plain := model.plain).kind == "affine":
        return 1.0, 1.0
    (is_own, part), weights = own_parts(model), model.x_unit * model.F_unit
    of_dual, of_primal = (
        np.where(is_own & ~np.isin(part, part[side & (plain.q != 0.0)]), weights.max() / weights, 1)
        for side in (~plain.is_row, plain.is_row)
    )
    return np.where(plain.is_row, of_dual, of_primal), np.where(plain.is_row, of_primal, of_dual)
