"""Jordan algebra of products of cones: spectral functions, their Jacobians, smoothing."""

from socbench.cones.cone import Cone
from socbench.cones.smoothing import SmoothedProjection
from socbench.cones.spectral import Operator, Spectrum

__all__ = ["Cone", "Operator", "SmoothedProjection", "Spectrum"]
