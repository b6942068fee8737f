"""The scoreboard: each published number once, by what became of it."""

from pathlib import Path

import pandas as pd

from socbench.analysis.csv_input import read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.comparison import COLUMNS
from socbench.analysis.reproduction.verdicts import OUTCOMES, outcome


def read_comparison(path: Path) -> pd.DataFrame:
    """With the column `outcome`, which is empty where no published number counts."""
    cells = read_table(path, COLUMNS)
    later = ("low", "high", "explained_by", "measure", "repeats_column")
    cells = cells.assign(**{name: "" for name in later if name not in cells})
    counts = (cells["published"] != "") & (cells["repeats_column"] == "")
    words = map(outcome, cells["verdict"], cells["explained_by"])
    return cells.assign(
        outcome=[word * is_counted for word, is_counted in zip(words, counts, strict=True)]
    )


def counted(cells: pd.DataFrame) -> dict[str, int]:
    return {word: int((cells["outcome"] == word).sum()) for word in OUTCOMES}


def scoreboard(folder: Path) -> TextTable:
    """Over every comparison.csv below `folder`."""
    tables = [read_comparison(path) for path in sorted(folder.rglob("comparison.csv"))]
    rows, is_quick = [], any(table["note"].str.startswith("quick run").any() for table in tables)
    for paper, cells in pd.concat(tables).groupby("paper") if tables else ():
        rows.append([str(paper), *map(str, counted(cells).values())])
    title = (
        f"Verdicts per paper{' (with quick runs)' * is_quick}, counting each published number once."
    )
    return TextTable(title, ["paper", *OUTCOMES], rows)
