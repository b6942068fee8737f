"""The step's operations for any problem and any Newton system; `Model` calls them."""

import numpy as np

from socbench.cones import Operator, Spectrum
from socbench.cones.plus import Smoothing, slopes, split
from socbench.errors import Stalled
from socbench.linalg.systems.newton import NewtonSystem
from socbench.problems import SOCCP
from socbench.solvers.own.newton.path import newton_weights, path_equation
from socbench.solvers.smoothed import Linearisation
from socbench.types import Array


class General:
    def __init__(self, soccp: SOCCP, systems: Linearisation) -> None:
        self.soccp, self.systems, self.cone = soccp, systems, soccp.cone
        self.Phi, self.at = np.empty(soccp.n), Smoothing(soccp.cone)
        self.plus, self.minus = np.asarray(self.at.plus), np.asarray(self.at.minus)
        self.frame = Spectrum(self.cone, np.asarray(self.at.values), np.asarray(self.at.axis), [])

    def F(self, x: Array) -> Array:
        return np.require(self.soccp.F(x), float, ["C", "W"])

    def equation(self, x: Array, F: Array, scale: float, rho: float, mu: float) -> float:
        if not self.cone.semidefinite:
            return path_equation(x, F, scale, rho, mu, self.at, self.Phi)
        G = F + rho / scale * x
        self.frame = self.cone.spectrum(x / scale - G)
        self.plus, self.minus = split(self.frame.values, mu, self.cone.free_values)
        self.Phi = G - self.frame.compose(self.minus)
        return float(self.Phi @ self.Phi)

    def slopes(self) -> tuple[Array, Array]:
        return slopes(self.plus, self.minus, self.cone.free_values, *self.cone.pairs)

    def factor(self, x: Array, scale: float, rho: float, shift: float) -> NewtonSystem | None:
        (slope, rest), at = self.slopes(), self.frame
        newton_weights(slope, rest, rho, scale, divide := np.empty(slope.size))
        frame = Spectrum(at.cone, at.values.copy(), at.axis.copy(), at.bases)
        try:
            self.system, self.divide = self.systems.at(x), Operator(frame, divide)
            self.system.factor(Operator(frame, slope), Operator(frame, rest), shift)
        except Stalled:
            return None
        return self.system

    def direction(self, refinements: int, forcing: float) -> Array | None:
        try:
            return self.system.solve(self.divide @ self.Phi, refinements, forcing)
        except Stalled:
            return None

    def product(self, d: Array) -> Array:
        return self.system.M @ d
