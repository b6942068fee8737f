"""Compilation of the hot kernels."""

from collections.abc import Callable
from typing import Any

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
    signature = "".join(f"{_TYPES[name]}, " for name in arguments.split())
    return njit(f"({signature})", **_OPTIONS)  # type: ignore[call-overload]


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that kernels call once per block."""
    return njit(inline="always", **_OPTIONS)(function)  # type: ignore[call-overload]
