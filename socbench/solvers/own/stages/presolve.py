"""Solves an equivalent problem: a program without its fixed variables, or contact's other form."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from socbench.problems import SOCP, ContactProblem
from socbench.problems.squares import Transform
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Search
from socbench.solvers.result import Answer
from socbench.types import Array


def stage(search: Search) -> Iterator[Answer]:
    assert isinstance(search.task.problem, SOCP)
    if (reduced := without_fixed_variables(search.task.problem)) is not None:
        task = search.task.on(reduced.problem, back=reduced.back)
        found = search.solve(task, 0, ("clarabel", "polish"))
        z = None if found.z is None else reduced.back(found.z)
        yield Answer(z, found.claim, ray=None if found.ray is None else reduced.ray_back(found.ray))


def other_form(search: Search) -> Iterator[Answer]:
    """Condensed if it was global, and global if it was condensed."""
    problem = search.task.problem
    assert isinstance(problem, ContactProblem)
    if (other := problem.other_form()) is not None:
        task = search.task.on(other, back=lambda z: problem.pack(other.unpack(z)[0]))
        z = search.solve(task, len(settings.RESTARTS)).z
        yield Answer(None if z is None else problem.pack(other.unpack(z)[0]))


def without_fixed_variables(program: SOCP) -> Transform | None:
    """Each stays only in the equation that fixes it, as the switch of a big-M row must."""
    A, n = sp.csr_array(program.A), program.n
    rows = program.rows.free[np.diff(A.indptr)[program.rows.free] == 1]
    columns, first = np.unique(A.indices[A.indptr[rows]], return_index=True)
    rows, slopes = rows[first], A.data[A.indptr[rows[first]]]
    values, moved = np.zeros(n), A.tocoo(copy=True)
    values[columns] = program.b[rows] / slopes
    moved.data *= np.isin(moved.col, columns) & ~np.isin(moved.row, rows)
    if not moved.data.any() or not np.isfinite(values).all():
        return None

    def back(z: Array) -> Array:
        z = ray_back(z)
        z[columns] = values[columns]
        return z

    def ray_back(u: Array) -> Array:
        """The equations' multipliers take over what the other rows had of the reduced costs."""
        u = u.copy()
        u[n + rows] -= (moved.T @ u[n:])[columns] / slopes
        return u

    reduced = program.with_data(program.c, A - moved, program.b - moved @ values, program.P)
    return Transform(reduced, lambda z: 2.0 * z - ray_back(z), back, ray_back)
