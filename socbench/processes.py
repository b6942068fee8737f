"""A process group that ends with the process that made it, however that dies."""

import os
import signal
import subprocess
from contextlib import suppress

# Its input closes when the owner dies. It then removes the owner's folder and kills the group.
# Slurm signals every process of a job, and the guard must outlast the others.
_GUARD = 'trap "" HUP INT QUIT TERM USR1 USR2; read _; [ -z "$1" ] || rm -rf -- "$1"; kill -9 0'
_lifelines: set[int] = set()


class ProcessGroup:
    """Processes join it by its `id`. Whatever they start belongs to it too."""

    def __init__(self, scratch: str = "") -> None:
        theirs, self._lifeline = os.pipe()
        _lifelines.add(self._lifeline)
        command = ["/bin/sh", "-c", _GUARD, "socbench", scratch]
        self._guard = subprocess.Popen(command, stdin=theirs, process_group=0)
        os.close(theirs)
        self.id = self._guard.pid

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS says so of a group of zombies
            os.killpg(self.id, signal.SIGKILL)
        self._guard.wait()
        _lifelines.remove(self._lifeline)
        os.close(self._lifeline)


def _let_go() -> None:
    """A forked child must not keep its parent's groups alive."""
    while _lifelines:
        os.close(_lifelines.pop())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_let_go)
