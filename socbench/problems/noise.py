"""Rounding noise in a program's data, such as cos(pi / 2) or 0.3 - 0.1 - 0.2, which means zero."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from socbench.linalg.matrices import entries
from socbench.types import Array, Mask, Matrix

NOISE = 2e-12  # public files have zeros of up to 1e-12; one over steel's modulus is 5e-12
_APART = 1e-6  # noise is also this far below the largest number of its row and of its column
_VISIBLE = 1e-6  # a term of this size would show in the checker's guarantee
Data = dict[str, Matrix]  # c, A and b; not P, in which a modest change of units makes tiny numbers


def without_rounding_noise(
    data: Data, noise: float, scales_of: Callable[[Data], Array]
) -> tuple[Data, str]:
    """The data with zeros for their noise, and a note that is empty if there was none.

    A row or column in small units keeps its numbers, unless all of them are tiny. So does the
    coefficient of a variable that is large, by `scales_of` the rest of the data or by its bounds.
    """
    if not any(_is_tiny(entries(values), noise).any() for values in data.values()):
        return data, ""
    parts = {k: sp.coo_array(v[:, None] if v.ndim == 1 else v, copy=True) for k, v in data.items()}
    sizes = {name: np.abs(part.data) for name, part in parts.items()}
    # Each entry joins two of these: the variables, the rows, and last the right-hand side.
    n, last = data["c"].size, data["c"].size + data["b"].size
    corner = {"c": (0, last), "A": (n, 0), "b": (n, last)}
    ends = {k: np.add(part.coords, np.c_[list(corner[k])]) for k, part in parts.items()}
    is_noise, largest = {k: _is_tiny(sizes[k], noise) for k in parts}, np.zeros(last + 1)
    for k in parts:
        np.maximum.at(largest, ends[k].ravel(), np.tile(sizes[k] * ~is_noise[k], 2))
    largest[last] = largest[largest == 0.0] = np.inf
    for k in parts:
        is_noise[k] &= sizes[k] < _APART * largest[ends[k]].min(axis=0)

    def cleaned() -> Data:
        return {k: _without(parts[k], is_noise[k], like=data[k]) for k in parts}

    if coefficients := [k for k in parts if k != "b" and is_noise[k].any()]:
        rest = cleaned()
        scales = np.append(scales_of(rest), 1.0)
        scales[:n] = np.maximum(scales[:n], _reach(sp.coo_array(rest["A"]), rest["b"]))
        for k in coefficients:
            is_noise[k] &= sizes[k] * scales[ends[k]].max(axis=0) < _VISIBLE
    found = ", ".join(
        f"{mask.sum()} in {k} (up to {sizes[k][mask].max():.1e})"
        for k, mask in is_noise.items()
        if mask.any()
    )
    note = f"numbers taken as zero, being rounding noise: {found}; noise=0 keeps them"
    return (cleaned(), note) if found else (data, "")


def _reach(A: sp.coo_array, b: Array) -> Array:
    """For each variable, the largest size at which it alone would meet a right-hand side."""
    reach, at = np.zeros(A.shape[1]), A.data != 0.0
    np.maximum.at(reach, A.col[at], np.abs(b[A.row[at]] / A.data[at]))
    return reach


def _is_tiny(values: Array, noise: float) -> Mask:
    sizes = np.abs(values)
    return (sizes > 0.0) & (sizes <= noise * min(sizes.max(initial=0.0), 1.0))


def _without(part: sp.coo_array, is_noise: Mask, like: Matrix) -> Matrix:
    kept = ~is_noise
    rest = sp.csr_array((part.data[kept], (part.row[kept], part.col[kept])), part.shape)
    return rest if sp.issparse(like) else rest.toarray().reshape(like.shape)
