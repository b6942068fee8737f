"""The commands of a study from Python, with the command line's words or with keywords."""

import logging
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from socbench.analysis.csv_input import column_name
from socbench.analysis.display.latex import Style, Typesetting
from socbench.analysis.facts import binned, column_of, instance_table, range_column
from socbench.analysis.measures import SOLVED, Measure, Statistic
from socbench.analysis.outcomes import Averaging, Over, Spread
from socbench.analysis.pivot import Pivot, pivot, varied
from socbench.analysis.profiles.costs import status_remarks, successes
from socbench.analysis.selection import Selection, is_among
from socbench.analysis.sources import Source, csv_path, is_published
from socbench.errors import InputError
from socbench.harness.config import values_of
from socbench.harness.replay import Against
from socbench.harness.store import Store, column_order
from socbench.harness.sweep import Sweep
from socbench.parameters import AtLeastOne, Positive, resolve, unquoted
from socbench.words import split, without_flags

if TYPE_CHECKING:
    from socbench.analysis.changes import Comparison
    from socbench.analysis.convergence import Convergence
    from socbench.analysis.profiles.overview import Overview

Names = str | Sequence[str]  # a list, or text with commas


def run(*words: Any, **keys: Any) -> pd.DataFrame:
    """The rows of `socbench run -m WORDS`. Keywords are further keys; a list of values is swept.

    `solver` and `problem` also take functions, problems and cvxpy models, or dicts that name them.
    """
    values = {key: _values(key, value) for key, value in keys.items()}
    for thing in (word for word in words if not isinstance(word, str)):
        values.setdefault("solver" if callable(thing) else "problem", []).append(thing)
    sweep = Sweep([word for word in words if isinstance(word, str)], values)
    if sweep.shows_config:
        return pd.DataFrame(sweep.resolved())
    sweep.run(lambda label: nullcontext(lambda finished, total: None))
    rows = [record.row for record in sweep.records()]
    if errors := [row["message"] for row in rows if row["status"] == "error"]:
        logging.getLogger("socbench").warning(
            "%d of %d trials erred (see the column traceback): %s",
            len(errors),
            len(rows),
            errors[0],
        )
    frame = pd.DataFrame(rows, columns=column_order(rows), dtype=object)
    frame = frame.where(frame.notna(), float("nan")).infer_objects()
    frame.attrs["folder"] = str(sweep.folder.path)
    return frame


def profile(*sources: Source, **keys: Any) -> "Overview":
    """As `socbench profile`, on files, folders or DataFrames. Returns the figures and numbers."""
    return _study("profile", _profile, sources, keys)


def table(*sources: Source, **keys: Any) -> Pivot:
    """As `socbench table`, on files, folders or DataFrames. Its `frame` holds the numbers."""
    return _study("table", _table, sources, keys)


def compare(*sources: Source, **keys: Any) -> "Comparison":
    """As `socbench compare`: on two files, folders or DataFrames; or two solvers with `runs`."""
    return _study("compare", _compare, sources, keys)


def convergence(*sources: Source, **keys: Any) -> "Convergence":
    """As `socbench convergence`, on a sweep's folder or on the rows that `run` returned."""
    return _study("convergence", _convergence, sources, keys)


def _values(key: str, value: Any) -> list[Any]:
    if isinstance(value, os.PathLike):
        return [os.fspath(value)]
    if isinstance(value, str):
        return values_of(key, value)
    if isinstance(value, Mapping) and key in ("problem", "solver"):
        return [thing if isinstance(thing, str) else (name, thing) for name, thing in value.items()]
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple | range):
        return [value]
    if not value:
        raise InputError(f"{key}={value} is an empty sweep")
    if key == "start" and isinstance(value[0], int | float):
        return [list(value)]
    return [os.fspath(one) if isinstance(one, os.PathLike) else one for one in value]


