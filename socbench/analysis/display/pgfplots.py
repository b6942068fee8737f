"""A plot's curves as pgfplots code, which takes the fonts and the width of the paper."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from socbench.analysis.display.escaping import Formulas
from socbench.analysis.display.plots import curves_of

_DASHES = ("solid", "dashed", "dashdotted", "dotted", "dashdotdotted", "loosely dashed")
_MARKS = ("o", "square", "triangle", "diamond", "x", "+", "pentagon")
_MOST_MARKS = 12  # on a curve


def pgfplots(figure: Figure, math: bool = False) -> str:
    axes, formulas = figure.axes[0], Formulas(math)
    texts = {"xlabel": axes.get_xlabel(), "ylabel": axes.get_ylabel(), "title": axes.get_title()}
    options = [
        r"width=0.95\linewidth, height=0.7\linewidth, font=\footnotesize, grid=major",
        "legend columns=2, legend cell align=left",
        "legend style={at={(0.5,-0.28)}, anchor=north, draw=none}",
        *(f"{key}={{{Formulas(False).escaped(text)}}}" for key, text in texts.items() if text),
        *_scales(axes),
    ]
    lines = [r"% Needs \usepackage{pgfplots}.", r"\begin{tikzpicture}", r"\begin{axis}["]
    lines += [*(f"  {option}," for option in options), "]"]
    for index, (name, line) in enumerate(curves_of(figure).items()):
        if points := _points(axes, line):
            lines += [rf"\addplot[{_look(line, index, len(points))}] coordinates {{", *points, "};"]
            lines.append(rf"\addlegendentry{{{formulas.escaped(name)}}}")
    return "\n".join([*lines, r"\end{axis}", "\\end{tikzpicture}\n"])


def _scales(axes: Axes) -> list[str]:
    options = []
    for name, axis in (("x", axes.xaxis), ("y", axes.yaxis)):
        low, high = axis.get_view_interval()
        options.append(f"{name}min={low:.6g}, {name}max={high:.6g}")
        if axis.get_scale() == "log":
            base = getattr(axis.get_transform(), "base", 10)
            options.append(f"{name}mode=log" + f", log basis {name}=2" * (base == 2))
    return options


def _points(axes: Axes, line: Line2D) -> list[str]:
    points, is_log = np.asarray(line.get_xydata()), [axes.get_xscale(), axes.get_yscale()]
    is_drawn = np.isfinite(points) & ((points > 0.0) | (np.array(is_log) != "log"))
    return [f"  ({x:.6g}, {y:.6g})" for x, y in points[is_drawn.all(axis=1)]]


def _look(line: Line2D, index: int, count: int) -> str:
    red, green, blue = to_rgb(line.get_color())
    look = [f"color={{rgb,1:red,{red:.3f};green,{green:.3f};blue,{blue:.3f}}}"]
    look += [_DASHES[index % len(_DASHES)], f"line width={0.6 * line.get_linewidth():.2f}pt"]
    look += ["const plot"] * (line.get_drawstyle() == "steps-post")
    if line.get_marker() in ("", "None"):
        return ", ".join([*look, "no marks"])
    look += [f"mark={_MARKS[index % len(_MARKS)]}", "mark options={solid, scale=0.7}"]
    return ", ".join([*look, f"mark repeat={count // _MOST_MARKS + 1}"])
