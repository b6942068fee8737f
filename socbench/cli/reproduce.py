"""Reproduce a paper's tables and figures, published beside measured.

usage: socbench reproduce [key=value ...]

  paper=smoothing_newton   a name from `socbench list`, all, or your own folder
  table=all                a number such as 5.1, a name such as figure1, claims, or all
  claim=                   one claim alone, by its number, with all that its verdict rests on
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

from itertools import chain
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal

from socbench.analysis.display.table import TextTable
from socbench.analysis.report import render
from socbench.analysis.reproduction import scoreboard, write_experiment
from socbench.analysis.reproduction.claims import control_trials, write_claims
from socbench.analysis.reproduction.folder import describe
from socbench.analysis.reproduction.published import published_cells
from socbench.analysis.reproduction.scores import MEANINGS
from socbench.analysis.reproduction.tables import checker_summary
from socbench.cli.arguments import expect_words, options, split
from socbench.cli.terminal import progress_bar, show
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.additions import Additions
from socbench.harness.claims import Claim, claims_of
from socbench.harness.config import Choices, values_of
from socbench.harness.experiment import Experiment, load, select
from socbench.harness.papers import Paper, papers_named
from socbench.harness.plan import unique
from socbench.harness.runner import Folder, run_missing, worker_count
from socbench.harness.store import Record
from socbench.harness.trial import Trial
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
    claim: Count | None = None,
    add: str = "",
    repeats: Count | None = None,
    time_limit: Positive | None = None,
    engine: str | None = None,
) -> int:
    table = "claims" if claim else table
    chosen = [] if table == "claims" else select(paper, table)
    experiments = [load(*names, quick, readings) for names in chosen]
    solvers = list(dict.fromkeys(filter(None, map(str, values_of("solver", add)))))
    additions = Additions(solvers, choices[0], choices[1], repeats, time_limit, engine)
    additions.check(experiments)
    experiments = [additions.applied(experiment, readings) for experiment in experiments]
    for experiment in experiments:
        if experiment.cells and "figure" not in experiment.config:
            published_cells(experiment)  # a fault in the file shows before any trial runs
    every = {name: claims_of(name, quick, readings) for name in papers_named(paper)}
    claims = {name: _due(own, table, claim, name, experiments) for name, own in every.items()}
    if not experiments and not any(claims.values()):
        raise InputError(f"{paper} states no claims; they belong in claims.yaml")
    folder = Folder(Path(out or ("results/quick" if quick else "results/reproduce")))
    config = {"paper": paper, "table": table, "quick": quick, "readings": readings}
    records = _run(experiments, [*chain(*claims.values())], folder, workers, force, config)
    shown, place = _write_tables(experiments, records, folder.path)
    for name, own in filter(itemgetter(1), claims.items()):
        source = Paper.named(name)
        verdicts = write_claims(folder.path / source.name, own, records, every[name])
        shown.insert(0 if len(experiments) == 1 else len(shown), verdicts)  # one table stays last
        describe(source, folder.path / source.name, {})
    write_atomically(folder.path / "scoreboard.md", scoreboard(folder.path).markdown())
    errors = [r.row for r in records.values() if r.row["status"] == "error"]
    for row in errors[:5]:
        print(f"error: {row['solver']} on {row['instance']}: {row['message']}")
    if len(experiments) != 1:
        write_atomically(place := folder.path / "report.html", render(folder.path))
    if untested := sum(one.is_left_out for one in chain(*claims.values())):
        print(f"{untested} claims are left untested, since they need a solver that is missing.")
    print(f"Written to {place}")
    for text in shown + [scoreboard(folder.path, MEANINGS)] * (len(experiments) > 1):
        show(text)
    return 1 if errors else 0


def _due(
    claims: list[Claim], table: str, number: int | None, paper: str, experiments: list[Experiment]
) -> list[Claim]:
    """With one table, only the claims that rest on it alone; with other sizes, none."""
    if number is not None:
        if number > len(claims):
            raise InputError(f"{paper} has {len(claims)} claims, and so no claim {number}")
        return [claims[number - 1]]
    if any(experiment.is_varied for experiment in experiments):
        return []
    tables = [e.name for e in experiments if e.paper == Paper.named(paper).name]
    return [one for one in claims if table in ("all", "claims") or one.tables == tables != []]


def _run(
    experiments: list[Experiment],
    claims: list[Claim],
    folder: Folder,
    workers: int | None,
    force: bool,
    config: dict[str, Any],
) -> dict[str, Record]:
    """Tables share trials, so all run in one go. Then come the controls of claims that fail."""
    trials = unique(chain(*(e.trials for e in experiments), *(c.trials for c in claims)))
    workers, records = worker_count(workers, trials), dict[str, Record]()
    missing = sorted({column for experiment in experiments for column in experiment.left_out})
    folder.describe(config | {"workers": workers, "threads": 1, "left_out": missing})

    def run(label: str, trials: list[Trial]) -> None:
        trials = [trial for trial in trials if trial.key not in records]
        with progress_bar(label) as advance:
            run_missing(trials, folder.store, workers, force, advance)
        records.update({record.row["key"]: record for record in folder.records_of(trials)})

    run("trials", trials)
    run("controls", unique(t for claim in claims for t in control_trials(claim, records)))
    return records


def _write_tables(
    experiments: list[Experiment], records: dict[str, Record], place: Path
) -> tuple[list[TextTable], Path]:
    """What to show, and the last folder."""
    shown, out = [], place
    for experiment in experiments:
        place = out / experiment.paper / experiment.name / ("varied" * experiment.is_varied)
        own = [records[trial.key] for trial in experiment.trials]
        tables = write_experiment(experiment, own, place)
        if own and len(experiments) == 1:
            line, is_clean = checker_summary(experiment, {r.row["key"]: r.row for r in own})
            print(line) if is_clean else show(tables[-1])
        if "figure" not in experiment.config or "claims" in experiment.config or experiment.added:
            shown += tables[:1]
    return shown, place
