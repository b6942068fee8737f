"""Compilation of the hot kernels."""

import gc
import logging
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from inspect import ismodule
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numpy as np
from numba import njit, types
from numba.core import config, event
from numba.extending import overload_method, register_jitable

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_EDITED: dict[str, int] = {}  # when each module's compiled code, or any that it imports, changed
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
    """Compile at import for the given argument types, so that no solver's time includes it.

    Write loops out: an array expression or a slice assignment takes seconds to compile.
    """
    # A tuple of arguments is written (a,b).
    names = "".join(
        f"{name}, " for name in arguments.replace("(", "Tuple((").replace(")", "))").split()
    )
    signature = re.sub(r"\b[a-z]+", lambda name: _TYPES[name[0]], names)

    def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
        function.__qualname__ += f"_{_last_edit(function):x}"  # it names the cache
        with event.install_listener("numba:compile", _Notice()), _without_gc():
            options = {"cache": _can_cache(function), **_OPTIONS}
            return njit(f"({signature})", **options)(function)  # type: ignore[call-overload]

    return compiled


def _last_edit(function: Any) -> int:
    """Numba watches a kernel's own file only, and would keep old copies of those that it calls."""
    if (name := function.__module__) not in _EDITED:
        imported, file = function.__globals__.values(), Path(function.__code__.co_filename)
        homes = (v.__name__ if ismodule(v) else getattr(v, "__module__", "") for v in imported)
        own = int(file.stat().st_mtime) if file.is_file() else 0
        _EDITED[name] = max(own, *(_EDITED.get(home, 0) for home in homes))
    return _EDITED[name]


@contextmanager
def _without_gc() -> Iterator[None]:
    """The collector would take a tenth of the compiler's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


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
    """A helper that is copied into each call before it is typed, so that it may take functions."""
    _last_edit(function)
    options = {"cache": _can_cache(function), **_OPTIONS}
    return njit(inline="always", **options)(function)  # type: ignore[call-overload]


def unrolled(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that is compiled once and copied into each call, where constants unroll loops.

    It counts no references, and so cannot make or return an array.
    """
    _last_edit(function)
    return register_jitable(forceinline=True, _nrt=False, **_OPTIONS)(function)


def shared(function: Function) -> Function:
    """Compiled where a kernel calls it, and plain Python elsewhere, so that it takes any object."""
    _last_edit(function)
    return register_jitable(**_OPTIONS)(function)


def with_methods(record: type[T]) -> type[T]:
    """Lets kernels call the methods of a NamedTuple."""

    def register(method: FunctionType) -> None:
        @overload_method(types.BaseNamedTuple, method.__name__, jit_options=_OPTIONS)  # type: ignore[call-arg]
        @wraps(method)
        def of_record(own: Any, *arguments: Any) -> FunctionType | None:
            return method if own.instance_class is record else None

    for name, value in vars(record).items():
        if isinstance(value, FunctionType) and not name.startswith("_"):
            register(value)
    return record


@unrolled
def span(pointers: Any, i: int) -> tuple[Any, Any]:
    """Row i of a compressed matrix. Unsigned, so that indexing needs no test for negatives."""
    return np.uint64(pointers[i]), np.uint64(pointers[i + 1])


def plain(function: Any) -> Callable[..., Any]:
    """The Python source of a compiled function, for arguments that only Python can handle."""
    return getattr(function, "py_func", function)
