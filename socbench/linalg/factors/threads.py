"""The thread pools of the linear algebra libraries."""

from functools import cache
from pathlib import Path
from typing import Any

import scipy.linalg  # noqa: F401  # loads SciPy's BLAS, which has a pool of its own
from threadpoolctl import ThreadpoolController


@cache
def _core_pools() -> list[Any]:
    """NumPy's and SciPy's. Peers bring libraries of their own, such as SCS's with one thread."""
    pools = ThreadpoolController().select(user_api="blas").lib_controllers
    return [pool for pool in pools if is_core_library(pool.filepath)] or pools


def is_core_library(path: str) -> bool:
    return any(part.split(".")[0] in ("numpy", "scipy") for part in Path(path).parts[-3:-1])


def thread_count() -> int:
    """How many threads BLAS may use now; peers with a pool of their own get as many."""
    return min((pool.num_threads for pool in _core_pools()), default=1)
