"""A sweep: from the words of `socbench run` to the rows in its folder."""

import logging
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property, partial
from pathlib import Path
from typing import NamedTuple

from socbench.collections import cache
from socbench.errors import InputError
from socbench.harness import config, launcher
from socbench.harness.objects import with_files_for_objects
from socbench.harness.plan import Settings, resolved_parameters, trials_of, unique
from socbench.harness.runner import Folder, OnProgress, run_missing, worker_count
from socbench.harness.store import Record
from socbench.harness.trial import Trial
from socbench.parameters import Count, Natural, declared_parameters, resolve, unquoted
from socbench.words import split, without_flags

ProgressBar = Callable[[str], AbstractContextManager[OnProgress]]


class Placement(NamedTuple):
    """The keys that say where and how a sweep runs, and so cannot be swept."""

    out: str
    workers: int | None
    force: bool
    shard: str | None
    shards: int | None


def _placement(
    _: None, out: str, workers: Natural | None, force: bool, shard: str | None, shards: Count | None
) -> Placement:
    return Placement(out, workers, force, shard, shards)


class Sweep:
    def __init__(self, words: Sequence[str], values: config.Choices | None = None) -> None:
        """`values` come from Python, and may be functions and problems. They need no -m."""
        plain, keys = split(list(words))
        if stray := [word for word in plain if word not in ("-m", "--multirun")]:
            raise InputError(f"run: expected key=value, found {stray[0]!r}")
        added = [
            w.lstrip("+").partition("=")[0] for w in without_flags(list(words)) if w[:1] == "+"
        ]
        self.hydra = _take_hydra(keys)
        self.shows_config = keys.pop("cfg", None) is not None
        keys.pop("resolve", None)  # it always is
        folder = _config_folder(keys)
        choices = _take_configs(keys, folder)
        known = config.composed("config")
        labels = {key: f"label.{key}" for key in added if key not in known and "." not in key}
        keys = {labels.get(key, key): text for key, text in keys.items()}
        given = config.choices_of(keys, bool(plain) or values is not None, folder)
        for key, more in (values or {}).items():
            given[key] = given.get(key, []) + more if key in ("problem", "solver") else more
        choices |= given
        own = {name: choices.pop(name, [known[name]]) for name in declared_parameters(_placement)}
        if swept := [name for name, options in own.items() if len(options) > 1]:
            raise InputError(f"{swept[0]} cannot be swept")
        place = unquoted(_placement, {name: options[0] for name, options in own.items()})
        self.place = _placement(None, **resolve("run", _placement, place))
        self.folder = Folder(Path(self.place.out))
        points = config.points_of(with_files_for_objects(choices, self.folder.path), folder)
        self.points = [{k: v for k, v in point.items() if k not in own} for point in points]

    @cached_property
    def all_trials(self) -> list[Trial]:
        return unique(trial for point in self.points for trial in trials_of(point))

    @property
    def trials(self) -> list[Trial]:
        return launcher.shard_of(self.all_trials, self.place.shard)

    def resolved(self) -> list[Settings]:
        """Each point with the defaults of its problem and its solver filled in."""
        return [point | resolved_parameters(point) for point in self.points]

    def run(self, bar: ProgressBar) -> str:
        """Returns what was done, in words."""
        place = self.place
        if place.shards and not self.hydra:
            raise InputError("shards= needs a launcher, such as hydra/launcher=submitit_slurm")
        trials = _with_their_files(self.trials, bar)
        if not self.hydra:
            workers = worker_count(place.workers, trials)
            self.folder.describe({"workers": workers, "sweep": self.resolved()})
            count = _run_here(trials, self.folder, workers, place.force, bar)
            return f"{count} trials run, {len(trials) - count} reused"
        threads = max((trial.threads for trial in trials), default=1)
        overrides, wanted = launcher.with_cpus(self.hydra, place.workers, threads)
        self.folder.describe({"workers": wanted, "sweep": self.resolved()})
        job = partial(_run_shard, trials, place.out, wanted, place.force, bar)
        count = min(place.shards or 1, len(trials))
        launcher.launch(job, count, overrides, self.folder.path)
        return f"{len(trials)} trials in {count} shards"

    def records(self) -> list[Record]:
        records = self.folder.records_of(self.trials)
        if records and all(
            record.is_bad_input or record.row.get("set_aside") for record in records
        ):
            raise InputError(records[0].row["message"])
        return records


def _with_their_files(trials: list[Trial], bar: ProgressBar) -> list[Trial]:
    """Downloads here, since a cluster's nodes often cannot. What cannot be had is set aside."""
    entries = dict.fromkeys(trial.entry for trial in trials)
    if not (missing := [entry for entry in entries if entry and not cache.is_present(entry)]):
        return trials
    warn = logging.getLogger("socbench").warning
    warn("downloading %s", cache.amount(missing))
    with bar("kB") as advance:
        faults = cache.download_all(missing, advance)
    absent = {entry for entry in missing if not cache.is_present(entry)}
    if len(absent) == len(entries):
        raise InputError(faults[0])
    if absent:
        warn("files that could not be fetched are set aside: %d (%s)", len(absent), faults[0])
    return [trial for trial in trials if trial.entry not in absent]


def _take_hydra(keys: dict[str, str]) -> list[str]:
    """Removes Hydra's own keys, and returns the launcher's. Its output folder is our `out`."""
    has_launcher = "hydra/launcher" in keys
    for name in ("hydra.run.dir", "hydra.sweep.dir")[: 1 if has_launcher else 2]:
        if name in keys:
            folder = config.interpolated(keys.pop(name))
            if keys.setdefault("out", folder) != folder:
                logging.getLogger("socbench").warning("out= overrules %s", name)
    return [f"{key}={keys.pop(key)}" for key in list(keys) if key.startswith("hydra")]


def _config_folder(keys: dict[str, str]) -> Path | None:
    name = keys.pop("config_dir", None) or keys.pop("config_path", None)
    if name is not None and not Path(name).is_dir():
        raise InputError(f"--config-dir {name}: no such folder")
    return None if name is None else Path(name)


def _take_configs(keys: dict[str, str], folder: Path | None) -> config.Choices:
    """The user's main config, and over it those of groups of their own, as in +experiment=big."""
    names = [keys.pop("config_name")] if "config_name" in keys else []
    groups = [key for key in keys if key not in ("problem", "solver", "out")]
    names += [f"{key}/{keys.pop(key)}" for key in groups if folder and (folder / key).is_dir()]
    return {k: v for name in names for k, v in config.own_config(name, folder or Path()).items()}


def _run_shard(
    trials: list[Trial], out: str, workers: int | None, force: bool, bar: ProgressBar, shard: str
) -> None:
    """Inside the job, whose cores are not those of the machine that submitted it."""
    folder = Folder(Path(out))
    folder.describe(None)
    _run_here(launcher.shard_of(trials, shard), folder, worker_count(workers, trials), force, bar)


def _run_here(
    trials: list[Trial], folder: Folder, workers: int, force: bool, bar: ProgressBar
) -> int:
    with bar("trials") as advance:

        def on_progress(finished: int, total: int) -> None:
            advance(finished, total)
            folder.publish_if_due()

        try:
            return run_missing(trials, folder.store, workers, force, on_progress)
        finally:
            folder.publish()
