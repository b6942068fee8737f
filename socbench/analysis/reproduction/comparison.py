"""Sets each cell of an experiment beside its published value."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from socbench.analysis.display.table import DAGGER, DASH
from socbench.analysis.reproduction.falsified import (
    if_constant,
    if_scaled,
    if_shuffled,
    passing,
    scaled,
)
from socbench.analysis.reproduction.measured import Rows, displayed, measured
from socbench.analysis.reproduction.measured import succeeded as succeeded
from socbench.analysis.reproduction.measured import value_of as value_of
from socbench.analysis.reproduction.published import printed_in, published_cells
from socbench.analysis.reproduction.published import published_values as published_values
from socbench.analysis.reproduction.verdicts import (
    COUNTS,
    MEAN_BAND,
    REPRODUCED,
    Measured,
    Published,
    verdicts,
)
from socbench.harness.csvfile import write_csv
from socbench.harness.experiment import Cell, Experiment
from socbench.types import Array

COLUMNS = ("paper", "table", "row", "column", "published", "measured", "verdict", "note")
FALSIFIED = ("if_halved", "if_doubled", "if_shuffled")
LATER_COLUMNS = (
    *("low", "high", "explained_by", "measure", "display", "repeats_column"),
    *("evidence", *FALSIFIED, "caveat", "if_constant", "instance"),
)


@dataclass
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
    widths: dict[str, float] = field(default_factory=dict)  # of each ensemble, relative
    evidence: str = ""  # for `explained_by`: digits, held out or fitted
    if_halved: float = math.nan  # 1 if a falsified paper would be reproduced here
    if_doubled: float = math.nan
    if_shuffled: float = math.nan
    caveat: str = ""  # why another machine may give another verdict
    if_constant: float = math.nan  # 1 if the best constant, in place of our values, would pass here
    instance: str = ""  # fixed or random


class Slot(NamedTuple):
    """One number of a table: the paper's, and ours."""

    cell: Cell
    row: str
    column: str
    printed: Published
    ours: Measured


def slots_of(experiment: Experiment, rows: Rows, reading: str = "") -> list[Slot]:
    """Under a reading, the cells to which it does not apply have an excuse."""
    published, slots = published_cells(experiment), []
    renamed = experiment.readings[reading].measures if reading else {}
    for cell in experiment.cells:
        options, trials = cell.options, cell.readings.get(reading)
        rivals = [
            c.readings.get(reading) or c.trials for c in experiment.cells if c.row == cell.row
        ]
        is_other = experiment.is_resized or experiment.is_varied
        excuse = "not the paper's size" if is_other else options.get("substitute", "")
        excuse = "not this reading's" if reading and not trials else excuse
        for (row, column), (measure, printed) in printed_in(experiment, cell, published).items():
            measure = renamed.get(measure, measure) if trials else measure
            ours = measured(cell, trials or cell.trials, rows, measure, excuse, rivals)
            slots.append(Slot(cell, row, column, printed, ours))
    return slots


def compare(experiment: Experiment, rows: Rows) -> list[Entry]:
    slots = slots_of(experiment, rows)
    judged = verdicts(*_sides(slots))
    entries = [
        entry_of(experiment, rows, s, *found) for s, found in zip(slots, judged, strict=True)
    ]
    _add_caveats(entries, slots)
    for name in experiment.readings:
        _add_reading(entries, slots_of(experiment, rows, name), name, experiment)
    for entry, slot in zip(entries, slots, strict=True):
        if entry.verdict == "differs" and not entry.explained_by:
            entry.note = _joined(entry.note, slot.cell.options.get("differs", ""))
    add_falsified(entries, *_sides(slots))
    series = [f"{s.cell.trials[0].solver} {s.ours.measure}" for s in slots]
    for entry, passes in zip(entries, if_constant(*_sides(slots), series), strict=True):
        entry.if_constant = float(passes)
    return entries


def add_falsified(
    entries: list[Entry], printed: Sequence[Published], ours: Sequence[Measured]
) -> None:
    score = passing(ours)
    measures = [m.measure * (not m.excuse) for m in ours]
    scores = if_scaled(score, printed, 0.5), if_scaled(score, printed, 2.0)
    for entry, own_value in zip(entries, ours, strict=True):
        entry.instance = "fixed" if own_value.is_fixed else "random"
    for entry, *own in zip(entries, *scores, if_shuffled(score, printed, measures), strict=True):
        if entry.verdict in (*REPRODUCED, "differs"):
            entry.if_halved, entry.if_doubled, entry.if_shuffled = map(float, own)


