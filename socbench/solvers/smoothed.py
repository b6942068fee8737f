"""The squared smoothing equation H(x, eps) = (Phi, eps) at one point."""

from collections.abc import Callable

import numpy as np

from socbench.cones import Cone, Operator, SmoothedProjection, Spectrum
from socbench.linalg.choice import newton_system
from socbench.linalg.newton import NewtonSystem
from socbench.linalg.structured import Structured
from socbench.problems import SOCCP, AffineSOCCP
from socbench.types import Array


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

    def partials(self) -> tuple[Structured, Structured]:
        """The Jacobians of Phi in x and in F."""
        slope, rest = self.projection.slopes()

        def penalised(plain: Operator, moving: Array, fixed: Array) -> Structured:
            factor = Structured.of(self.cone.spectrum(self._positive(fixed)).multiplication())
            ramp = Structured.of(_ramp_jacobian(self.cone.spectrum(moving)))
            return Structured.of(plain) + self.theta * (factor @ ramp)

        return penalised(rest, self.x, self.F), penalised(slope, self.F, self.x)

    def _positive(self, v: Array) -> Array:
        part = self.cone.project(v)
        part[self.cone.free] = 0.0
        return part


def _ramp_jacobian(spectrum: Spectrum) -> Operator:
    return spectrum.jacobian(lambda t: np.maximum(t, 0.0), lambda t: np.heaviside(t, 0.5))


class Linearisation:
    """The Newton system of an SOCCP: set up once if F is affine, and anew at each point if not."""

    def __init__(self, soccp: SOCCP, build: Callable[..., NewtonSystem] = newton_system) -> None:
        self.soccp, self._build = soccp, build
        self._system: NewtonSystem | None = None

    def at(self, x: Array) -> NewtonSystem:
        soccp = self.soccp
        if self._system is None or not isinstance(soccp, AffineSOCCP):
            J = soccp.jacobian(x)
            if self._system is None or not self._system.reload(J):
                self._system = self._build(J, soccp.cone, soccp.split)
        return self._system
