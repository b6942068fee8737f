"""Rescales a problem so that its matrix, its right-hand side and its solution are near 1."""

from typing import NamedTuple

import numpy as np

from socbench.linalg.equilibrate import block_scales, scaled
from socbench.linalg.matrices import Skew, largest_entry, norm_estimate
from socbench.problems import SOCCP, AffineSOCCP, NonlinearSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.types import Array


class Scaled(NamedTuple):
    soccp: SOCCP
    unit: Array  # z = unit * x for a point x of `soccp`


def rescale(soccp: SOCCP, start: Array | None) -> Scaled:
    if isinstance(soccp, AffineSOCCP):
        return Scaled(*_affine(soccp))
    if isinstance(soccp, CoulombSOCCP):  # scaling a whole block commutes with the friction term
        convex, unit = _affine(soccp.convex)
        return Scaled(CoulombSOCCP(convex), unit)
    return _nonlinear(soccp, start)


def _affine(problem: AffineSOCCP) -> tuple[AffineSOCCP, Array]:
    M, scales = problem.M, block_scales(problem.M, problem.cone)
    if isinstance(M, Skew):  # trading the unit of x against that of y leaves A as it is
        c, b = (largest_entry(part) for part in np.split(scales * problem.q, [M.split]))
        trade = np.sqrt(b / c) if b and c else 1.0
        scales[: M.split] *= trade
        scales[M.split :] /= trade
    q = scales * problem.q
    size = largest_entry(q) or 1.0
    rescaled = AffineSOCCP.trusted(scaled(M, scales), q / size, problem.cone, problem.split)
    return rescaled, scales * size


def _nonlinear(problem: SOCCP, start: Array | None) -> Scaled:
    """One unit for x and one for F, since a Jacobian says little about the next point's."""
    size, gain = problem.size_and_gain if isinstance(problem, NonlinearSOCCP) else (0.0, 0.0)
    if not gain:
        point = problem.cone.identity() if start is None else start
        size = float(np.linalg.norm(problem.F(point)))
        gain = norm_estimate(problem.jacobian(point))
    size, gain = (value if 0.0 < value < np.inf else 1.0 for value in (size, gain))
    size /= np.sqrt(problem.n)
    unit = size / gain
    rescaled = NonlinearSOCCP(
        lambda x: problem.F(unit * x) / size,
        problem.cone,
        lambda x: problem.jacobian(unit * x) / gain,
    )
    return Scaled(rescaled, np.full(problem.n, unit))