class _Study:
    def __init__(self, sources: list[Source], selection: Selection) -> None:
        self.sources, self.selection = sources, selection
        self.bins: dict[str, list[str]] = {}

    def keys(self, names: Names) -> list[str]:
        """The columns to group by; for a key with bins, that of its ranges."""
        return [range_column(name) if name in self.bins else name for name in _listed(names)]

    def folder(self, out: Any, outputs: Sequence[str]) -> Path | None:
        """`out`, or else where the first source is. A DataFrame of your own is nowhere."""
        paths = [csv_path(s) for s in self.sources if not isinstance(s, pd.DataFrame)]
        first = next((s for s in self.sources if not is_published(s)), "results/published/runs.csv")
        home = (
            first.attrs.get("folder") if isinstance(first, pd.DataFrame) else csv_path(first).parent
        )
        if (folder := home if out is None else out) is None:
            return None
        for path in paths:
            if path.resolve() in [(Path(folder) / name).resolve() for name in outputs]:
                raise InputError(f"the output would overwrite {path}; choose another out=")
        return Path(folder)


def _study(name: str, command: Callable[..., Any], given: Sequence[Source], keys: dict) -> Any:
    texts = without_flags([one for one in given if isinstance(one, str)])
    plain, words = split(texts)
    sources: list[Source] = list(plain)
    for place, one in enumerate(given):
        if not isinstance(one, str):
            sources.insert(place, one)
    if not sources:
        raise InputError(f"{name} needs a CSV file; see `socbench {name} --help`")
    keys = unquoted(command, words) | keys
    where, columns, rename = (_take(group, keys) for group in ("where", "columns", "rename"))
    where = {key: _listed(value) for key, value in where.items()}
    solvers, settings = (_listed(keys.pop(name, ())) for name in ("solvers", "settings"))
    success = {file: _listed(own) for file, own in _take("success", keys).items()}
    study = _Study(sources, Selection(where, columns, solvers, rename, settings, success))
    if name in ("table", "profile"):
        study.bins = {key: _listed(edges) for key, edges in _take("bins", keys).items()}
    return command(study, **resolve(name, command, keys))


def _take(group: str, keys: dict[str, Any]) -> dict[str, Any]:
    """Removes and joins the keys `group.NAME`, and a dict under `group`."""
    whole = keys.pop(group) if isinstance(keys.get(group), Mapping) else {}
    dotted = [key for key in keys if key.startswith(f"{group}.")]
    return {**whole, **{key.removeprefix(f"{group}."): keys.pop(key) for key in dotted}}


def _listed(value: Any) -> list[str]:
    if isinstance(value, str):
        return [part.strip() for part in value.removeprefix("[").removesuffix("]").split(",")]
    return list(map(str, value if isinstance(value, list | tuple | range | set) else [value]))


def _profile(
    study: _Study,
    metric: str = "time",
    tol: Positive | None = None,
    shift: Positive | None = None,
    success: Names = (),
    highlight: Names = (),
    out: Any = None,
    style: Style = "longtable",
    caption: str | None = None,
    label: str | None = None,
    math: bool = False,
    width: str | None = None,
    grey: bool = False,
    kind: Literal["performance", "data"] = "performance",
    per: Literal["n+1", "1"] = "n+1",
    panels: str | None = None,
) -> "Overview":
    from socbench.analysis.display.printing import Printing  # spares a sweep Matplotlib
    from socbench.analysis.profiles.overview import Curves, overview_of

    typesetting, printing = Typesetting(style, caption, label, math), Printing(width, grey, math)
    folder = study.folder(out, (f"{Curves(kind).name}.csv", "summary.csv"))
    runs = study.selection.rows(study.sources, [metric := column_name(metric)])
    runs, order = binned(runs, study.bins)
    if len(keys := study.keys(panels or list(study.bins))) > 1:
        raise InputError(f"panels go by one column, not by {' and '.join(keys)}")
    curves = Curves(kind, per, column_of(runs, keys[0]) if keys else "", order)
    chosen = [study.selection.rename.get(name, name) for name in _listed(highlight)]
    view = overview_of(runs, metric, tol, shift, _listed(success), highlight=chosen, curves=curves)
    for figure in view.figures.values():
        printing.fit(figure)
    if folder is not None:
        view.write(folder, typesetting, printing)
    return replace(view, folder=folder)


