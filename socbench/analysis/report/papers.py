"""What the report shows of a reproduced paper."""

from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from socbench.analysis.csv_input import numbers, read_table
from socbench.analysis.display import plots
from socbench.analysis.display.table import shown
from socbench.analysis.reproduction.claims import read_claims
from socbench.analysis.reproduction.scores import counted, falsified, read_comparison
from socbench.analysis.reproduction.spreads import settings_table
from socbench.analysis.reproduction.tables import heading
from socbench.analysis.reproduction.trends import Trend, trends_table
from socbench.analysis.reproduction.verdicts import Published

# Okabe and Ito's colours, so that they stay apart for every reader.
COLOURS = {
    "reproduced": "#009E73",
    "erratum": "#0072B2",
    "explained": "#E69F00",
    "fitted": "#CC79A7",
    "unexplained": "#D55E00",
    "not comparable": "#BBBBBB",
}
_MARKERS = {"reproduced": "o", "erratum": "s", "explained": "^", "fitted": "v", "unexplained": "x"}


def claims(home: Path) -> list[dict[str, Any]]:
    path = home / "claims.csv"
    return read_claims(path).to_dict("records") if path.exists() else []


def score(cells: pd.DataFrame) -> str:
    """What a table's numbers show, and what they cannot."""
    counts, controls = counted(cells), falsified(cells)
    compared = sum(counts[word] for word in _MARKERS if word != "erratum")
    if not compared:
        return ""
    exact, level = counts["to the printed digits"], counts["right level only"]
    found = [f"{exact} match to the printed digits"] * bool(exact)
    found += [f"{level} are at the right level, within a factor of 1.25"] * bool(level)
    text = f"Of {compared} numbers that can be compared, {' and '.join(found) or 'none matches'}."
    if level and controls["best constant"]:
        is_level = int(controls["best constant"]) >= level
        text += f" One well-chosen constant for each method would get {controls['best constant']}"
        text += (
            ", so this confirms the level of the numbers and nothing finer." if is_level else "."
        )
    return text


def patterns(source: Path) -> dict[str, Any]:
    """A table's settings and trends, where it has any."""
    found: dict[str, Any] = {}
    for name, table_of, texts in (
        ("settings", settings_table, ("setting", "reading", "verdict")),
        ("trends", trends_table, ("series", "trend", "settings", "verdict", "note", "caveat")),
    ):
        if (path := source / f"{name}.csv").exists():
            lines = read_table(path, texts)
            values = {k: numbers(lines, k) for k in lines if k not in texts}
            found[name] = table_of(lines.assign(**values))
    return found


def fragile(home: Path) -> list[str]:
    """The verdicts that another run may change, by their cause."""
    named = [(f"claim {c['number']}", c["caveat"]) for c in claims(home)]
    for source in sorted(path for path in home.iterdir() if path.is_dir()):
        table = heading(source.name)
        if (path := source / "comparison.csv").exists():
            cells = read_comparison(path).to_dict("records")
            named += [(f"{table}, row {c['row']}: {c['column']}", c["caveat"]) for c in cells]
        if (path := source / "trends.csv").exists():
            trends = read_table(path, Trend._fields).to_dict("records")
            named += [(f"{table}: {t['series']}, {t['trend']}", t["caveat"]) for t in trends]
    causes = dict.fromkeys(cause for _, cause in named if cause)
    return [f"By {c}: {'; '.join(name for name, own in named if own == c)}." for c in causes]


def grid(cells: pd.DataFrame, groups: dict[str, str]) -> dict[str, Any]:
    """The table in the paper's own layout."""
    columns, rows = list(dict.fromkeys(cells["column"])), dict[str, Any]()
    values = (numbers(cells, name) for name in ("measured", "low", "high"))
    for cell, measured, low, high in zip(cells.to_dict("records"), *values, strict=True):
        spread = f"our instances: {shown(low)} to {shown(high)}" if low < high else ""
        own = {
            "display": shown(measured),
            "reason": "; ".join(filter(None, [cell["note"], spread])),
        }
        rows.setdefault(cell["row"], {})[cell["column"]] = own | cell
    heads = [groups.get(column, "") for column in columns]
    return {
        "groups": [(name, len(list(run))) for name, run in groupby(heads)] * any(heads),
        "header": [c.removeprefix(head).strip() for c, head in zip(columns, heads, strict=True)],
        "rows": {row: [own.get(column) for column in columns] for row, own in rows.items()},
    }


def published_against_measured(tables: list[pd.DataFrame]) -> Figure | None:
    """One panel for counts and one for other values, with a bar over our instances."""
    if (cells := comparable(tables)).empty:
        return None
    kinds = np.where(cells["measure"].isin(["iterations", "evaluations"]), "counts", "other values")
    panels, lines = list(cells.groupby(kinds)), dict[str, Line2D]()
    figure = Figure(figsize=(1.6 + 4.0 * len(panels), 4.0), layout="constrained")
    for axes, (kind, own) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        lines |= scatter(axes, own, kind)
    plots.add_legend(figure, {word: lines[word] for word in _MARKERS if word in lines})
    return figure


def comparable(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """The cells in which both sides have a number, but for times."""
    parts = [
        table.assign(**{k: numbers(table, k) for k in ("measured", "low", "high")})
        for table in tables
    ]
    cells = pd.concat(parts, ignore_index=True)
    cells["printed"] = [abs(float(Published(text).number or "nan")) for text in cells["published"]]
    has_both = (cells["printed"] > 0) & (cells["measured"].abs() > 0)
    return cells[cells["outcome"].isin(_MARKERS) & has_both & (cells["measure"] != "time")]


def scatter(
    axes: Axes, cells: pd.DataFrame, title: str, has_bars: bool = True
) -> dict[str, Line2D]:
    lines = {}
    for word, marker in _MARKERS.items():
        if not (some := cells[cells["outcome"] == word]).empty:
            if has_bars:
                axes.vlines(some["printed"], some["low"], some["high"], COLOURS[word], alpha=0.35)
            style: Any = {
                "marker": marker,
                "color": COLOURS[word],
                "markersize": 5,
                "linestyle": "",
            }
            (lines[word],) = axes.plot(some["printed"], some["measured"].abs(), **style)
    ends = pd.concat([cells["printed"], cells["measured"].abs(), cells["low"], cells["high"]])
    limits = ends[ends > 0].min() / 1.3, ends.max() * 1.3
    axes.plot(limits, limits, color="#555555", linewidth=0.8, zorder=0)
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, title=title)
    axes.set(xlabel="printed in the paper", ylabel="our run")
    plots.plain_numbers(axes.xaxis)
    plots.plain_numbers(axes.yaxis)
    axes.grid(alpha=0.25)
    return lines
