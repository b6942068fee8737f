"""Plots of runs, in colour-blind-safe colours with a line style per curve."""

import io
import math
import textwrap
import warnings
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from socbench.analysis.profiles.curves import abscissa, ranking
from socbench.files import write_atomically

# Okabe and Ito's palette, without its yellow.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (9, 3)), (0, (2, 3)), (0, (4, 1)))
_RISE = 1e3  # over its start, above which a diverging run leaves the picture
MARKERS = "os^vDPX*<>"
_WIDEST = 2.0**100  # of a profile; a logarithmic axis overflows long before a float does


def style(index: int) -> dict[str, Any]:
    colour, dash = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
    return {"color": colour, "linestyle": dash, "linewidth": 1.8}


def canvas(xlabel: str, ylabel: str, title: str = "") -> tuple[Figure, Axes]:
    figure = Figure(figsize=(8.0, 4.5), layout="constrained")
    _label(axes := figure.subplots(), xlabel, ylabel, title)
    return figure, axes


def _label(axes: Axes, xlabel: str, ylabel: str, title: str) -> None:
    axes.set_xlabel(xlabel, parse_math=False)
    axes.set_ylabel(ylabel, parse_math=False)
    axes.set_title(title, parse_math=False)
    axes.grid(alpha=0.25)


def plain_numbers(axis: Axis) -> None:
    """For a logarithmic axis: 20 and 30, where Matplotlib would write 2 x 10^1."""
    low, high = axis.get_view_interval()
    if high < 100.0 * low:
        steps = (1, 2, 5) if high > 4.0 * low else range(1, 10)
        axis.set_major_locator(LogLocator(subs=steps) if high > 2.0 * low else MaxNLocator(6))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(NullFormatter())


def add_legend(figure: Figure, lines: Mapping[str, Any], below: bool = False) -> None:
    if lines:
        # Set afterwards, since Matplotlib would hide _name and typeset $name$.
        blank = ["x"] * len(lines)
        place: Any = {"loc": "outside lower center", "ncols": 2} if below else {}
        place = place or {"loc": "outside right upper"}
        legend = figure.legend(lines.values(), blank, handlelength=3.2, **place)
        for text, (name, line) in zip(legend.get_texts(), lines.items(), strict=True):
            text.set(text=textwrap.fill(name, 30), parse_math=False, fontsize="small", gid=name)
            line.set_gid(name)


def curves_of(figure: Figure, axes: Axes | None = None) -> dict[str, Line2D]:
    """Of one panel, or the first of each name; in the order of the legend."""
    panels = [axes] if axes else reversed(figure.axes)
    lines = {line.get_gid(): line for panel in panels for line in panel.lines}
    names = [text.get_gid() for legend in figure.legends for text in legend.get_texts()]
    return {str(name): lines[name] for name in names if name in lines}


def grid_of(figure: Figure) -> tuple[int, int]:
    """The rows and the columns of its panels."""
    grid = figure.axes[0].get_gridspec()
    return grid.get_geometry() if grid else (1, 1)


def profile_plot(
    profile: pd.DataFrame,
    metric: str,
    title: str = "",
    highlight: Collection[str] = (),
    panel: str = "",
) -> Figure:
    """The legend goes by rank. With `panel`, each value of that column has axes of its own."""
    parts = dict(list(profile.groupby(panel, sort=False))) if panel else {"": profile}
    across = min(len(parts), 2 if len(parts) < 5 else 3)
    down, solvers = math.ceil(len(parts) / across), list(profile["solver"].unique())
    size = (5.0 + 3.0 * across, 1.5 + 3.0 * down)
    figure, lines = Figure(figsize=size, layout="constrained"), dict[str, Line2D]()
    xlabel = f"tau: {metric} over the best solver's" if "tau" in profile else f"budget: {metric}"
    for k, (value, own) in enumerate(parts.items(), 1):
        axes = figure.add_subplot(down, across, k)
        heading = f"{panel} {value or 'unknown'}" if panel else title
        _label(axes, xlabel, "share of problems solved", heading)
        lines |= _draw_profile(axes, own, solvers, highlight)
    if panel and title:
        figure.suptitle(title, parse_math=False)
    add_legend(figure, {name: lines[name] for name in (solvers if panel else ranking(profile))})
    return figure


