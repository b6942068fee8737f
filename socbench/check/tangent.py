"""The affine model by which a nonlinear F is judged. A user's Jacobian is tested first."""

from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from socbench.linalg.factors.deadline import ending_at
from socbench.linalg.matrices import dense, entries, scale_rows_and_columns
from socbench.problems.affine import AffineSOCCP
from socbench.problems.base import SOCCP, Linearised, Problem
from socbench.types import Array, Matrix

_STEP = 1e-6  # relative, in the test of the Jacobian
_DIFFERENCES_UP_TO = 2000  # unknowns
_LAST: WeakKeyDictionary[SOCCP, Linearised] = WeakKeyDictionary()


def linearised(problem: Problem, z: Array) -> Linearised:
    """The model whose terms give the blocks their scales."""
    return problem.linearised(z) or with_secants(problem.soccp, tangent(problem.soccp, z))


def tangent(problem: SOCCP, z: Array) -> Linearised:
    """The last slopes are kept, since differences cost n evaluations and a point is judged often.

    F itself is never kept: it may read data that the user has changed since.
    """
    F, last = problem.probe(z), _LAST.get(problem)
    if last is None or not (np.array_equal(last.z, z) and np.array_equal(last.F, F)):
        _LAST[problem] = last = _tangent(problem, z.copy(), F)
    return last


def with_secants(problem: SOCCP, at: Linearised) -> Linearised:
    """At a flat root, as of (x - 1)^3, the tangent has no terms; F's change over a third of z does.

    A steep F would pass far from its root in these terms, so the guarantee does not use them.
    """
    (model, z, F), J = at, at.model.M
    change = np.minimum(*(np.abs(problem.probe(t * z) - F) for t in (2 / 3, 4 / 3)))
    if problem.shares_one_unit:  # at a kink, a row's terms may be mere rounding
        change = np.fmax(change, np.ravel(dense(abs(J).max(axis=1))) * np.abs(z).max())
    q = np.where(change > np.maximum(np.abs(model.q), abs(J) @ np.abs(z)), -change, model.q)
    return Linearised(AffineSOCCP.trusted(J, q, problem.cone), z, F)


def _tangent(problem: SOCCP, z: Array, F: Array) -> Linearised:
    with ending_at(np.inf):  # a point is judged in full, however late
        J = _slopes(problem, z, F) if np.isfinite(F).all() else sp.csr_array((z.size, z.size))
    return Linearised(AffineSOCCP.trusted(J, F - J @ z, problem.cone), z, F)


def _slopes(problem: SOCCP, z: Array, F: Array) -> Matrix:
    """The Jacobian if it predicts a small change of F; else differences, or only its good rows."""
    J = _finite(problem.jacobian(z))
    generic = 1.0 + 0.5 * np.sin(np.arange(1.0, z.size + 1) ** 2)
    step = _STEP * generic * z
    misfit = np.abs(problem.probe(z + step) - F - J @ step)
    is_right = misfit <= 0.1 * (abs(J) @ np.abs(step)) + 1e-13 * np.abs(F)
    if is_right.all():
        return J
    if z.size <= _DIFFERENCES_UP_TO:
        return _finite(problem.differences(z, float(np.abs(z).max()) or 1.0))
    return scale_rows_and_columns(J, 1.0 * is_right, np.ones(z.size))


def _finite(J: Matrix) -> Matrix:
    """An infinite slope, as of a root at zero, gives no unit."""
    J = J.copy()
    np.nan_to_num(entries(J), copy=False, posinf=0.0, neginf=0.0)
    return J
