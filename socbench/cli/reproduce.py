"""Reproduce a paper's tables and figures, published beside measured.

usage: socbench reproduce [key=value ...]

  paper=smoothing_newton   a name from `socbench list`, all, or your own folder
  table=all                a number such as 5.1, a name such as figure1, claims, or all
  quick=false              small sizes only
  readings=best            which guesses at what the authors ran: best, all or none
  out=                     default: results/reproduce, or results/quick
  workers=                 processes; default: one per core
  force=false              rerun stored trials

To join a table, on its own instances. None of these changes a verdict:

  add=                     solvers or files, such as mine.m,resna: a column for each
  solver.NAME.KEY=a,b      a column for each value, for the table's solver or an added one
  time_limit=              seconds for each trial of those columns
  problem.KEY=a,b          other sizes; the table then goes to the subfolder `varied`
  repeats=                 another number of instances; likewise
  engine=                  octave or matlab, for .m files and SDPT3
"""

from operator import itemgetter
from pathlib import Path
from typing import Literal

from socbench.analysis.display.table import TextTable
from socbench.analysis.report import render
from socbench.analysis.reproduction import scoreboard, write_experiment
from socbench.analysis.reproduction.claims import write_claims
from socbench.analysis.reproduction.folder import describe
from socbench.analysis.reproduction.published import published_cells
from socbench.analysis.reproduction.tables import checker_summary
from socbench.cli.arguments import expect_words, options, split
from socbench.cli.terminal import progress_bar, show
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.additions import Additions
from socbench.harness.claims import Claim, claims_of
from socbench.harness.config import Choices, values_of
from socbench.harness.experiment import load, select
from socbench.harness.papers import Paper, papers_named
from socbench.harness.plan import unique
from socbench.harness.runner import Folder, run_missing, worker_count
from socbench.parameters import Count, Natural, Positive


def main(arguments: list[str]) -> int:
    words, keys = split(arguments)
    expect_words("reproduce", words)
    groups = (
        {key: values_of(key, keys.pop(key)) for key in list(keys) if key.startswith(prefix)}
        for prefix in ("solver.", "problem.")
    )
    return _reproduce((*groups,), **options("reproduce", _reproduce, keys))


def _reproduce(
    choices: tuple[Choices, ...],
    paper: str = "smoothing_newton",
    table: str = "all",
    quick: bool = False,
    out: str | None = None,
    workers: Natural | None = None,
    force: bool = False,
    readings: Literal["best", "all", "none"] = "best",
    add: str = "",
    repeats: Count | None = None,
    time_limit: Positive | None = None,
    engine: str | None = None,
) -> int:
    chosen = [] if table == "claims" else select(paper, table)
    experiments = [load(*names, quick, readings) for names in chosen]
    solvers = list(dict.fromkeys(filter(None, map(str, values_of("solver", add)))))
    additions = Additions(solvers, choices[0], choices[1], repeats, time_limit, engine)
    additions.check(experiments)
    experiments = [additions.applied(experiment, readings) for experiment in experiments]
    is_varied = any(experiment.is_varied for experiment in experiments)
    claims = {
        name: _claims(name, table, chosen, quick, readings) * (not is_varied)
        for name in papers_named(paper)
    }
    if not experiments and not any(claims.values()):
        raise InputError(f"{paper} states no claims; they belong in claims.yaml")
    for experiment in experiments:
        if experiment.cells and "figure" not in experiment.config:
            published_cells(experiment)  # a fault in the file shows before any trial runs
    # Tables share trials, so all run in one go and from one store.
    trials = [trial for experiment in experiments for trial in experiment.trials]
    trials = unique(trials + [t for own in claims.values() for claim in own for t in claim.trials])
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
    shown: list[TextTable] = []
    for experiment in experiments:
        place = folder.path / experiment.paper / experiment.name / ("varied" * experiment.is_varied)
        records = folder.records_of(experiment.trials)
        tables = write_experiment(experiment, records, place)
        if records and len(experiments) == 1:
            line, is_clean = checker_summary(experiment, {r.row["key"]: r.row for r in records})
            print(line) if is_clean else show(tables[-1])
        shown += (
            tables[:1]
            if "figure" not in experiment.config
            or "claims" in experiment.config
            or experiment.added
            else []
        )
    by_key = {record.row["key"]: record for record in folder.records_of(trials)}
    for name, own in filter(itemgetter(1), claims.items()):
        source = Paper.named(name)
        verdicts = write_claims(folder.path / source.name, own, by_key)
        shown.insert(0 if len(experiments) == 1 else len(shown), verdicts)  # one table stays last
        describe(source, folder.path / source.name, {})
    board = scoreboard(folder.path)
    write_atomically(folder.path / "scoreboard.md", board.markdown())
    errors = [r.row for r in by_key.values() if r.row["status"] == "error"]
    for row in errors[:5]:
        print(f"error: {row['solver']} on {row['instance']}: {row['message']}")
    if len(experiments) != 1:
        write_atomically(folder.path / "report.html", render(folder.path))
    print(f"Written to {place if len(experiments) == 1 else folder.path / 'report.html'}")
    for text in shown + [board] * (len(experiments) > 1):
        show(text)
    return 1 if errors else 0


def _claims(
    paper: str, table: str, chosen: list[tuple[str, str]], quick: bool, readings: str
) -> list[Claim]:
    """With one table, only the claims that rest on it alone."""
    claims = claims_of(paper, quick, readings)
    if table in ("all", "claims"):
        return claims
    return [claim for claim in claims if claim.tables == [n for p, n in chosen if p == paper] != []]