def _sides(slots: list[Slot]) -> tuple[list[Published], list[Measured]]:
    return [slot.printed for slot in slots], [slot.ours for slot in slots]


def entry_of(experiment: Experiment, rows: Rows, slot: Slot, word: str, reason: str) -> Entry:
    cell, row, column, printed, ours = slot
    runs = (rows[trial.key] for trial in cell.trials if not trial.replicate)
    failed, display = [run for run in runs if not succeeded(run)], displayed(ours, printed)
    measures = list(experiment.places(cell.row, cell.column).values())
    if failed and not display:
        display = cell.options.get("marks", {}).get(failed[0]["solver_status"], DASH)
    elif failed and ours.measure == next((m for m in measures if m in COUNTS), measures[0]):
        display += f"{DAGGER}{len(failed)}"
    causes = Counter(
        "no solution exists" if run.get("has_solution") == "no" else run["solver_status"]
        for run in failed
    )
    listed = ", ".join(f"{count} {cause}" for cause, count in causes.items())
    note = _joined(reason, f"{len(failed)} of {ours.instances} failed ({listed})" * bool(failed))
    original = cell.options.get("published_as", "")  # a stand-in counts only in its absence
    return Entry(
        *(row, column, printed.text, ours.value, display, word, note, ours.low, ours.high, ""),
        *(
            ours.measure,
            original * any(c.column == original for c in experiment.cells),
            cell.column,
        ),
    )


def _add_reading(
    entries: list[Entry], slots: list[Slot], name: str, experiment: Experiment
) -> None:
    """A cell is explained by the first reading that counts, or else by the first that fits."""
    for entry, slot, fits in zip(entries, slots, _passes(slots), strict=True):
        if name not in slot.cell.readings or entry.verdict not in (*REPRODUCED, "differs"):
            continue
        is_held_out = experiment.readings[name].is_held_out(slot.cell.row)
        entry.fits[name], entry.is_held_out[name] = bool(fits), is_held_out
        if slot.ours.is_ensemble and slot.ours.low > 0.0:
            entry.widths[name] = slot.ours.high / slot.ours.low - 1.0
        if entry.verdict != "differs":
            continue
        value = displayed(slot.ours, slot.printed) or "no result"
        told = f"the reading {name} {'fits' if fits else 'misses'} with {value}"
        entry.note = _joined(entry.note, told)
        has_digits = slot.ours.is_fixed and not (slot.ours.is_ensemble or slot.printed.has_failed)
        evidence = "held out" if is_held_out else "digits" if has_digits else "fitted"
        if fits and (not entry.explained_by or entry.evidence == "fitted" != evidence):
            entry.explained_by, entry.evidence = name, evidence
    _add_caveats([e if e.verdict == "differs" else replace(e) for e in entries], slots)


def _add_caveats(entries: list[Entry], slots: list[Slot]) -> None:
    """Where rounding moves our values, a verdict is fragile if a nudge of that size changes it."""
    nudged = [_passes(slots, MEAN_BAND**power) for power in (-0.5, 0.0, 0.5)]
    for entry, slot, is_fragile in zip(entries, slots, np.ptp(nudged, axis=0), strict=True):
        if is_fragile and (slot.cell.options.get("rounding") or slot.ours.is_ensemble):
            entry.caveat = "rounding"


def _passes(slots: list[Slot], factor: float = 1.0) -> Array:
    printed, ours = _sides(slots)
    return passing(ours)(printed if factor == 1.0 else scaled(printed, factor)).astype(float)


def _joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def write_comparison(path: Path, experiment: Experiment, entries: list[Entry]) -> None:
    common = {"paper": experiment.paper, "table": experiment.name.removeprefix("table")}
    quick = "quick run" * experiment.quick
    lines = (common | vars(entry) | {"note": _joined(quick, entry.note)} for entry in entries)
    write_csv(path, (*COLUMNS, *LATER_COLUMNS), lines)
