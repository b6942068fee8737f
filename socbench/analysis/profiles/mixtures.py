"""Finds rows that stand under one name but do not belong together."""

from typing import NamedTuple

import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.load import load_remarks
from socbench.analysis.profiles.costs import instances, is_true, variants

_RERUN = "Run the whole sweep again: only the stale rows are redone."


class Mixture(NamedTuple):
    what: str  # for a figure's title
    remark: str


def mixtures(table: pd.DataFrame, with_times: bool = True) -> list[Mixture]:
    return [*_measures(table), *_versions(table), *_data(table), *machines(table) * with_times]


def mixture_remarks(table: pd.DataFrame, with_times: bool = True) -> list[str]:
    """With all else that a reader must know: times under load, and contradicted references."""
    remarks = [mixture.remark for mixture in mixtures(table, with_times)]
    remarks += time_remarks(table) * with_times
    return [*table.attrs.get("notes", ()), *remarks, *_contradictions(table)]


def machines(table: pd.DataFrame) -> list[Mixture]:
    """Rows that name no machine are on one only if they come from one file."""
    named, sources = (table.get(n, pd.Series("", table.index)) for n in ("machine", "source"))
    count = named[named != ""].nunique()
    if count > 1:
        remark = f"Warning: these times come from {count} machines. Compare iterations and answers."
        return [Mixture("times of different machines", remark)]
    remark = "Some of these files name no machine; times compare only if it was the same."
    return [Mixture("", remark)] * bool((named == "").any() and sources.nunique() > 1)


def _contradictions(table: pd.DataFrame) -> list[str]:
    if not (is_other := is_true(table, "contradicts_reference")).any():
        return []
    cases = list(dict.fromkeys(variants(table)[is_other] + " on " + table["instance"][is_other]))
    listed = ", ".join(cases[:5]) + ", ..." * (len(cases) > 5)
    return [
        f"Warning: answers that the checker accepted contradict the collection's reference: "
        f"{len(cases)} ({listed}). See the columns objective and reference_value."
    ]


def time_remarks(table: pd.DataFrame) -> list[str]:
    if not {"time", "cpu_time", "format_version"} <= set(table):
        return []
    return load_remarks(numbers(table, "time"), numbers(table, "cpu_time"))


def differing_instances(table: pd.DataFrame) -> list[str]:
    """Those whose name stands for more than one set of data."""
    return _with_several(table, "instance_fingerprint", instances(table))


def _measures(table: pd.DataFrame) -> list[Mixture]:
    if "measure" not in table or "format_version" not in table:
        return []
    ours = table.loc[table["format_version"] != "", "measure"]
    counts = ours.replace("", "normwise").value_counts()
    listed = " and ".join(f"{count} by the {name}" for name, count in counts.items())
    remark = f"These rows mix error measures: {listed} one. Rerun the old rows to compare fairly."
    return [Mixture("error measures", remark)] * (len(counts) > 1)


def _versions(table: pd.DataFrame) -> list[Mixture]:
    """Solvers from different files or folders are shown apart, and so may differ."""
    apart = [table[name] for name in ("solver_file", "solver.source") if name in table]
    solvers = table["solver"].str.cat(apart, sep="\n") if apart else table["solver"]
    names = sorted({s.split("\n")[0] for s in _with_several(table, "solver_fingerprint", solvers)})
    remark = f"Warning: the rows of {', '.join(names)} mix versions of its code. {_RERUN}"
    return [Mixture("versions of a solver", remark)] * bool(names)


def _data(table: pd.DataFrame) -> list[Mixture]:
    if not (names := differing_instances(table)):
        return []
    remark = (
        f"Warning: different data were run under the name of one instance: {len(names)}, the first "
        f"{names[0].partition(' | ')[0]!r}. If a generator or a file was edited, run the whole "
        "sweep again; a generator must draw from its `rng`."
    )
    return [Mixture("different data under one name", remark)]


def _with_several(table: pd.DataFrame, column: str, names: pd.Series) -> list[str]:
    if column not in table:
        return []
    counts = table[column].where(table[column] != "").groupby(names).nunique()
    return list(counts.index[counts > 1])
