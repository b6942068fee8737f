"""A user's columns in a paper's table. They stand beside the verdicts, and have none."""

import math
from pathlib import Path

import pandas as pd

from socbench.analysis.display import plots
from socbench.analysis.measures import Measure
from socbench.analysis.profiles.curves import performance_profile
from socbench.analysis.reproduction.comparison import Entry, Slot, entry_of
from socbench.analysis.reproduction.measured import Row, Rows, measured
from socbench.analysis.reproduction.verdicts import Published
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Cell, Experiment
from socbench.harness.store import Record
from socbench.solvers.result import CONVERGED, Status

FILES = ("added.csv", "profile.csv", "profile.png", "profile.pdf")


def as_counted(experiment: Experiment, records: dict[str, Record]) -> dict[str, Record]:
    """An added solver has no rule from the paper, so only the checker's word makes a success.

    It need not report each measure that the table shows.
    """
    papers, counted = {t.key for cell in experiment.cells for t in cell.trials}, dict(records)
    for cell in (cell for cell in experiment.added if cell.options["added"] == "solver"):
        blank = {
            name.strip("|"): None
            for text in cell.options.get("show", {}).values()
            for name in Measure.of(text).columns
        }
        for key in {trial.key for trial in cell.trials} - papers:
            row = blank | records[key].row
            row["solver_status"] = CONVERGED if row["status"] == Status.SOLVED else row["status"]
            counted[key] = records[key]._replace(row=row)
    return counted


def added_entries(experiment: Experiment, rows: Rows) -> list[Entry]:
    slots = (
        Slot(cell, *place, Published(), measured(cell, cell.trials, rows, measure, "", rivals))
        for cell in experiment.added
        for rivals in [[other.trials for other in experiment.shown if other.row == cell.row]]
        for place, measure in experiment.places(cell.row, cell.column).items()
    )
    return [entry_of(experiment, rows, slot, "not_comparable", "") for slot in slots]


def stopping_rules(experiment: Experiment) -> list[str]:
    rules: dict[str, list[str]] = {}
    for cell in {cell.column: cell for cell in experiment.added}.values():
        rules.setdefault(_rule(cell), []).append(cell.column)
    return [f"Added, without a verdict: {'; '.join(own)}. {rule}" for rule, own in rules.items()]


def _rule(cell: Cell) -> str:
    trial = cell.trials[0]
    if cell.options["added"] == "solver":
        return (
            f"Such a method stops by its own rule, and is given tol = {trial.tol:g}. "
            "A run counts only if the checker accepts it at that tolerance."
        )
    threshold = trial.solver_parameters.get("threshold")
    rule = "" if threshold is None else f": by the paper's rule, at {threshold:g}"
    return f"Such a column stops, and is counted, as the one that it varies{rule}."


def write_added(experiment: Experiment, entries: list[Entry], rows: Rows, folder: Path) -> None:
    """The values, and a profile of times in which every column needs the checker's word."""
    columns = ("row", "column", "measure", "measured", "low", "high", "note")
    write_csv(folder / "added.csv", columns, map(vars, entries))
    firsts: dict[str, str] = {}  # rows that show the same instances count once
    for cell in experiment.cells:
        firsts.setdefault(cell.row, cell.trials[0].key)
    runs = [
        (f"{firsts[cell.row]} {row['instance']}", cell.column, _time(row))
        for cell in experiment.shown
        for row in (rows[trial.key] for trial in cell.trials)
    ]
    curves = performance_profile(
        pd.DataFrame(runs).groupby([0, 1])[2].median().unstack().fillna(math.inf)
    )
    write_csv(folder / "profile.csv", list(curves), curves.to_dict("records"))
    title = f"solved by the checker at {experiment.cells[0].trials[0].tol:g}"
    plots.save(plots.profile_plot(curves, "time", title), folder, "profile")


def _time(row: Row) -> float:
    return row["time"] if Status(row["status"]).is_answer else math.inf
