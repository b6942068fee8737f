"""Fits a plot to a journal's page, and writes it as PNG, PDF and pgfplots code."""

import re
import textwrap
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser

from socbench.analysis.display import plots
from socbench.analysis.display.pgfplots import pgfplots
from socbench.errors import InputError
from socbench.files import write_atomically

_INCHES = {"in": 1.0, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72.27}
_WIDTHS = {"column": "229pt", "page": "469pt"}  # of a two-column article
_POINTS = 8  # of the type
_GREYS = ("0.0", "0.45", "0.2", "0.6")


@dataclass(frozen=True)
class Printing:
    width: str | None = None
    grey: bool = False
    math: bool = False

    def __post_init__(self) -> None:
        _ = self.inches

    @property
    def inches(self) -> float | None:
        if self.width is None:
            return None
        match = re.fullmatch(r"(\d+\.?\d*) ?(in|cm|mm|pt)", _WIDTHS.get(self.width, self.width))
        if not match or not 2.0 <= (inches := float(match[1]) * _INCHES[match[2]]) <= 40.0:
            raise InputError(f"width={self.width} must be column, page, or from 5.1cm to 40in")
        return inches

    def fit(self, figure: Figure) -> Figure:
        curves = plots.curves_of(figure)
        lines = [pair for axes in figure.axes for pair in plots.curves_of(figure, axes).items()]
        for name, line in lines if self.grey else ():
            index = list(curves).index(name)
            marker, every = plots.MARKERS[index % len(plots.MARKERS)], (0.03 * index % 0.2, 0.2)
            line.set(color=_GREYS[index % len(_GREYS)], marker=marker, markersize=4)
            line.set(markerfacecolor="white", markevery=None if _is_few(line) else every)
        if width := self.inches:
            down, across = plots.grid_of(figure)
            rows = sum(1 + len(name) // 18 for name in curves) / 2 + 0.5
            height = min(max(0.68 * width / across, 1.6 * (across > 1)), 3.0)
            figure.set_size_inches(width, down * height + 0.17 * rows)
            for _, line in lines:
                line.set(linewidth=0.65 * line.get_linewidth(), markersize=3)
            for axes in figure.axes:
                axes.tick_params(which="both", labelsize=_POINTS)
                for text in (axes.title, axes.xaxis.label, axes.yaxis.label):
                    wrapped = textwrap.fill(text.get_text(), int(14 * width / across))
                    text.set(fontsize=_POINTS, text=wrapped)
            figure.legends.clear()
            plots.add_legend(figure, curves, below=True)
        for legend in figure.legends:
            for text, name in zip(legend.get_texts(), curves, strict=True):
                if width:
                    text.set(fontsize=_POINTS, text=textwrap.fill(name, int(5.5 * width)))
                if self.math and "$" in name:
                    text.set(text=_drawable(name), parse_math=True)
        return figure

    def save(self, figure: Figure, folder: Path, name: str) -> None:
        plots.save(figure, folder, name)
        write_atomically(folder / f"{name}.tikz", pgfplots(figure, self.math))


def _is_few(line: Line2D) -> bool:
    return line.get_drawstyle() == "default" and np.size(line.get_xdata()) < 40


def _drawable(name: str) -> str:
    try:
        MathTextParser("path").parse(name)
    except ValueError:
        raise InputError(f"Matplotlib cannot draw the mathematics in {name!r}") from None
    return name
