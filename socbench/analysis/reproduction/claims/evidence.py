"""A verdict's evidence in words: one sentence that decides it, and the details."""

import math

from socbench.analysis.reproduction.claims.judgement import (
    FAILS,
    Finding,
    Judged,
    Outcome,
)
from socbench.analysis.reproduction.tables import heading
from socbench.harness.claims import Check, Variant
from socbench.harness.controls import REPAIR, Control

_MEASURES = {
    "gap": "x.F(x)",
    "|gap|": "|x.F(x)|",
    "solution_error": "distance to the solution",
    "time/evaluations": "time per evaluation",
}


def evidence(judged: Judged) -> str:
    if not judged.findings:
        return sentence(judged.excuse)
    first, cause = judged.deciding(Variant()), judged.cause
    if judged.excuse:
        return sentence(f"{judged.excuse}; in a stand-in test, {_against_limit(first)}")
    if judged.rejects_the_paper and not judged.claim.table_disagrees:
        return sentence(
            "our check rejects the paper's own numbers, where "
            f"{_against_limit(judged.printed[0])}; either the check is wrong, or the table does "
            "not support the claim"
        )
    parts = [_against_limit(first)]
    if isinstance(cause, Control):
        parts.append(f"but {cause.text}, which we cannot switch off")
    elif cause is not None:
        parts.append(f"but {told(cause)}, {_again(judged.deciding(cause), first)}")
    if judged.verdict == FAILS and (repair := judged.repair):
        parts.append(
            f"{told(repair)}, which is our repair, it is {_value(judged.deciding(repair))}"
        )
    if judged.rejects_the_paper:
        parts.append(f"the paper's own table does not support it: {judged.claim.table_disagrees}")
    return sentence("; ".join(parts))


def details(judged: Judged) -> list[str]:
    """Each check as published, and then the deciding one in the paper and in each variant."""
    if not judged.findings:
        return []
    (_, own), *others = judged.findings
    deciding = [("in the paper's own numbers", first) for first in judged.printed[:1]]
    deciding += [(told(variant), findings[0]) for variant, findings in others]
    lines = [f"as published, {_stated(finding)}" for finding in reversed(own)]
    lines += [f"{label}, {_again(finding, own[0])}" for label, finding in deciding]
    if judged.verdict == FAILS and not any(c.kind != REPAIR for c in judged.claim.controls):
        lines.append("no deviation and no open choice is declared, so none was tried")
    return list(map(sentence, lines))


def told(variant: Variant) -> str:
    reading = f"under the reading {variant.reading}" * bool(variant.reading)
    control = variant.control.text if variant.control else ""
    return " and ".join(filter(None, [reading, control])) or "as published"


def sentence(text: str) -> str:
    is_name = any(c.isdigit() or c == "_" for c in text.partition(" ")[0])
    return (text if is_name else text[:1].upper() + text[1:]).rstrip(".") + "."


def subject(check: Check, name: str) -> str:
    name, over = _named(name), _named(check.over)
    if check.what:
        return check.what.replace("{}", name)
    if check.statistic == "descending":
        return f"the largest breach of {' >= '.join(check.measure)}"
    measure = _MEASURES.get(check.measure, check.measure)
    if check.statistic == "median" and over:
        return f"the median ratio of {measure}, {name} over {over},"
    ending = {"solved": "are solved", "converged": "converge"}.get(
        measure, f"fail with '{measure}'"
    )
    what = {
        "share": f"the share of runs that {ending}",
        "spread": f"the largest median of {measure} over the least, across {check.by}s,",
        "slope": f"the log-log slope of {measure} against {check.against.rpartition('.')[2]}",
        "order": "the median order of convergence",
    }.get(check.statistic, f"the {check.statistic} {measure}")
    return f"{what} for {name}" + f", over that for {over}," * bool(over)


def needs(check: Check) -> str:
    if _is_count(check) and check.limits in ([1.0], [0.0]) and check.below is None:
        return "all" if check.low == 1.0 else "none"
    limits = {"at least": check.low, "at most": check.high, "less than": check.below}
    shown = "{:.0%}" if _is_count(check) else "{:g}"
    return " and ".join(f"{k} {shown.format(v)}" for k, v in limits.items() if v in check.limits)


def _against_limit(finding: Finding) -> str:
    return f"{_stated(finding)}, and the claim needs {needs(finding.check)}{_doubt(finding)}"


def _again(finding: Finding, first: Finding) -> str:
    is_same = (finding.check, finding.name) == (first.check, first.name)
    return (f"it is {_value(finding)}" if is_same else _stated(finding)) + _doubt(finding)


def _stated(finding: Finding) -> str:
    return f"{subject(finding.check, finding.name)} is {_value(finding)}"


def _value(finding: Finding) -> str:
    found = finding.found
    if math.isnan(found.value):
        if not found.instances:
            return f"unknown, since none of our {found.unsolvable} instances has a solution"
        return (
            f"unknown, since runs fail on {len(found.unconverged)} of {found.instances} instances"
        )
    has_interval = _number(found.low) != _number(found.high)
    text, interval = _number(found.value), f"{_number(found.low)} to {_number(found.high)}"
    if _is_count(finding.check):
        text = f"{round(found.value * found.instances)} of {found.instances}"
        interval = f"{found.low:.0%} to {found.high:.0%}"
    notes = (
        f"95% interval {interval}" * has_interval,
        f"a run fails on {len(found.unconverged)} of {found.instances}" * bool(found.unconverged),
        f"we leave out {found.unsolvable} with no solution" * bool(found.unsolvable),
    )
    return text + f" ({'; '.join(filter(None, notes))})" * any(notes)


def _doubt(finding: Finding) -> str:
    return {
        Outcome.TIE: ", so it is a tie",
        Outcome.STRADDLES: ", so the interval holds the limit",
        Outcome.UNCONVERGED: ", but it meets that only by passing over the runs that failed",
    }.get(finding.outcome, "")


def _is_count(check: Check) -> bool:
    return check.statistic == "share" and not check.over


def _named(name: str) -> str:
    return heading(name) if name.startswith("table") else name


def _number(value: float) -> str:
    return "infinite" if math.isinf(value) else f"{value:.3g}"
