"""The user's copies of public files. A file appears whole and verified, or not at all."""

import hashlib
import os
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from socbench.collections.catalogue import Entry
from socbench.errors import InputError, one_line
from socbench.files import drafted

_PATIENCE = 30.0  # seconds without a byte
_NO_NETWORK = "without a network, use `socbench fetch {} from=FOLDER`"


class Unreachable(InputError):
    """The host does not answer, so the next file would fail too."""


def home() -> Path:
    import pooch

    return Path(os.environ.get("SOCBENCH_DATA") or pooch.os_cache("socbench")).expanduser()


def path_of(entry: Entry) -> Path:
    return home() / entry.source.name / entry.family / Path(entry.path).name


def is_present(entry: Entry) -> bool:
    """By its size alone, which is quick."""
    path = path_of(entry)
    return path.is_file() and entry.bytes in (None, path.stat().st_size)


def is_intact(entry: Entry) -> bool:
    return is_present(entry) and _matches(path_of(entry), entry)


def checksum(path: Path, kind: str) -> str:
    start = f"blob {path.stat().st_size}\0".encode()
    with path.open("rb") as stream:
        digest = hashlib.sha1(start) if kind == "git" else hashlib.sha256()
        return f"{kind}:{hashlib.file_digest(stream, lambda: digest).hexdigest()}"


def _matches(path: Path, entry: Entry) -> bool:
    return checksum(path, entry.checksum.partition(":")[0]) == entry.checksum


def retrieved(entry: Entry) -> Path:
    """Its verified copy, downloaded if need be."""
    if not is_intact(entry):
        download(entry)
    return path_of(entry)


def download(entry: Entry, on_bytes: Callable[[int], None] = lambda count: None) -> None:
    import pooch
    import requests

    # Pooch's own cache cannot verify Git's checksums, and hides its files from other users.
    get = pooch.HTTPDownloader(_Bar(on_bytes), chunk_size=2**16, timeout=_PATIENCE)
    try:
        _store(entry, lambda draft: get(entry.address, str(draft), None), entry.address)
    except (requests.ConnectionError, requests.Timeout) as error:
        advice = _NO_NETWORK.format(entry.source.name)
        raise Unreachable(f"{entry.address}: {type(error).__name__}; {advice}") from None
    except requests.RequestException as error:
        raise InputError(f"{entry.address}: {one_line(error)}") from None


def download_all(entries: Sequence[Entry], on_progress: Callable[[int, int], None]) -> list[str]:
    """Returns what went wrong. Progress is in kilobytes."""
    total, done, faults = sum(entry.bytes or 0 for entry in entries), 0, []

    def advance(count: int) -> None:
        nonlocal done
        done += count
        on_progress(done // 1000, max(total, done) // 1000)

    for entry in entries:
        try:
            download(entry, advance)
        except InputError as error:
            faults.append(str(error))
            if isinstance(error, Unreachable):
                break
    return faults


def copy_all(entries: Sequence[Entry], folder: Path) -> None:
    """Takes those that are anywhere below the folder, under whatever name."""
    wanted: dict[int | None, list[Entry]] = defaultdict(list)
    for entry in entries:
        wanted[entry.bytes].append(entry)
    for path in _files_below(folder):
        candidates = wanted.get(path.stat().st_size, []) + wanted.get(None, [])
        kinds = {entry.checksum.partition(":")[0] for entry in candidates}
        sums = {checksum(path, kind) for kind in kinds}
        for entry in (entry for entry in candidates if entry.checksum in sums):
            _store(entry, partial(shutil.copyfile, path), str(path))
            wanted[entry.bytes].remove(entry)


def _files_below(folder: Path) -> Iterator[Path]:
    paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return (path for path in paths if path.is_file() and os.access(path, os.R_OK))


def _store(entry: Entry, write: Callable[[Path], object], origin: str) -> None:
    with drafted(path_of(entry)) as draft:
        write(draft)
        if not _matches(draft, entry):
            raise InputError(f"{origin}: its checksum is not the catalogue's, so it was not kept")


def amount(entries: Iterable[Entry]) -> str:
    sizes = [entry.bytes for entry in entries]
    total, unknown = sum(filter(None, sizes)), sizes.count(None)
    unit, name = next(u for u in ((1e9, "GB"), (1e6, "MB"), (1e3, "kB")) if u[0] <= max(total, 1e3))
    text = f"{len(sizes)} file{'s' * (len(sizes) != 1)}, {total / unit:.3g} {name}"
    return text + f" without the {unknown} whose size is not known" * bool(unknown)


class _Bar:
    """What pooch wants of a progress bar. It reports the whole again after `reset`."""

    total = 0

    def __init__(self, on_bytes: Callable[[int], None]) -> None:
        self.update = on_bytes

    def reset(self) -> None:
        self.update = lambda count: None

    def close(self) -> None:
        pass
