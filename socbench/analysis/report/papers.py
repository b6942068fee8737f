"""What the report shows of a reproduced paper."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from socbench.analysis.csv_input import numbers
from socbench.analysis.display import plots
from socbench.analysis.display.table import shown
from socbench.analysis.reproduction.verdicts import Published
from socbench.errors import InputError

# Okabe and Ito's colours, so that they stay apart for every reader.
COLOURS = {
    "reproduced": "#009E73",
    "erratum": "#0072B2",
    "explained": "#E69F00",
    "unexplained": "#D55E00",
    "not comparable": "#BBBBBB",
}
_MARKERS = {"reproduced": "o", "erratum": "s", "explained": "^", "unexplained": "x"}


def about(folder: Path) -> dict[str, Any]:
    """The paper's citation and finding, and each table's title and notes, if they were stored."""
    path = folder / "paper.json"
    try:
        return json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError:
        raise InputError(f"{path} is damaged; run `socbench reproduce` again") from None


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
    parts = [
        table.assign(**{k: numbers(table, k) for k in ("measured", "low", "high")})
        for table in tables
    ]
    cells = pd.concat(parts, ignore_index=True)
    cells["printed"] = [abs(float(Published(text).number or "nan")) for text in cells["published"]]
    cells = cells[
        cells["outcome"].isin(_MARKERS) & (cells["printed"] > 0) & (cells["measured"].abs() > 0)
    ]
    cells = cells[cells["measure"] != "time"]
    if cells.empty:
        return None
    kinds = np.where(cells["measure"].isin(["iterations", "evaluations"]), "counts", "other values")
    panels, lines = list(cells.groupby(kinds)), {}
    figure = Figure(figsize=(1.6 + 4.0 * len(panels), 4.0), layout="constrained")
    for axes, (kind, own) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        for word, marker in _MARKERS.items():
            if not (some := own[own["outcome"] == word]).empty:
                axes.vlines(some["printed"], some["low"], some["high"], COLOURS[word], alpha=0.35)
                style = {"marker": marker, "color": COLOURS[word], "markersize": 5, "linestyle": ""}
                (lines[word],) = axes.plot(some["printed"], some["measured"].abs(), **style)
        ends = pd.concat([own["printed"], own["measured"].abs(), own["low"], own["high"]])
        limits = ends[ends > 0].min() / 1.3, ends.max() * 1.3
        axes.plot(limits, limits, color="#555555", linewidth=0.8, zorder=0)
        axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, title=kind)
        axes.set(xlabel="published", ylabel="measured")
        axes.grid(alpha=0.25)
    plots.add_legend(figure, {word: lines[word] for word in _MARKERS if word in lines})
    return figure
