"""Run solvers on problems, or sweep them, into one runs.csv.

usage: socbench run [-m] problem=NAME solver=NAME [key=value ...]

  -m                 sweep: any value may be a list a,b,c, range(a,b) or glob(*)
  problem=, solver=  a name from `socbench list`, or your own FILE.py, FILE.m or FILE.jl
  problem.KEY=       a parameter of the problem, such as problem.n=200 or problem.path=FOLDER;
                     of a collection: names, family, min_n, max_n, max_mb or sample
  solver.KEY=        a parameter of the solver; in a sweep, of those solvers that have it
  problem.NAME.KEY=  a parameter for that problem alone; solver.NAME.KEY= likewise
  engine=            octave or matlab, for .m files, sdpt3 and sedumi; default: the one installed
  zip=KEY,KEY        these keys' values go together, and are not crossed
  repeats=1 seed=0   instances, and the seed of the first
  replicates=1       timings of each instance
  tol=1e-8           what the checker demands
  start=             0.2e, 10*ones, random, uniform or a list; default: the solver's own
  time_limit=        seconds per trial
  memory_limit=      megabytes per trial, or a size such as 4GB
  sequence=          warm or cold: take a folder, or a generator that yields, in order
  threads=1          BLAS threads per trial
  workers=           processes; default: one per core; 0 runs here, for debugging
  out=results/run    the same command on the same folder does only what is missing
  force=false        rerun stored trials
  shard=I/N          run only that part
  shards=N hydra/launcher=submitit_slurm   submit N parts to Slurm, for 60 minutes each
  +NAME=VALUE        a label of your own, which becomes a column
  --config-dir DIR   your presets in DIR/problem and DIR/solver; --config-name picks a main config
  --cfg job          print the settings, and run nothing

Exits with 1 if every trial erred, and 2 for bad input.
"""

import json

import pandas as pd
import yaml

from socbench.analysis.csv_input import read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.pivot import by_setting, varied
from socbench.analysis.profiles.costs import costs, successes
from socbench.analysis.profiles.mixtures import mixture_remarks
from socbench.analysis.profiles.summary import default_shift, summarise
from socbench.analysis.usable import usable
from socbench.cli.terminal import progress_bar, show
from socbench.harness.sweep import Sweep


def main(arguments: list[str]) -> int:
    sweep = Sweep(arguments)
    if sweep.shows_config:
        points = [point | sweep.place._asdict() for point in sweep.resolved()]
        plain = json.loads(json.dumps(points, default=repr))
        print(yaml.safe_dump_all(plain, sort_keys=False), end="")
        return 0
    done, path = sweep.run(progress_bar), sweep.folder.path / "runs.csv"
    rows = [record.row for record in sweep.records()]
    if rows:
        table = read_table(path, ["instance", "solver", "status"])
        _summarise(usable(table[table["key"].isin([row["key"] for row in rows])]))
        for remark in mixture_remarks(table):
            print(f"In this folder: {remark}")
    print(f"{done}; rows are in {path}")
    return int({row["status"] for row in rows} == {"error"})


def _summarise(table: pd.DataFrame) -> None:
    success = successes(table, None)
    times, _ = costs(table, "time", success)
    counts = summarise(table, success, times, "time", default_shift("time"))
    summary = TextTable.of("Summary by solver.", counts)
    summary.notes += table.attrs["notes"]
    for _, row in table[table["status"] == "error"].drop_duplicates("message").head(5).iterrows():
        place = f" ({row['raised_at']})" if row.get("raised_at", "") not in row.message else ""
        summary.notes.append(f"error: {row.solver} on {row.instance}: {row.message}{place}")
    show(summary)
    if success.any() and (varied(table) or len(counts) > 1):
        show(by_setting(table, success))
