"""The thread pools of the linear algebra libraries."""

from functools import cache

import scipy.linalg  # noqa: F401  # loads SciPy's BLAS, which has a pool of its own
from threadpoolctl import ThreadpoolController


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


def thread_count() -> int:
    """How many threads BLAS may use now; peers with a pool of their own get as many."""
    return min((pool.num_threads for pool in _controller().lib_controllers), default=1)
