"""Compilation of the hot kernels."""

import gc
import logging
import os
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from inspect import ismodule
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numpy as np
from numba import njit, types
from numba.core import config, event
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, overload_method, register_jitable

from socbench import limits
from socbench.linking import Copied, Linked

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise; NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER = _OPTIONS | {"pipeline_class": Linked, "no_cpython_wrapper": True}
_INLINED = _HELPER | {"pipeline_class": Copied}
_EDITED: dict[str, int] = {}  # when each module's compiled code, or any that it imports, changed
_METHODS: set[str] = set()  # the names that `with_methods` has registered
_TYPES = {
    "vec": "f8[::1]",
    "mat": "f8[:, ::1]",
    "singlevec": "f4[::1]",
    "singlemat": "f4[:, ::1]",
    "stack": "f8[:, :, ::1]",
    "idx": "i8[::1]",
    "narrow": "i4[::1]",
    "mask": "b1[::1]",
    "bytes": "u1[:, ::1]",
    "real": "f8",
    "int": "i8",
    "bool": "b1",
}


class Compiling:
    """What the process knows of its compiling. Loading a kernel from the cache counts too."""

    purpose = "this work"  # for the notice
    seconds = cpu_seconds = 0.0
    depth = 0
    announced = False


def clock() -> float:
    """Seconds, less those spent on compiling, so that no solver's time includes them."""
    return time.perf_counter() - Compiling.seconds


def cpu_clock() -> float:
    return time.process_time() - Compiling.cpu_seconds


def kernel(arguments: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile at the first call, for the given argument types alone.

    Write loops out: an array expression or a slice assignment takes seconds to compile.
    """
    # A tuple of arguments is written (a,b).
    names = "".join(
        f"{name}, " for name in arguments.replace("(", "Tuple((").replace(")", "))").split()
    )
    signature = re.sub(r"\b[a-z]+", lambda name: _TYPES[name[0]], names)

    def lazy(function: Callable[..., Any]) -> Callable[..., Any]:
        function.__qualname__ += f"_{_last_edit(function):x}"  # it names the cache
        dispatcher = njit(**_OPTIONS)(function)  # type: ignore[call-overload]
        compile_for = dispatcher.compile

        def compile_declared(_: object) -> Any:
            with global_compiler_lock, _compiling():
                if dispatcher.signatures:  # another thread came first
                    return dispatcher
                if _can_cache(function):
                    dispatcher.enable_caching()
                try:
                    compile_for(f"({signature})")
                except OSError:  # a full disk: it is compiled, but cannot be cached
                    if not dispatcher.signatures:
                        raise
                dispatcher.disable_compile()
            return dispatcher

        def call_from_kernel(*call: Any) -> Any:
            """A calling kernel gets a twin that has no entry from Python, and no machine code."""
            if not helper.signatures:
                helper.compile(f"({signature})")
                helper.disable_compile()
            return helper.get_call_template(*call)

        helper = njit(**_HELPER)(function)  # type: ignore[call-overload]
        dispatcher.compile, dispatcher.get_call_template = compile_declared, call_from_kernel
        dispatcher.get_overload = helper.get_overload
        return dispatcher

    return lazy


def _last_edit(function: Any) -> int:
    """Numba watches a kernel's own file only, and would keep old copies of what it uses."""
    if (name := function.__module__) not in _EDITED:
        imported = function.__globals__.values()
        homes = (v.__name__ if ismodule(v) else getattr(v, "__module__", "") for v in imported)
        files = (v.__file__ for v in imported if ismodule(v) and "socbench." in v.__name__)
        paths = map(Path, (function.__code__.co_filename, *filter(None, files)))
        times = (int(path.stat().st_mtime) for path in paths if path.is_file())
        _EDITED[name] = max(0, *times, *(_EDITED.get(home, 0) for home in homes))
    return _EDITED[name]


@contextmanager
def _compiling() -> Iterator[None]:
    with ExitStack() as stack:
        if not Compiling.depth:
            stack.callback(_count_since, time.perf_counter(), time.process_time())
            stack.enter_context(event.install_listener("numba:compile", _Notice()))
            for pause in (_without_gc, limits.lifted):
                stack.enter_context(pause())
        Compiling.depth += 1
        try:
            yield
        finally:
            Compiling.depth -= 1


def _count_since(began: float, cpu_began: float) -> None:
    Compiling.cpu_seconds += time.process_time() - cpu_began
    Compiling.seconds += time.perf_counter() - began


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
    def on_start(self, event: Any) -> None:
        if not Compiling.announced:
            Compiling.announced = True
            message = "socbench: compiling the kernels for %s; once per install, some seconds"
            logging.getLogger("socbench").warning(message, Compiling.purpose)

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
    return njit(inline="always", **_OPTIONS)(function)  # type: ignore[call-overload]


def unrolled(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that is compiled once and copied into each call, where constants unroll loops.

    It counts no references, and so cannot make or return an array.
    """
    _last_edit(function)
    return register_jitable(_nrt=False, **_INLINED)(function)


def shared(function: Function) -> Function:
    """Copied into each kernel that calls it; elsewhere plain Python, which takes any object."""
    _last_edit(function)
    return register_jitable(**_INLINED)(function)


def with_methods(record: type[T]) -> type[T]:
    """Lets kernels call the methods of a NamedTuple. Those of one name need the same arguments."""

    def register(name: str, method: FunctionType) -> None:
        @overload_method(types.BaseNamedTuple, name, jit_options=_INLINED)  # type: ignore[call-arg]
        @wraps(method)
        def of_record(own: Any, *arguments: Any) -> FunctionType | None:
            return vars(own.instance_class).get(name)

    for name, value in vars(record).items():
        if isinstance(value, FunctionType) and not name.startswith("_") and name not in _METHODS:
            _METHODS.add(name)
            register(name, value)
    return record


@unrolled
def span(pointers: Any, i: int) -> tuple[Any, Any]:
    """Row i of a compressed matrix. Unsigned, so that indexing needs no test for negatives."""
    return np.uint64(pointers[i]), np.uint64(pointers[i + 1])


def _borrowed(_: Any, array: Any) -> Any:
    """A view that counts no references, which saves two atomic operations in every call.

    Use it only on a kernel's own argument, which outlives the view.
    """

    def view(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = context.make_array(array)(context, builder, arguments[0])
        parts.meminfo = parts.meminfo.type(None)
        return parts._getvalue()

    return array(array), view


borrowed: Any = intrinsic(_borrowed)


def plain(function: Any) -> Callable[..., Any]:
    """The Python source of a compiled function, for arguments that only Python can handle."""
    return getattr(function, "py_func", function)
