"""The time limit and Ctrl-C within long work: in native code such as SuperLU, or in differences."""

import atexit
import ctypes
import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Thread
from time import perf_counter
from typing import TypeVar

from socbench.errors import Stalled

T = TypeVar("T")
DEADLINE = ContextVar("deadline", default=math.inf)  # on the solvers' clock
_QUICK = 1000  # rows, up to which even a dense factorisation takes a small part of a second
_AT_EXIT = 10.0  # seconds
_GRACE = 0.2  # seconds, in which code with a limit of its own can stop by itself


def stop_if_late() -> None:
    if perf_counter() > DEADLINE.get():
        raise Stalled("the time limit passed within a Jacobian")


@contextmanager
def ending_at(deadline: float) -> Iterator[None]:
    before = DEADLINE.set(deadline)
    try:
        yield
    finally:
        DEADLINE.reset(before)


def in_time(
    work: Callable[[], T], rows: int, is_rust: bool = False, then: Callable[[], None] | None = None
) -> T:
    """Runs `work` in a thread, which is left to finish alone at the deadline or at Ctrl-C.

    That thread, if there is one, goes on with `then`.
    """
    left, outcome = DEADLINE.get() + _GRACE - perf_counter(), Future[T]()
    if rows <= _QUICK:
        return work()

    def run() -> None:
        # Python clears this at an exit or a fork, unless a frame holds it. SuperLU's records are
        # there, and SciPy 1.17 drops them with a stray TypeError that fails the whole program.
        _held = _thread_state()
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        if then is not None:
            then()

    thread = Thread(target=run, daemon=True)
    if left > 0.0:
        thread.start()
    try:
        return outcome.result(min(max(left, 0.0), 1e8))
    except TimeoutError:
        if is_rust and thread.is_alive():  # it would abort the process, if it ended as Python does
            atexit.register(thread.join, _AT_EXIT)
        raise Stalled("the time limit passed within a factorisation") from None


def _thread_state() -> object:
    """The dictionary in which native modules keep what belongs to this thread."""
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p)(("PyThreadState_GetDict", ctypes.pythonapi))()
    return ctypes.cast(address, ctypes.py_object).value
