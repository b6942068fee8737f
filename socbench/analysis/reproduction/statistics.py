"""The statistics that a claim can be checked by. Each gives a value, and what it rests on."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from socbench.analysis.reproduction.measured import Row, cause_of, succeeded, value_of
from socbench.cones.minus import MINUS_FUNCTIONS
from socbench.errors import unknown
from socbench.harness.claims import Check
from socbench.harness.store import Record
from socbench.solvers.result import CONVERGED, Status

Timings = list[Record]  # of one instance
Column = list[list[Timings]]  # by row, and then by instance
_ROUNDING = 1e-13  # a merit below this says nothing of the order


class Found(NamedTuple):
    value: float
    detail: str = ""


def cost(timings: Timings, measure: str) -> float:
    """Infinite for a failure. A rate, such as time/evaluations, is measured on failures too."""

    def one(row: Row) -> float:
        name, _, per = measure.partition("/")
        if per:
            return value_of(row, name) / (value_of(row, per) or math.nan)
        return value_of(row, name) if succeeded(row) else math.inf

    return float(np.median([one(record.row) for record in timings]))


def paired_costs(first: Column, second: Column, measure: str) -> np.ndarray:
    """Two rows of costs. Table rows that share instances give each of them once."""
    pairs = {
        (a[0].row["key"], b[0].row["key"]): (cost(a, measure), cost(b, measure))
        for rows in zip(first, second, strict=True)
        for a, b in zip(*rows, strict=False)
    }
    return np.array(list(pairs.values())).reshape(-1, 2).T


def median(check: Check, column: Column, other: Column | None) -> Found:
    if other is None:
        return Found(float(np.median([cost(t, check.measure) for t in _instances(column)])))
    a, b = paired_costs(column, other, check.measure)
    with np.errstate(all="ignore"):
        ratios = np.where(a == b, np.where(np.isinf(a), np.nan, 1.0), a / b)
    ratios = ratios[~np.isnan(ratios)]
    if not ratios.size:
        return Found(math.nan, f"both fail on all {a.size}")
    failed = [int(np.isinf(costs).sum()) for costs in (a, b)]
    detail = f"less on {(a < b).sum()} and more on {(a > b).sum()} of {a.size}"
    detail += f"; {failed[0]} and {failed[1]} fail" * any(failed)
    return Found(float(np.median(ratios)), detail)


def spread(check: Check, column: Column) -> Found:
    """The largest of the rows' medians over the least."""
    medians = _row_medians(column, check.measure)
    with np.errstate(all="ignore"):
        return Found(float(medians.max() / medians.min()))


def slope(check: Check, column: Column) -> Found:
    """Of the rows' medians, in logarithms."""
    x = np.log([value_of(row[0][0].row, check.against) for row in column])
    y = np.abs(_row_medians(column, check.measure))
    is_known = np.isfinite(y) & (y > 0.0)
    if np.unique(x[is_known]).size < 2:
        return Found(math.nan, "too few rows succeed")
    detail = f"{(~is_known).sum()} of {y.size} rows fail" * (not is_known.all())
    return Found(float(np.polyfit(x[is_known], np.log(y[is_known]), 1)[0]), detail)


def share(check: Check, column: Column) -> Found:
    """Of the runs that are solved, that converged by the paper's rule, or that failed so."""
    kind, runs = str(check.measure), [timings[0].row for timings in _instances(column)]
    tests: Mapping[str, Callable[[Row], bool]] = {
        Status.SOLVED: lambda run: run["status"] == Status.SOLVED,
        CONVERGED: succeeded,
    }
    count = sum(map(tests.get(kind, lambda r: not succeeded(r) and kind in cause_of(r)), runs))
    return Found(count / len(runs), f"{count} of {len(runs)}")


def order(check: Check, column: Column) -> Found:
    """The median order of convergence, from the last three merits above rounding."""
    instances, orders = _instances(column), []
    for record, *_ in instances:
        merits = [merit for _, merit in record.history if merit > _ROUNDING][-3:]
        gains = np.diff(np.log(merits))
        is_known = succeeded(record.row) and gains.size == 2 and gains[0] < 0.0
        orders.append(gains[1] / gains[0] if is_known else 0.0)
    return Found(float(np.median(orders)), f"{len(instances)} runs")


def descending(check: Check) -> Found:
    """By how much one of these smoothings of the minus function exceeds the one before it."""
    for name in set(check.measure).difference(MINUS_FUNCTIONS):
        raise unknown("minus function", name, MINUS_FUNCTIONS)
    t = np.linspace(-10.0, 10.0, 20_001)  # each is mu g(t / mu), so one mu stands for all
    curves = (MINUS_FUNCTIONS[name].value(1.0, t) for name in check.measure)
    return Found(max(float((lower - upper).max()) for upper, lower in pairwise(curves)))


def statistic(check: Check, column: Column, other: Column | None) -> Found:
    if check.statistic == "median":
        return median(check, column, other)
    function = {f.__name__: f for f in (spread, slope, share, order)}[check.statistic]
    if other is None:
        return function(check, column)
    own, theirs = (np.float64(function(check, side).value) for side in (column, other))
    with np.errstate(all="ignore"):
        return Found(float(own / theirs), f"{own:.3g} against {theirs:.3g}")


def _instances(column: Column) -> list[Timings]:
    return list({t[0].row["key"]: t for row in column for t in row}.values())


def _row_medians(column: Column, measure: str) -> np.ndarray:
    return np.array([np.median([cost(timings, measure) for timings in row]) for row in column])
