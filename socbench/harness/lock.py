"""The lock under which a folder's shared files are rewritten."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

PATIENCE = 10.0  # seconds; a holder only rewrites a few files


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Without flock, a job that dies on another node leaves its lock, and nothing can tell that
    but its age. Every file is replaced whole, so taking a living job's lock damages none."""
    lock, warn = FileLock(path), logging.getLogger("socbench").warning
    while not lock.is_locked:
        holder = _holder(path)
        try:
            lock.acquire(PATIENCE)
        except Timeout:
            if holder is not None and holder == _holder(path):
                warn("taking over %s, which has been held for %g s", path, PATIENCE)
                path.unlink(missing_ok=True)
            else:
                warn("waiting for another process to release %s", path)
    try:
        yield
    finally:
        lock.release()


def _holder(path: Path) -> tuple[int, int] | None:
    """None under flock, whose file stays empty, and which ends with its process."""
    with suppress(FileNotFoundError):
        if (status := path.stat()).st_size:
            return status.st_ino, status.st_mtime_ns
    return None
