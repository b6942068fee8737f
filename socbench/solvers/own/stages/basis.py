"""Makes the columns of a program's free variables orthogonal, as powers of a year are far from."""

from collections.abc import Iterator

import numpy as np
import scipy.linalg
import scipy.sparse as sp

from socbench.linalg.matrices import dense
from socbench.problems import SOCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Search
from socbench.solvers.result import Answer


def stage(search: Search) -> Iterator[Answer]:
    """With A's free columns QR, it solves for u = Rx."""
    p = search.task.problem
    assert isinstance(p, SOCP)
    free = p.cone.free
    if not 0 < free.size <= min(p.m, settings.CHEAP):
        return
    A = sp.csc_array(p.A)
    columns = dense(A[:, free])
    R = scipy.linalg.qr(columns, mode="r")[0][: free.size]
    sines = np.abs(R.diagonal()) / np.linalg.norm(columns, axis=0)
    if not settings.DEPENDENT < sines.min() < settings.PARALLEL:
        return
    T = sp.eye_array(p.n + p.m, format="lil")
    T[np.ix_(free, free)] = scipy.linalg.solve_triangular(R, np.eye(free.size))
    back, turn = sp.csr_array(T), sp.csr_array(T[: p.n, : p.n])
    other = p.with_data(p.c @ turn, A @ turn, p.b, None if p.P is None else turn.T @ p.P @ turn)
    z = search.solve(search.task.on(other, back=back.__matmul__)).z
    yield Answer(None if z is None else back @ z)
