"""A sweep as papers print theirs: a row for each size, and some measures for each solver."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.display.latex import Typesetting
from socbench.analysis.display.names import short_names
from socbench.analysis.display.table import DAGGER, DASH, Cell, TextTable, shown
from socbench.analysis.facts import column_of, completed, rank
from socbench.analysis.measures import SOLVED, Measure
from socbench.analysis.outcomes import Averaging, Outcome, Runs
from socbench.analysis.profiles.costs import instances, repeat_remarks, variants
from socbench.analysis.profiles.mixtures import mixture_remarks
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv

_UNRANKED = ("n", "objective", "gap", "q_dot_x")  # less is not better
_TITLES = {
    "mean": "Mean",
    "median": "Median",
    "geomean": "Shifted geometric mean",
    "sum": "Total",
    "max": "Largest",
    "min": "Least",
    "wins": "Share of wins in",
    "worst_ratio": "Worst ratio to the best in",
}
_FAILURES = {"own": " and are left out", "common": "", "all": ", at ten times the dearest success"}
_SPREADS = {
    "std": "After \N{PLUS-MINUS SIGN}: the standard deviation.",
    "quartiles": "In brackets: the quartiles.",
    "range": "In brackets: the least and the largest.",
}
_NAMING = ("problem.path", "problem.names")
_Key = tuple[str, ...]


@dataclass(frozen=True)
class Pivot:
    text: TextTable
    frame: pd.DataFrame  # the numbers, unrounded
    folder: Path | None = None  # where it was written

    def write(self, folder: Path, typesetting: Typesetting | None = None) -> None:
        write_atomically(folder / "table.md", self.text.markdown())
        write_atomically(folder / "table.tex", self.text.latex(typesetting))
        write_csv(folder / "table.csv", list(self.frame), self.frame.to_dict("records"))

    def __str__(self) -> str:
        return self.text.markdown()

    _repr_markdown_ = __str__


def varied(table: pd.DataFrame) -> list[str]:
    """The settings of the problems that differ among the rows, other than the seed."""
    names = [n for n in table if n.startswith("problem.") and n not in _NAMING]
    families = table.groupby([table[n] for n in ("problem", "problem_file") if n in table] or _one)
    found = [name for name in names if families[name].nunique().max() > 1]
    return ["problem"] * ("problem" in table and table["problem"].nunique() > 1) + found


def pivot(
    table: pd.DataFrame,
    success: pd.Series,
    rows: Sequence[str],
    columns: Sequence[str],
    show: Sequence[str],
    how: Averaging | None = None,
    order: Sequence[str] = (),
) -> Pivot:
    """Settings that differ within a cell are added to `rows`, or to the solver's name.

    `order` is that of the solvers; without it they are sorted.
    """
    measures = {text: Measure.of(text, table) for text in show if text != SOLVED}
    how = how or Averaging()
    remarks = mixture_remarks(table, any(measure.is_time for measure in measures.values()))
    remarks += repeat_remarks(table) if "format_version" not in table else []
    table, rows, columns = _keyed(table, rows, columns)
    measured = pd.DataFrame({n: m.values(table) for n, m in measures.items()}, table.index)
    measured = measured.assign(**{m.per: numbers(table, m.per) for m in measures.values() if m.per})
    families = _families(table, measured, success, [*rows, *columns], how, measures)
    outcomes: dict[tuple[_Key, _Key], Outcome] = {}
    texts: dict[tuple[_Key, _Key], Sequence[str]] = {}
    for rivals in families:
        places = [(key[: len(rows)], key[len(rows) :]) for key in rivals]
        outcomes |= zip(places, rivals.values(), strict=True)
        cells_of = zip(*(_cells([*rivals.values()], n, measures, how) for n in show), strict=True)
        texts |= dict(zip(places, cells_of, strict=True))
    short = short_names(table["instance"])
    lines, groups = (
        sorted({key[side] for key in outcomes}, key=lambda key: [rank(v, order) for v in key])
        for side in (0, 1)
    )
    names = [_label(columns, group) for group in groups]
    grid, records = [], []
    for line in lines:
        cells = [outcomes.get((line, group)) for group in groups]
        row = (texts.get((line, group), [""] * len(show)) for group in groups)
        label = ", ".join(short.get(value, value) for value in line if value)
        grid.append([label, *(text for own in row for text in own)])
        records.append(dict(zip(rows, line, strict=True)) | _record(names, cells, show))
    header = [", ".join(map(_short, rows)), *(f"{n} {m}" for n in names for m in show)]
    text = TextTable(
        f"{_title(show, measures, how)}, by {header[0]}.",
        header,
        grid,
        [*_notes(list(outcomes.values()), max(map(len, families)), how, measures), *remarks],
        ["", *(name for name in names for _ in show)],
    )
    for name in measures:
        if lacking := int((success & measured[name].isna()).sum()):
            text.notes.append(f"Solved rows without {name} are left out of it: {lacking}.")
    return Pivot(text, pd.DataFrame(records))


def by_setting(table: pd.DataFrame, success: pd.Series) -> TextTable:
    """What a sweep closes with: the solvers on the instances that all solved."""
    show = [name for name in ("iterations", "time") if name in table]
    keys = varied(table) or ["problem" if "problem" in table else "instance"]
    return pivot(table, success, keys, ["solver"], show, Averaging(over="common")).text


def _keyed(
    table: pd.DataFrame, rows: Sequence[str], columns: Sequence[str]
) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The keys under their full names, completed so that no cell pools different settings."""
    rows, columns = ([column_of(table, key) for key in keys] for keys in (rows, columns))
    chosen, identity = {*rows, *columns}, instances(table)
    explicit = [n for n in table if {n, n.removeprefix("solver.")} & chosen and n != "solver"]
    table = table.assign(solver=variants(table, explicit))
    table = completed(table, [*rows, *columns])
    if "n" in table:  # also where another tool's row lacks it
        sizes = table["n"].str.removesuffix(".0")
        table["n"] = sizes.where(sizes != "", sizes.groupby(identity).transform("max"))
    is_pooled = any(key.endswith("_range") for key in chosen)  # as was asked for
    for name in (*varied(table) * (not is_pooled), "solver"):
        cells = table.groupby([table[key] for key in (*rows, *columns)] or _one)
        if cells[name].nunique().max() > 1:
            (columns if name == "solver" else rows).append(name)
    return table.assign(identity=identity), rows, columns