def _table(
    study: _Study,
    rows: Names = (),
    columns: Names = "solver",
    show: Names = (),
    statistic: Statistic = "mean",
    tol: Positive | None = None,
    success: Names = (),
    out: Any = None,
    over: Over | None = None,
    spread: Spread | None = None,
    shift: Positive | None = None,
    style: Style = "longtable",
    caption: str | None = None,
    label: str | None = None,
    math: bool = False,
    panels: Names = (),
    of: Literal["runs", "instances"] = "runs",
) -> Pivot:
    how = Averaging(statistic, over or ("all" if statistic == "geomean" else "own"), spread, shift)
    typesetting = Typesetting(style, caption, label, math)
    folder, selection = study.folder(out, ["table.csv"]), study.selection
    if folder is not None and (folder / "comparison.csv").exists():
        raise InputError(
            f"the output would overwrite the paper's table in {folder}; choose an out="
        )
    measures = [column_name(name) for name in _listed(show)]
    needed = [m for m in measures if m != SOLVED and of == "runs"] or ["time"]
    runs, order = binned(selection.rows(study.sources, needed), study.bins)
    across, down = study.keys(columns), [*study.keys(panels), *study.keys(rows)]
    down += [key for key in study.keys(list(study.bins)) if key not in (*down, *across)]
    if of == "instances":
        result = Pivot(*instance_table(runs, down, measures, order))
    else:
        measures = measures or [name for name in ("iterations", "time") if name in runs]
        remarks = status_remarks(runs, words := _listed(success))
        order += [selection.rename.get(name, name) for name in selection.solvers]
        down = down or [key for key in varied(runs) if key not in across]
        down = down or _usual_rows(runs, across, statistic, measures)
        result = pivot(runs, successes(runs, tol, words), down, across, measures, how, order)
        result.text.notes += remarks
    if folder is not None:
        result.write(folder, typesetting)
    return replace(result, folder=folder)


def _usual_rows(
    runs: pd.DataFrame, across: list[str], statistic: str, show: list[str]
) -> list[str]:
    """Where nothing was varied. A total or a share is over all the instances."""
    statistics = {Measure.of(text, runs).statistic or statistic for text in show}
    if statistics - {"mean", "median", "geomean"}:
        runs["instances"] = "all"
        return ["problem" if "problem" in runs and runs["problem"].all() else "instances"]
    if "problem.names" in runs:
        return ["instance"]
    return ["n" if "n" in runs and "n" not in across else "instance"]


def _compare(
    study: _Study,
    runs: Any = None,
    metric: str = "time",
    threshold: AtLeastOne | None = None,
    tol: Positive | None = None,
    success: Names = (),
    out: Any = None,
    math: bool = False,
    width: str | None = None,
    grey: bool = False,
) -> "Comparison":
    from socbench.analysis.changes import Side, comparison_of
    from socbench.analysis.display.printing import Printing

    selection, printing, metric = study.selection, Printing(width, grey, math), column_name(metric)
    names = selection.solvers if runs is None else list(map(str, study.sources))
    study = study if runs is None else _Study([runs], selection)
    if len(study.sources) == 2:
        tables = [selection.rows([source], [metric]) for source in study.sources]
    elif len(study.sources) == 1 and len(names) == 2:
        whole = replace(selection, solvers=()).rows(study.sources, [metric])
        tables = [whole[is_among(whole, [selection.rename.get(n, n)])] for n in names]
    else:
        raise InputError("compare needs two files or folders, or two solvers and runs=FOLDER")
    words = _listed(success)
    remarks = [remark for table in tables for remark in status_remarks(table, words)]
    before, after = (Side(table, successes(table, tol, words)) for table in tables)
    result = comparison_of(before, after, metric, threshold)
    result.tables[0].notes += dict.fromkeys(remarks)
    printing.fit(result.figure)
    outputs = ("compare.csv", "compare_instances.csv")
    if (folder := _Study(study.sources[::-1], selection).folder(out, outputs)) is not None:
        result.write(folder, printing)
    return replace(result, folder=folder)


def _convergence(
    study: _Study,
    instance: str | None = None,
    against: Against = "iterations",
    out: Any = None,
    math: bool = False,
    width: str | None = None,
    grey: bool = False,
) -> "Convergence":
    from socbench.analysis.convergence import convergence_of
    from socbench.analysis.display.printing import Printing

    printing, name = Printing(width, grey, math), f"error_by_{against}"
    home, runs = study.folder(None, ()), study.selection.rows(study.sources, ["time"])
    if home is None or len(study.sources) > 1 or "key" not in runs:
        raise InputError("convergence runs the trials again, so it needs the folder of one sweep")
    result = convergence_of(runs, Store(home / "trials"), instance, against)
    printing.fit(result.figure)
    result.write(folder := study.folder(out, [f"{name}.csv"]) or home, name, printing)
    return replace(result, folder=folder)
