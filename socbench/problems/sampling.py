"""Random building blocks of the generators."""

import numpy as np

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.types import Array


def equal_blocks(n: int, size: int | None) -> Cone:
    """Blocks of `size` and a shorter last one if need be; one cone for size None."""
    if size is not None and size > n:
        raise InputError(f"cone_size {size} is larger than n = {n}")
    count, left = divmod(n, size or n)
    return Cone([size or n] * count + [left] * (left > 0))


def interior_point(rng: np.random.Generator, cone: Cone) -> Array:
    """U(-1, 1) entries; each block's first entry is the norm of the rest plus U(0, 1)."""
    x = rng.uniform(-1.0, 1.0, cone.n)
    heads = cone.starts[~cone.is_free]
    x[heads] = 0.0
    norms = cone.spectrum(x).values[cone.sizes.size : 2 * cone.sizes.size]
    x[heads] = norms[~cone.is_free] + rng.random(heads.size)
    for block in cone.semidefinite:
        root = block.to_matrix(x[block.entries])
        x[block.entries] = block.to_vector(root @ root + rng.random() * np.eye(block.order))
    return x


def orthogonal_matrix(rng: np.random.Generator, n: int) -> Array:
    return np.linalg.qr(rng.standard_normal((n, n)))[0]