def _one(_: Any) -> int:
    return 0


def _families(
    table: pd.DataFrame,
    measured: pd.DataFrame,
    success: pd.Series,
    keys: list[str],
    how: Averaging,
    measures: dict[str, Measure],
) -> list[dict[_Key, Outcome]]:
    """Rivals are the cells that differ only in keys that do not describe the instance."""
    problems = table["identity"]
    shared = [k != "solver" and table[k].groupby(problems).nunique().max() == 1 for k in keys]
    families: dict[_Key, dict[_Key, Runs]] = {}
    for key, own in measured.groupby([table[name] for name in keys]):
        runs = Runs.of(own, success[own.index], problems[own.index])
        families.setdefault(tuple(compress(key, shared)), {})[key] = runs
    dearest = measured[success].max()
    return [
        dict(zip(rivals, how.outcomes([*rivals.values()], dearest, measures), strict=True))
        for rivals in families.values()
    ]


def _cells(
    rivals: list[Outcome], name: str, measures: dict[str, Measure], how: Averaging
) -> list[str]:
    """A mean that leaves out more failures is over easier instances, so it cannot be the best."""
    if name == SOLVED:
        return [f"{o.size - o.failures}/{o.size}" for o in rivals]
    ranks = [(o.failures / o.size, float(shown(o.values[name]) or "inf")) for o in rivals]
    if how.statistic_of(measures[name]) == "wins":  # a failure is already no win
        ranks = [(0.0, -share) for _, share in ranks]
    best = min((own for own in ranks if own[1] < math.inf), default=None)
    is_ranked = measures[name].column not in _UNRANKED and len(rivals) > 1
    return [_cell(o, name, is_ranked and r == best) for o, r in zip(rivals, ranks, strict=True)]


