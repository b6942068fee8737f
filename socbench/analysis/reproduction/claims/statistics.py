"""The statistics that a claim can be checked by. Each gives a value, and how sure that is."""

import math
import warnings
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from socbench.analysis.reproduction.measured import Row, cause_of, succeeded, value_of
from socbench.cones.minus import MINUS_FUNCTIONS
from socbench.errors import unknown
from socbench.harness.claims import Check
from socbench.harness.store import Record
from socbench.solvers.result import CONVERGED, Status
from socbench.types import Array

Timings = list[Record]  # of one instance
Column = list[list[Timings]]  # by row, and then by instance
_ROUNDING = 1e-13  # a merit below this says nothing of the order
_RESAMPLES = 2000
_ACROSS_ROWS = ("spread", "slope")
_OF_INSTANCES: dict[str, Callable[..., Array]] = {
    "mean": np.mean,
    "share": np.mean,
    "order": np.median,
    "largest": np.max,
}


class Found(NamedTuple):
    value: float
    low: float = math.nan  # the middle 95 % when our instances are drawn again
    high: float = math.nan
    sample: tuple[float, ...] = ()  # instance by instance
    instances: int = 0  # less those that have no solution
    unsolvable: int = 0
    unconverged: tuple[float, ...] = ()  # for each instance with a failure, what it stands for


def cost(timings: Timings, measure: str) -> float:
    """Infinite for a failure. A rate, such as time/evaluations, is measured on failures too."""

    def one(row: Row) -> float:
        return value_of(row, measure) if "/" in measure or succeeded(row) else math.inf

    return float(np.median([one(record.row) for record in timings]))


def paired(*columns: Column) -> list[list[tuple[Timings, ...]]]:
    """Row by row, the runs on each instance. Rows that share their instances stand once."""
    rows = (list(zip(*own, strict=False)) for own in zip(*columns, strict=True))
    return list(
        {tuple(t[0].row["key"] for runs in row for t in runs): row for row in rows}.values()
    )


def statistic(check: Check, columns: list[Column], is_random: bool) -> Found:
    """`columns` holds that of `of`, and perhaps that of `over`."""
    rows, is_rate = paired(*columns), "/" in str(check.measure)
    if check.statistic not in _ACROSS_ROWS:
        rows = [[runs for row in rows for runs in row]]
    given = sum(map(len, rows))
    rows = [[r for r in row if is_rate or r[0][0].row.get("has_solution") != "no"] for row in rows]
    if not (rows := list(filter(None, rows))):
        return Found(math.nan, unsolvable=given)
    # One array for each row, with a line for each column.
    values = [np.array([[_value(check, t) for t in runs] for runs in row]).T for row in rows]
    failed = [np.array([[not succeeded(t[0].row) for t in runs] for runs in row]).T for row in rows]
    failed = [own & (check.statistic != "share" and not is_rate) for own in failed]
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        reduce = _reducer(check, [row[0][0][0].row for row in rows])
        value, count = float(reduce(values)), sum(map(len, rows))
        if check.statistic in _ACROSS_ROWS:
            sample, failures = np.empty(0), sum(int(own.any(axis=0).sum()) for own in failed)
            worst = [
                np.where(f.any(axis=1, keepdims=True), np.inf, v)
                for v, f in zip(values, failed, strict=True)
            ]
            unconverged = np.full(
                failures, reduce(worst) if check.statistic == "spread" else np.nan
            )
        else:
            sample = _ratio(*values[0])
            unconverged = sample[failed[0].any(axis=0)]
        is_universal = check.statistic == "share" and set(check.limits) <= {0.0, 1.0}
        has_interval = is_random and not is_universal and check.statistic != "largest"
        low, high = _interval(reduce, values) if has_interval else (value, value)
    return Found(value, low, high, tuple(sample), count, given - count, tuple(unconverged))


def descending(check: Check) -> Found:
    """By how much one of these smoothings of the minus function exceeds the one before it."""
    for name in set(check.measure).difference(MINUS_FUNCTIONS):
        raise unknown("minus function", name, MINUS_FUNCTIONS)
    t = np.linspace(-10.0, 10.0, 20_001)  # each is mu g(t / mu), so one mu stands for all
    curves = (MINUS_FUNCTIONS[name].value(1.0, t) for name in check.measure)
    excess = max(float((lower - upper).max()) for upper, lower in pairwise(curves))
    return Found(excess, excess, excess)


def _value(check: Check, timings: Timings) -> float:
    record, kind = timings[0], str(check.measure)
    if check.statistic == "order":
        return _order(record)
    if check.statistic != "share":
        return cost(timings, kind)
    if kind == Status.SOLVED:
        return float(record.row["status"] == Status.SOLVED)
    is_good = succeeded(record.row)
    return float(is_good if kind == CONVERGED else not is_good and kind in cause_of(record.row))


def _order(record: Record) -> float:
    """From the last three merits above rounding. A failure has order 0."""
    gains = np.diff(np.log([merit for _, merit in record.history if merit > _ROUNDING][-3:]))
    is_known = succeeded(record.row) and gains.size == 2 and gains[0] < 0.0
    return float(gains[1] / gains[0]) if is_known else 0.0


def _reducer(check: Check, firsts: list[Row]) -> Callable[[list[Array]], Array]:
    """From the rows' arrays to the statistic. Their last axis runs over the instances."""
    if check.statistic == "median":
        return lambda rows: np.nanmedian(_ratio(*rows[0]), axis=-1)
    if check.statistic not in _ACROSS_ROWS:
        return lambda rows: _ratio(*_OF_INSTANCES[check.statistic](rows[0], axis=-1))
    x = np.log([value_of(row, check.against) for row in firsts]) if check.against else None

    def across(rows: list[Array]) -> Array:
        y = np.stack([np.median(row, axis=-1) for row in rows], axis=-1)
        return _ratio(*(y.max(axis=-1) / y.min(axis=-1) if x is None else _slope(x, y)))

    return across


def _slope(x: Array, medians: Array) -> Array:
    """Of the logarithms, by least squares over the rows that have a value."""
    y = np.log(np.abs(medians))
    x, y = (np.where(np.isfinite(y), own, np.nan) for own in (x, y))
    x -= np.nanmean(x, axis=-1, keepdims=True)
    return np.nansum(x * y, axis=-1) / np.nansum(x * x, axis=-1)


def _ratio(own: Array, other: Array | None = None) -> Array:
    """NaN where both have failed."""
    return own if other is None else np.where((own == other) & np.isfinite(own), 1.0, own / other)


def _interval(reduce: Callable[[list[Array]], Array], rows: list[Array]) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    draws = [row[:, rng.integers(row.shape[1], size=(_RESAMPLES, row.shape[1]))] for row in rows]
    values = np.sort((drawn := reduce(draws))[~np.isnan(drawn)])
    if not values.size:
        return math.nan, math.nan
    return float(values[values.size // 40]), float(values[-1 - values.size // 40])
