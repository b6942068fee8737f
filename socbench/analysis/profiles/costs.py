"""Turns a table of runs into what the analysis needs: variants, problems, success and costs."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.measures import Measure
from socbench.errors import InputError
from socbench.solvers.result import Status

SETTINGS = ("solver_file", "start", "tol", "time_limit", "memory_limit", "threads", "sequence")
_YES, _NO = ("true", "yes"), ("false", "no")  # not 1 and 0, which tools use both ways round


def variants(table: pd.DataFrame, ignored: Collection[str] = ()) -> pd.Series:
    """Each row's solver, with the settings in which it differs from others of its name."""
    labels = _names(table, "solver")
    named = {*SETTINGS, *" ".join(set(table.get("labels", ()))).casefold().split()}
    settings = [n for n in table if (n.startswith("solver.") or n in named) and n not in ignored]
    for _, rows in table.groupby(labels.copy()):
        for name in settings:
            if rows[name].nunique() > 1:
                values = rows[name].replace("", "none")
                labels[rows.index] += f" {name.removeprefix('solver.')}=" + values
    return labels


def instances(table: pd.DataFrame) -> pd.Series:
    """What counts as one problem. Other tools may number instances within a family."""
    parts = [name for name in ("problem", "problem_file", "seed") if name in table]
    labels = _names(table, "instance")
    return labels.str.cat([table[name] for name in parts], sep=" | ") if parts else labels


def fair_groups(table: pd.DataFrame) -> list[pd.DataFrame]:
    """For each set of instances that a variant ran, the rows of all that ran the whole set.

    The groups with the most rows come first.
    """
    problems, labels = instances(table), variants(table)
    ran = {label: frozenset(own) for label, own in problems.groupby(labels)}
    members = {own: [name for name in ran if own <= ran[name]] for own in ran.values()}
    masks = [problems.isin(own) & labels.isin(names) for own, names in members.items()]
    return [table[mask] for mask in sorted(masks, key=lambda mask: -mask.sum())]


def is_true(table: pd.DataFrame, column: str) -> pd.Series:
    """A spreadsheet may have changed the letters' case."""
    return table.get(column, pd.Series("", table.index)).str.casefold() == "true"


def successes(table: pd.DataFrame, tol: float | None, words: Collection[str] = ()) -> pd.Series:
    """The checker's word, at `tol` if given. Its verified certificates count as answers too."""
    status = table["status"].str.casefold()
    if tol is None:
        solved = status.isin([Status.SOLVED, *_YES, *map(str.casefold, words)])
    elif "kkt_error" in table:
        solved = numbers(table, "kkt_error") <= tol
    else:
        raise InputError(f"{table.attrs.get('path')}: tol= needs the column kkt_error")
    is_ours = table.get("format_version", "") != ""
    return solved | (status.isin([Status.INFEASIBLE, Status.UNBOUNDED]) & is_ours)


def status_remarks(table: pd.DataFrame, words: Collection[str]) -> list[str]:
    """Names the words that are not ours; refuses a table in which none means success."""
    status = set(table["status"].str.casefold())
    good = {Status.SOLVED, *_YES, *map(str.casefold, words)}
    strange = ", ".join(map(repr, sorted(status - set(Status) - good - set(_NO))))
    if strange and not status & good:
        raise InputError(
            f"{table.attrs.get('path')}: no status is 'solved', and {strange} is unknown; "
            "name the words for success, as in success=optimal"
        )
    return [f"The status {strange} counts as a failure; success=WORD changes that."] * bool(strange)


def repeat_remarks(table: pd.DataFrame) -> list[str]:
    repeats = pd.concat([instances(table), variants(table)], axis=1).duplicated().any()
    remark = "Rows that repeat an instance and a solver count by their median."
    advice = " If a column tells their settings apart, add settings=NAME."
    return [remark + advice * ("format_version" not in table)] * bool(repeats)


def costs(table: pd.DataFrame, metric: str, success: pd.Series) -> tuple[pd.DataFrame, list[str]]:
    """Problems by variants, infinite for a failure; and remarks on what was missing or repeated."""
    values = Measure.of(metric, table).values(table).where(success)
    if (values < 0).any():
        line = values.idxmin()
        raise InputError(f"{table.attrs.get('path')}: line {line}: {metric} is negative")
    pairs = values.fillna(np.inf).groupby([instances(table), variants(table)])
    medians, remarks = pairs.median().unstack(), []
    remarks += repeat_remarks(table)
    if missing := int(medians.isna().sum().sum()):
        first = medians.index[medians.isna().any(axis=1)][0].partition(" | ")[0]
        remarks.append(f"Missing pairs count as failures: {missing}, the first on {first!r}.")
    if (unmeasured := success & values.isna()).any():
        count, line = unmeasured.sum(), unmeasured.idxmax()
        remarks.append(f"Rows without {metric} count as failures: {count}, from line {line}.")
    return medians.fillna(np.inf), remarks


def _names(table: pd.DataFrame, column: str) -> pd.Series:
    names = table[column].astype(object)
    if (names == "").any():
        line = names.index[names == ""][0]
        raise InputError(f"{table.attrs.get('path')}: line {line}: {column} is empty")
    return names.copy()
