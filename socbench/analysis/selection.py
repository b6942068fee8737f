"""Gathers the rows that a profile or a table shows, from our files and from other tools'."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from socbench.analysis import foreign
from socbench.analysis.csv_input import column_name, number_texts, parse_table
from socbench.analysis.profiles.costs import instances, variants
from socbench.errors import InputError, unknown
from socbench.files import read_text

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
_NAMES_OF_INSTANCES = ("instance", "problem", "name", "file")


@dataclass
class Selection:
    where: Mapping[str, list[str]] = field(default_factory=dict)  # a column's allowed values
    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> the file's
    solvers: Sequence[str] = ()
    rename: Mapping[str, str] = field(default_factory=dict)
    settings: Sequence[str] = ()  # columns that tell a solver's settings apart

    def rows(self, sources: Sequence[Source], measures: Sequence[str]) -> pd.DataFrame:
        """One table of text, in which each setting has a column that `variants` knows."""
        tables = [self._read(source, measures, len(sources) > 1) for source in sources]
        for given in map(column_name, [*self.columns.values(), *self.settings]):
            if not any(given in table.attrs["headings"] for table in tables):
                raise unknown("column", given, tables[0].attrs["headings"])
        for key, values in self.where.items():
            tables = self._filtered(tables, key, values)
        table = tables[0] if len(tables) == 1 else _joined(tables, measures)
        if self.solvers:
            table = table[is_among(table, self.solvers)]
        labels = variants(table)
        renamed = table["solver"].copy()
        for old, new in self.rename.items():
            renamed[is_among(table, [old], labels)] = new
        if (sharing := table["solver"].groupby(renamed).nunique()).max() > 1:
            raise InputError(f"rename gives two solvers the name {sharing.idxmax()!r}")
        return table.assign(solver=renamed)

    def _read(self, source: Source, measures: Sequence[str], is_one_of_many: bool) -> pd.DataFrame:
        if isinstance(source, pd.DataFrame):
            has_names = source.index.name is not None or source.index.inferred_type == "string"
            frame = source.rename_axis(source.index.name or "instance") if has_names else source
            path, text = Path("the DataFrame"), frame.to_csv(index=has_names)
        else:
            path = csv_path(source)
            text = foreign.from_perprof(path, read_text(path), measures[0])
        mapping = {ours: column_name(theirs) for ours, theirs in self.columns.items()}
        # The empty name is that of an index which pandas wrote.
        keys = [*filter(None, [mapping.get("instance")]), *_NAMES_OF_INSTANCES, ""]
        table = parse_table(path, text, keys)
        mapping = {ours: theirs for ours, theirs in mapping.items() if theirs in table}
        if "instance" not in table:
            mapping.setdefault("instance", next(key for key in keys if key in table))
        moved = {ours: table[theirs] for ours, theirs in mapping.items()}
        table = table.drop(columns=list(set(mapping.values()))).assign(**moved)
        table.attrs["moved"] = {theirs: ours for ours, theirs in mapping.items()}
        if not {"solver", "status", *measures} & set(table):
            foreign.refuse_totals(table)
            table = foreign.from_wide(table, measures[0])
        elif "status" in table:  # a row with a status is a run, whatever its name
            foreign.refuse_totals(table[table["status"] == ""])
        if "solver" not in table and (is_one_of_many or table["instance"].is_unique):
            table["solver"] = path.resolve().parent.name if path.stem == "runs" else path.stem
        if "status" not in table and set(table) <= {"instance", "solver", "n", *measures}:
            table["status"] = "solved"  # where the cost is finite
        for name in ("solver", "status", *measures):
            if name not in table or table.attrs["moved"].get(name, name) in table.attrs["twice"]:
                fault = "stands twice" if name in table else "is missing"
                raise InputError(
                    f"{path}: the column {name} {fault}; found: {', '.join(table)}. "
                    f"If it has another name, add columns.{name}=NAME"
                )
        if table.empty:
            raise InputError(f"{path} has a header but no rows")
        if "format_version" in table:
            return table
        named = [name for name in map(column_name, self.settings) if name in table]
        table = table.assign(**{f"solver.{name}": table[name] for name in named})
        table = table.assign(**{f"solver.{n}": table[n] for n in foreign.settings(table, measures)})
        return foreign.with_failures(table, measures)

    def _filtered(self, tables: list[pd.DataFrame], key: str, values: list[str]) -> list:
        """A file that lacks the column is left whole."""
        kept, found = [], set[str]()
        for table in tables:
            if name := find_column(table, table.attrs["moved"].get(column_name(key), key)):
                found |= set(table[name])
                table = table[table[name].map(_comparable).isin(set(map(_comparable, values)))]
            kept.append(table)
        if not found:
            raise unknown("column", key, tables[0])
        if absent := [v for v in values if _comparable(v) not in map(_comparable, found)]:
            raise unknown(f"value of {key}", absent[0], sorted(found)[:20])
        return [table for table in kept if not table.empty]


def csv_path(source: str | os.PathLike[str]) -> Path:
    return Path(source) / "runs.csv" if Path(source).is_dir() else Path(source)


def find_column(table: pd.DataFrame, key: str) -> str | None:
    """`sigma` will do for `solver.sigma`."""
    names = (prefix + column_name(key) for prefix in ("", "problem.", "solver."))
    return next((name for name in names if name in table), None)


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


def _joined(tables: list[pd.DataFrame], measures: Sequence[str]) -> pd.DataFrame:
    """A solver that ran the same instance in several files is one variant for each file."""
    if not tables:
        raise InputError("no row meets all the where. conditions")
    partial = [n for n in ("problem", "problem_file", "seed") if not all(n in t for t in tables)]
    paths, parts = [str(table.attrs["path"]) for table in tables], []
    for number, (path, table) in enumerate(zip(paths, tables, strict=True), 1):
        name = path if paths.count(path) == 1 else f"{path} {number}"
        plain = {n: number_texts(table, n) for n in (*measures, "n", "kkt_error") if n in table}
        part = table.assign(**plain, source=name)
        if not all("format_version" in other for other in tables):
            part = part.drop(columns=partial, errors="ignore")
        part.index, part.attrs = [f"{line} of {name}" for line in part.index], {}
        parts.append(part)
    joined = pd.concat(parts).astype(object).fillna("")
    joined.attrs = {"path": ", ".join(paths), "delimiter": ","}
    labels = variants(joined)
    is_shared = joined.groupby([instances(joined), labels])["source"].transform("nunique") > 1
    joined["solver.source"] = joined["source"].where(is_shared.groupby(labels).transform("any"), "")
    return joined
