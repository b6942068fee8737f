"""The verdicts on a table's cells. docs/verdicts.md states the rules, the same for every paper."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from socbench.analysis.measures import Measure

VERDICTS = ("exact", "consistent", "differs", "erratum", "not_comparable")
REPRODUCED = VERDICTS[:2]
OUTCOMES = ("reproduced", "erratum", "explained", "unexplained", "not comparable", "fitted")
BOUNDED = (
    *("merit", "gap", "scaled_gap", "x_dot_y"),
    *("kkt_error", "residual", "field_error", "solution_error"),
)
COUNTS = ("iterations", "evaluations")
MEAN_BAND = 1.25
SHARE_BAND = 1 / 3  # by which the shares that fail may differ


@dataclass(frozen=True)
class Published:
    text: str = ""
    flag: str = ""  # failed, erratum or lost
    note: str = ""
    failure: str = ""  # its kind, if known: a solver's status, or words of its message

    @property
    def number(self) -> Decimal | None:
        try:
            return Decimal(self.text.rstrip("*"))
        except InvalidOperation:
            return None

    @property
    def has_failed(self) -> bool:
        return self.flag == "failed" or self.number is None

    @property
    def is_usable(self) -> bool:
        return bool(self.text) and self.flag not in ("lost", "erratum")

    @property
    def value(self) -> float:
        """NaN unless it is a sound number from a run that succeeded."""
        return float(self.number or 0) if self.is_usable and not self.has_failed else math.nan


@dataclass(frozen=True)
class Measured:
    measure: str
    value: float  # the mean, or if pooled the median, over those that succeeded; NaN if none did
    instances: int = 1
    is_fixed: bool = False  # the paper's very instance, and not a random one of its kind
    excuse: str = ""  # why the value cannot be compared
    low: float = math.nan  # the least and the greatest value over our instances
    high: float = math.nan
    failures: int = 0
    is_pooled: bool = False  # the paper gives one random instance, and these are all of ours
    sample: tuple[float, ...] = ()  # the value on each instance that succeeded
    causes: tuple[str, ...] = ()  # the status and message of each failure
    setting: str = ""  # the same for cells that show the same measure of the same trials
    slack: float = 0.0  # units in the last printed digit of a residual
    is_ensemble: bool = False  # the runs are perturbations of one fixed instance

    @property
    def is_time(self) -> bool:
        return not {"time", "cpu_time"}.isdisjoint(Measure.of(self.measure).columns)


class Setting(NamedTuple):
    """All that the paper prints for one setting, and our instances of it."""

    printed: Sequence[Published]
    ours: Measured

    @property
    def values(self) -> list[float]:
        return [p.value for p in self.printed if not p.has_failed]

    @property
    def median(self) -> float:
        return statistics.median(self.values or [math.nan])

    @property
    def ratio(self) -> float:
        return _ratio(self.ours.value, self.median)

    @property
    def failing(self) -> tuple[float, float]:
        """The shares: the paper's, and ours."""
        return 1 - len(self.values) / len(self.printed), self.ours.failures / self.ours.instances

    @property
    def mismatch(self) -> str:
        theirs, ours = self.failing
        if abs(theirs - ours) > SHARE_BAND + 1e-9:
            return f"in this setting {theirs:.0%} of the paper's runs fail, and {ours:.0%} of ours"
        if not math.isnan(self.ratio) and not _is_in_band(self.ratio):
            centre = "median" if self.ours.is_pooled else "mean"
            return f"our {centre} is {self.ratio:.3g} times the paper's (band {MEAN_BAND:g})"
        return ""


def outcome(word: str, explained_by: str, evidence: str = "") -> str:
    """The scoreboard's column for a verdict."""
    if word != "differs":
        return "reproduced" if word in REPRODUCED else word.replace("_", " ")
    return "unexplained" if not explained_by else "fitted" if evidence == "fitted" else "explained"


def settings_of(printed: Sequence[Published], ours: Sequence[Measured]) -> dict[str, Setting]:
    found: dict[str, list[Published]] = {}
    for published, measured in zip(printed, ours, strict=True):
        if published.is_usable and not measured.excuse:
            found.setdefault(measured.setting, []).append(published)
    return {m.setting: Setting(found[m.setting], m) for m in ours if m.setting in found}


def verdicts(printed: Sequence[Published], ours: Sequence[Measured]) -> list[tuple[str, str]]:
    """Of a whole table, since single random instances are judged together."""
    settings = settings_of(printed, ours)
    return [verdict(p, m, settings.get(m.setting)) for p, m in zip(printed, ours, strict=True)]


def verdict(
    published: Published, measured: Measured, setting: Setting | None = None
) -> tuple[str, str]:
    """The verdict and its reason."""
    if published.flag == "lost" or not published.text:
        return "not_comparable", published.note or "no published value"
    if measured.excuse:
        return "not_comparable", measured.excuse
    if published.flag == "erratum":
        return "erratum", published.note
    if measured.is_time:
        return "not_comparable", "CPU time on the paper's machine"
    if not measured.is_fixed and measured.measure.strip("|") in BOUNDED:
        return "not_comparable", "on a random instance the stopping rule bounds it"
    if not published.has_failed and math.isnan(measured.value):
        return "differs", "our run failed by the paper's rule"
    if not measured.is_fixed:
        together = setting if setting and measured.is_pooled else Setting([published], measured)
        if together.mismatch:
            return "differs", together.mismatch
    if published.has_failed:
        return _of_failure(published, measured)
    if measured.is_fixed:
        return _of_digits(published, measured)
    ratio = _ratio(measured.value, published.value)
    word = "consistent" if _is_in_band(ratio) else "differs"
    return word, f"{ratio:.3g} times the published value (band {MEAN_BAND:g})"


def _of_failure(published: Published, measured: Measured) -> tuple[str, str]:
    if not measured.failures:
        return "differs", "the paper's run failed and ours did not"
    if not any(published.failure.casefold() in cause.casefold() for cause in measured.causes):
        return "differs", f"the paper's failure is of another kind ({published.failure})"
    return "exact" if measured.is_fixed else "consistent", "the paper's run failed as ours do"


def _of_digits(published: Published, measured: Measured) -> tuple[str, str]:
    assert published.number is not None
    digit = 10.0 ** int(published.number.as_tuple().exponent)
    low, high = (measured.low, measured.high) if measured.is_ensemble else [measured.value] * 2
    off = max(low - published.value, published.value - high) / digit
    if off <= 0.5 + 1e-9:
        return "exact", ""
    if off <= measured.slack and measured.measure.strip("|") in BOUNDED:
        return "exact", f"off by {off:.1f} in the last digit (slack {measured.slack:g})"
    return "differs", f"{_ratio(measured.value, published.value):.6g} times the published value"


def _ratio(ours: float, theirs: float) -> float:
    return ours / theirs if theirs else 1.0 if ours == 0.0 else math.inf


def _is_in_band(ratio: float) -> bool:
    return 1 / MEAN_BAND <= ratio <= MEAN_BAND
