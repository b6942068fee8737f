"""Reproduce a paper's tables and figures, published beside measured.

usage: socbench reproduce [key=value ...]

  paper=smoothing_newton   a name from `socbench list`, or all
  table=all                a number such as 5.1, a name such as figure1, or all
  quick=false              small sizes only
  out=                     default: results/reproduce, or results/quick
  workers=                 processes; default: one per core
  force=false              rerun stored trials
"""

from pathlib import Path

from socbench.analysis.reproduction import scoreboard, write_experiment
from socbench.cli.arguments import expect_words, options, split
from socbench.cli.terminal import progress_bar, show
from socbench.files import write_atomically
from socbench.harness.experiment import load, select
from socbench.harness.plan import unique
from socbench.harness.runner import Folder, run_missing, worker_count
from socbench.parameters import Natural


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("reproduce", words)
    return _reproduce(None, **options("reproduce", _reproduce, keys))


def _reproduce(
    _: None,
    paper: str = "smoothing_newton",
    table: str = "all",
    quick: bool = False,
    out: str | None = None,
    workers: Natural | None = None,
    force: bool = False,
) -> int:
    experiments = [load(*names, quick) for names in select(paper, table)]
    # Tables share trials, so all run in one go and from one store.
    trials = unique(trial for experiment in experiments for trial in experiment.trials)
    folder = Folder(Path(out or ("results/quick" if quick else "results/reproduce")))
    workers = worker_count(workers, trials)
    folder.describe(
        {"paper": paper, "table": table, "quick": quick, "workers": workers, "threads": 1}
    )
    with progress_bar("trials") as advance:
        run_missing(trials, folder.store, workers, force, advance)
    for experiment in experiments:
        place = folder.path / experiment.paper / experiment.name
        tables = write_experiment(experiment, folder.records_of(experiment.trials), place)
        for text in tables[: 1 if len(experiments) > 1 else None]:
            show(text)
        print(f"Written to {place}")
    board = scoreboard(folder.path)
    write_atomically(folder.path / "scoreboard.md", board.markdown())
    if len(experiments) > 1:
        show(board)
    errors = [r.row for r in folder.records_of(trials) if r.row["status"] == "error"]
    for row in errors[:5]:
        print(f"error: {row['solver']} on {row['instance']}: {row['message']}")
    return 1 if errors else 0
