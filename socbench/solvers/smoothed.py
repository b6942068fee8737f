"""The squared smoothing equation H(x, eps) = (Phi, eps) at one point."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from socbench.cones import Cone, Operator, SmoothedProjection, Spectrum
from socbench.linalg.matrices.structured import Chains
from socbench.linalg.systems.choice import newton_system
from socbench.linalg.systems.newton import NewtonSystem
from socbench.problems import SOCCP, AffineSOCCP
from socbench.types import Array

PenaltyJacobian = Literal["exact", "dropped", "unprojected", "negated"]


class SmoothedPoint:
    """Phi = (x + F - sqrt((x - F)^2 + 4 eps^2 e)) / 2 + theta x_+ o F_+, and F where x is free.

    The merit is |weights * Phi|^2 + eps^2.
    """

    def __init__(
        self,
        cone: Cone,
        x: Array,
        F: Array,
        eps: float,
        theta: float = 0.0,
        weights: Array | float = 1.0,
    ) -> None:
        self.cone, self.x, self.F, self.eps, self.theta = cone, x, F, eps, theta
        self.projection = SmoothedProjection(cone, x - F, eps)
        self.Phi = self.projection.residual(F)
        if theta:
            self.Phi += theta * cone.product(self._positive(x), self._positive(F))
        weighted = weights * self.Phi
        self.merit = float(weighted @ weighted + eps * eps)

    def partials(self, penalty: PenaltyJacobian = "exact") -> tuple[Chains, Chains]:
        """The Jacobians of Phi in x and in F; any `penalty` but `exact` is wrong on purpose."""
        slope, rest = self.projection.slopes()

        def penalised(plain: Operator, moving: Array, fixed: Array, sign: float) -> Chains:
            factor = self.cone.spectrum(sign * self.theta * self._positive(fixed)).multiplication()
            ramp = [] if penalty == "unprojected" else [_ramp_jacobian(self.cone.spectrum(moving))]
            return Chains([[plain]] if penalty == "dropped" else [[plain], [factor, *ramp]])

        in_x = penalised(rest, self.x, self.F, 1.0)
        return in_x, penalised(slope, self.F, self.x, -1.0 if penalty == "negated" else 1.0)

    def _positive(self, v: Array) -> Array:
        part = self.cone.project(v)
        part[self.cone.free] = 0.0
        return part


def _ramp_jacobian(spectrum: Spectrum) -> Operator:
    return spectrum.jacobian(lambda t: np.maximum(t, 0.0), lambda t: np.heaviside(t, 0.5))


class Linearisation:
    """The Newton system of an SOCCP: set up once if F is affine, and anew at each point if not."""

    def __init__(
        self,
        soccp: SOCCP,
        build: Callable[..., NewtonSystem] = newton_system,
        kept: dict[str, Any] | None = None,
    ) -> None:
        """`kept` holds the system for others who have the same matrix."""
        self.soccp, self._build, self._kept = soccp, build, {} if kept is None else kept

    def at(self, x: Array) -> NewtonSystem:
        soccp, system = self.soccp, self._kept.get("system")
        if system is None or not isinstance(soccp, AffineSOCCP):
            J = soccp.jacobian(x)
            if system is None or not system.reload(J):
                system = self._kept["system"] = self._build(J, soccp.cone, soccp.split)
        return system
