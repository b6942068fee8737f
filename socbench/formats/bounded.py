"""Linear and quadratic programs with two-sided rows and bounds, as files state them."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.limits import check_dimension
from socbench.problems import SOCP, conic_program
from socbench.problems.arrays import as_matrix, as_vector
from socbench.problems.socp import Blocks
from socbench.types import Array, Matrix

QP_NAMES = ("P", "q", "r", "A", "l", "u")
LP_NAMES = ("A", "b", "c", "lo", "hi", "z0", "aux")
_INFINITE = 9e19  # qpbenchmark writes 1e20, less a little where a row was shifted
Range = tuple[Array, Array]


class Cones(NamedTuple):
    """Further rows, with Ax - b in cones."""

    A: Matrix
    b: Array
    blocks: Blocks
    names: Blocks


def program(
    c: Array,
    A: Matrix,
    rows: Range,
    bounds: Range,
    names: Sequence[str] = (),
    cones: Cones | None = None,
    **objective: Any,
) -> SOCP:
    """`names` are those of the rows and then of the variables.

    The rows keep their order. After them come the bounds on x other than a plain sign, and last
    the upper side of whatever has two. Then come the `cones`.
    """
    is_signed = (bounds[0] == 0.0) & (bounds[1] > 0.0)
    lower, upper = (
        np.r_[rows[0], np.where(is_signed, -np.inf, bounds[0])],
        np.r_[rows[1], bounds[1]],
    )
    if not ((lower < np.inf) & (upper > -np.inf)).all():
        raise InputError("a bound is NaN, or is infinite on the wrong side")
    has_lower, has_upper = lower > -np.inf, upper < np.inf
    first = np.flatnonzero(has_lower | has_upper)
    second = np.flatnonzero(has_lower & has_upper & (lower != upper))
    kinds = np.select([lower == upper, has_lower], ["L=", "L+"], "L-")[first]
    chosen = np.r_[first, second]
    cones = cones or Cones(sp.csr_array((0, c.size)), np.zeros(0), [], [])
    check_dimension("the rows and bounds", chosen.size + cones.b.size)
    linear = sp.vstack([sp.csr_array(A), sp.eye_array(c.size)], format="csr")[chosen]
    problem = conic_program(
        c,
        sp.vstack([linear, cones.A], format="csr"),
        np.r_[np.where(has_lower, lower, upper)[first], upper[second], cones.b],
        _runs(np.where(is_signed, "L+", "F")),
        [*_runs(np.r_[kinds, np.full(second.size, "L-")]), *cones.blocks],
        **objective,
    )
    problem.row_names = (
        [*zip(np.array(names, object)[chosen], repeat(1)), *cones.names] if names else ()
    )
    return problem


def from_qpbenchmark(found: dict[str, Any]) -> SOCP:
    """Minimise x.Px / 2 + q.x + r with l <= Ax <= u, whose last rows may be the bounds on x."""
    _require(found, QP_NAMES, "r", "a quadratic program has P, q, A, l, u")
    c, lower = as_vector("q", found["q"]), as_vector("l", found["l"], finite=False)
    upper, n = as_vector("u", found["u"], lower.size, finite=False), c.size
    A = sp.csr_array(as_matrix("A", found["A"], (lower.size, n)))
    lower, upper = with_infinities(lower), with_infinities(upper)
    m, bounds = lower.size - n, (np.full(n, -np.inf), np.full(n, np.inf))
    if m >= 0 and not (A[m:] != sp.eye_array(n)).nnz:
        A, bounds, lower, upper = A[:m], (lower[m:], upper[m:]), lower[:m], upper[:m]
    return program(c, A, (lower, upper), bounds, offset=found.get("r", 0.0), P=found["P"])


def lpnetlib_variables(found: dict[str, Any]) -> dict[str, Any] | None:
    """They stand alone, or in the struct Problem; SuiteSparse keeps some in its field aux."""
    for own in (found, *(value for value in found.values() if isinstance(value, dict))):
        own = own | own["aux"] if isinstance(own.get("aux"), dict) else own
        if {"A", "lo", "hi"} <= set(own):
            return own
    return None


def from_lpnetlib(found: dict[str, Any]) -> SOCP:
    """Minimise c.x + z0 with Ax = b and lo <= x <= hi."""
    _require(found, LP_NAMES[:-1], "z0", "a linear program has A, b, c, lo, hi")
    c, b = as_vector("c", found["c"]), as_vector("b", found["b"])
    lo, hi = (with_infinities(as_vector(k, found[k], c.size, finite=False)) for k in ("lo", "hi"))
    A = as_matrix("A", found["A"], (b.size, c.size))
    return program(c, A, (b, b), (lo, hi), offset=found.get("z0", 0.0))


def with_infinities(bounds: Array) -> Array:
    return np.where(np.abs(bounds) >= _INFINITE, np.copysign(np.inf, bounds), bounds)


def _require(found: dict[str, Any], names: Sequence[str], optional: str, rule: str) -> None:
    for name in names:
        if name != optional and name not in found:
            raise InputError(f"variable {name} is missing; {rule}")
        if name in found and not hasattr(found[name], "shape"):
            raise InputError(f"variable {name} must be numeric")
        for size in getattr(found.get(name), "shape", ()):
            check_dimension(f"variable {name}", size)


def _runs(kinds: np.ndarray) -> Blocks:
    starts = np.flatnonzero(np.r_[True, kinds[1:] != kinds[:-1]][: kinds.size])
    return list(
        zip(kinds[starts].tolist(), np.diff(starts, append=kinds.size).tolist(), strict=True)
    )
