"""Compilation of the hot kernels."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"cache": True, "fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
_TYPES = {
    "vec": "f8[::1]",
    "mat": "f8[:, ::1]",
    "idx": "i8[::1]",
    "mask": "b1[::1]",
    "real": "f8",
    "int": "i8",
    "bool": "b1",
}


def kernel(arguments: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile at import for the given argument types, so that no solver's time includes it."""
    # A tuple of arguments is written (a,b).
    names = "".join(
        f"{name}, " for name in arguments.replace("(", "Tuple((").replace(")", "))").split()
    )
    signature = re.sub(r"\b[a-z]+", lambda name: _TYPES[name[0]], names)
    return njit(f"({signature})", **_OPTIONS)  # type: ignore[call-overload]


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that kernels call once per block."""
    return njit(inline="always", **_OPTIONS)(function)  # type: ignore[call-overload]


@inlined
def span(pointers: Any, i: int) -> tuple[Any, Any]:
    """Row i of a compressed matrix. Unsigned, so that indexing needs no test for negatives."""
    return np.uint64(pointers[i]), np.uint64(pointers[i + 1])


def plain(function: Any) -> Callable[..., Any]:
    """The Python source of a compiled function, for arguments that only Python can handle."""
    return getattr(function, "py_func", function)
