"""Sets each cell of an experiment beside its published value."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from socbench.analysis.display.table import DAGGER, DASH, shown
from socbench.analysis.reproduction.published import Place, published_cells
from socbench.analysis.reproduction.published import published_values as published_values
from socbench.analysis.reproduction.verdicts import COUNTS, REPRODUCED, Measured, Published, verdict
from socbench.errors import unknown
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Cell, Experiment
from socbench.solvers.result import CONVERGED, Status

Row = Mapping[str, Any]
Rows = Mapping[str, Row]  # by trial key
COLUMNS = ("paper", "table", "row", "column", "published", "measured", "verdict", "note")
_LATER_COLUMNS = ("low", "high", "explained_by", "measure", "display", "repeats_column")


@dataclass(frozen=True)
class Entry:
    row: str
    column: str
    published: str
    measured: float
    display: str  # the measured value with its failure marks
    verdict: str
    note: str
    low: float = math.nan  # over our random instances
    high: float = math.nan
    explained_by: str = ""
    measure: str = ""
    repeats_column: str = ""  # whose published value this shows again, so that it counts once
    group: str = ""  # the config's column
    fits: dict[str, bool] = field(default_factory=dict)  # whether each reading meets the rule
    is_held_out: dict[str, bool] = field(default_factory=dict)


def succeeded(row: Row) -> bool:
    """By the paper's stopping rule where one is set, and otherwise by the solver or the checker."""
    has_rule = row.get("solver.threshold") is not None
    return row["solver_status"] == CONVERGED or (not has_rule and row["status"] == Status.SOLVED)


def value_of(row: Row, measure: str) -> float:
    """A column of the row, or its size if written as |column|."""
    name = measure.strip("|")
    if not isinstance(value := row.get(name, ""), int | float | None):
        numeric = [key for key, v in row.items() if isinstance(v, int | float) and "." not in key]
        raise unknown(f"measure to show for {row['solver']}:", name, numeric)
    value = math.nan if value is None else value
    return abs(value) if measure.startswith("|") else value


def compare(experiment: Experiment, rows: Rows) -> list[Entry]:
    published = published_cells(experiment)
    return [
        entry for cell in experiment.cells for entry in _entries(experiment, cell, rows, published)
    ]


def _entries(
    experiment: Experiment, cell: Cell, rows: Rows, published: Mapping[Place, Published]
) -> Iterator[Entry]:
    options, runs = cell.options, [rows[trial.key] for trial in cell.trials]
    failed = [run for run in runs if not succeeded(run) and not run["replicate"]]
    excuse = "not the paper's size" if experiment.is_resized else options.get("substitute", "")
    original = options.get("published_as", "")
    places = experiment.places(cell.row, cell.column)
    marked = next((m for m in places.values() if m in COUNTS), next(iter(places.values())))
    for (row, column), measure in places.items():
        printed = published.get(
            (row, column.replace(cell.column, original or cell.column, 1)), Published()
        )
        measured = _measured(cell, runs, measure, excuse)
        word, reason = verdict(printed, measured)
        notes, fits, explained_by = [reason, _failures(failed, measured.instances)], {}, ""
        for name, trials in cell.readings.items() if word in (*REPRODUCED, "differs") else ():
            other = _measured(cell, [rows[trial.key] for trial in trials], measure, excuse)
            fits[name] = verdict(printed, other)[0] in REPRODUCED
            if word == "differs":
                explained_by = explained_by or name * fits[name]
                value = _number(other, printed) or "no result"
                notes.append(
                    f"the reading {name} {'fits' if fits[name] else 'misses'} with {value}"
                )
        notes.append(options.get("differs", "") * (word == "differs" and not explained_by))
        display = _number(measured, printed)
        if failed and not display:
            display = options.get("marks", {}).get(failed[0]["solver_status"], DASH)
        elif failed and measure == marked:
            display += f"{DAGGER}{len(failed)}"
        yield Entry(
            *(row, column, printed.text, measured.value, display, word),
            *("; ".join(filter(None, notes)), measured.low, measured.high, explained_by),
            *(measure, original, cell.column, fits),
            {name: experiment.readings[name].is_held_out(cell.row) for name in fits},
        )


def _measured(cell: Cell, runs: list[Row], measure: str, excuse: str) -> Measured:
    """Timings of one instance are averaged first."""
    by_instance: dict[str, list[float]] = {}
    for run in filter(succeeded, runs):
        by_instance.setdefault(run["instance"], []).append(value_of(run, measure))
    values = [float(np.mean(own)) for own in by_instance.values()]
    count, is_fixed = sum(not run["replicate"] for run in runs), cell.options.get("fixed", False)
    centre = float((np.median if cell.is_pooled else np.mean)(values)) if values else math.nan
    spread = (min(values), max(values)) if values and not is_fixed else (math.nan, math.nan)
    return Measured(
        measure, centre, count, is_fixed, excuse, *spread, count - len(values), cell.is_pooled
    )


def _failures(failed: list[Row], instances: int) -> str:
    if not failed:
        return ""
    causes = Counter(
        "no solution exists" if run.get("has_solution") == "no" else run["solver_status"]
        for run in failed
    )
    listed = ", ".join(f"{count} {cause}" for cause, count in causes.items())
    return f"{len(failed)} of {instances} failed ({listed})"


def _number(measured: Measured, printed: Published) -> str:
    value = measured.value
    if math.isnan(value):
        return ""
    if measured.measure in COUNTS:
        is_mean = measured.instances > 1 and not measured.is_pooled
        return f"{value:.1f}" if is_mean or (value < 100 and value % 1) else f"{value:.0f}"
    if measured.is_fixed and measured.measure != "time":  # with the paper's digits
        digits = len(printed.number.as_tuple().digits) if printed.number else 5
        digits = min(max(digits, 3), 12)
        text = f"{value:.{digits - 1}e}" if "e" in printed.text else f"{value:#.{digits}g}"
        return text.replace("e-0", "e-")
    return shown(value).replace("e-0", "e-")


def write_comparison(path: Path, experiment: Experiment, entries: list[Entry]) -> None:
    common = {"paper": experiment.paper, "table": experiment.name.removeprefix("table")}
    quick = "quick run" if experiment.quick else ""
    lines = (
        common | vars(entry) | {"note": "; ".join(filter(None, [quick, entry.note]))}
        for entry in entries
    )
    write_csv(path, (*COLUMNS, *_LATER_COLUMNS), lines)