def _cell(outcome: Outcome, measure: str, is_best: bool) -> str:
    if outcome.failures == outcome.size:
        return DASH
    value = shown(outcome.values[measure]) + f"{DAGGER}{outcome.failures}" * bool(outcome.failures)
    if not (ends := [text for text in map(shown, outcome.spreads[measure].values()) if text]):
        return Cell(value, is_bold=is_best)
    spread = f"[{', '.join(ends)}]" if len(ends) > 1 else f"\N{PLUS-MINUS SIGN} {ends[0]}"
    return Cell(f"{value} {spread}", (value, spread), is_best)


def _record(names: list[str], cells: list[Outcome | None], show: Sequence[str]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for name, cell in zip(names, cells, strict=True):
        values = cell.values | {SOLVED: cell.size - cell.failures} if cell else {}
        record |= {f"{name} {measure}": values.get(measure, np.nan) for measure in show}
        for measure, spread in cell.spreads.items() if cell else ():
            record |= {f"{name} {measure} {kind}": value for kind, value in spread.items()}
        record[f"{name} failed"] = cell.failures if cell else np.nan
    return record


def _title(show: Sequence[str], measures: dict[str, Measure], how: Averaging) -> str:
    groups: dict[str, list[str]] = {}
    for measure in measures.values():
        groups.setdefault(how.statistic_of(measure), []).append("/".join(measure.columns))
    parts = [f"{_TITLES[kind]} {' and '.join(names)}" for kind, names in groups.items()]
    first, *others = parts + ["Instances solved"] * (SOLVED in show)
    return "; ".join([first, *(text[0].lower() + text[1:] for text in others)])


def _notes(
    outcomes: list[Outcome], rivals: int, how: Averaging, measures: dict[str, Measure]
) -> list[str]:
    notes = [f"Instances in a cell: {_span(outcome.size for outcome in outcomes)}."]
    statistics = {name: how.statistic_of(measure) for name, measure in measures.items()}
    shifted = (name for name, statistic in statistics.items() if statistic == "geomean")
    if shifts := ", ".join(f"{how.shift_of(measures[name]):g} for {name}" for name in shifted):
        notes.append(f"Shift: {shifts}.")
    if "wins" in statistics.values():
        notes.append("A tie is a win for all, and the most wins are bold.")
    notes += [_SPREADS[how.spread]] if how.spread else []
    notes += ["Bold: the least among the solvers with the fewest failures."] * (rivals > 1)
    if any(outcome.failures for outcome in outcomes):
        notes.append(f"{DAGGER}k: k instances failed{_FAILURES[how.over]}. {DASH}: all failed.")
        if how.over == "common":
            counts = _span(o.counted for o in outcomes if o.failures < o.size)
            notes.append(f"Only the instances that all solved count: {counts}.")
        elif how.over == "own" and any(0 < o.failures < o.size for o in outcomes) and rivals > 1:
            notes.append("These figures are over different instances; over=common compares alike.")
    return [" ".join(notes)]


def _span(counts: Iterable[int]) -> str:
    low, *higher = sorted(set(counts)) or [0]
    return f"{low} to {higher[-1]}" if higher else str(low)


def _short(name: str) -> str:
    return name.removeprefix("problem.").removeprefix("solver.")


def _label(keys: Sequence[str], values: _Key) -> str:
    parts = zip(keys, values, strict=True)
    return " ".join(
        v if k in ("solver", "problem") else f"{_short(k)}={v or 'none'}" for k, v in parts
    )
