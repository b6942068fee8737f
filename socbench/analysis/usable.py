"""Takes out of a table of runs what must count for or against no solver, and notes it."""

from collections.abc import Sequence

import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.profiles.costs import instances, is_true
from socbench.errors import InputError

_SIGNED = ("objective", "gap", "q_dot_x", "reference_value")


def usable(table: pd.DataFrame, measures: Sequence[str] = ()) -> pd.DataFrame:
    """The notes are in its attrs. A status may have been typed with a full stop."""
    table, notes = table.copy(), list(table.attrs.get("notes", ()))
    table["status"] = table["status"].str.replace(r"(?i)^(solved)[.!]$", r"\1", regex=True)
    if (unread := is_true(table, "set_aside")).any():
        problems, first = instances(table), table[unread].iloc[0]
        reason = first.get("message", first["instance"])
        if (is_aside := problems.isin(problems[unread])).all():
            raise InputError(f"{table.attrs['path']}: none of its files could be read: {reason}")
        count, table = problems[unread].nunique(), table[~is_aside].copy()
        notes.append(f"Files that could not be read are set aside: {count} ({reason}).")
    for name in (name for name in measures if name not in _SIGNED):
        if (is_unknown := _marks_unknown(name, numbers(table, name))).any():
            mark, count = table[name][is_unknown].iloc[0], is_unknown.sum()
            notes.append(f"{name} = {mark} is taken to mean unknown: {count} rows.")
            table.loc[is_unknown, name] = ""
    table.attrs["notes"] = notes
    return table


def _marks_unknown(name: str, values: pd.Series) -> pd.Series:
    """One negative whole number among times or counts, as -1 often is."""
    is_whole, is_negative = values.fillna(0.0) % 1.0 == 0.0, values < 0.0
    is_cost = "time" in name or is_whole.all()
    return is_negative & is_whole & (is_cost and values[is_negative].nunique() == 1)
