"""The verdict on one cell. docs/verdicts.md states the rules, which hold for every paper."""

import math
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

VERDICTS = ("exact", "consistent", "differs", "erratum", "not_comparable")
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
    value: float  # the mean over the trials that succeeded; NaN if none did
    instances: int = 1
    is_fixed: bool = False  # the paper's very instance, and not a random one of its kind
    excuse: str = ""  # why the value cannot be compared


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
    if published.flag == "failed" or printed is None:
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
    count_band = MEAN_BAND if measured.instances > 1 else SINGLE_BAND
    band = count_band if measured.measure in COUNTS else ERROR_BAND
    word = "consistent" if 1 / band <= ratio <= band else "differs"
    return word, f"{ratio:.3g} times the published value (band {band:g})"
