"""Reads a table's published values, and finds the cell to which each belongs."""

import difflib
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd

from socbench.analysis.csv_input import number_texts, read_table
from socbench.analysis.reproduction.verdicts import Published
from socbench.errors import InputError
from socbench.harness.experiment import Cell, Experiment

Place = tuple[str, str]
_FLAGS = ("", "failed", "erratum", "lost")


def published_values(path: Path) -> dict[Place, Published]:
    return {place: value for _, place, value in _lines(path)}


def published_cells(experiment: Experiment) -> dict[Place, Published]:
    """By the config's own labels, whatever the file's spacing and letter case."""
    path, config = experiment.published_file, experiment.config
    cells = [(row, column) for row in config["rows"] for column in config["columns"]]
    places = [place for cell in cells for place in experiment.places(*cell)]
    alike = {(_key(row), _key(column)): (row, column) for row, column in places}
    found: dict[Place, Published] = {}
    for line, given, value in _lines(path):
        place = given if given in places else alike.get((_key(given[0]), _key(given[1])))
        if place is None:
            row, column = _nearest(given, places)
            raise InputError(
                f"{path}: line {line}: row {given[0]!r}, column {given[1]!r} matches no cell of "
                f"{experiment.name}.yaml; the nearest is row {row!r}, column {column!r}"
            )
        if found.setdefault(place, value) != value:
            raise InputError(
                f"{path}: line {line}: row {place[0]!r}, column {place[1]!r} stands twice"
            )
    return found


def printed_in(
    experiment: Experiment, cell: Cell, published: dict[Place, Published]
) -> dict[Place, tuple[str, Published]]:
    """The measure and the paper's value at each of a cell's places."""
    original, found = cell.options.get("published_as") or cell.column, {}
    kinds = {mark: status for status, mark in cell.options.get("marks", {}).items()}
    for (row, column), measure in experiment.places(cell.row, cell.column).items():
        value = published.get((row, column.replace(cell.column, original, 1)), Published())
        found[row, column] = (
            measure,
            replace(value, failure=value.failure or kinds.get(value.text, "")),
        )
    return found


def _lines(path: Path) -> list[tuple[int, Place, Published]]:
    if not path.exists():
        return []
    table = read_table(path, ["row", "column", "published"])
    table = table.assign(**{name: "" for name in ("flag", "note", "failure") if name not in table})
    flags, texts = table["flag"].str.casefold(), table["published"].copy()
    for line in table.index[~flags.isin(_FLAGS)]:
        raise InputError(
            f"{path}: line {line}: the flag {flags[line]!r} is none of {', '.join(_FLAGS[1:])}"
        )
    # Text without a digit is the paper's mark for a failure. A star after a number is kept.
    numeric = table[texts.str.contains(r"\d") & ~flags.isin(["lost", "failed"])]
    stars = numeric["published"].str.extract(r"(\**)$")[0]
    digits = number_texts(
        numeric.assign(published=numeric["published"].str.rstrip("*")), "published"
    )
    texts[numeric.index] = pd.Series(digits, numeric.index, dtype=object) + stars
    parts = table["row"], table["column"], texts, flags, table["note"], table["failure"]
    rows = zip(table.index, *parts, strict=True)
    return [(line, (row, column), Published(*value)) for line, row, column, *value in rows]


def _key(label: str) -> str:
    """A spreadsheet may have turned the label 30 into 30.0, or 5.1 into 5,1."""
    text = "".join(label.casefold().split())
    is_number = re.fullmatch(r"[-+]?\d+([.,]\d*)?(e[-+]?\d+)?", label.strip().casefold())
    return repr(float(text.replace(",", "."))) if is_number else text


def _nearest(given: Place, places: Collection[Place]) -> Place:
    def likeness(place: Place) -> float:
        pairs = zip(given, place, strict=True)
        return sum(difflib.SequenceMatcher(None, _key(a), _key(b)).ratio() for a, b in pairs)

    return max(places, key=likeness)
