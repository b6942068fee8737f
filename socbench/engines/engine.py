"""A running interpreter, and the two pipes to it."""

import os
import select
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from socbench import limits
from socbench.engines import wire
from socbench.engines.languages import SERVERS, Program
from socbench.processes import ProcessGroup

Message = dict[str, Any]
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_GLANCE = 0.05  # seconds between looks at whether a silent engine is alive


class EngineDied(RuntimeError):
    pass


class Overdue(Exception):
    """The engine said nothing before the deadline."""


class Engine:
    def __init__(self, program: Program, threads: int) -> None:
        self.program, self.threads = program, threads
        self.description = program.name  # with its version, once it has started
        self.digests: dict[Path, bytes] = {}  # of each file that it may have read
        self.current: Path | None = None  # the function that it has loaded last
        self._folder = tempfile.mkdtemp(prefix="socbench-")
        self._group = ProcessGroup(self._folder)
        # We hold both ends of each pipe, so the server may open and close them for each message.
        self._ends: list[int] = []
        for name in ("requests", "replies"):
            os.mkfifo(path := os.path.join(self._folder, name))
            self._ends += [os.open(path, m | os.O_NONBLOCK) for m in (os.O_RDONLY, os.O_WRONLY)]
        self._requests, self._replies = self._ends[1:3]
        variables = dict.fromkeys(_THREADS, str(threads))
        variables |= {"SOCBENCH_PIPES": self._folder, "SOCBENCH_SERVER": str(SERVERS / "matlab")}
        with limits.lifted():
            self.process = subprocess.Popen(
                [os.path.abspath(str(program.path())), *program.arguments],
                stdin=subprocess.DEVNULL,
                cwd=self._folder,
                env=os.environ | variables,
                process_group=self._group.id,
            )

    def send(self, message: Message) -> None:
        with limits.lifted():
            for part in wire.encoded(message):
                left = memoryview(part)
                while left:
                    try:
                        left = left[os.write(self._requests, left) :]
                    except BlockingIOError:
                        self._wait(self._requests, select.POLLOUT, float("inf"))

    def receive(self, seconds: float = float("inf")) -> Message:
        """`seconds` is how long the message may take to begin."""
        with limits.lifted():
            self._wait(self._replies, select.POLLIN, time.monotonic() + seconds)
            return wire.decoded(self._read)

    def close(self) -> None:
        self._group.kill()
        self.process.kill()  # in case it has left the group
        self.process.wait()
        while self._ends:
            os.close(self._ends.pop())
        shutil.rmtree(self._folder, ignore_errors=True)

    def _read(self, count: int) -> bytearray:
        left = memoryview(data := bytearray(count))
        while left:
            try:
                left = left[os.readv(self._replies, [left]) :]
            except BlockingIOError:
                self._wait(self._replies, select.POLLIN, float("inf"))
        return data

    def _wait(self, pipe: int, event: int, deadline: float) -> None:
        (poll := select.poll()).register(pipe, event)
        while not poll.poll(1e3 * _GLANCE):
            if (code := self.process.poll()) is not None:
                raise EngineDied(f"{self.program.name} {_end(code)}")
            if time.monotonic() > deadline:
                raise Overdue


def _end(code: int) -> str:
    with suppress(ValueError):
        return f"died with signal {-code} ({signal.Signals(-code).name})"
    return f"ended with exit code {code}"
