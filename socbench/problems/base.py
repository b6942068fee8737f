"""What every problem offers to solvers and to the checker."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.problems.arrays import as_vector
from socbench.types import Array, Matrix


class Pair(NamedTuple):
    """x and F(x), each divided by its natural unit, so that both are pure numbers."""

    cone: Cone
    x: Array
    F: Array


class Problem(ABC):
    """A problem in the user's variables x. Solvers work on `soccp`, whose unknown is z."""

    n: int
    solution: Array | None = None  # where a generator knows it

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with {self.n} unknowns>"

    @cached_property
    def facts(self) -> dict[str, Any]:
        """What a generator or reader has to say about the instance; each becomes a column."""
        return {}

    @property
    @abstractmethod
    def soccp(self) -> "SOCCP": ...

    @abstractmethod
    def pair(self, z: Array) -> Pair: ...

    @property
    @abstractmethod
    def is_unitless(self) -> bool:
        """Whether the data give x no natural size, as when F(0) = 0 or F is constant."""

    def pack(self, x: Any, y: Any = None) -> Array:
        """z from the user's variables, and from the multipliers y of a cone program."""
        if y is not None:
            raise InputError("only a cone program has multipliers y")
        return as_vector("x", x, self.n, finite=False)

    def admits(self, x: Array) -> bool:
        """Whether x is zero in the entries that `pack` drops."""
        return True

    def unpack(self, z: Array) -> tuple[Array, Array | None]:
        return z, None

    def without_noise(self, z: Array) -> Array:
        """z with zeros where the data make zero the answer."""
        return z

    def objective(self, z: Array) -> float:
        return np.nan

    def field_error(self, z: Array) -> float:
        """The error measure customary in the problem's field, if it has one."""
        return np.nan

    def prepare(self) -> None:
        """Fills the caches that every solver and the checker share."""
        with np.errstate(all="ignore"):
            self.pair(np.zeros(self.soccp.n))


class SOCCP(Problem):
    """Find x in the cone with F(x) in its dual and x.F(x) = 0."""

    cone: Cone
    split: int | None = None  # where the Jacobian may have the form [[P, -A'], [A, Q]]

    @property
    def soccp(self) -> "SOCCP":
        return self

    @abstractmethod
    def F(self, x: Array) -> Array: ...

    @abstractmethod
    def jacobian(self, x: Array) -> Matrix: ...


def unit_pair(cone: Cone, x: Array, F: Array, q: Array, gain: float) -> Pair:
    """The pair for F(x) = Mx + q with |M| = gain.

    F is measured against |q|. x is measured by the part of it that q sees, |q.x| / |q|, and at
    least by |q| / |M|. Unlike |x| and |F|, neither unit grows along a ray on which a wrong
    point could hide.
    """
    size = float(np.linalg.norm(q))
    if size == 0.0:
        x_unit = float(np.linalg.norm(x))
        size = gain * x_unit
    else:
        x_unit = max(abs(float((q / size) @ x)), size / gain if gain else 0.0)
    return Pair(cone, x / (x_unit or np.linalg.norm(x) or 1.0), F / (size or 1.0))
