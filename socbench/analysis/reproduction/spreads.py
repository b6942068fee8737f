"""Tables of single random instances, setting by setting: the paper's values over our spread."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from socbench.analysis.display import plots
from socbench.analysis.display.table import TextTable, shown
from socbench.analysis.reproduction.comparison import Slot
from socbench.analysis.reproduction.verdicts import BOUNDED, Setting, settings_of

COLUMNS = (
    *("setting", "reading", "published", "measured", "ratio", "ratio_low", "ratio_high"),
    *("published_failing", "measured_failing", "verdict"),
)
_RESAMPLES = 2000
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9")


class Spread(NamedTuple):
    name: str
    reading: str
    setting: Setting

    def row(self) -> dict[str, Any]:
        setting = self.setting
        values = (
            *(self.name, self.reading, setting.median, setting.ours.value, setting.ratio),
            *(*interval(setting), *setting.failing),
            "differs" if setting.mismatch else "consistent",
        )
        return dict(zip(COLUMNS, values, strict=True))


def spreads_of(readings: Mapping[str, list[Slot]]) -> list[Spread]:
    """`readings` holds the slots under each reading, and under "" those of the published method."""
    found = []
    for reading, slots in readings.items():
        slots = [s for s in slots if s.ours.is_pooled and not s.cell.options.get("published_as")]
        slots = [s for s in slots if s.ours.measure.strip("|") not in (*BOUNDED, "time")]
        settings = settings_of([s.printed for s in slots], [s.ours for s in slots])
        for key, setting in settings.items():
            own = [slot for slot in slots if slot.ours.setting == key]
            name = ", ".join(filter(None, [_shared([s.row for s in own]), own[0].column]))
            found.append(Spread(name, reading, setting))
    return found


def interval(setting: Setting) -> tuple[float, float]:
    """Of the ratio of medians: the middle 95 % when both samples are drawn again."""
    if not (setting.values and setting.ours.sample):
        return math.nan, math.nan
    rng = np.random.default_rng(0)
    ours, theirs = (
        np.median(rng.choice(values, (_RESAMPLES, len(values))), axis=1)
        for values in (setting.ours.sample, setting.values)
    )
    with np.errstate(all="ignore"):
        low, high = np.percentile(ours / theirs, [2.5, 97.5])
    return float(low), float(high)


def settings_table(lines: pd.DataFrame) -> TextTable:
    header = ["setting", "reading", "the paper's median", "ours", "ratio (95 % interval)"]
    rows = [
        [
            *(line["setting"], line["reading"], shown(line["published"]), shown(line["measured"])),
            "{} ({} to {})".format(*(shown(line[k]) for k in COLUMNS[4:7])) * (line["ratio"] > 0),
            *(f"{line['published_failing']:.0%}, {line['measured_failing']:.0%}", line["verdict"]),
        ]
        for line in lines.to_dict("records")
    ]
    header += ["failing: the paper, ours", "verdict"]
    return TextTable("Single random instances, setting by setting.", header, rows)


def spread_plot(spreads: list[Spread], title: str) -> Figure:
    """One line for each setting. Failures are counted at its right."""
    names = list(dict.fromkeys(spread.name for spread in spreads))
    readings = list(dict.fromkeys(spread.reading for spread in spreads))
    height = 1.5 + len(names) * (0.1 + 0.09 * len(readings))
    figure = Figure(figsize=(6.4, height), layout="constrained")
    axes, lines, failures = figure.subplots(), {}, dict.fromkeys(names, "")
    for name, reading, (printed, ours) in spreads:
        line, k = names.index(name), readings.index(reading)
        y = line + 0.7 * ((k + 0.5) / len(readings) - 0.5)
        colour = _COLOURS[k % len(_COLOURS)]
        axes.hlines(y, ours.low, ours.high, colour, linewidth=5, alpha=0.35)
        label = f"reading {reading}" if reading else "ours, as the text says"
        (lines[label],) = axes.plot(ours.sample, [y] * len(ours.sample), ".", color=colour)
        if not reading:
            values = Setting(printed, ours).values
            style: Any = {"marker": "D", "color": "k", "fillstyle": "none", "ls": "", "zorder": 3}
            (lines["printed"],) = axes.plot(values, [line] * len(values), markersize=5, **style)
            failures[name] = f"{len(printed) - len(values)}/{len(printed)}"
        failures[name] += f"  {ours.failures}/{ours.instances}"
    right = axes.secondary_yaxis("right")
    right.set_ylabel("failed: the paper, ours" + ", each reading" * (len(readings) > 1))
    for side, labels in ((axes, names), (right, list(failures.values()))):
        side.set_yticks(range(len(names)), labels, parse_math=False, fontsize="small")
    axes.set(xscale="log", ylim=(len(names) - 0.5, -0.5))
    plots.plain_numbers(axes.xaxis)
    axes.set_xlabel(spreads[0].setting.ours.measure, parse_math=False)
    axes.grid(alpha=0.25, axis="x")
    figure.suptitle(title, fontsize="medium", parse_math=False)
    plots.add_legend(figure, lines, below=True)
    return figure


def _shared(labels: Sequence[str]) -> str:
    """What the rows `1, 10%` and `2, 10%` have in common."""
    first, *others = (label.split(", ") for label in labels)
    return ", ".join(p for k, p in enumerate(first) if all(o[k : k + 1] == [p] for o in others))
