"""Joins the runs of several sources, so that each instance is one and each solver stays apart."""

import re
from collections import Counter

import pandas as pd

from socbench.analysis.csv_input import number_texts
from socbench.analysis.profiles.costs import instances, variants
from socbench.analysis.sources import PUBLISHED
from socbench.errors import InputError

_SUFFIXES = re.compile(r"(\.(mat|cbf|mps|qps|sif|lp|hdf5|h5|dat|npz|gz|bz2))+$")


def joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """A solver that ran the same instance in several files is one variant for each file."""
    if not tables:
        raise InputError("no row meets all the where. conditions")
    partial = [n for n in ("problem", "problem_file", "seed") if not all(n in t for t in tables)]
    paths, parts = [str(table.attrs["path"]) for table in tables], []
    for number, (path, table) in enumerate(zip(paths, tables, strict=True), 1):
        name = path if paths.count(path) == 1 else f"{path} {number}"
        numeric = (*table.attrs["measures"], "n", "kkt_error")
        part = table.assign(
            **{n: number_texts(table, n) for n in numeric if n in table}, source=name
        )
        if not all("format_version" in other for other in tables):
            part = part.drop(columns=partial, errors="ignore")
        part.index, part.attrs = [f"{line} of {name}" for line in part.index], {}
        parts.append(part)
    whole = pd.concat(parts).astype(object).fillna("").copy()  # in one block, or pandas warns
    notes = [note for table in tables for note in table.attrs.get("notes", ())]
    whole.attrs = {"path": ", ".join(paths), "delimiter": ",", "notes": notes}
    whole.attrs["measures"] = tables[0].attrs["measures"]
    labels = variants(whole)
    is_shared = whole.groupby([instances(whole), labels])["source"].transform("nunique") > 1
    whole["solver.source"] = whole["source"].where(is_shared.groupby(labels).transform("any"), "")
    return whole


def with_our_names(tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """Another tool may call HS35 hs35.qps, or give a path where we give a name."""
    ours = {name for table in tables if "format_version" in table for name in table["instance"]}
    counts = Counter(map(_stem, ours))
    known = {_stem(name): name for name in ours if counts[_stem(name)] == 1}
    renamed = []
    for table in tables:
        names = set() if "format_version" in table else set(table["instance"])
        own = Counter(map(_stem, names))
        changes = {n: known[s] for n in names - ours if (s := _stem(n)) in known and own[s] == 1}
        renamed.append(table.assign(instance=[changes.get(n, n) for n in table["instance"]]))
    return renamed


def _stem(name: str) -> str:
    return _SUFFIXES.sub("", re.split(r"[/\\]", name)[-1].casefold())


def published_beside(published: pd.DataFrame, others: list[pd.DataFrame]) -> pd.DataFrame:
    """Its rows on the instances that the others ran. A file is the same under any seed."""
    own = pd.concat(others).astype(object).fillna("")
    keys = [name for name in ("problem", "instance") if all(name in table for table in others)]
    wanted = own[[*keys, *["seed"] * ("seed" in own)]].drop_duplicates(keys)
    rows = published.drop(columns=wanted.columns.difference(keys)).reset_index(names="line")
    found = rows.merge(wanted, on=keys).set_index("line")
    if found.empty:
        raise InputError(f"the {PUBLISHED} rows have none of these instances; see docs/tables.md")
    notes = [
        f"The {PUBLISHED} rows were run with {name}={found[name].iloc[0]}, and yours were not."
        for name in ("tol", "time_limit")
        if name in own and set(pd.to_numeric(own[name], "coerce")) != set(found[name].astype(float))
    ]
    if lacking := len(wanted) - len(found.drop_duplicates(keys)):
        notes.append(f"Instances that the {PUBLISHED} rows lack: {lacking}.")
    found.attrs = published.attrs | {"notes": notes}
    return found
