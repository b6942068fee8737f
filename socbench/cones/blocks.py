"""A cone as compiled code holds it."""

from typing import Any

from cython import cclass, cfunc, exceptval, final, gil, inline, nogil
from cython.cimports.libc.math import INFINITY, fabs

from socbench.cones.kernels import norm_between
from socbench.types import Flag, Flags, Idx, Index, Vec
from socbench.vectors import exported, integers


@final
@cclass
class Blocks:
    """All p blocks of a Cone in R^n, the semidefinite ones too."""

    cone: Any
    n: Index
    p: Index
    starts: Idx
    sizes: Idx
    block_of: Idx
    kinds: Idx
    is_free: Flags
    has_matrices: Flag

    def __init__(self, cone: Any) -> None:
        self.cone, self.starts, self.sizes = cone, cone.offsets, cone.lengths
        self.n, self.p, self.has_matrices = cone.n, len(self.starts), bool(cone.semidefinite)
        self.is_free = cone.kinds == 0 if self.has_matrices else cone.is_free
        self.kinds, self.block_of = cone.kinds, integers(self.n)
        for k in range(self.p):
            for i in range(self.starts[k], self.end(k)):
                self.block_of[i] = k

    @cfunc
    @inline
    @nogil
    def end(self, k: Index) -> Index:
        return self.starts[k] + self.sizes[k]

    @cfunc
    @inline
    @nogil
    def largest(self, v: Vec, k: Index) -> float:
        found = 0.0
        for i in range(self.starts[k], self.end(k)):
            found = max(found, fabs(v[i]))
        return found

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def depths(self, v: Vec, dual: Flag, out: Vec) -> Index:
        """How deep each block lies in its cone or the dual: head - |tail|. An equation has -|v|.

        A matrix has its least eigenvalue, or the sum of the negative ones.
        """
        for k in range(self.p):
            head = v[self.starts[k]]
            if self.is_free[k]:
                out[k] = -fabs(head) if dual else INFINITY
            else:
                out[k] = head - norm_between(v, self.starts[k] + 1, self.end(k))
        return self._matrix_depths(v, out) if self.has_matrices else 0

    @cfunc
    @nogil
    @exceptval(-1, check=False)
    def _matrix_depths(self, v: Vec, out: Vec) -> Index:
        """Apart, since a function with Python locals takes the GIL on every call."""
        with gil:
            at: Index
            for at, depth in self.cone.matrix_depths(exported(v)):
                out[at] = depth
        return 0
