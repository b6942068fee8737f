"""Gathers the rows that a profile or a table shows, from our files and from other tools'."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from socbench.analysis.csv_input import column_name
from socbench.analysis.facts import completed, find_column, is_fact
from socbench.analysis.joining import joined, published_beside, with_our_names
from socbench.analysis.profiles.costs import variants
from socbench.analysis.sources import (
    PUBLISHED,
    Reader,
    Source,
    alternatives,
    csv_path,
    is_published,
    name_of,
)
from socbench.analysis.usable import usable
from socbench.errors import InputError, unknown

_END = r"([-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?)?"
_RANGE = re.compile(rf"{_END}(?:\.\.|:){_END}", re.IGNORECASE)


@dataclass
class Selection:
    where: Mapping[str, list[str]] = field(default_factory=dict)  # a column's values, or ranges
    columns: Mapping[str, str] = field(default_factory=dict)
    solvers: Sequence[str] = ()
    rename: Mapping[str, str] = field(default_factory=dict)
    settings: Sequence[str] = ()
    success: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def rows(self, sources: Sequence[Source], measures: Sequence[str]) -> pd.DataFrame:
        """One table of text, in which each setting has a column that `variants` knows."""
        tables = self._read(sources, measures)
        for key, values in self.where.items():
            tables = _filtered(tables, key, values)
        table = tables[0] if len(tables) == 1 else joined(tables)
        if self.solvers:
            table = table[is_among(table, self.solvers)]
        table = usable(table, table.attrs["measures"])
        labels = variants(table)
        renamed = table["solver"].copy()
        for old, new in self.rename.items():
            renamed[is_among(table, [old], labels)] = new
        if (sharing := table["solver"].groupby(renamed).nunique()).max() > 1:
            raise InputError(f"rename gives two solvers the name {sharing.idxmax()!r}")
        return table.assign(solver=renamed)

    def _read(self, sources: Sequence[Source], measures: Sequence[str]) -> list[pd.DataFrame]:
        reader = Reader(self.columns, self.settings, self.success)
        tables = with_our_names([reader.read(s, measures, len(sources) > 1) for s in sources])
        headings = {name for table in tables for name in table.attrs["headings"]}
        for given in [*self.columns.values(), *self.settings]:
            if headings.isdisjoint(alternatives(given)):
                raise unknown("column", column_name(given), tables[0].attrs["headings"])
        files = [name_of(csv_path(s)) for s in sources if not isinstance(s, pd.DataFrame)]
        scopes = (key.rpartition(".")[0] for key in self.columns)
        for name in {*self.success, *scopes} - {"", "solver", "problem", *files}:
            raise unknown("file", name, files)
        others = [t for t, source in zip(tables, sources, strict=True) if not is_published(source)]
        for k in (k for k, source in enumerate(sources) if others and is_published(source)):
            tables[k] = published_beside(tables[k], others)
            tables[k].attrs["path"] = Path(PUBLISHED)
        return tables


def _filtered(tables: list[pd.DataFrame], key: str, values: list[str]) -> list[pd.DataFrame]:
    """A file that lacks the column is left whole, but for the instances that a fact rules out."""
    names = [find_column(t, t.attrs["moved"].get(column_name(key), key)) for t in tables]
    if not any(names):
        raise unknown("column", key, tables[0])
    tables = [completed(t, [name]) if name else t for t, name in zip(tables, names, strict=True)]
    found = {cell for t, name in zip(tables, names, strict=True) if name for cell in t[name]}
    tests = [_test_for(value, found) for value in values]
    for value, test in zip(values, tests, strict=True):
        if not any(map(test, found)):
            raise unknown(f"value of {key}", value, sorted(found)[:20])
    allowed = {cell for cell in found if any(test(cell) for test in tests)}
    ruled_out = {
        instance
        for table, name in zip(tables, names, strict=True)
        if name and is_fact(table, name)
        for instance in table["instance"][~table[name].isin(allowed)]
    }
    kept = (
        table[table[name].isin(allowed) if name else ~table["instance"].isin(ruled_out)]
        for table, name in zip(tables, names, strict=True)
    )
    return [table for table in kept if not table.empty]


def _test_for(value: str, cells: Collection[str]) -> Callable[[str], bool]:
    """A value, or a range such as 100..1000 with both its ends."""
    if value in cells or not (ends := _RANGE.fullmatch(value)):
        return lambda cell: _comparable(cell) == _comparable(value)
    low, high = float(ends[1] or -math.inf), float(ends[2] or math.inf)
    return lambda cell: isinstance(number := _comparable(cell), float) and low <= number <= high


def _comparable(text: str) -> str | float:
    try:
        return float(text) if text.casefold() != "nan" else ""
    except ValueError:
        return "" if text.casefold() in ("null", "none") else text.casefold()


def is_among(
    table: pd.DataFrame, names: Collection[str], labels: pd.Series | None = None
) -> pd.Series:
    """By a solver's name, or by the label of one of its variants."""
    labels = variants(table) if labels is None else labels
    known = {*table["solver"], *labels}
    if absent := [name for name in names if name not in known]:
        raise unknown("solver", absent[0], sorted(set(labels)))
    return table["solver"].isin(names) | labels.isin(names)
