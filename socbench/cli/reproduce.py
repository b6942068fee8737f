"""Reproduce a paper's tables and figures, published beside measured.

usage: socbench reproduce [key=value ...]

  paper=smoothing_newton   a name from `socbench list`, all, or your own folder
  table=all                a number such as 5.1, a name such as figure1, or all
  quick=false              small sizes only
  readings=best            which guesses at what the authors ran: best, all or none
  out=                     default: results/reproduce, or results/quick
  workers=                 processes; default: one per core
  force=false              rerun stored trials
"""

from pathlib import Path
from typing import Literal

from socbench.analysis.report import render
from socbench.analysis.reproduction import scoreboard, write_experiment
from socbench.analysis.reproduction.published import published_cells
from socbench.analysis.reproduction.tables import checker_summary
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
    readings: Literal["best", "all", "none"] = "best",
) -> int:
    experiments = [load(*names, quick, readings) for names in select(paper, table)]
    for experiment in experiments:
        if experiment.cells and "figure" not in experiment.config:
            published_cells(experiment)  # a fault in the file shows before any trial runs
    # Tables share trials, so all run in one go and from one store.
    trials = unique(trial for experiment in experiments for trial in experiment.trials)
    folder = Folder(Path(out or ("results/quick" if quick else "results/reproduce")))
    workers = worker_count(workers, trials)
    folder.describe(
        {
            "paper": paper,
            "table": table,
            "quick": quick,
            "readings": readings,
            "workers": workers,
            "threads": 1,
        }
    )
    with progress_bar("trials") as advance:
        run_missing(trials, folder.store, workers, force, advance)
    shown = []
    for experiment in experiments:
        place = folder.path / experiment.paper / experiment.name
        records = folder.records_of(experiment.trials)
        tables = write_experiment(experiment, records, place)
        if records and len(experiments) == 1:
            line, is_clean = checker_summary(experiment, {r.row["key"]: r.row for r in records})
            print(line) if is_clean else show(tables[-1])
        shown += (
            tables[:1] if "figure" not in experiment.config or "claims" in experiment.config else []
        )
    board = scoreboard(folder.path)
    write_atomically(folder.path / "scoreboard.md", board.markdown())
    errors = [r.row for r in folder.records_of(trials) if r.row["status"] == "error"]
    for row in errors[:5]:
        print(f"error: {row['solver']} on {row['instance']}: {row['message']}")
    if len(experiments) > 1:
        write_atomically(folder.path / "report.html", render(folder.path))
    print(f"Written to {place if len(experiments) == 1 else folder.path / 'report.html'}")
    for text in shown + [board] * (len(experiments) > 1):
        show(text)
    return 1 if errors else 0
