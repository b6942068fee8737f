"""Reads one source of runs, ours or another tool's, into a table under our column names."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from socbench.analysis import foreign
from socbench.analysis.csv_input import column_name, parse_table
from socbench.analysis.measures import Measure
from socbench.errors import InputError
from socbench.files import read_text
from socbench.plugins import data_folder

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
PUBLISHED = "published"  # the rows of `make compare`, which come with socbench
_NAMES_OF_INSTANCES = ("instance", "problem", "name", "file")


def is_published(source: Source) -> bool:
    return not isinstance(source, pd.DataFrame) and csv_path(source).resolve() == _published()


def _published() -> Path:
    return (data_folder(PUBLISHED) / "runs.csv").resolve()


def csv_path(source: str | os.PathLike[str]) -> Path:
    if source == PUBLISHED and not Path(source).exists():
        return _published()
    return Path(source) / "runs.csv" if Path(source).is_dir() else Path(source)


def name_of(path: Path) -> str:
    return path.resolve().parent.name if path.stem == "runs" else path.stem


@dataclass
class Reader:
    """A key of `columns` or `success` that begins with a file's name holds for that file alone."""

    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> the file's
    settings: Sequence[str] = ()  # columns that tell a solver's settings apart
    success: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def read(self, source: Source, shown: Sequence[str], is_one_of_many: bool) -> pd.DataFrame:
        metric = Measure.of(shown[0]).column if ":" in shown[0] else shown[0]
        if isinstance(source, pd.DataFrame):
            has_names = source.index.name is not None or source.index.inferred_type == "string"
            frame = source.rename_axis(source.index.name or "instance") if has_names else source
            path, text = Path("the DataFrame"), frame.to_csv(index=has_names)
        else:
            path = csv_path(source)
            text = foreign.from_perprof(path, read_text(path), metric)
        table = self._renamed(path, text)
        if not {"solver", "status", *_columns(shown, table)} & set(table):
            foreign.refuse_totals(table)
            table = foreign.from_wide(table, metric)
        elif "status" in table:  # a row with a status is a run, whatever its name
            foreign.refuse_totals(table[table["status"] == ""])
        measures = table.attrs["measures"] = _columns(shown, table)
        if "solver" not in table and (is_one_of_many or table["instance"].is_unique):
            table["solver"] = name_of(path)
        if "status" not in table and set(table) <= {"instance", "solver", "n", *measures}:
            table["status"] = "solved"  # where the cost is finite
        _require(path, table, ["solver", "status", *measures])
        words = [word.casefold() for word in self.success.get(name_of(path), ())]
        table["status"] = table["status"].mask(table["status"].str.casefold().isin(words), "solved")
        if "format_version" in table:
            return table
        named = [name for name in map(column_name, self.settings) if name in table]
        table = table.assign(**{f"solver.{name}": table[name] for name in named})
        table = table.assign(**{f"solver.{n}": table[n] for n in foreign.settings(table, measures)})
        return foreign.with_failures(table, measures)

    def _renamed(self, path: Path, text: str) -> pd.DataFrame:
        own = f"{name_of(path)}."
        given = sorted(self.columns.items(), key=lambda item: item[0].startswith(own))
        options = {ours.removeprefix(own): alternatives(theirs) for ours, theirs in given}
        # The empty name is that of an index which pandas wrote.
        keys = [*options.get("instance", ()), *_NAMES_OF_INSTANCES, ""]
        table = parse_table(path, text, keys)
        mapping = {
            ours: found[0]
            for ours, names in options.items()
            if (found := [name for name in names if name in table])
            if "." not in ours or ours.startswith(("solver.", "problem."))
        }
        if "instance" not in table:
            mapping.setdefault("instance", next(key for key in keys if key in table))
        moved = {ours: table[theirs] for ours, theirs in mapping.items()}
        table = table.drop(columns=list(set(mapping.values()))).assign(**moved)
        table.attrs["moved"] = {theirs: ours for ours, theirs in mapping.items()}
        return table


def alternatives(text: str) -> list[str]:
    """The whole, since a heading may hold a comma; then its parts, for files that differ."""
    return list(dict.fromkeys(map(column_name, [text, *text.split(",")])))


def _columns(shown: Sequence[str], table: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(name for text in shown for name in Measure.of(text, table).columns))


def _require(path: Path, table: pd.DataFrame, names: Sequence[str]) -> None:
    for name in names:
        if name not in table or table.attrs["moved"].get(name, name) in table.attrs["twice"]:
            fault = "stands twice" if name in table else "is missing"
            raise InputError(
                f"{path}: the column {name} {fault}; found: {', '.join(table)}. "
                f"If it has another name, add columns.{name}=NAME"
            )
    if table.empty:
        raise InputError(f"{path} has a header but no rows")
