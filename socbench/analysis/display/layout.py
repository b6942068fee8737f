"""Fits a table to a width, for the terminal and for LaTeX. Nothing is ever cut off.

Cells are stacked first, then text is wrapped, and last the columns are dealt out to several pages.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from socbench.analysis.display.cells import Cell, Grid, is_bold

Lines = list[str]
_LONGEST_WORD = 24  # characters; a longer one is broken


@dataclass(frozen=True)
class Page:
    widths: list[float]
    groups: list[tuple[Lines, int]]  # a heading, and the number of columns under it
    header: list[Lines]
    rows: list[list[Lines]]


@dataclass(frozen=True)
class Layout:
    room: float
    gap: float  # between columns
    width: Callable[[str], float]

    def pages(self, table: Grid) -> list[Page]:
        groups = table.groups or [""] * len(table.header)
        names = [name.removeprefix(g).strip() for name, g in zip(table.header, groups, strict=True)]
        cells = [[row[k] for row in table.rows] for k in range(len(names))]
        spans = [list(run) for _, run in groupby(range(len(names)), lambda k: groups[k] or k)]
        if not self._fits(self._needed(names, cells, groups, spans, _whole)):
            cells = [list(map(_stacked, column)) for column in cells]
        least = self._needed(names, cells, groups, spans, _words)
        most = self._needed(names, cells, groups, spans, _whole)
        chosen = [spans[0]]
        for span in spans[1:]:
            for part in [span] if self._fits([least[k] for k in [0, *span]]) else zip(span):
                if len(chosen[-1]) > 1 and not self._fits([least[k] for k in [*chosen[-1], *part]]):
                    chosen.append([0])
                chosen[-1] = [*chosen[-1], *part]
        pages = []
        for columns in chosen:
            widths = self._shared([least[k] for k in columns], [most[k] for k in columns])
            of = dict(zip(columns, widths, strict=True))
            runs = [list(run) for _, run in groupby(columns, lambda k: groups[k] or k)]
            heads = [
                (self.wrap(groups[r[0]], self._total([of[k] for k in r])), len(r)) for r in runs
            ]
            rows = [
                [self.wrap(cells[k][i], of[k]) for k in columns] for i in range(len(table.rows))
            ]
            header = [self.wrap(names[k], of[k]) for k in columns]
            pages.append(Page(widths, heads if any(groups) else [], header, rows))
        return pages

    def wrap(self, text: str, room: float) -> Lines:
        lines: Lines = []
        for part in _whole(text):
            lines.append("")
            for word in _pieces(part):
                if lines[-1] and self.width((lines[-1] + word).rstrip()) > room + 1e-9:
                    lines.append("")
                lines[-1] += word
        return [Cell(line.rstrip(), is_bold=is_bold(text)) for line in lines]

    def _needed(
        self,
        names: list[str],
        cells: list[list[str]],
        groups: list[str],
        spans: list[list[int]],
        split: Callable[[str], Lines],
    ) -> list[float]:
        """Each column's width, if `split` gives the pieces that must stay on one line."""

        def widest(texts: list[str]) -> float:
            return max((self.width(piece) for text in texts for piece in split(text)), default=0.0)

        widths = [widest([name, *column]) for name, column in zip(names, cells, strict=True)]
        for span in spans:
            lacking = widest([groups[span[0]]]) - self._total([widths[k] for k in span])
            widths[span[0]] += max(lacking, 0.0)
        return widths

    def _shared(self, least: list[float], most: list[float]) -> list[float]:
        """The spare room goes to the columns in order of their want, the most modest first."""
        widths, spare = list(least), max(self.room - self._total(least), 0.0)
        order = sorted(range(len(least)), key=lambda k: most[k] - least[k])
        for done, k in enumerate(order):
            more = min(max(most[k] - least[k], 0.0), spare // (len(order) - done))
            widths[k], spare = widths[k] + more, spare - more
        return widths

    def _total(self, widths: list[float]) -> float:
        return sum(widths) + self.gap * (len(widths) - 1)

    def _fits(self, widths: list[float]) -> bool:
        return self._total(widths) <= self.room


class _Stacked(Cell):
    pass


def _stacked(cell: str) -> str:
    return (
        _Stacked(cell, cell.parts, cell.is_bold) if isinstance(cell, Cell) and cell.parts else cell
    )


def _whole(text: str) -> Lines:
    return list(text.parts) if isinstance(text, _Stacked) else [" ".join(text.split())]


def _words(text: str) -> Lines:
    """Short cells, which are numbers with their marks, are never wrapped."""
    if isinstance(text, Cell):
        return _whole(text)
    return [word.rstrip() for word in _pieces(" ".join(text.split()))]


def _pieces(text: str) -> Lines:
    """A line may end after a space or an equals sign, but not inside a list such as `50, 100`."""
    return re.findall(rf"(?:, (?=\d)|[^ =]){{1,{_LONGEST_WORD}}}=? ?|[ =]", text)
