"""Sets each cell of an experiment beside its published value."""

import csv
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from socbench.analysis.text import shown
from socbench.analysis.verdicts import COUNTS, Measured, Published, verdict
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Cell, Experiment
from socbench.solvers.result import CONVERGED, Status

Row = Mapping[str, Any]
Rows = Mapping[str, Row]  # by trial key
COLUMNS = ("paper", "table", "row", "column", "published", "measured", "verdict", "note")
DASH = "\N{EN DASH}"


@dataclass(frozen=True)
class Entry:
    row: str
    column: str
    published: str
    measured: float
    display: str  # the measured value with its failure marks
    verdict: str
    note: str


def succeeded(row: Row) -> bool:
    """By the paper's stopping rule where one is set, and otherwise by the solver or the checker."""
    has_rule = row.get("solver.threshold") is not None
    return row["solver_status"] == CONVERGED or (not has_rule and row["status"] == Status.SOLVED)


def value_of(row: Row, measure: str) -> float:
    """A column of the row, or its size if written as |column|."""
    value = row.get(measure.strip("|"), math.nan)
    return abs(value) if measure.startswith("|") else value


def published_values(path: Path) -> dict[tuple[str, str], Published]:
    if not path.exists():
        return {}
    with path.open(encoding="utf-8-sig", newline="") as stream:
        lines = list(csv.DictReader(stream, restval=""))
    return {
        (line["row"], line["column"]): Published(
            line["published"], line.get("flag", ""), line.get("note", "")
        )
        for line in lines
    }


def compare(experiment: Experiment, rows: Rows) -> list[Entry]:
    published = published_values(experiment.published_file)
    return [
        entry for cell in experiment.cells for entry in _entries(experiment, cell, rows, published)
    ]


def _entries(
    experiment: Experiment, cell: Cell, rows: Rows, published: Mapping[tuple[str, str], Published]
) -> Iterator[Entry]:
    options, runs = cell.options, [rows[trial.key] for trial in cell.trials]
    good = [run for run in runs if succeeded(run)]
    failed = [run for run in runs if not succeeded(run) and not run["replicate"]]
    instances = sum(not run["replicate"] for run in runs)
    excuse = "not the paper's size" if experiment.is_resized else options.get("substitute", "")
    for label, measure in options["show"].items():
        # Measures stand side by side, or one under another if the config says so.
        down = experiment.config.get("measures_in_rows", False)
        row, tail = (f"{cell.row} {label}", "") if down else (cell.row, f" {label}".rstrip())
        printed = published.get((row, options.get("published_as", cell.column) + tail), Published())
        value = float(np.mean([value_of(run, measure) for run in good])) if good else math.nan
        measured = Measured(measure, value, instances, options.get("fixed", False), excuse)
        word, reason = verdict(printed, measured)
        notes = [
            reason,
            _failures(failed, instances),
            options.get("differs", "") * (word == "differs"),
        ]
        display = _display(measured, failed, options.get("marks", {}))
        note = "; ".join(filter(None, notes))
        yield Entry(row, cell.column + tail, printed.text, value, display, word, note)


def _failures(failed: list[Row], instances: int) -> str:
    if not failed:
        return ""
    causes = Counter(
        "no solution exists" if run.get("has_solution") == "no" else run["solver_status"]
        for run in failed
    )
    listed = ", ".join(f"{count} {cause}" for cause, count in causes.items())
    return f"{len(failed)} of {instances} failed ({listed})"


def _display(measured: Measured, failed: list[Row], marks: Mapping[str, str]) -> str:
    value = measured.value
    if math.isnan(value):
        return marks.get(failed[0]["solver_status"], DASH) if failed else ""
    if measured.measure in COUNTS:
        text = f"{value:.1f}" if measured.instances > 1 else f"{value:.0f}"
    else:
        text = f"{value:.5g}" if measured.is_fixed and measured.measure != "time" else shown(value)
    return text + (f"*{len(failed)}" if failed else "")


def write_comparison(path: Path, experiment: Experiment, entries: list[Entry]) -> None:
    common = {"paper": experiment.paper, "table": experiment.name.removeprefix("table")}
    quick = "quick run" if experiment.quick else ""
    lines = (
        common | vars(entry) | {"note": "; ".join(filter(None, [quick, entry.note]))}
        for entry in entries
    )
    write_csv(path, COLUMNS, lines)
