"""A trial's limits on time and memory, and how work that is not the trial's is exempted."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import ClassVar

import psutil

GRACE = 1.0  # seconds past the time limit in which a solver may still stop by itself


class _InForce:
    has_alarm: ClassVar[bool] = False
    room: ClassVar[int] = 0  # bytes of address space that the trial may add to a process
    cap: ClassVar[int] = 0  # of this process


@contextmanager
def alarm(time_limit: float | None) -> Iterator[None]:
    """The kernel ends the process, which no loop in native code can prevent."""
    if not time_limit:
        yield
        return
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, min(time_limit + GRACE, 1e8))
    _InForce.has_alarm = True
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0.0)
        _InForce.has_alarm = False


@contextmanager
def memory_cap(megabytes: float | None) -> Iterator[None]:
    """On top of what the idle worker holds."""
    if not megabytes:
        yield
        return
    _InForce.room = int(min(megabytes * 2**20, 2**60))
    _InForce.cap = _address_space() + _InForce.room
    _limit_address_space(_InForce.cap)
    try:
        yield
    finally:
        _InForce.room = 0
        _limit_address_space(None)


@contextmanager
def memory_cap_on(pid: int) -> Iterator[None]:
    """Gives another process, which works for the trial, as much room as this one has."""
    if not (_InForce.room and psutil.LINUX):
        yield
        return
    process = psutil.Process(pid)
    _limit_address_space(process.memory_info().vms + _InForce.room, process)
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            _limit_address_space(None, process)


@contextmanager
def lifted() -> Iterator[None]:
    """Stops the alarm, and adds the memory that is taken meanwhile to the cap."""
    left = signal.setitimer(signal.ITIMER_REAL, 0.0)[0] if _InForce.has_alarm else 0.0
    if before := _InForce.room and _address_space():
        _limit_address_space(None)
    try:
        yield
    finally:
        if before:
            _InForce.cap += max(_address_space() - before, 0)
            _limit_address_space(_InForce.cap)
        if left:
            signal.setitimer(signal.ITIMER_REAL, left)


def _address_space() -> int:
    return psutil.Process().memory_info().vms


def _limit_address_space(cap: int | None, process: psutil.Process | None = None) -> None:
    """Only Linux enforces it. None leaves the system's own limit."""
    if psutil.LINUX:
        process = process or psutil.Process()
        hard = process.rlimit(psutil.RLIMIT_AS)[1]
        soft = hard if cap is None or 0 <= hard < cap else cap
        process.rlimit(psutil.RLIMIT_AS, (soft, hard))
