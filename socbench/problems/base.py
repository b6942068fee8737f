"""What every problem offers to solvers and to the checker."""

from abc import ABC, abstractmethod
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import scipy.sparse as sp

from socbench.cones import Cone
from socbench.errors import InputError
from socbench.moved import forwarded
from socbench.problems.arrays import SHARING, as_vector
from socbench.problems.differences import dense_differences
from socbench.types import Array, Matrix

_DATA = np.ndarray, list, dict, sp.sparray, sp.spmatrix


class Linearised(NamedTuple):
    """A point, F there, and an AffineSOCCP whose terms have the sizes of F's near it."""

    model: Any
    z: Array
    F: Array


class Pair(NamedTuple):
    """x and F(x), each divided by its natural unit, so that both are pure numbers."""

    cone: Cone
    x: Array
    F: Array


class Problem(ABC):
    """A problem in the user's variables x. Solvers work on `soccp`, whose unknown is z."""

    n: int
    solution: Array | None = None  # where a generator knows it
    start: Array | None = None  # the problem's own start point, used unless another is given
    has_fixed_origin = False  # as forces and velocities have: no shift can make the data large

    def __repr__(self) -> str:
        return f"<{type(self).__name__} with {self.n} unknowns>"

    @cached_property
    def facts(self) -> dict[str, Any]:
        """What a generator or reader has to say about the instance; each becomes a column."""
        return {}

    @property
    @abstractmethod
    def soccp(self) -> "SOCCP": ...

    def linearised(self, z: Array) -> Linearised | None:
        """What the checker measures at z; None if the terms of F are not known."""
        return None if self.soccp is self else self.soccp.linearised(z)

    def pair(self, z: Array) -> Pair:
        return forwarded(__name__, "pair")(self, z)

    @property
    def is_unitless(self) -> bool:
        """Whether the data give x no natural size, as when F(0) = 0 or F is constant."""
        return self.soccp is not self and self.soccp.is_unitless

    def snapshot(self) -> Self:
        """A copy that shares no data, checked and worked out afresh from its attributes."""
        twin, before = object.__new__(type(self)), Problem.__getstate__(self)
        vars(twin).update(before)
        twin._settle()
        for name, value in () if SHARING.get() else before.items():
            if vars(twin).get(name) is value and isinstance(value, _DATA):
                setattr(twin, name, value.copy())
        return twin

    def view(self) -> Self:
        """A snapshot that shares the arrays, for a call that runs no code that could edit them."""
        token = SHARING.set(True)
        try:
            return self.snapshot()
        finally:
            SHARING.reset(token)

    def __getstate__(self) -> dict[str, Any]:
        """Without what is worked out from the data, such as factors, which cannot be pickled."""
        cached = _cached_names(type(self))
        return {name: value for name, value in vars(self).items() if name not in cached}

    def _settle(self) -> None:  # noqa: B027
        """Checks and copies the data that a user may edit, and derives the rest from them."""

    def pack(self, x: Any, y: Any = None) -> Array:
        """z from the user's variables, and from the multipliers y of a cone program."""
        if y is not None:
            raise InputError("only a cone program has multipliers y")
        return as_vector("x", x, self.n, finite=False)

    def admits(self, x: Any) -> bool:
        """Whether x is zero in the entries that `pack` drops."""
        return True

    def unpack(self, z: Array) -> tuple[Array, Array | None]:
        return z, None

    def direction(self, ray: Array) -> Array:
        """A ray in the user's variables."""
        return self.unpack(ray)[0]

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
        if self.soccp is not self:
            self.soccp.prepare()


@cache
def _cached_names(kind: type) -> set[str]:
    """What a problem works out from its data. Its facts are no such thing."""
    return {
        name for name in dir(kind) if isinstance(getattr(kind, name, None), cached_property)
    } - {"facts"}


class SOCCP(Problem):
    """Find x in the cone with F(x) in its dual and x.F(x) = 0."""

    cone: Cone
    split: int | None = None  # where the Jacobian may have the form [[P, -A'], [A, Q]]
    shares_one_unit = False  # whether a nonlinear F's unknowns are judged against the largest

    @property
    def soccp(self) -> "SOCCP":
        return self

    @abstractmethod
    def F(self, x: Array) -> Array: ...

    @abstractmethod
    def jacobian(self, x: Array) -> Matrix: ...

    def probe(self, x: Array) -> Array:
        """F at a point of our choosing, which may lie outside its domain."""
        try:
            with np.errstate(all="ignore"):
                return self.F(x)
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            return np.full(self.n, np.nan)

    def differences(self, x: Array, unit: float) -> Matrix:
        """The Jacobian by forward differences. `unit` is a guess at the size of an entry of x."""
        return dense_differences(self.F, x, unit)


def unit_pair(cone: Cone, x: Array, F: Array, q: Array, gain: float) -> Pair:
    """The pair of the `normwise` measure, for F(x) = Mx + q with |M| = gain.

    F is measured against |q|. x is measured by the part of it that q sees, |q.x| / |q|, and at
    least by |q| / |M|. One large number sets both units, so the checker does not use it.
    """
    size = float(np.linalg.norm(q))
    if size == 0.0:
        x_unit = float(np.linalg.norm(x))
        size = gain * x_unit
    else:
        x_unit = max(abs(float((q / size) @ x)), size / gain if gain else 0.0)
    return Pair(cone, x / (x_unit or np.linalg.norm(x) or 1.0), F / (size or 1.0))
