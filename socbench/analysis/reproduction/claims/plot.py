"""A small picture of a claim: our runs against the paper's numbers and the limit."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

from socbench.analysis.display import plots
from socbench.analysis.reproduction.claims.evidence import needs, subject, told
from socbench.analysis.reproduction.claims.judgement import Finding, Judged
from socbench.harness.claims import Variant

_OURS, _PASSING = "#0072B2", "#009E73"


def claim_plot(judged: Judged) -> Figure | None:
    """None where one number says it all."""
    if not judged.findings:
        return None
    first = judged.deciding(Variant())
    blocks = [("the paper's numbers", judged.printed)]
    blocks += [("our runs" if v == Variant() else told(v), own) for v, own in judged.findings]
    lines = [(label, own) for label, findings in blocks for own in findings if own[:2] == first[:2]]
    check, values = first.check, [v for _, own in lines for v in _points(own) if np.isfinite(v)]
    if not values or (len(lines) == 1 and len(_points(first)) <= 3):
        return None
    is_log = bool(check.over) and min(*values, *check.limits) > 0.0
    scaled = np.log([*values, *check.limits]) if is_log else np.array([*values, *check.limits])
    margin = 0.08 * np.ptp(scaled) or 0.5
    ends = np.array([scaled.min() - margin, scaled.max() + margin])
    low, high = np.exp(ends) if is_log else ends
    figure = Figure(figsize=(7.0, 1.15 + 0.36 * len(lines)), layout="constrained")
    axes = figure.subplots()
    left, right = np.clip([check.low, check.ceiling], low, high)
    axes.axvspan(left, right, color=_PASSING, alpha=0.14, linewidth=0)
    axes.vlines(check.limits, -0.5, len(lines) - 0.5, _PASSING, linewidth=1.2)
    for y, (label, (*_, found, _)) in enumerate(lines):
        colour, marker = ("k", "D") if label == blocks[0][0] else (_OURS, "o")
        sample = np.clip(_points(lines[y][1])[3:], low, high)  # a failure stands at the edge
        jitter = 0.22 * np.sin(2.4 * np.arange(sample.size))
        axes.plot(sample, y + jitter, ".", color=colour, alpha=0.3, markersize=4, clip_on=False)
        axes.plot(np.clip([found.low, found.high], low, high), [y, y], color=colour, linewidth=2)
        axes.plot(np.clip(found.value, low, high), y, marker, color=colour, clip_on=False)
    labels = [textwrap.fill(label, 44) for label, _ in lines]
    axes.set_yticks(range(len(lines)), labels, parse_math=False, fontsize="x-small")
    axes.set(xscale="log" if is_log else "linear", xlim=(low, high), ylim=(len(lines) - 0.5, -0.5))
    if is_log:
        plots.plain_numbers(axes.xaxis)
    axes.tick_params(axis="x", labelsize="small")
    name = f"{subject(check, first.name).rstrip(',')}. Green: {needs(check)}, as the claim needs."
    axes.set_xlabel(
        textwrap.fill(name[0].upper() + name[1:], 70), parse_math=False, fontsize="small"
    )
    return figure


def _points(finding: Finding) -> list[float]:
    """The value, its interval, and the instances. Those of a share are only ones and zeros."""
    found = finding.found
    sample = found.sample if finding.check.statistic != "share" and found.instances > 1 else ()
    return [found.value, found.low, found.high, *sample]
