"""From a claim's runs to its verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from socbench.analysis.reproduction.claims import runs
from socbench.analysis.reproduction.claims.runs import Records
from socbench.analysis.reproduction.claims.statistics import Found, descending
from socbench.analysis.reproduction.verdicts import MEAN_BAND
from socbench.harness.claims import Check, Claim, Variant
from socbench.harness.controls import REPAIR, Control
from socbench.harness.trial import Trial

HOLDS, UNDER_A_READING, FAILS, INCONCLUSIVE, UNTESTED = CLAIM_VERDICTS = (
    *("holds", "holds only under a reading", "fails", "inconclusive", "cannot be tested"),
)


class Outcome(IntEnum):
    """Of one check on one column. A claim's is the least of these."""

    MISSED = 0
    NO_VALUE = 1
    UNCONVERGED = 2  # it passes, but only by passing over runs that failed
    TIE = 3
    STRADDLES = 4  # its interval holds the limit
    PASSED = 5

    @property
    def is_open(self) -> bool:
        return Outcome.NO_VALUE < self < Outcome.PASSED


class Finding(NamedTuple):
    check: Check
    name: str
    found: Found
    outcome: Outcome


@dataclass
class Judged:
    """`findings` has a list for each variant that ran, with its deciding finding first."""

    claim: Claim
    verdict: str = UNTESTED
    findings: list[tuple[Variant, list[Finding]]] = field(default_factory=list)
    printed: list[Finding] = field(default_factory=list)  # on the paper's own numbers
    cause: Variant | Control | None = None  # what decides it, if not the published method's runs

    @property
    def rejects_the_paper(self) -> bool:
        return any(finding.outcome == Outcome.MISSED for finding in self.printed)

    @property
    def excuse(self) -> str:
        substitutes = (cell.options.get("substitute") for cell in self.claim.cells)
        return "; ".join(filter(None, [self.claim.untestable, *dict.fromkeys(substitutes)]))

    @property
    def helping_readings(self) -> list[str]:
        passing = (v for v, own in self.findings if own[0].outcome == Outcome.PASSED)
        return [variant.reading for variant in passing if variant.reading and not variant.control]

    @property
    def repair(self) -> Variant | None:
        """The first of ours that brings every value within its limits."""
        repairs = (pair for pair in self.findings if _is_repair(pair[0]))
        return next(
            (v for v, own in repairs if all(f.check.admits(f.found.value) for f in own)), None
        )

    def deciding(self, variant: Variant) -> Finding:
        return next(own[0] for other, own in self.findings if other == variant)

    @property
    def caveat(self) -> str:
        """`timing` or `rounding`, if another run may give another verdict."""
        deciding = self.findings[: 1 if self.verdict == HOLDS else None] * (not self.excuse)
        close = [
            own.check
            for _, findings in deciding
            for own in findings
            if any(1 / MEAN_BAND < own.found.value / v < MEAN_BAND for v in own.check.limits if v)
        ]
        if any("time" in str(check.measure) for check in close):
            return "timing"
        return "rounding" * bool(close and any(c.options.get("rounding") for c in self.claim.cells))


def control_trials(claim: Claim, records: Records) -> list[Trial]:
    """They need to run only for a claim that would otherwise fail."""
    would_fail = _before_controls(claim, records).verdict == FAILS
    return claim.trials_of(claim.controlled) if would_fail else []


def judge(claim: Claim, records: Records) -> Judged:
    judged = _before_controls(claim, records)
    if judged.verdict == FAILS:
        controlled = [(v, _findings(claim, records, v)) for v in claim.controlled]
        judged.findings += controlled
        others = [(v, own[0].outcome) for v, own in controlled if not _is_repair(v)]
        best, outcome = max(others, key=lambda pair: pair[1], default=(None, Outcome.MISSED))
        if outcome > Outcome.NO_VALUE:
            judged.verdict, judged.cause = INCONCLUSIVE, best
    return judged


def _before_controls(claim: Claim, records: Records) -> Judged:
    judged = Judged(claim)
    if not claim.checks:
        return judged
    judged.findings = [(v, _findings(claim, records, v)) for v in claim.readings]
    judged.printed = _sorted(
        Finding(check, name, found, _plain_outcome(check, found.value))
        for check in claim.checks
        for name in check.of
        if (found := runs.printed(claim, check, name))
    )
    best, (first, *_) = max(judged.findings, key=lambda pair: pair[1][0].outcome)
    missed = [own[0].check for _, own in judged.findings if own[0].outcome == Outcome.MISSED]
    measures = {name for check in missed for name in str(check.measure).strip("|").split("/")}
    fixed = [c for c in claim.controls if c.kind != REPAIR and measures.intersection(c.bears_on)]
    if judged.excuse or (first.outcome == Outcome.NO_VALUE and not missed):
        return judged
    if judged.rejects_the_paper and not claim.table_disagrees:
        judged.verdict = INCONCLUSIVE
    elif first.outcome == Outcome.PASSED:
        judged.verdict, judged.cause = (UNDER_A_READING, best) if best.reading else (HOLDS, None)
    elif first.outcome.is_open:
        judged.verdict, judged.cause = INCONCLUSIVE, best if best.reading else None
    else:
        judged.verdict, judged.cause = (INCONCLUSIVE, fixed[0]) if fixed else (FAILS, None)
    return judged


def _is_repair(variant: Variant) -> bool:
    return variant.control is not None and variant.control.kind == REPAIR


def _findings(claim: Claim, records: Records, variant: Variant) -> list[Finding]:
    def found(check: Check, name: str) -> Found:
        return runs.ours(claim, check, name, records, variant) if name else descending(check)

    return _sorted(
        Finding(check, name, own := found(check, name), _outcome(check, own))
        for check in claim.checks
        for name in check.of or [""]
    )


def _sorted(findings: Iterable[Finding]) -> list[Finding]:
    """The worst first; and of equals, the one that is furthest out or least far in."""

    def margin(finding: Finding) -> float:
        check, value = finding.check, finding.found.value
        return min(value - check.low, check.ceiling - value) if math.isfinite(value) else math.inf

    findings = list(findings)
    checks = [finding.check for finding in findings]
    return sorted(findings, key=lambda own: (own.outcome, checks.index(own.check), margin(own)))


def _plain_outcome(check: Check, value: float) -> Outcome:
    if math.isnan(value):
        return Outcome.NO_VALUE
    return Outcome.PASSED if check.admits(value) else Outcome.MISSED


def _outcome(check: Check, found: Found) -> Outcome:
    if (plain := _plain_outcome(check, found.value)) == Outcome.NO_VALUE:
        return plain
    # A limit near 1 only asks which of two is the better, and a tie leaves that open.
    band = MEAN_BAND if plain == Outcome.MISSED else 1.0
    if check.over and found.value == 1.0 and any(1 / band <= v <= band for v in check.limits):
        return Outcome.TIE
    ends = {plain, *(_plain_outcome(check, end) for end in (found.low, found.high))}
    if len(ends) > 1 or any(found.low < limit < found.high for limit in check.limits):
        return Outcome.STRADDLES
    if plain == Outcome.PASSED and not all(map(check.admits, found.unconverged)):
        return Outcome.UNCONVERGED
    return plain
