"""The verdict on one cell. docs/verdicts.md states the rules, which hold for every paper."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

VERDICTS = ("exact", "consistent", "differs", "erratum", "not_comparable")
REPRODUCED = VERDICTS[:2]
OUTCOMES = ("reproduced", "erratum", "explained", "unexplained", "not comparable")
BOUNDED = ("merit", "gap", "scaled_gap", "kkt_error", "residual", "field_error", "solution_error")
COUNTS = ("iterations", "evaluations")
MEAN_BAND, SINGLE_BAND, ERROR_BAND = 1.25, 2.0, 10.0


@dataclass(frozen=True)
class Published:
    text: str = ""
    flag: str = ""  # failed, erratum or lost
    note: str = ""

    @property
    def number(self) -> Decimal | None:
        try:
            return Decimal(self.text.rstrip("*"))
        except InvalidOperation:
            return None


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


def outcome(word: str, explained_by: str) -> str:
    """The scoreboard's column for a verdict."""
    if word == "differs":
        return "explained" if explained_by else "unexplained"
    return "reproduced" if word in REPRODUCED else word.replace("_", " ")


def verdict(published: Published, measured: Measured) -> tuple[str, str]:
    """The verdict and its reason."""
    printed, value = published.number, measured.value
    if published.flag == "lost" or not published.text:
        return "not_comparable", published.note or "no published value"
    if measured.excuse:
        return "not_comparable", measured.excuse
    if published.flag == "erratum":
        return "erratum", published.note
    if measured.measure == "time":
        return "not_comparable", "CPU time on the paper's machine"
    if not measured.is_fixed and measured.measure.strip("|") in BOUNDED:
        return "not_comparable", "on a random instance the stopping rule bounds it"
    if published.flag == "failed" or printed is None:
        if measured.is_pooled and measured.failures:
            return "consistent", "the paper's run failed, as some of ours do"
        if not math.isnan(value):
            return "differs", "the paper's run failed and ours did not"
        return "exact" if measured.is_fixed else "consistent", "both runs failed"
    if math.isnan(value):
        return "differs", "our run failed by the paper's rule"
    if measured.is_fixed:
        half_digit = 0.5 * 10.0 ** int(printed.as_tuple().exponent)
        if abs(value - float(printed)) <= half_digit * (1 + 1e-9):
            return "exact", ""
    ratio = value / float(printed) if printed else math.inf
    if measured.is_fixed:
        return "differs", f"{ratio:.6g} times the published value"
    count_band = MEAN_BAND if measured.instances > 1 and not measured.is_pooled else SINGLE_BAND
    band = count_band if measured.measure in COUNTS else ERROR_BAND
    if measured.is_pooled:  # within the band of the nearest of our instances
        nearest = min(max(float(printed), measured.low), measured.high)
        ratio = nearest / float(printed) if printed else 1.0 if nearest == 0.0 else math.inf
    word = "consistent" if 1 / band <= ratio <= band else "differs"
    if measured.is_pooled and ratio == 1.0:
        return word, "within the range of our instances"
    ours = "the nearest of our instances is " * measured.is_pooled
    return word, f"{ours}{ratio:.3g} times the published value (band {band:g})"
