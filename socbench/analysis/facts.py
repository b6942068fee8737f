"""Columns that describe the instance: for rows, panels and ranges, and as a table of their own."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from socbench.analysis.csv_input import column_name, numbers
from socbench.analysis.display.names import short_names
from socbench.analysis.display.table import TextTable, shown
from socbench.analysis.profiles.costs import SETTINGS, instances
from socbench.errors import InputError, unknown
from socbench.harness.store import FIRST_COLUMNS

_OF_RUNS = {*FIRST_COLUMNS, *SETTINGS} - {"problem", "instance", "n"}
_USUAL = ("family", "n", "contacts", "cones", "nonzeros", "reference_value")


def find_column(table: pd.DataFrame, key: str) -> str | None:
    """`sigma` will do for `solver.sigma`. A generator's `cones` comes before a file's."""
    prefixes = ("problem.", "") if key == "cones" else ("", "problem.")
    names = (prefix + column_name(key) for prefix in (*prefixes, "solver."))
    return next((name for name in names if name in table), None)


def column_of(table: pd.DataFrame, key: str) -> str:
    if not (name := find_column(table, key)):
        raise unknown("column", key, table)
    return name


def is_fact(table: pd.DataFrame, name: str) -> bool:
    """Whether all our rows of an instance agree on it, and it tells nothing of a run."""
    if name in _OF_RUNS or name.startswith("solver") or not (sure := _knows_instance(table)).any():
        return False
    return table[name][sure].groupby(instances(table[sure])).nunique().max() == 1


def completed(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """A trial that crashed, and another tool's row, take these facts from the instance's others."""
    table, sure = table.copy(), _knows_instance(table)
    for name in (name for name in names if is_fact(table, name)):
        own = table[name].str.removesuffix(".0") if name in _USUAL[:-1] else table[name]
        known = own.where(sure, "").groupby(instances(table)).transform("max")
        table[name] = own.where(sure | (known == ""), known)
    return table


def _knows_instance(table: pd.DataFrame) -> pd.Series:
    if not {"n", "format_version"} <= set(table):
        return pd.Series(False, table.index)
    return (table["n"] != "") & (table["format_version"] != "")


def binned(
    table: pd.DataFrame, bins: Mapping[str, Sequence[str]]
) -> tuple[pd.DataFrame, list[str]]:
    """With a column KEY_range for each key, and the ranges' names in their order."""
    order = []
    for key, texts in bins.items():
        try:
            edges = [float(text) for text in texts]
        except ValueError:
            edges = [np.nan]
        if not (np.diff([-np.inf, *edges]) > 0.0).all():
            raise InputError(f"bins.{key} must be rising numbers, as in bins.{key}=100,1000")
        labels = [f"up to {texts[0]}", *(f"{a} to {b}" for a, b in pairwise(texts))]
        labels.append(f"over {texts[-1]}")
        name = column_of(table, key)
        values = numbers(table := completed(table, [name]), name)
        ranges = np.where(values.isna(), "", np.array(labels)[np.searchsorted(edges, values)])
        table[range_column(key)] = pd.Series(ranges, table.index, object)
        order += labels
    return table, order


def range_column(key: str) -> str:
    return f"{column_name(key).removeprefix('problem.')}_range"


def instance_table(
    table: pd.DataFrame, rows: Sequence[str], show: Sequence[str], order: Sequence[str] = ()
) -> tuple[TextTable, pd.DataFrame]:
    """A line for each instance; or with `rows`, their count and the range of each fact."""
    keys = [column_of(table, key) for key in rows]
    names = [column_of(table, key) for key in show] or [n for n in _USUAL if n in table]
    names = [name for name in names if name not in keys and table[name].any()]
    table = completed(table, [*keys, *names])
    table = table[~instances(table).duplicated()]
    if not keys:
        frame = pd.DataFrame({"instance": table["instance"].map(short_names(table["instance"]))})
        frame = frame.assign(**{name: table[name] for name in names}).reset_index(drop=True)
        text = TextTable("The instances.", list(frame), frame.to_numpy().tolist())
        return text, frame.assign(**{name: _typed(frame[name]) for name in names})
    lines, records = [], []
    groups = table.groupby(keys)
    for values, own in sorted(groups, key=lambda group: [rank(v, order) for v in group[0]]):
        ends = {name: _ends(_typed(own[name])) for name in names}
        spans = (" to ".join(dict.fromkeys(map(shown, pair))) for pair in ends.values())
        lines.append([", ".join(values), str(len(own)), *spans])
        record = dict(zip(keys, values, strict=True)) | {"instances": len(own)}
        for name, pair in ends.items():
            record |= dict(zip((f"{name} min", f"{name} max"), pair, strict=False))
        records.append(record)
    header = [", ".join(keys), "instances", *names]
    return TextTable(f"The instances, by {header[0]}.", header, lines), pd.DataFrame(records)


def _typed(cells: pd.Series) -> pd.Series:
    try:
        return pd.to_numeric(cells.where(cells != "")).convert_dtypes()
    except ValueError:
        return cells


def _ends(values: pd.Series) -> list:
    known = values.dropna().tolist()
    return [min(known), max(known)] if known else []


def rank(text: str, order: Sequence[str]) -> tuple[int, int, float, str]:
    """Chosen names first, then numbers by their value, then words."""
    place = next((k for k, n in enumerate(order) if f"{text} ".startswith(f"{n} ")), len(order))
    try:
        return place, 0, float(text), text
    except ValueError:
        return place, 1, 0.0, text
