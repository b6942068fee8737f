"""Supernodal factorisations by rslab, for many matrices that share a pattern with heavy fill."""

from functools import partial
from importlib.util import find_spec

import numpy as np
import scipy.sparse as sp

from socbench.errors import Stalled
from socbench.linalg.factors.deadline import in_time
from socbench.linalg.factors.direct import Solve
from socbench.linalg.factors.threads import thread_count
from socbench.types import Array, Matrix

IS_INSTALLED = find_spec("rslab") is not None  # without it, the simplicial factors serve
_HEAVY = 50  # entries in a column of L on average; at 20, a simplicial method is still the faster


class Supernodal:
    """LDL' or LU, with pivoting inside the supernodes."""

    def __init__(self, K: Matrix, symmetric: bool) -> None:
        """K is a CSC matrix, and only its upper triangle if it is symmetric."""
        import rslab

        places = sp.csc_array((np.arange(1.0, K.nnz + 1), K.indices, K.indptr), K.shape)
        places = sp.csc_array(places.T) if symmetric else places  # rslab reads the lower one
        self.order = places.data.astype(np.int64) - 1
        places.data = K.data[self.order]
        path = "ldlt" if symmetric else "lu"
        rslab.set_threads(thread_count())
        self.analysis = rslab.analyze(places, path=path)
        self.rows = K.shape[0]
        self.pays = self.analysis.factor_nnz > _HEAVY * K.shape[0] * (1 if symmetric else 2)

    def factor(self, data: Array) -> Solve:
        if not np.isfinite(data).all():
            raise Stalled("the Newton system is not finite")
        try:
            return in_time(
                partial(self.analysis.factor, data[self.order]), self.rows, is_rust=True
            ).solve
        except (RuntimeError, ValueError, np.linalg.LinAlgError):
            raise Stalled("the Newton system is singular") from None
