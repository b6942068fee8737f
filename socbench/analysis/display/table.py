"""A table of text. Whatever a user has named stays plain text in every format."""

import math
import re
from dataclasses import dataclass, field
from typing import Any, Self

import pandas as pd

DAGGER, DASH = "\N{DAGGER}", "\N{EN DASH}"  # some trials failed; all did
_PROSE = 40  # characters, from which a column is text and stands to the left


class Cell(str):
    """Text that may be bold, and that a narrow table shows as `parts`, one under another."""

    parts: tuple[str, ...]
    is_bold: bool

    def __new__(cls, text: str, parts: tuple[str, ...] = (), is_bold: bool = False) -> Self:
        cell = super().__new__(cls, text)
        cell.parts, cell.is_bold = parts, is_bold
        return cell


@dataclass
class TextTable:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)  # the start of each name that columns share

    @classmethod
    def of(cls, title: str, frame: pd.DataFrame) -> "TextTable":
        rows = [list(map(shown, row)) for row in frame.itertuples(index=False)]
        return cls(title, list(frame.columns), rows)

    def markdown(self) -> str:
        def line(cells: list[str]) -> str:
            texts = (f"**{_markdown(c)}**" if is_bold(c) else _markdown(c) for c in cells)
            return "| " + " | ".join(texts) + " |"

        columns = list(zip(self.header, *self.rows, strict=False))[1:]
        rules = ("|---" if max(map(len, own)) > _PROSE else "|--:" for own in columns)
        grid = [line(self.header), "|---" + "".join(rules) + "|"]
        blocks = [f"## {_markdown(self.title)}", "\n".join([*grid, *map(line, self.rows)])]
        return "\n\n".join([*blocks, *map(_markdown, self.notes)]) + "\n"

    def latex(self) -> str:
        from socbench.analysis.display.latex import latex  # it builds on this class

        return latex(self)


def is_bold(cell: str) -> bool:
    return isinstance(cell, Cell) and cell.is_bold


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
