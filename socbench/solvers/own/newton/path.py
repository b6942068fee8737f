"""The equation of the smoothing path of a scaled problem, and what a model of it must offer.

The path is u o (F(x) + rho u) = mu^2 e, with u = x / scale and rho a multiple of mu^2. The
term in rho makes the path exist when no point is strictly feasible. The primal scale keeps u
comparable with F; without a solution it grows without bound, and x turns into a certificate.
"""

from typing import Any

from cython import ccall, cclass, cfunc, exceptval, gil, nogil

from socbench.cones.kernels import compose_into
from socbench.cones.plus import Smoothing
from socbench.types import Flag, Index, Vec, Void
from socbench.vectors import copy_into, exported, reals


@cclass
class Model:
    """The operations of a Newton step. Here a Python object does them, such as `General`."""

    python: Any
    is_affine: Flag
    is_factorised: Flag  # so that a further solve is cheap
    scale: float  # `Newton` sets these
    mu: float
    rho: float
    shift: float
    refinements: Index
    forcing: float  # the relative residual that a linear solve may leave
    rough_forcing: float  # the same, if each digit costs as much as the first
    d: Vec
    change: Vec  # Md, if F is affine

    def __init__(self, n: Index, is_affine: Flag, python: Any = None) -> None:
        self.python, self.is_affine, self.is_factorised = python, is_affine, True
        self.d, self.change = reals(n), reals(n)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def evaluate(self, x: Vec, F: Vec) -> Index:
        with gil:
            copy_into(self.python.F(exported(x)), F)
        return 0

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def residual(self, x: Vec, F: Vec) -> float:
        """The largest entry of the natural residual."""
        with gil:
            return self.python.cone.largest_residual(exported(x), exported(F), self.scale)

    @cfunc
    @nogil
    @exceptval(-1.0, check=False)
    def equation(self, x: Vec, F: Vec) -> float:
        """Works out Phi = G - p(G - u), for G = F + rho u, and returns |Phi|^2."""
        with gil:
            return self.python.equation(exported(x), exported(F), self.scale, self.rho, self.mu)

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def factor(self, x: Vec) -> Index:
        """Newton's system at the last equation. Returns 0 if it is singular."""
        with gil:
            system = self.python.factor(exported(x), self.scale, self.rho, self.shift)
            self.is_factorised = system is not None and system.is_factorised
            self.forcing = self.forcing if self.is_factorised else self.rough_forcing
            return system is not None

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def direct(self) -> Index:
        """Sets d and its change from the last factors and the last Phi. Returns 0 if it cannot."""
        with gil:
            if (d := self.python.direction(self.refinements, self.forcing)) is not None:
                copy_into(d, self.d)
                if self.is_affine:
                    copy_into(self.python.product(d), self.change)
            return d is not None


@ccall
@nogil
def path_equation(
    x: Vec, F: Vec, scale: float, rho: float, mu: float, at: Smoothing, Phi: Vec
) -> float:
    """`Model.equation` on second-order blocks. It leaves `at` at w = u - G."""
    merit = 0.0
    for i in range(len(x)):
        Phi[i] = (1.0 - rho) / scale * x[i] - F[i]  # w, for now
    at.move_to(Phi, mu)
    compose_into(at.minus, at.axis, at.starts, at.sizes, Phi)
    for i in range(len(x)):
        Phi[i] = F[i] + rho / scale * x[i] - Phi[i]
        merit += Phi[i] * Phi[i]
    return merit


@ccall
@nogil
def newton_weights(D: Vec, complement: Vec, rho: float, scale: float, divide: Vec) -> Void:
    """With D = p'(w), Newton's equation is ((I - D + rho D) / scale + D M) d = -Phi.

    D and its complement become slope and rest, with which it reads (rest + slope M) d = divide Phi.
    """
    for k in range(len(D)):
        added = (complement[k] + rho * D[k]) / scale
        inverse = 1.0 / (added + D[k])
        D[k], complement[k], divide[k] = D[k] * inverse, added * inverse, -inverse
