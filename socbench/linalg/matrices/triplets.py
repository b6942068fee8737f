"""Products with a sparse matrix, or with two in turn."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, final, nogil

from socbench.types import Idx, Index, Vec, Void
from socbench.vectors import fill, reals


@final
@cclass
class Triplets:
    """v -> Mv, from M's one or two square factors as COO arrays, in the order of their use."""

    rows: Idx
    columns: Idx
    data: Vec
    middle: Index  # where the second factor begins
    between: Vec

    def __init__(self, *parts: Any) -> None:
        self.rows = np.concatenate([part.coords[0] for part in parts], dtype=np.int64)
        self.columns = np.concatenate([part.coords[1] for part in parts], dtype=np.int64)
        self.data, self.middle = np.concatenate([part.data for part in parts]), parts[0].nnz
        self.between = reals(parts[0].shape[0])

    def __call__(self, v: Vec) -> Any:
        self.into(v, out := np.empty(len(v)))
        return out

    @cfunc
    def into(self, v: Vec, out: Vec) -> Void:
        if self.middle == len(self.data):
            self._by_factor(0, self.middle, v, out)
        else:
            self._by_factor(0, self.middle, v, self.between)
            self._by_factor(self.middle, len(self.data), self.between, out)

    @cfunc
    @nogil
    def _by_factor(self, first: Index, last: Index, v: Vec, out: Vec) -> Void:
        fill(out, 0.0)
        for k in range(first, last):
            out[self.rows[k]] += self.data[k] * v[self.columns[k]]
