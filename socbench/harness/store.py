"""The result store: one file per finished trial. runs.csv is a view of those files."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv
from socbench.harness.trial import FORMAT_VERSION, Trial

FIRST_COLUMNS = (
    *("problem", "instance", "seed", "n", "solver", "solver_status", "status", "iterations"),
    *("evaluations", "time", "modelling_time", "kkt_error", "residual", "objective", "route"),
)
_LAST_COLUMNS = ("message", "environment", "key", "format_version")


class Record(NamedTuple):
    row: dict[str, Any]
    history: list[tuple[int, float]]  # (iteration, merit), thinned
    fingerprint: str
    is_bad_input: bool = False


class Store:
    """A file is named by its trial's key and appears by an atomic rename. So any number of
    processes may write, a trial never stands twice, and a crash loses only what was running."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._cache: dict[Path, tuple[tuple[int, int], Record | None]] = {}

    def save(self, record: Record) -> None:
        content = {"format_version": FORMAT_VERSION, **record._asdict()}
        write_atomically(
            self.folder / f"{record.row['key']}.json", json.dumps(content, default=repr)
        )

    def get(self, trial: Trial) -> Record | None:
        return self._load(self.folder / f"{trial.key}.json")

    def has_result(self, trial: Trial) -> bool:
        """An error is no result, and neither is a row from other code or other input."""
        record = self.get(trial)
        if record is None or record.row["status"] == "error":
            return False
        return record.fingerprint == trial.fingerprint

    def records(self) -> list[Record]:
        loaded = (self._load(path) for path in self.folder.glob("*.json"))
        return sorted(filter(None, loaded), key=_position)

    def _load(self, path: Path) -> Record | None:
        try:
            status = path.stat()
        except FileNotFoundError:
            return None
        version = status.st_ino, status.st_mtime_ns
        if path not in self._cache or self._cache[path][0] != version:
            self._cache[path] = version, _parse(path)
        return self._cache[path][1]


def _parse(path: Path) -> Record | None:
    try:
        content = json.loads(path.read_bytes())
        version = content.pop("format_version")
        if version <= FORMAT_VERSION:
            return Record(**content)
    except (ValueError, KeyError, TypeError, AttributeError):
        return None  # cut short by a power failure: the trial runs again
    raise InputError(f"{path} has format version {version}; upgrade socbench to open it")


def _position(record: Record) -> tuple[Any, ...]:
    row = record.row
    return (
        row["problem"],
        row.get("n") or 0,
        row["seed"],
        row["step"] if row.get("sequence") in ("warm", "cold") else 0,
        row["instance"],
        row["solver"],
        row["key"],
    )


def write_runs(path: Path, records: Iterable[Record]) -> None:
    rows = [record.row for record in records]
    write_csv(path, column_order(rows), rows)


def column_order(rows: Iterable[dict[str, Any]]) -> list[str]:
    others = {name for row in rows for name in row}.difference(FIRST_COLUMNS, _LAST_COLUMNS)
    return [*FIRST_COLUMNS, *sorted(others, key=lambda name: ("." in name, name)), *_LAST_COLUMNS]


def write_histories(path: Path, records: Iterable[Record]) -> None:
    rows = (
        {"key": record.row["key"], "iteration": k, "merit": merit}
        for record in records
        for k, merit in record.history
    )
    write_csv(path, ["key", "iteration", "merit"], rows)
