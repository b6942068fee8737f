"""A three-dimensional grid: M is the 7-point Laplacian, Kronecker a 3 x 3 definite block."""

import numpy as np
import scipy.sparse as sp

from socbench.parameters import AtLeastOne, Count, NonNegative
from socbench.problems.affine import AffineSOCCP
from socbench.problems.sampling import orthogonal_matrix


def generate(
    rng: np.random.Generator,
    side: Count = 10,
    n: Count | None = None,
    contrast: AtLeastOne = 1.0,
    asymmetry: NonNegative = 0.0,
    drift: float = 0.0,
) -> AffineSOCCP:
    """A cone of size 3 stands at each of side^3 nodes; `n` picks the side nearest that size.

    contrast: the conductance of an edge lies between 1 and this, evenly in its logarithm.
    asymmetry: the size of a convection term, which is skew.
    drift: a load that presses every node the same way, so that wide regions are active.
    """
    side = side if n is None else max(round((n / 3) ** (1 / 3)), 1)
    difference = sp.eye_array(side + 1, side) - sp.eye_array(side + 1, side, k=-1)
    central = sp.eye_array(side, k=1) - sp.eye_array(side, k=-1)

    def along(axis: int, factor: sp.sparray) -> sp.sparray:
        return sp.kron(sp.kron(sp.eye_array(side**axis), factor), sp.eye_array(side ** (2 - axis)))

    gradient = sp.vstack([along(axis, difference) for axis in range(3)], format="csr")
    turn = orthogonal_matrix(rng, 3)
    q = rng.standard_normal(3 * side**3)
    q[::3] -= drift
    scalar = gradient.T @ sp.diags_array(contrast ** rng.random(gradient.shape[0])) @ gradient
    if asymmetry:
        scalar += asymmetry * sum(along(axis, central) for axis in range(3))
    scalar.eliminate_zeros()
    block = turn * np.array([1.0, 2.0, 4.0]) @ turn.T
    return AffineSOCCP(sp.kron(scalar, 0.5 * (block + block.T), format="csr"), q, [3] * side**3)
