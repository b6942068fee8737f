"""A table of text, written as Markdown or LaTeX. Whatever a user has named stays plain text."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\N{EN DASH}": "--"},
    **{"[": "{[}", "]": "{]}", "*": "{*}"},  # after \\ they would be read as its options
}
_NUMBER = re.compile(r"-?[\d.]+(e[-+]?\d+)?")


@dataclass
class TextTable:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, title: str, frame: pd.DataFrame) -> "TextTable":
        rows = [list(map(shown, row)) for row in frame.itertuples(index=False)]
        return cls(title, list(frame.columns), rows)

    def markdown(self) -> str:
        def line(cells: list[str]) -> str:
            return "| " + " | ".join(map(_markdown, cells)) + " |"

        grid = [line(self.header), "|---" + "|--:" * (len(self.header) - 1) + "|"]
        blocks = [f"## {_markdown(self.title)}", "\n".join([*grid, *map(line, self.rows)])]
        return "\n\n".join([*blocks, *map(_markdown, self.notes)]) + "\n"

    def latex(self) -> str:
        def line(cells: list[str]) -> str:
            return " & ".join(map(_latex, cells)) + r" \\"

        return "\n".join(
            [
                r"\begin{table}\centering\small",
                rf"\caption{{{_latex(' '.join([self.title, *self.notes]))}}}",
                rf"\begin{{tabular}}{{l{'r' * (len(self.header) - 1)}}}",
                *(r"\hline", line(self.header), r"\hline", *map(line, self.rows), r"\hline"),
                r"\end{tabular}",
                "\\end{table}\n",
            ]
        )


def shown(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return ""
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.3g}"


def _markdown(text: str) -> str:
    # An underscore inside a word is no emphasis, and reads better unescaped.
    special = r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])"
    text = re.sub(special, r"\\\g<0>", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _latex(text: str) -> str:
    if text.startswith("-") and _NUMBER.fullmatch(text):
        return f"$-${text[1:]}"
    return "".join(_LATEX.get(char, char) for char in " ".join(text.split()))
