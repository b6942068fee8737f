"""Reads a table of runs: ours, another tool's, or one saved from a spreadsheet."""

import csv
import io
import re
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import pandas as pd

from socbench.errors import InputError
from socbench.files import read_text
from socbench.harness.csvfile import original_text
from socbench.harness.trial import FORMAT_VERSION

_MISSING = {"", "nan", "na", "n/a", "#n/a", "none", "null", "-", "\N{EN DASH}", "\N{EM DASH}"}
_PLAIN = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?)")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}([{0}]\d{{3}})+({1}\d*)?"


def read_table(path: Path, required: Sequence[str]) -> pd.DataFrame:
    """Every cell as text, under lower-case column names; the index is the line number."""
    table = parse_table(path, read_text(path), required[:1], required)
    for name in required:
        if name not in table or name in table.attrs["twice"]:
            fault = "stands twice" if name in table else "is missing"
            raise InputError(f"{path}: the column {name} {fault}; found: {', '.join(table)}")
    return table


def parse_table(
    path: Path, text: str, keys: Sequence[str], wanted: Sequence[str] = ("instance", "solver")
) -> pd.DataFrame:
    """The header is the first line with one of `keys`. A row must reach the first two `wanted`."""
    for key, delimiter in product(keys, ",;\t|"):
        lines = _lines(path, text, delimiter)
        heads = (k for k, (_, cells) in enumerate(lines[:50]) if _is_header(cells, key))
        if (at := next(heads, None)) is not None:
            break
    else:
        raise InputError(f"{path}: found no header line with the columns {', '.join(wanted)}")
    names = [_name(cell) for cell in lines[at][1]]
    places = [names.index(name) for name in (key, *wanted[:2]) if name in names]
    reach = max(*places, min(len(names) - 1, 1))
    rows = {}
    for number, cells in lines[at + 1 :]:
        if any(cells[len(names) :]) or len(cells) <= reach:
            fault = f"{len(cells)} fields under {len(names)} column names"
            raise InputError(f"{path}: line {number} has {fault}")
        if list(map(_name, cells)) != names:  # a header repeats where files were joined
            rows[number] = [*map(original_text, cells), *[""] * len(names)][: len(names)]
    table = pd.DataFrame(list(rows.values()), list(rows), names, dtype=object)
    table = table.loc[:, ~table.columns.duplicated()]
    headings = dict(zip(names, map(original_text, lines[at][1]), strict=True))
    twice = {name for name in names if names.count(name) > 1}
    table.attrs.update(path=path, delimiter=delimiter, headings=headings, twice=twice)
    if "format_version" in table and (numbers(table, "format_version") > FORMAT_VERSION).any():
        raise InputError(f"{path} has a newer format version; upgrade socbench to open it")
    return table


def _is_header(cells: list[str], key: str) -> bool:
    """Only the file of one solver, or one with a column for each, may leave its key unnamed."""
    names = list(map(_name, cells))
    if key:
        return key in names
    return "" in names and "solver" not in names and ("status" in names or not names[0])


def numbers(table: pd.DataFrame, column: str) -> pd.Series:
    """A column as floats, with a decimal point or a decimal comma; NaN where it is empty."""
    return pd.Series([float(t or "nan") for t in number_texts(table, column)], table.index, float)


def number_texts(table: pd.DataFrame, column: str) -> list[str]:
    """A column's numbers in plain notation, with the digits that they were given."""
    texts = [
        re.sub(r"(?<=\d)[\s'](?=\d{3})", "", cell).lower().replace("\N{MINUS SIGN}", "-")
        for cell in table[column]
    ]
    decimal = _decimal_mark(table, column, texts)
    grouping = "." if decimal == "," else ","
    grouped = re.compile(_GROUPED.format(grouping, re.escape(decimal)))
    values = []
    for line, text, cell in zip(table.index, texts, table[column], strict=True):
        plain = text.replace(grouping, "") if grouped.fullmatch(text) else text
        is_number = grouping not in plain and _PLAIN.fullmatch(plain.replace(decimal, "."))
        if not is_number and text not in _MISSING:
            place = f"{table.attrs.get('path')}: line {line}, column {column}"
            raise InputError(f"{place}: {cell!r} is not a number with the decimal mark {decimal!r}")
        values.append(plain.replace(decimal, ".") if is_number else "")
    return values


def _decimal_mark(table: pd.DataFrame, column: str, texts: list[str]) -> str:
    """Decided by a number that can be read one way only, such as 0,5 or 1,234.5."""
    marked = [text for text in texts if "," in text or "." in text]
    for text in marked:
        last = max(",", ".", key=text.rfind)
        if not re.fullmatch(_GROUPED.format(last, "(?!)"), text):
            return last
        if text.count(last) > 1:
            return "," if last == "." else "."
    delimiter = table.attrs.get("delimiter", ",")
    if not marked or (delimiter != ";" and not any("," in text for text in marked)):
        return "."
    is_count = column in ("iterations", "evaluations", "n")
    if delimiter == ";" and not is_count and not any("." in text for text in marked):
        return ","
    raise InputError(
        f"{table.attrs.get('path')}: column {column}: {marked[0]!r} could hold a decimal mark or "
        "a thousands separator; save it with decimal points and commas between the fields"
    )


def _lines(path: Path, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        lines = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}: line {reader.line_num}: {error}") from None
    return [(number, cells) for number, cells in lines if any(cells)]


def column_name(heading: str) -> str:
    return "_".join(heading.casefold().split())


def _name(cell: str) -> str:
    return column_name(original_text(cell))
