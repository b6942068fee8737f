"""From the rows of a cell's trials to the value that it shows."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from socbench.analysis.display.table import shown
from socbench.analysis.measures import AGAINST_RIVALS, SOLVED, Measure, against_rivals
from socbench.analysis.outcomes import Averaging
from socbench.analysis.reproduction.verdicts import COUNTS, Measured, Published
from socbench.errors import unknown
from socbench.harness.experiment import Cell
from socbench.harness.trial import Trial
from socbench.solvers.result import CONVERGED, Status

T = TypeVar("T")
Row = Mapping[str, Any]
Rows = Mapping[str, Row]  # by trial key


def succeeded(row: Row) -> bool:
    """By the paper's stopping rule where one is set, and otherwise by the solver or the checker."""
    has_rule = row.get("solver.threshold") is not None
    return row["solver_status"] == CONVERGED or (not has_rule and row["status"] == Status.SOLVED)


def cause_of(row: Row) -> str:
    return f"{row['solver_status']} {row.get('message', '')}"


def value_of(row: Row, measure: str) -> float:
    """A column of the row, a ratio of two, or its size if written as |column|."""
    if (ratio := Measure.of(measure, row)).per:
        return value_of(row, ratio.column) / (value_of(row, ratio.per) or math.nan)
    name = (measure := ratio.column).strip("|")
    if not isinstance(value := row.get(name, ""), int | float | None):
        numeric = [key for key, v in row.items() if isinstance(v, int | float) and "." not in key]
        raise unknown(f"measure to show for {row['solver']}:", name, numeric)
    value = math.nan if value is None else value
    return abs(value) if measure.startswith("|") else value


def by_instance(trials: Iterable[Trial], rows: Mapping[str, T]) -> list[list[T]]:
    """The timings of each instance, which follow each other."""
    found: list[list[T]] = []
    for trial in trials:
        found += [[]] * (not trial.replicate)
        found[-1].append(rows[trial.key])
    return found


def measured(
    cell: Cell,
    trials: list[Trial],
    rows: Rows,
    measure: str,
    excuse: str,
    rivals: Sequence[list[Trial]] = (),
) -> Measured:
    """Timings of one instance are averaged first. `rivals` are the trials of the row's cells."""
    instances, is_fixed = by_instance(trials, rows), cell.options.get("fixed", False)
    good = [[run for run in runs if succeeded(run)] for runs in instances]
    values = [] if measure == SOLVED else _costs(trials, rows, measure).tolist()
    causes = [cause_of(runs[0]) for runs, own in zip(instances, good, strict=True) if not own]
    distinct = {(trial.seed, trial.is_of_file and trial.instance) for trial in trials}
    is_ensemble = is_fixed and len(distinct) < len(instances)
    has_spread = values and (is_ensemble or not is_fixed)
    centre = float((np.median if cell.is_pooled else np.mean)(values)) if values else math.nan
    if measure == SOLVED:
        centre = float(sum(map(bool, good)))
    elif (own := Measure.of(measure)).statistic:
        centre, has_spread = _statistic(own, measure, trials, rivals, rows), False
    low, high = (min(values), max(values)) if has_spread else (math.nan, math.nan)
    return Measured(
        *(measure, centre, len(instances), is_fixed, excuse, low, high),
        failures=len(causes),
        is_pooled=cell.is_pooled,
        sample=tuple(values),
        causes=tuple(causes),
        setting=f"{measure} {trials[0].key}",
        slack=cell.options.get("slack", 0.0),
        is_ensemble=is_ensemble,
    )


def _costs(trials: list[Trial], rows: Rows, measure: str) -> pd.Series:
    """Of the instances that succeeded."""
    good = ([run for run in runs if succeeded(run)] for runs in by_instance(trials, rows))
    found = [
        (f"{runs[0]['instance']} {runs[0]['seed']}", np.mean([value_of(r, measure) for r in runs]))
        for runs in filter(None, good)
    ]
    return pd.Series([value for _, value in found], [name for name, _ in found], float)


def _statistic(
    measure: Measure, text: str, trials: list[Trial], rivals: Sequence[list[Trial]], rows: Rows
) -> float:
    own = _costs(trials, rows, text)
    if measure.statistic in AGAINST_RIVALS:
        others = [_costs(other, rows, text) for other in rivals]
        return against_rivals(measure.statistic, own, others, len(by_instance(trials, rows)))
    return Averaging().value(
        measure, own, _costs(trials, rows, measure.per) if measure.per else None
    )


def displayed(ours: Measured, printed: Published) -> str:
    if math.isnan(ours.value):
        return ""
    if ours.is_ensemble:
        return " to ".join(_with_digits_of(printed, value) for value in (ours.low, ours.high))
    value = ours.value
    if ours.measure in (SOLVED, *(f"{name}:{s}" for name in COUNTS for s in ("sum", "max", "min"))):
        return f"{value:.0f}"
    if ours.measure in COUNTS:
        is_mean = ours.instances > 1 and not ours.is_pooled
        return f"{value:.1f}" if is_mean or (value < 100 and value % 1) else f"{value:.0f}"
    if ours.is_fixed and not ours.is_time:
        return _with_digits_of(printed, value)
    return shown(value).replace("e-0", "e-")


def _with_digits_of(printed: Published, value: float) -> str:
    digits = len(printed.number.as_tuple().digits) if printed.number else 5
    digits = min(max(digits, 3), 12)
    text = f"{value:.{digits - 1}e}" if "e" in printed.text else f"{value:#.{digits}g}"
    return text.replace("e-0", "e-")
