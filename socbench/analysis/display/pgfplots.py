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
_MOST_POINTS = 6000  # in a figure; pdflatex runs out of memory at some tens of thousands


def pgfplots(figure: Figure, math: bool = False) -> str:
    """A picture for each panel, two to a line."""
    width = 0.95 if len(figure.axes) == 1 else 0.47
    pictures = (_picture(figure, axes, width, Formulas(math)) for axes in figure.axes)
    return "".join(["% Needs \\usepackage{pgfplots}.\n", *pictures])


def _picture(figure: Figure, axes: Axes, width: float, formulas: Formulas) -> str:
    names, curves = list(curves_of(figure)), curves_of(figure, axes)
    most = _MOST_POINTS // (len(names) * len(figure.axes) or 1)
    texts = {"xlabel": axes.get_xlabel(), "ylabel": axes.get_ylabel(), "title": axes.get_title()}
    options = [
        rf"width={width}\linewidth, height={width * 0.7 / 0.95:.2g}\linewidth",
        r"font=\footnotesize, grid=major",
        "legend columns=2, legend cell align=left",
        "legend style={at={(0.5,-0.28)}, anchor=north, draw=none}",
        *(f"{key}={{{Formulas(False).escaped(text)}}}" for key, text in texts.items() if text),
        *_scales(axes),
    ]
    lines = [r"\begin{tikzpicture}", r"\begin{axis}["]
    lines += [*(f"  {option}," for option in options), "]"]
    for name, line in curves.items():
        if points := _points(axes, line, most):
            look = _look(line, names.index(name), len(points))
            lines += [rf"\addplot[{look}] coordinates {{", *points, "};"]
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


def _points(axes: Axes, line: Line2D, most: int) -> list[str]:
    points, is_log = np.asarray(line.get_xydata()), [axes.get_xscale(), axes.get_yscale()]
    is_drawn = np.isfinite(points) & ((points > 0.0) | (np.array(is_log) != "log"))
    points = points[is_drawn.all(axis=1)]
    if len(points) > most:  # a rising curve crosses at most so many cells of this grid
        cells = np.floor(0.5 * most * (axes.transScale + axes.transLimits).transform(points))
        is_kept = np.r_[np.diff(cells, axis=0).any(axis=1), True]
        points = points[is_kept | (np.arange(len(points)) == 0)]
    return [f"  ({x:.6g}, {y:.6g})" for x, y in points]


def _look(line: Line2D, index: int, count: int) -> str:
    red, green, blue = to_rgb(line.get_color())
    look = [f"color={{rgb,1:red,{red:.3f};green,{green:.3f};blue,{blue:.3f}}}"]
    look += [_DASHES[index % len(_DASHES)], f"line width={0.6 * line.get_linewidth():.2f}pt"]
    look += ["const plot"] * (line.get_drawstyle() == "steps-post")
    if line.get_marker() in ("", "None"):
        return ", ".join([*look, "no marks"])
    look += [f"mark={_MARKS[index % len(_MARKS)]}", "mark options={solid, scale=0.7}"]
    return ", ".join([*look, f"mark repeat={count // _MOST_MARKS + 1}"])
