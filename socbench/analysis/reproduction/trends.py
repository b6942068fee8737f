"""Whether a table's values rise and fall as the paper's do. This also serves for times."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.comparison import Slot
from socbench.analysis.reproduction.measured import Rows
from socbench.analysis.reproduction.verdicts import COUNTS, settings_of
from socbench.types import Array

SIGNIFICANCE = 0.05
EXPONENT_BAND = 0.5  # half the step from n^2 to n^3
_FEWEST = 4  # settings; of three, one order in six agrees by chance
_SHUFFLES = 2000


class Trend(NamedTuple):
    series: str
    trend: str
    settings: int
    published: float  # the paper's exponent
    measured: float  # ours, or the rank correlation
    verdict: str
    note: str
    if_shuffled: float  # the share of shuffled papers that would pass
    caveat: str


def trends_of(slots: list[Slot], rows: Rows) -> Iterator[Trend]:
    """A series is one measure of one solver, with one point for each setting."""
    series: dict[tuple[str, str], list[Slot]] = {}
    for slot in slots:
        if slot.ours.measure in (*COUNTS, "time") and not slot.cell.options.get("published_as"):
            solver = rows[slot.cell.trials[0].key]["solver"]
            series.setdefault((solver, slot.ours.measure), []).append(slot)
    for (solver, measure), own in series.items():
        sizes = {s.ours.setting: rows[s.cell.trials[0].key].get("n", math.nan) for s in own}
        settings = settings_of([s.printed for s in own], [s.ours for s in own])
        points = np.array([(s.median, s.ours.value, sizes[k]) for k, s in settings.items()])
        points = points.reshape(-1, 3)
        theirs, ours, n = points[(points > 0.0).all(axis=1)].T
        if theirs.size < _FEWEST or not np.ptp(theirs):
            continue
        name, caveat = f"{measure} of {solver}", "timing" * (measure == "time")
        caveat = caveat or "rounding" * bool(own[0].cell.options.get("rounding"))
        yield Trend(name, "rank correlation", n.size, *rank_trend(theirs, ours), caveat)
        is_large = n >= n.max() / 4  # at small sizes, a fixed overhead hides the growth
        if measure == "time" and np.unique(n[is_large]).size >= _FEWEST:
            found = growth_trend(theirs[is_large], ours[is_large], n[is_large])
            yield Trend(name, "growth with n", int(is_large.sum()), *found, caveat)


def trends_table(trends: pd.DataFrame) -> TextTable:
    shown = trends.drop(columns="caveat").rename(columns={"if_shuffled": "shuffled"})
    table = TextTable.of("Trends.", shown)
    table.notes.append(
        "A rank correlation is between the paper's values and ours; a growth is the exponent of n. "
        "Shuffled: the share of shuffles of the paper's values that would be consistent."
    )
    return table


def rank_trend(theirs: Array, ours: Array) -> tuple[float, float, str, str, float]:
    """Spearman's coefficient. It counts if few shuffles of the paper's values do as well."""
    if not np.ptp(ours):
        return math.nan, math.nan, "differs", "the paper's values vary, and ours do not", 0.0
    a, b = (rankdata(v) - (v.size + 1) / 2 for v in (theirs, ours))
    found = _with_shuffles(a) @ b / np.sqrt((a @ a) * (b @ b))
    as_good = 1.0 - np.searchsorted(np.sort(found), found - 1e-12) / found.size
    passes = as_good <= SIGNIFICANCE
    note = f"{as_good[0]:.1%} of shuffles agree as well"
    return math.nan, float(found[0]), _word(passes[0]), note, float(passes[1:].mean())


def growth_trend(theirs: Array, ours: Array, n: Array) -> tuple[float, float, str, str, float]:
    """The exponents of n, by least squares on the logarithms."""
    exponents = np.polyfit(np.log(n), np.log(_with_shuffles(theirs)).T, 1)[0]
    own = np.polyfit(np.log(n), np.log(ours), 1)[0]
    passes, note = np.abs(exponents - own) <= EXPONENT_BAND, f"band {EXPONENT_BAND:g}"
    return float(exponents[0]), float(own), _word(passes[0]), note, float(passes[1:].mean())


def _with_shuffles(values: Array) -> Array:
    shuffles = np.random.default_rng(0).permuted(np.tile(values, (_SHUFFLES, 1)), axis=1)
    return np.vstack([values, shuffles])


def _word(passes: bool) -> str:
    return "consistent" if passes else "differs"
