"""A table of text. Whatever a user has named stays plain text in every format."""

import math
import re
from typing import Any

import pandas as pd

from socbench.analysis.display.cells import DAGGER as DAGGER
from socbench.analysis.display.cells import DASH as DASH
from socbench.analysis.display.cells import Cell as Cell
from socbench.analysis.display.cells import Grid
from socbench.analysis.display.cells import is_bold as is_bold
from socbench.analysis.display.latex import Typesetting, latex

_PROSE = 40  # characters, from which a column is text and stands to the left


class TextTable(Grid):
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

    def latex(self, typesetting: Typesetting | None = None) -> str:
        return latex(self, typesetting)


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
