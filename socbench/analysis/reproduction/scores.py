"""The scoreboard: each published number once, by what became of it; and the claims and trends."""

import json
import math
from pathlib import Path
from typing import Any

import pandas as pd

from socbench.analysis.csv_input import numbers, read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.comparison import COLUMNS, FALSIFIED, LATER_COLUMNS
from socbench.analysis.reproduction.verdicts import OUTCOMES, outcome
from socbench.errors import InputError

_FALSIFIED_NOTE = (
    "Halved, doubled, shuffled: how many numbers would count as reproduced if the paper had "
    "printed half or twice each one, or had shuffled each table's."
)
_FITTED_NOTE = (
    "Explained: it differs, but a reading (a guess at what the authors ran) that was chosen on "
    "other cells fits it, or gives a fixed instance's digits. Fitted: the reading was chosen on it."
)


def about(folder: Path) -> dict[str, Any]:
    """What was stored of a paper: its citation and finding, and each table's title and notes."""
    path = folder / "paper.json"
    try:
        return json.loads(path.read_bytes()) if path.exists() else {}
    except ValueError:
        raise InputError(f"{path} is damaged; run `socbench reproduce` again") from None


def in_order(homes: list[Path]) -> list[Path]:
    return sorted(set(homes), key=lambda home: (about(home).get("position") or math.inf, home))


def read_comparison(path: Path) -> pd.DataFrame:
    """With the column `outcome`, which is empty where no published number counts."""
    cells = read_table(path, COLUMNS)
    cells = cells.assign(**{k: "" for k in LATER_COLUMNS if k not in cells and k != "display"})
    counts = (cells["published"] != "") & (cells["repeats_column"] == "")
    words = map(outcome, cells["verdict"], cells["explained_by"], cells["evidence"])
    return cells.assign(
        outcome=[word * is_counted for word, is_counted in zip(words, counts, strict=True)],
        **{name: numbers(cells, name).where(counts) for name in FALSIFIED},
    )


def counted(cells: pd.DataFrame) -> dict[str, int]:
    return {word: int((cells["outcome"] == word).sum()) for word in OUTCOMES}


def falsified(cells: pd.DataFrame) -> dict[str, str]:
    """Empty for results that were stored without these scores."""
    totals = {name.removeprefix("if_"): cells[name].sum(min_count=1) for name in FALSIFIED}
    return {name: "" if math.isnan(total) else f"{total:.0f}" for name, total in totals.items()}


def scoreboard(folder: Path) -> TextTable:
    """Over every comparison.csv below `folder`."""
    paths, rows, is_quick = sorted(folder.rglob("comparison.csv")), [], False
    for home in in_order([path.parents[1] for path in paths]):
        tables = [read_comparison(path) for path in paths if path.parents[1] == home]
        for paper, cells in pd.concat(tables).groupby("paper"):
            is_quick |= bool(cells["note"].str.startswith("quick run").any())
            tried = str(about(home).get("readings_tried", ""))
            scores = *map(str, counted(cells).values()), tried, *falsified(cells).values()
            rows.append([str(paper), *scores])
    title = (
        f"Verdicts per paper{' (with quick runs)' * is_quick}, counting each published number once."
    )
    header = ["paper", *OUTCOMES, "readings tried", "halved", "doubled", "shuffled"]
    return TextTable(title, header, rows, [_FITTED_NOTE, _FALSIFIED_NOTE])
