"""The scoreboard: each published number once, by what became of it; and the claims and trends."""

import json
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from socbench.analysis.csv_input import numbers, read_table
from socbench.analysis.display.table import TextTable
from socbench.analysis.reproduction.comparison import COLUMNS, FALSIFIED, LATER_COLUMNS
from socbench.analysis.reproduction.verdicts import OUTCOMES, outcome
from socbench.errors import InputError

MEANINGS = {
    "to the printed digits": "the paper's own instance, and our value rounds to its digits",
    "right level only": "random instances, and our value is within a factor of 1.25",
    "erratum": "the print is shown to be wrong",
    "explained": "it differs, but a reading fits it that was chosen on other cells, or that gives "
    "its digits",
    "fitted": "it differs, and fits a reading that was chosen on it",
    "unexplained": "it differs, and we do not know why",
    "not comparable": "such as a CPU time on the authors' machine",
}
CONTROLS = {
    "best constant": "how many numbers of random experiments one well-chosen guess for each table "
    "and method would get at the right level",
    "halved": "how many would count as reproduced if the paper had printed half of each",
    "doubled": "likewise, twice each",
    "shuffled": "likewise, each table's numbers in another order",
}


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
        **{name: numbers(cells, name).where(counts) for name in (*FALSIFIED, "if_constant")},
    )


def counted(cells: pd.DataFrame) -> dict[str, int]:
    counts = {word: int((cells["outcome"] == word).sum()) for word in OUTCOMES}
    exact = int(((cells["outcome"] == "reproduced") & (cells["verdict"] == "exact")).sum())
    return counts | {
        "to the printed digits": exact,
        "right level only": counts["reproduced"] - exact,
    }


def falsified(cells: pd.DataFrame) -> dict[str, str]:
    """Empty for results that were stored without these scores."""
    totals = {name.removeprefix("if_"): cells[name].sum(min_count=1) for name in FALSIFIED}
    totals["best constant"] = cells["if_constant"].sum(min_count=1)
    return {name: "" if math.isnan(total) else f"{total:.0f}" for name, total in totals.items()}


def scoreboard(folder: Path, columns: Iterable[str] = ()) -> TextTable:
    """Over every comparison.csv below `folder`. `columns` picks some, in that order."""
    header = list(columns) or [
        *(*OUTCOMES, "readings tried", "halved", "doubled", "shuffled"),
        *("to the printed digits", "right level only", "best constant"),
    ]
    paths, rows, is_quick = sorted(folder.rglob("comparison.csv")), [], False
    for home in in_order([path.parents[1] for path in paths]):
        tables = [read_comparison(path) for path in paths if path.parents[1] == home]
        for paper, cells in pd.concat(tables).groupby("paper"):
            is_quick |= bool(cells["note"].str.startswith("quick run").any())
            scores: dict[str, Any] = {**counted(cells), **falsified(cells)}
            scores["readings tried"] = about(home).get("readings_tried", "")
            rows.append([str(paper), *(str(scores[name]) for name in header)])
    title = (
        f"Verdicts per paper{' (with quick runs)' * is_quick}, counting each published number once."
    )
    notes = [
        " ".join(f"{name.capitalize()}: {text}." for name, text in words.items() if name in header)
        for words in (MEANINGS, CONTROLS)
    ]
    return TextTable(title, ["paper", *header], rows, list(filter(None, notes)))
