"""The content of a table, apart from its formats."""

from dataclasses import dataclass, field
from typing import Self

DAGGER, DASH = "\N{DAGGER}", "\N{EN DASH}"  # some trials failed; all did


class Cell(str):
    """Text that may be bold, and that a narrow table shows as `parts`, one under another."""

    parts: tuple[str, ...]
    is_bold: bool

    def __new__(cls, text: str, parts: tuple[str, ...] = (), is_bold: bool = False) -> Self:
        cell = super().__new__(cls, text)
        cell.parts, cell.is_bold = parts, is_bold
        return cell


@dataclass
class Grid:
    title: str
    header: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    groups: list[str] = field(default_factory=list)  # the start of each name that columns share


def is_bold(cell: str) -> bool:
    return isinstance(cell, Cell) and cell.is_bold
