"""The affine complementarity problem."""

from functools import cached_property
from typing import Any, Self

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

from socbench.cones import Cone
from socbench.linalg.factors.direct import Solve
from socbench.linalg.matrices import Saddle, norm_estimate
from socbench.linalg.matrices.equilibrate import block_scales, scaled
from socbench.linalg.matrices.graph import Graph
from socbench.linalg.matrices.implicit import Implicit
from socbench.linalg.matrices.products import fastest_product
from socbench.problems.arrays import as_cone, as_matrix, as_operator, as_vector
from socbench.problems.base import SOCCP, Linearised
from socbench.problems.units import Units
from socbench.types import Array, Indices, Mask, Matrix

_OF_MATRIX = ("of_matrix", "block_scales", "gain", "graph", "components", "_row_norms")


class AffineSOCCP(SOCCP):
    """x in K, Mx + q in K, x.(Mx + q) = 0. Where x is free, Mx + q = 0.

    M is dense, sparse or a SciPy LinearOperator.
    """

    M: Matrix
    q: Array
    root: Matrix | None = None  # a sparse N with M = NN', where a generator knows one
    is_uniform = False  # whether all rows have one physical unit, as contacts' velocities do

    def __init__(self, M: Any, q: Any, cones: Any) -> None:
        self.M, self.q, self.cone = M, q, cones
        self._settle()

    def _settle(self) -> None:
        self.q = as_vector("q", self.q)
        self.n = self.q.size
        if isinstance(self.M, Saddle):
            A, P = self.M.A, self.M.P
            P = None if P is None else as_matrix("P", P, P.shape)
            self.M = Saddle(as_matrix("A", A, A.shape), P)
        elif isinstance(self.M, LinearOperator | Implicit):
            self.M = as_operator("M", self.M, self.n)
        else:
            self.M = as_matrix("M", self.M, (self.n, self.n))
        self.cone = as_cone(self.cone, self.n, "q")

    @classmethod
    def trusted(cls, M: Matrix, q: Array, cone: Cone, split: int | None = None) -> Self:
        """From arrays that are already checked, without copying them."""
        problem = cls.__new__(cls)
        problem.M, problem.q, problem.cone, problem.n, problem.split = M, q, cone, q.size, split
        return problem

    def adopt(self, other: "AffineSOCCP") -> None:
        """Takes over all that `other`, which has an equal M, has worked out from it."""
        vars(self).update({name: vars(other)[name] for name in _OF_MATRIX if name in vars(other)})

    @cached_property
    def of_matrix(self) -> dict[str, Any]:
        """Where our solver keeps its Newton system."""
        return {}

    @cached_property
    def of_checker(self) -> dict[str, Any]:
        """Where the checker keeps its room."""
        return {}

    @cached_property
    def block_scales(self) -> Array:
        return block_scales(self.M, self.cone)

    def F(self, x: Array) -> Array:
        M = self.M
        return (M.dot(x) if isinstance(M, np.ndarray) else M @ x) + self.q  # dot starts sooner

    def jacobian(self, x: Array) -> Matrix:
        return self.M

    @cached_property
    def gain(self) -> float:
        return norm_estimate(self.M)

    @property
    def is_unitless(self) -> bool:
        return not (np.count_nonzero(self.q) and self.graph.count)

    def linearised(self, z: Array) -> Linearised:
        if not isinstance(self.M, Implicit):
            return Linearised(self, z, self.F(z))
        # Products show the size of each row's terms, and a diagonal matrix stands in for them.
        sizes = self.cone.largest(z)[self.cone.block_of]
        weights = self.M.row_norms(z) / np.where(sizes > 0.0, sizes, np.inf)
        stand_in = sp.diags_array(np.minimum(weights, self._row_norms), format="csr")
        model = AffineSOCCP.trusted(stand_in, self.q, self.cone)
        model.units = self.units
        return Linearised(model, z, self.F(z))

    @cached_property
    def _row_norms(self) -> Array:
        return self.M.row_norms()

    @cached_property
    def graph(self) -> Graph:
        if not isinstance(self.M, Implicit):
            return Graph(self.M, self.cone)
        # Any row may hold any variable; a first column says so.
        diagonal = sp.diags_array(self._row_norms, format="csr")
        column = sp.csr_array((diagonal.data, 0 * diagonal.indices, diagonal.indptr), self.M.shape)
        return Graph(diagonal + column, self.cone)

    @cached_property
    def units(self) -> Units:
        return Units(self.graph, self.is_uniform).of(self.q)

    @cached_property
    def product(self) -> Solve:
        """v -> Mv by the cheapest route, which takes some setting up."""
        return fastest_product(self.M, self.root)

    @cached_property
    def components(self) -> Indices:
        """For each block, the first block of its connected component."""
        return self.graph.components()

    def prepare(self) -> None:
        _ = self.units, self.components

    @cached_property
    def equilibrated(self) -> tuple["AffineSOCCP", Array]:
        """The same problem in x / scales, in which all blocks weigh alike, and the scales."""
        scales = self.block_scales
        M = scaled(self.M, scales)
        return AffineSOCCP.trusted(M, scales * self.q, self.cone, self.split), scales

    def ray_error(self, ray: Array, support: Mask | bool = True) -> float:
        """A cheap estimate of how near proj(ray) is to a certificate; it proves nothing.

        After equilibration, a feasible x would be longer than |q| / |M| divided by this error.
        Entries outside `support` do not count.
        """
        problem, scales = self.equilibrated
        u, q = self.cone.project(support * ray / scales), support * problem.q
        depth = -(q @ u)
        if not depth > 1e-14 * (np.abs(q) @ np.abs(u)):  # or its sign may be rounding
            return np.inf
        image = (problem.M.T @ u) / (problem.gain or 1.0)
        violation = self.cone.dual_distance(-image) * np.linalg.norm(q) / depth
        # A true ray has u.Mu <= 0. This tells it from a weak direction of a definite M.
        curvature = max(u @ image, 0.0) / (u @ u)
        return float(np.maximum(violation, np.sqrt(0.1 * curvature)))
