"""The step's operations for any problem and any Newton system."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from socbench.cones import Operator, Spectrum, smoothing
from socbench.errors import Stalled
from socbench.linalg.systems.newton import NewtonSystem
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.newton.path import (
    Equation,
    Path,
    newton_weights,
    rho_of,
    second_order_equation,
)
from socbench.solvers.own.newton.step import Point, arrived, corrected, step
from socbench.solvers.smoothed import Linearisation
from socbench.solvers.task import Task, advanced
from socbench.types import Array

Line = tuple[Array, Array | None]  # the direction d, and Md if F is affine


class Factors(NamedTuple):
    system: NewtonSystem
    divide: Operator
    accuracy: tuple[int, float]  # refinements at most, and the relative residual


class General:
    def __init__(self, task: Task, soccp: SOCCP, systems: Linearisation, first: Path) -> None:
        self.task, self.soccp, self.systems, self.first = task, soccp, systems, first
        self.cone, self.has_crept = soccp.cone, False
        self.M = soccp.M if isinstance(soccp, AffineSOCCP) else None

    def iteration(self, at: Point, merits: Array, shift: float) -> Iterator[tuple[Point, float]]:
        """The point after the step and after each correction, with the step's length."""
        before = at.residual
        try:
            at, factors, length = step(self, at, merits, shift)
        except Stalled:
            at, length = arrived(self, at.x, at.F, at.path, 0.0), 0.0
        self.has_crept |= at.residual > settings.CREEPING * before
        yield at, length
        with suppress(Stalled):
            while (
                length
                and 0.0 < at.residual < settings.FAST * before
                and factors.system.is_factorised
            ):
                before, (at, has_helped) = at.residual, corrected(self, at, factors)
                if has_helped:
                    yield at, length

    def natural_residual(self, x: Array, F: Array, scale: float) -> float:
        return self.cone.largest_residual(x, F, scale)

    def equation(self, x: Array, F: Array, path: Path) -> Equation:
        cone, rho = self.cone, rho_of(path)
        if not cone.semidefinite:
            Phi, merit, values, axis, plus, minus = second_order_equation(
                x, F, path.primal_scale, rho, path.mu, cone.starts, cone.sizes, cone.free_values
            )
            return Equation(Phi, merit, Spectrum(cone, values, axis, []), plus, minus)
        G = F + rho / path.primal_scale * x
        frame = cone.spectrum(x / path.primal_scale - G)
        plus, minus = smoothing.split(frame.values, path.mu, cone.free_values)
        Phi = G - frame.compose(minus)
        return Equation(Phi, float(Phi @ Phi), frame, plus, minus)

    def slopes(self, at: Equation) -> tuple[Array, Array]:
        return smoothing.slopes(at.plus, at.minus, self.cone.free_values, *self.cone.pairs)

    def factor(
        self, x: Array, at: Equation, path: Path, shift: float, accuracy: tuple[int, float]
    ) -> Factors:
        slope, rest, divide = newton_weights(*self.slopes(at), rho_of(path), path.primal_scale)
        system = self.systems.at(x)
        system.factor(Operator(at.frame, slope), Operator(at.frame, rest), shift)
        # Each digit of a Krylov solve costs as much as the first, and is wasted while steps creep.
        if not system.is_factorised and self.has_crept and path.mu > settings.CREEPING_TO:
            accuracy = accuracy[0], settings.ROUGH_SOLVE
        return Factors(system, Operator(at.frame, divide), accuracy)

    def line(self, factors: Factors, Phi: Array) -> Line:
        d = factors.system.solve(factors.divide @ Phi, *factors.accuracy)
        return d, None if self.M is None else factors.system.M @ d

    def along(self, x: Array, F: Array, line: Line, length: float) -> tuple[Array, Array]:
        self.task.count(1)
        x, change = advanced(x, length, line[0]), line[1]
        return x, self.soccp.F(x) if change is None else advanced(F, length, change)
