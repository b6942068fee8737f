"""Monotone affine problems with a known solution, as hard as you set them."""

from typing import Annotated

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.parameters import AtLeastOne, Count, Interval, NonNegative, Positive, Share
from socbench.problems.affine import AffineSOCCP
from socbench.problems.sampling import equal_blocks, orthogonal_matrix
from socbench.types import Array, Matrix


def generate(
    rng: np.random.Generator,
    n: Count = 60,
    cone_size: Count = 3,
    condition: AtLeastOne = 100.0,
    rank: Annotated[float, Interval(0, 1, "(]")] = 1.0,
    asymmetry: NonNegative = 0.0,
    scale: Positive = 1.0,
    x_scale: Positive = 1.0,
    degenerate: Share = 0.0,
    bandwidth: Count | None = None,
    semidefinite: list[int] | None = None,
) -> AffineSOCCP:
    """
    condition: of the symmetric part on its range. rank: its rank, as a share of n.
    asymmetry: the size of the skew part against the symmetric part.
    scale, x_scale: multiply F and the solution.
    degenerate: the share of blocks without strict complementarity.
    bandwidth: makes M sparse and banded; `condition` is then an upper bound and the rank full.
    semidefinite: orders of semidefinite blocks that follow the n other unknowns.
    """
    cone = equal_blocks(n, min(cone_size, n)) * Cone(semidefinite=semidefinite or ())
    if bandwidth is None:
        M = _dense_matrix(rng, cone.n, condition, rank, asymmetry)
    else:
        M = _banded_matrix(rng, cone.n, condition, min(bandwidth, cone.n - 1), asymmetry)
    x, y = _complementary_pair(rng, cone, degenerate)
    problem = AffineSOCCP(M * (scale / x_scale), scale * (y - M @ x), cone)
    problem.solution = x_scale * x
    return problem


def _dense_matrix(
    rng: np.random.Generator, n: int, condition: float, rank: float, asymmetry: float
) -> Array:
    basis = orthogonal_matrix(rng, n)[:, : max(round(rank * n), 1)]
    root = basis * np.geomspace(1.0, condition**-0.5, basis.shape[1])
    # The skew part shares the range and the decay, so M stays as singular and ill-conditioned.
    noise = rng.standard_normal((root.shape[1],) * 2) / np.sqrt(8.0 * root.shape[1])
    skew = root @ noise @ root.T
    return root @ root.T + asymmetry * (skew - skew.T)


def _banded_matrix(
    rng: np.random.Generator, n: int, condition: float, bandwidth: int, asymmetry: float
) -> Matrix:
    offsets = range(bandwidth + 1)
    bands = [rng.uniform(-1.0, 1.0, n - k) / (bandwidth + 1) for k in offsets]
    root = sp.diags_array(bands, offsets=offsets, shape=(n, n))  # its norm is at most 1
    symmetric = (1.0 - 1.0 / condition) * (root @ root.T) + sp.eye_array(n) / condition
    return symmetric + 0.5 * asymmetry * (root - root.T)


def _complementary_pair(
    rng: np.random.Generator, cone: Cone, degenerate: float
) -> tuple[Array, Array]:
    """x and y share a random frame; each spectral value goes to one of them, or to neither."""
    spectrum = cone.spectrum(rng.standard_normal(cone.n))
    values = rng.uniform(0.2, 2.0, cone.rank) * rng.choice([-1.0, 1.0], cone.rank)
    p = cone.sizes.size
    values[[0, p]] = -abs(values[0]), abs(values[p])  # so that x = 0 is never the solution
    chosen = rng.permutation(p)[: round(degenerate * p)]
    values[chosen] = 0.0
    half_lines = np.flatnonzero(cone.sizes == 1)
    values[p + half_lines] = values[half_lines]
    return spectrum.compose(np.maximum(values, 0.0)), spectrum.compose(np.maximum(-values, 0.0))
