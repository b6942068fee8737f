"""Runs what a store still lacks, and keeps a sweep's folder up to date."""

import json
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import yaml

from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness import provenance
from socbench.harness.lock import locked
from socbench.harness.pool import cores, execute
from socbench.harness.store import Record, Store, write_histories, write_runs
from socbench.harness.trial import Trial

OnProgress = Callable[[int, int], None]  # (finished, to run in all)


def worker_count(wanted: int | None, trials: Sequence[Trial]) -> int:
    """No more threads than cores, or times would not be fair."""
    threads = max((trial.threads for trial in trials), default=1)
    room, warn = max(cores() // threads, 1), logging.getLogger("socbench").warning
    if threads > cores():
        warn("threads=%d exceeds the %d cores here, which spoils the times", threads, cores())
    elif wanted is not None and wanted > room:
        warn("workers=%d would exceed the %d cores here; using %d", wanted, cores(), room)
    return room if wanted is None else min(wanted, room)


def run_missing(
    trials: Sequence[Trial], store: Store, workers: int, force: bool, on_progress: OnProgress
) -> int:
    """Returns how many trials were run."""
    missing = [trial for trial in trials if not store.has_result(trial) or force]
    for trial in missing:
        # Taken before the run: an edit during it must make the row stale.
        _ = trial.fingerprint, trial.solver_fingerprint
    on_progress(0, len(missing))
    with closing(execute(missing, workers)) as records:
        for count, record in enumerate(records, 1):
            record.row["environment"] = provenance.environment()["id"]
            record.row["machine"] = provenance.machine()
            store.save(record)
            on_progress(count, len(missing))
    return len(missing)


class Folder:
    """An output folder: the store, and the files that describe it."""

    def __init__(self, path: Path) -> None:
        self.path, self.store = path, Store(path / "trials")
        self._due = time.monotonic() + 1.0

    @contextmanager
    def _locked(self) -> Iterator[None]:
        self.store.folder.mkdir(parents=True, exist_ok=True)
        with locked(self.store.folder / ".lock"):
            yield

    def describe(self, config: dict[str, Any] | None) -> None:
        """Stores the config and this machine's provenance; a shard's job has no config to add."""
        if (self.path / "runs.csv").exists() and not self.store.folder.is_dir():
            raise InputError(
                f"{self.path / 'runs.csv'} has no trials/ folder beside it and would be lost; "
                "choose another out="
            )
        with self._locked():
            provenance.record(self.path / "provenance.json", config)
            if config is not None:
                text = yaml.safe_dump(json.loads(json.dumps(config, default=repr)), sort_keys=False)
                write_atomically(self.path / "config.yaml", text)

    def publish(self) -> None:
        """Rewrites runs.csv. Under the lock, so that an older view cannot replace a newer."""
        began = time.monotonic()
        with self._locked():
            records = self.store.records()
            write_runs(self.path / "runs.csv", records)
            write_histories(self.path / "history.csv", records)
        self._due = time.monotonic() + max(1.0, 20.0 * (time.monotonic() - began))

    def publish_if_due(self) -> None:
        """Often enough to watch, and rarely enough to cost a twentieth of the run at most."""
        if time.monotonic() >= self._due:
            self.publish()

    def records_of(self, trials: Sequence[Trial]) -> list[Record]:
        return [record for trial in trials if (record := self.store.get(trial))]
