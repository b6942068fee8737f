"""Takes fixed variables out of a program's rows, as the switch of a big-M row must be."""

import numpy as np
import scipy.sparse as sp

from socbench.problems import SOCP
from socbench.problems.squares import Transform
from socbench.types import Array


def without_fixed_variables(program: SOCP) -> Transform | None:
    """Each stays in the one equation that fixes it. None if no other row has such a variable."""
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