def _draw_profile(
    axes: Axes, profile: pd.DataFrame, solvers: list[str], highlight: Collection[str]
) -> dict[str, Line2D]:
    """Markers tell curves apart where colours and dashes run out."""
    steps, lines = profile[abscissa(profile)], {}
    start, end = steps.min(), min(max(1.25 * steps.max(), 2.0 * steps.min()), _WIDEST)
    for solver, curve in profile.groupby("solver", sort=False):
        places, index = [*steps[curve.index].clip(upper=0.5 * _WIDEST), end], solvers.index(solver)
        fractions, look = [*curve["fraction"], curve["fraction"].iloc[-1]], style(index)
        if len(solvers) > len(_COLOURS):
            look |= {"marker": MARKERS[index % len(MARKERS)], "markersize": 4, "markevery": 0.12}
        if solver in highlight:
            look |= {"linewidth": 3.2, "zorder": 3} | (
                {"linestyle": "-"} if len(highlight) == 1 else {}
            )
        elif highlight:
            look |= {"linewidth": 1.1, "alpha": 0.55}
        (lines[str(solver)],) = axes.step(places, fractions, where="post", gid=solver, **look)
    axes.set_xscale("log", base=2 if "tau" in profile else 10)
    axes.set(xlim=(start, end), ylim=(-0.02, 1.02))
    return lines


def size_plot(sizes: pd.Series, times: pd.Series, solvers: pd.Series) -> Figure:
    """The median time at each size."""
    figure, axes = canvas("unknowns", "time of the solved trials (s)")
    lines = {}
    for index, (solver, own) in enumerate(times.groupby(solvers)):
        medians = own.groupby(sizes).median().dropna()
        (lines[str(solver)],) = axes.plot(medians, marker="o", markersize=3, **style(index))
    axes.set(xscale="log", yscale="log")
    plain_numbers(axes.xaxis)
    add_legend(figure, lines)
    return figure


def history_plot(
    histories: Mapping[str, Any], ylabel: str, title: str = "", xlabel: str = "iteration"
) -> Figure:
    """`histories` maps a name to (iteration or time, error) pairs."""
    figure, axes = canvas(xlabel, ylabel, title)
    curves = {
        name: np.array(history, float).reshape(-1, 2).T for name, history in histories.items()
    }
    errors = [own[np.isfinite(own) & (own > 0.0)] for _, own in curves.values()]
    low = min((own.min() for own in errors if own.size), default=1.0) / 3.0
    high = max((min(own.max(), _RISE * own[0]) for own in errors if own.size), default=1.0) * 3.0
    lines = {}
    for index, (name, (steps, own)) in enumerate(curves.items()):
        if steps.size:  # an empty one keeps its place, so that styles match the other plots'
            marker, shown = "o" if steps.size < 40 else "", own.clip(low, 10.0 * high)
            (lines[name],) = axes.plot(steps, shown, marker=marker, markersize=4, **style(index))
    axes.set(yscale="log", ylim=(low, high))
    ends = [steps[-1] for steps, _ in curves.values() if steps.size] or [0.0]
    if max(ends) > (300 if xlabel == "iteration" else 10.0 * min(ends)):
        axes.set_xscale("log", nonpositive="mask")
        axes.xaxis.set_minor_formatter(NullFormatter())
    else:
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=xlabel == "iteration"))
    add_legend(figure, lines)
    return figure


def ratio_plot(ratios: Mapping[str, pd.Series], metric: str) -> Figure:
    """Each solver's log-ratios, sorted: below zero, the second run is cheaper."""
    figure, axes = canvas("instances, sorted", f"log2 of {metric}, after over before")
    axes.axhline(0.0, color="0.5", linewidth=0.8)
    lines = {}
    for index, (name, own) in enumerate(ratios.items()):
        points = np.arange(1, own.size + 1), np.sort(np.log2(own))
        (lines[name],) = axes.plot(*points, marker="o", markersize=3, **style(index))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    add_legend(figure, lines)
    return figure


def rendered(figure: Figure, kind: str, dpi: int = 130) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # glyphs, empty log axes
        undated = {"CreationDate": None} if kind == "pdf" else None
        with rc_context({"pdf.fonttype": 42}):  # journals refuse Type 3 fonts
            figure.savefig(stream, format=kind, dpi=dpi, metadata=undated)
    return stream.getvalue()


def save(figure: Figure, folder: Path, name: str) -> None:
    for kind in ("png", "pdf"):
        write_atomically(folder / f"{name}.{kind}", rendered(figure, kind))
