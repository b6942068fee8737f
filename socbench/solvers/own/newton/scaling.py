"""Rescales a problem so that its matrix, its right-hand side and its solution are near 1."""

from typing import Any, NamedTuple

import numpy as np

from socbench.check.tangent import linearised
from socbench.linalg.matrices import norm_estimate, scale_rows_and_columns
from socbench.linalg.matrices.terms import term_sizes
from socbench.problems import SOCCP, AffineSOCCP, NonlinearSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.problems.scaling import Scaling, equilibrated, from_data, is_driven
from socbench.solvers.own import settings
from socbench.types import Array


class Scaled(NamedTuple):
    soccp: SOCCP
    unit: Array  # z = unit * x for a point x of `soccp`; zero in components that zero solves
    scaling: Scaling
    kept: dict[str, Any]  # what later attempts on this matrix can use again

    def point(self, z: Array) -> Array:
        return z / self.scaling.x_unit * (self.unit > 0.0)

    @property
    def has_outlier_data(self) -> bool:
        """Whether some right-hand sides dwarf many others, and a better scaling is cheap."""
        soccp = self.soccp
        if not isinstance(soccp, AffineSOCCP) or soccp.n > settings.CHEAP:
            return False
        data = soccp.cone.largest(soccp.q)
        given = np.count_nonzero(data)
        return bool(10 * (given - np.count_nonzero(data >= settings.OUTLIER)) > given)

    def resembles(self, other: "Scaled") -> bool:
        ratios = [a / b for a, b in zip(self.scaling[:2], other.scaling[:2], strict=True)]
        return bool(np.abs(np.log10(ratios)).max(initial=0.0) < 3.0)


def rescale(soccp: SOCCP, start: Array | None) -> Scaled:
    """The cheap scaling, which comes first."""
    if (affine := _affine_part(soccp)) is not None:
        return applied(soccp, equilibrated(affine), affine.of_matrix)
    # One unit for x and one for F, since a Jacobian says little about the next point's.
    size, gain = soccp.size_and_gain if isinstance(soccp, NonlinearSOCCP) else (0.0, 0.0)
    if not gain:
        point = soccp.cone.identity() if start is None else start
        size = float(np.linalg.norm(soccp.F(point)))
        gain = norm_estimate(soccp.jacobian(point))
    size, gain = (value if 0.0 < value < np.inf else 1.0 for value in (size, gain))
    size /= np.sqrt(soccp.n)
    return applied(soccp, Scaling(np.full(soccp.n, size / gain), np.full(soccp.n, size)))


def by_data(soccp: SOCCP, z: Array, cap_at_median: bool) -> Scaled:
    """In units that no huge number sets. A nonlinear F lends the data of its tangent at z."""
    affine = _affine_part(soccp) or linearised(soccp, z).model
    return applied(soccp, from_data(affine, cap_at_median))


def by_point(soccp: SOCCP, z: Array) -> Scaled:
    """In the data's units, raised to the sizes of z and of its terms."""
    (model, z, _), cone = linearised(soccp, z), soccp.cone
    x_unit, F_unit, _ = from_data(model, cap_at_median=True)
    x_unit = np.maximum(x_unit, cone.largest(z)[cone.block_of])
    F_unit = np.maximum(F_unit, cone.largest(term_sizes(model.M, z))[cone.block_of])
    return applied(soccp, Scaling(x_unit, F_unit))


def _affine_part(soccp: SOCCP) -> AffineSOCCP | None:
    if isinstance(soccp, CoulombSOCCP):
        return soccp.convex
    return soccp if isinstance(soccp, AffineSOCCP) else None


def applied(soccp: SOCCP, scaling: Scaling, kept: dict[str, Any] | None = None) -> Scaled:
    (x_unit, F_unit, _), kept = scaling, {} if kept is None else kept
    if (affine := _affine_part(soccp)) is not None:
        scaled, needed = scaling.applied(affine), is_driven(affine)
        if not needed.all():  # smoothing would leave noise there, which the checker would see
            scaled.q = np.where(needed, scaled.q, soccp.cone.identity())
        # Scaling a whole block commutes with the friction term.
        return Scaled(
            scaled if affine is soccp else CoulombSOCCP(scaled), x_unit * needed, scaling, kept
        )
    rescaled = NonlinearSOCCP(
        lambda x: soccp.F(x_unit * x) / F_unit,
        soccp.cone,
        lambda x: scale_rows_and_columns(soccp.jacobian(x_unit * x), 1.0 / F_unit, x_unit),
    )
    return Scaled(rescaled, x_unit, scaling, kept)
