"""A sweep as papers print theirs: a row for each size, and some measures for each solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.display.table import DAGGER, DASH, Cell, TextTable, shown
from socbench.analysis.profiles.costs import instances, measure_remarks, variants
from socbench.analysis.selection import find_column
from socbench.errors import unknown
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv

Statistic = Literal["mean", "median"]
SOLVED = "solved"  # a measure that is no column: the count of instances
_UNRANKED = ("n", "objective", "gap", "q_dot_x")  # less is not better
_Key = tuple[str, ...]


class Outcome(NamedTuple):
    """Of the instances in one cell."""

    values: dict[str, float]
    size: int
    failures: int


@dataclass(frozen=True)
class Pivot:
    text: TextTable
    frame: pd.DataFrame  # the numbers, unrounded
    folder: Path | None = None  # where it was written

    def write(self, folder: Path) -> None:
        write_atomically(folder / "table.md", self.text.markdown())
        write_atomically(folder / "table.tex", self.text.latex())
        write_csv(folder / "table.csv", list(self.frame), self.frame.to_dict("records"))

    def __str__(self) -> str:
        return self.text.markdown()

    _repr_markdown_ = __str__


def varied(table: pd.DataFrame) -> list[str]:
    """The settings of the problems that differ among the rows, other than the seed."""
    names = [n for n in table if n.startswith("problem.") and n != "problem.path"]
    families = table.groupby([table[n] for n in ("problem", "problem_file") if n in table] or _one)
    found = [name for name in names if families[name].nunique().max() > 1]
    return ["problem"] * ("problem" in table and table["problem"].nunique() > 1) + found


def pivot(
    table: pd.DataFrame,
    success: pd.Series,
    rows: Sequence[str],
    columns: Sequence[str],
    show: Sequence[str],
    statistic: Statistic = "mean",
    order: Sequence[str] = (),
) -> Pivot:
    """Settings that differ within a cell are added to `rows`, or to the solver's name.

    `order` is that of the solvers; without it they are sorted.
    """
    table, rows, columns = _keyed(table, rows, columns)
    measured = {name: numbers(table, name) for name in show if name != SOLVED}
    data, outcomes = pd.DataFrame(measured, table.index).assign(solved=success), {}
    for key, own in data.groupby([table[name] for name in (*rows, *columns)]):
        outcome = _outcome(own, table.loc[own.index, "instance"], statistic)
        outcomes[key[: len(rows)], key[len(rows) :]] = outcome
    lines, groups = (
        sorted({key[side] for key in outcomes}, key=lambda key: [_rank(v, order) for v in key])
        for side in (0, 1)
    )
    names = [_label(columns, group) for group in groups]
    grid, records = [], []
    for line in lines:
        cells = [outcomes.get((line, group)) for group in groups]
        texts = zip(*(_cells(cells, measure) for measure in show), strict=True)
        grid.append([", ".join(filter(None, line)), *(text for own in texts for text in own)])
        records.append(dict(zip(rows, line, strict=True)) | _record(names, cells, show))
    header = [", ".join(map(_short, rows)), *(f"{n} {m}" for n in names for m in show)]
    text = TextTable(
        f"{statistic.title()} {' and '.join(show)}, by {header[0]}.",
        header,
        grid,
        [*_notes(list(outcomes.values()), len(groups)), *measure_remarks(table)],
        ["", *(name for name in names for _ in show)],
    )
    for name in measured:
        if lacking := int((success & measured[name].isna()).sum()):
            text.notes.append(f"Solved rows without {name} are left out of it: {lacking}.")
    return Pivot(text, pd.DataFrame(records))


def _keyed(
    table: pd.DataFrame, rows: Sequence[str], columns: Sequence[str]
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The keys under their full names, completed so that no cell pools different settings."""
    for key in (*rows, *columns):
        if not find_column(table, key):
            raise unknown("column", key, table)
    rows, columns = ([find_column(table, key) or "" for key in keys] for keys in (rows, columns))
    chosen, identity = {*rows, *columns}, instances(table)
    explicit = [n for n in table if {n, n.removeprefix("solver.")} & chosen and n != "solver"]
    table = table.assign(solver=variants(table, explicit))
    if "n" in table:  # a trial that crashed does not know its size
        sizes = table["n"].str.removesuffix(".0")
        table["n"] = sizes.where(sizes != "", sizes.groupby(identity).transform("max"))
    for name in (*varied(table), "solver"):
        cells = table.groupby([table[key] for key in (*rows, *columns)] or _one)
        if cells[name].nunique().max() > 1:
            (columns if name == "solver" else rows).append(name)
    if "instance" not in chosen:
        table["instance"] = identity
    return table, rows, columns


