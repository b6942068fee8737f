"""The Fischer-Burmeister function sqrt(x^2 + y^2) - x - y on second-order blocks.

On a free variable it is -y.
"""

import numpy as np

from socbench.cones.cone import Cone
from socbench.cones.fischer_merit import FischerMerit, roots_and_axis
from socbench.cones.spectral import Spectrum
from socbench.types import Array


def root_of_squares(cone: Cone, x: Array, y: Array, shift: float) -> Spectrum:
    """The spectrum of sqrt(x^2 + y^2 + shift e)."""
    values, axis = roots_and_axis(x, y, shift, cone.starts, cone.sizes)
    return Spectrum(cone, values, axis, [])


def merit(cone: Cone, x: Array, y: Array) -> float:
    return FischerMerit(cone).value(x, y)


def merit_gradients(cone: Cone, x: Array, y: Array) -> tuple[Array, Array]:
    psi, in_x, in_y = FischerMerit(cone), np.empty(cone.n), np.empty(cone.n)
    psi.value(x, y)
    psi.gradients(x, y, in_x, in_y)
    return in_x, in_y
