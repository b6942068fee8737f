"""Linear and quadratic programs with two-sided rows and bounds, as in MPS and qpbenchmark."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.limits import check_dimension
from socbench.problems import SOCP, conic_program
from socbench.problems.arrays import as_matrix, as_vector
from socbench.problems.socp import Blocks
from socbench.types import Array, Matrix

QP_NAMES = ("P", "q", "r", "A", "l", "u")
_INFINITE = 9e19  # qpbenchmark writes 1e20, less a little where a row was shifted
Range = tuple[Array, Array]


def program(
    c: Array, A: Matrix, rows: Range, bounds: Range, names: Sequence[str] = (), **objective: Any
) -> SOCP:
    """`names` are those of the rows and then of the variables.

    The rows keep their order. After them come the bounds on x other than a plain sign, and last
    the upper side of whatever has two.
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
    check_dimension("the rows and bounds", chosen.size)
    problem = conic_program(
        c,
        sp.vstack([sp.csr_array(A), sp.eye_array(c.size)], format="csr")[chosen],
        np.r_[np.where(has_lower, lower, upper)[first], upper[second]],
        _runs(np.where(is_signed, "L+", "F").tolist()),
        _runs(kinds.tolist() + ["L-"] * second.size),
        **objective,
    )
    problem.row_names = [(names[i], 1) for i in chosen] if names else ()
    return problem


def from_qpbenchmark(found: dict[str, Any]) -> SOCP:
    """Minimise x.Px / 2 + q.x + r with l <= Ax <= u, whose last rows may be the bounds on x."""
    for name in QP_NAMES:
        if name != "r" and name not in found:
            raise InputError(f"variable {name} is missing; a quadratic program has P, q, A, l, u")
        if name in found and not hasattr(found[name], "shape"):
            raise InputError(f"variable {name} must be numeric")
        for size in getattr(found.get(name), "shape", ()):
            check_dimension(f"variable {name}", size)
    c, lower = as_vector("q", found["q"]), as_vector("l", found["l"], finite=False)
    upper, n = as_vector("u", found["u"], lower.size, finite=False), c.size
    A = sp.csr_array(as_matrix("A", found["A"], (lower.size, n)))
    lower, upper = (
        np.where(np.abs(v) >= _INFINITE, np.copysign(np.inf, v), v) for v in (lower, upper)
    )
    m, bounds = lower.size - n, (np.full(n, -np.inf), np.full(n, np.inf))
    if m >= 0 and not (A[m:] != sp.eye_array(n)).nnz:
        A, bounds, lower, upper = A[:m], (lower[m:], upper[m:]), lower[:m], upper[:m]
    return program(c, A, (lower, upper), bounds, offset=found.get("r", 0.0), P=found["P"])


def _runs(kinds: list[str]) -> Blocks:
    return [(kind, len(list(run))) for kind, run in groupby(kinds)]
