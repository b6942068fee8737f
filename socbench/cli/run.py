"""Run solvers on problems, or sweep them, into one runs.csv.

usage: socbench run [-m] problem=NAME solver=NAME [key=value ...]

  -m                 sweep: any value may be a list a,b,c or range(a,b)
  problem=, solver=  a name from `socbench list`, or your own FILE.py
  problem.KEY=       a parameter of the problem, such as problem.n=200 or problem.path=FOLDER
  solver.KEY=        a parameter of the solver; in a sweep, of those solvers that have it
  repeats=1 seed=0   instances, and the seed of the first
  replicates=1       timings of each instance
  tol=1e-8           what the checker demands
  start=             0.2e, 10*ones, random, uniform or a list; default: the solver's own
  time_limit=        seconds per trial
  memory_limit=      megabytes per trial, or a size such as 4GB
  threads=1          BLAS threads per trial
  workers=           processes; default: one per core; 0 runs here, for debugging
  out=results/run    the same command on the same folder does only what is missing
  force=false        rerun stored trials
  shard=I/N          run only that part
  shards=N hydra/launcher=submitit_slurm   submit N parts to Slurm
"""

from functools import partial
from pathlib import Path

from socbench.analysis.csv_input import read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.profiles.costs import costs, successes
from socbench.analysis.profiles.summary import default_shift, summarise
from socbench.cli.arguments import expect_words, split
from socbench.cli.terminal import progress_bar, show
from socbench.errors import InputError
from socbench.harness import launcher
from socbench.harness.config import sweep
from socbench.harness.plan import Settings, resolved_parameters, trials_of, unique
from socbench.harness.runner import Folder, run_missing, worker_count
from socbench.harness.trial import Trial
from socbench.parameters import Count, Natural, declared_parameters, resolve


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("run", [word for word in words if word not in ("-m", "--multirun")])
    hydra = [f"{key}={keys.pop(key)}" for key in list(keys) if key.startswith("hydra")]
    points, own = sweep(keys, multirun=bool(words)), {}
    for name in declared_parameters(_run):
        values = [point.pop(name) for point in points]
        if any(value != values[0] for value in values):
            raise InputError(f"{name} cannot be swept")
        own[name] = values[0]
    return _run(_Sweep(points, hydra), **resolve("run", _run, own))


class _Sweep:
    def __init__(self, points: list[Settings], hydra: list[str]) -> None:
        self.points, self.hydra = points, hydra
        self.trials = unique(trial for point in points for trial in trials_of(point))

    def resolved(self) -> list[Settings]:
        """Each point with the defaults of its problem and its solver filled in."""
        return [point | resolved_parameters(point) for point in self.points]


def _run(
    job: _Sweep,
    out: str,
    workers: Natural | None,
    force: bool,
    shard: str | None,
    shards: Count | None,
) -> int:
    folder, trials = Folder(Path(out)), launcher.shard_of(job.trials, shard)
    if shards and not job.hydra:
        raise InputError("shards= needs a launcher, such as hydra/launcher=submitit_slurm")
    workers = worker_count(1 if job.hydra and workers is None else workers, trials)
    folder.describe({"workers": workers, "sweep": job.resolved()})
    if job.hydra:
        count = min(shards or 1, len(trials))
        launcher.launch(
            partial(_run_shard, trials, out, workers, force), count, job.hydra, folder.path
        )
        ran = f"{len(trials)} trials in {count} shards"
    else:
        count = _run_here(trials, folder, workers, force)
        ran = f"{count} trials run, {len(trials) - count} reused"
    _summarise(folder, trials)
    print(f"{ran}; rows are in {folder.path / 'runs.csv'}")
    return 0


def _run_shard(trials: list[Trial], out: str, workers: int, force: bool, shard: str) -> None:
    folder = Folder(Path(out))
    folder.describe(None)
    _run_here(launcher.shard_of(trials, shard), folder, workers, force)


def _run_here(trials: list[Trial], folder: Folder, workers: int, force: bool) -> int:
    with progress_bar("trials") as advance:

        def on_progress(finished: int, total: int) -> None:
            advance(finished, total)
            folder.publish_if_due()

        try:
            return run_missing(trials, folder.store, workers, force, on_progress)
        finally:
            folder.publish()


def _summarise(folder: Folder, trials: list[Trial]) -> None:
    records = folder.records_of(trials)
    if not records:
        return
    if all(record.is_bad_input for record in records):
        raise InputError(records[0].row["message"])
    table = read_table(folder.path / "runs.csv", ["instance", "solver", "status"])
    table = table[table["key"].isin([trial.key for trial in trials])]
    success = successes(table, None)
    times, _ = costs(table, "time", success)
    counts = summarise(table, success, times, "time", default_shift("time"))
    summary = TextTable.of("Summary by solver.", counts)
    errors = table[table["status"] == "error"].drop_duplicates("message").head(5)
    summary.notes += [
        f"error: {r.solver} on {r.instance}: {r.message}" for r in errors.itertuples()
    ]
    show(summary)
