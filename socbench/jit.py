"""Compilation of the hot kernels."""

import logging
import os
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit
from numba.core import config, event

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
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

    def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
        with event.install_listener("numba:compile", _Notice()):
            options = {"cache": _can_cache(function), **_OPTIONS}
            return njit(f"({signature})", **options)(function)  # type: ignore[call-overload]

    return compiled


class _Notice(event.Listener):
    is_given = False

    def on_start(self, event: Any) -> None:
        if not _Notice.is_given:
            _Notice.is_given = True
            message = "socbench: compiling its kernels for the first use; about half a minute"
            logging.getLogger("socbench").warning(message)

    def on_end(self, event: Any) -> None:
        pass


def _can_cache(function: Callable[..., Any]) -> bool:
    """With a read-only install and home, a private temporary folder serves, if there is one."""
    with suppress(RuntimeError):
        return bool(njit(cache=True)(function))
    with suppress(RuntimeError, OSError):
        folder = Path(tempfile.gettempdir()) / f"socbench-kernels-{os.getuid()}"
        folder.mkdir(0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:  # the cache holds code
            os.environ["NUMBA_CACHE_DIR"] = str(folder)
            config.reload_config()
            return bool(njit(cache=True)(function))
    return False


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that kernels call once per block."""
    options = {"cache": _can_cache(function), **_OPTIONS}
    return njit(inline="always", **options)(function)  # type: ignore[call-overload]


@inlined
def span(pointers: Any, i: int) -> tuple[Any, Any]:
    """Row i of a compressed matrix. Unsigned, so that indexing needs no test for negatives."""
    return np.uint64(pointers[i]), np.uint64(pointers[i + 1])


def plain(function: Any) -> Callable[..., Any]:
    """The Python source of a compiled function, for arguments that only Python can handle."""
    return getattr(function, "py_func", function)