def _one(_: Any) -> int:
    return 0


def _outcome(own: pd.DataFrame, instance: pd.Series, statistic: Statistic) -> Outcome:
    """The timings of one instance count by their median, and it is solved if most of them are."""
    is_solved = own[SOLVED].groupby(instance).mean() > 0.5
    good = own[own[SOLVED] & instance.map(is_solved)].drop(columns=SOLVED)
    medians = good.groupby(instance).median()
    values = {name: float(medians[name].agg(statistic)) for name in medians}
    return Outcome(values, is_solved.size, int((~is_solved).sum()))


def _cells(outcomes: list[Outcome | None], measure: str) -> list[str]:
    """A mean that leaves out more failures is over easier instances, so it cannot be the best."""
    if measure == SOLVED:
        return [f"{o.size - o.failures}/{o.size}" if o else "" for o in outcomes]
    ranks = [
        (o.failures / o.size, float(shown(o.values[measure]) or "inf")) if o else (1.0, math.inf)
        for o in outcomes
    ]
    best = min((rank for rank in ranks if rank[1] < math.inf), default=None)
    is_ranked = measure not in _UNRANKED and sum(map(bool, outcomes)) > 1
    return [
        ""
        if o is None
        else DASH
        if o.failures == o.size
        else Cell(
            shown(o.values[measure]) + f"{DAGGER}{o.failures}" * bool(o.failures),
            is_bold=is_ranked and rank == best,
        )
        for o, rank in zip(outcomes, ranks, strict=True)
    ]


def _record(names: list[str], cells: list[Outcome | None], show: Sequence[str]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for name, cell in zip(names, cells, strict=True):
        values = cell.values | {SOLVED: cell.size - cell.failures} if cell else {}
        record |= {f"{name} {measure}": values.get(measure, np.nan) for measure in show}
        record[f"{name} failed"] = cell.failures if cell else np.nan
    return record


def _notes(outcomes: list[Outcome], groups: int) -> list[str]:
    counts = sorted({outcome.size for outcome in outcomes})
    span = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else counts[0]
    notes = [f"Instances in a cell: {span}."]
    notes += ["Bold: the least in its row, among those with the fewest failures."] * (groups > 1)
    if any(outcome.failures for outcome in outcomes):
        notes.append(f"{DAGGER}k: k instances failed and are left out. {DASH}: all failed.")
    return [" ".join(notes)]


def _rank(text: str, order: Sequence[str]) -> tuple[Any, ...]:
    """Chosen solvers first, then numbers by their value, then words."""
    place = next((k for k, n in enumerate(order) if f"{text} ".startswith(f"{n} ")), len(order))
    try:
        return place, 0, float(text), text
    except ValueError:
        return place, 1, 0.0, text


def _short(name: str) -> str:
    return name.removeprefix("problem.").removeprefix("solver.")


def _label(keys: Sequence[str], values: _Key) -> str:
    parts = zip(keys, values, strict=True)
    return " ".join(
        v if k in ("solver", "problem") else f"{_short(k)}={v or 'none'}" for k, v in parts
    )
