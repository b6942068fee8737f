"""Everything that `socbench profile` and the report show of one table of runs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd
from matplotlib.figure import Figure

from socbench.analysis.csv_input import numbers, read_table
from socbench.analysis.display import plots
from socbench.analysis.display.latex import Typesetting
from socbench.analysis.display.names import short_names
from socbench.analysis.display.printing import Printing
from socbench.analysis.display.table import TextTable
from socbench.analysis.facts import completed, rank
from socbench.analysis.foreign import with_failures
from socbench.analysis.measures import Measure
from socbench.analysis.profiles.costs import (
    costs,
    instances,
    status_remarks,
    successes,
    variants,
)
from socbench.analysis.profiles.curves import data_profile, performance_profile
from socbench.analysis.profiles.mixtures import mixture_remarks, mixtures
from socbench.analysis.profiles.summary import default_shift, summarise
from socbench.analysis.selection import is_among
from socbench.analysis.usable import usable
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv

Kind = Literal["performance", "data"]
Unit = Literal["n+1", "1"]


@dataclass(frozen=True)
class Curves:
    """Which profile is drawn."""

    kind: Kind = "performance"
    per: Unit = "n+1"  # of a data profile's budget
    panel: str = ""  # a column, each of whose values has its own profile
    order: Sequence[str] = ()  # of those values

    @property
    def name(self) -> str:
        return "profile" if self.kind == "performance" else "data_profile"

    def label(self, metric: str) -> str:
        return f"{metric} / (n + 1)" if self.kind == "data" and self.per != "1" else metric

    def of(self, table: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
        if self.kind == "performance":
            return performance_profile(costs)
        if self.per == "1":
            return data_profile(costs, pd.Series(1.0, costs.index))
        sizes = numbers(table, "n") if "n" in table else pd.Series(float("nan"), table.index)
        sizes = sizes.groupby(instances(table)).max()
        if (sizes.isna() & (costs.min(axis=1) < float("inf"))).any():
            raise InputError("a data profile needs each instance's size, in the column n; or per=1")
        return data_profile(costs, sizes + 1.0)


@dataclass(frozen=True)
class Overview:
    profile: pd.DataFrame
    summary: pd.DataFrame
    summary_table: TextTable
    figures: dict[str, Figure]
    folder: Path | None = None  # where it was written

    @property
    def name(self) -> str:
        return next(iter(self.figures))

    def write(
        self, folder: Path, typesetting: Typesetting | None = None, printing: Printing | None = None
    ) -> None:
        for name, frame in ((self.name, self.profile), ("summary", self.summary)):
            write_csv(folder / f"{name}.csv", list(frame), frame.to_dict("records"))
        write_atomically(folder / "summary.md", self.summary_table.markdown())
        write_atomically(folder / "summary.tex", self.summary_table.latex(typesetting))
        for name, figure in self.figures.items():
            (printing or Printing()).save(figure, folder, name)


def overview(
    path: Path,
    metric: str = "time",
    tol: float | None = None,
    shift: float | None = None,
    success_words: Collection[str] = (),
) -> Overview:
    metric = metric.casefold()
    table = read_table(path, ["instance", "solver", "status", metric])
    if table.empty:
        raise InputError(f"{path} has a header but no rows")
    return overview_of(
        usable(with_failures(table, [metric]), [metric]), metric, tol, shift, success_words
    )


def overview_of(
    table: pd.DataFrame,
    metric: str = "time",
    tol: float | None = None,
    shift: float | None = None,
    success_words: Collection[str] = (),
    profile_only: bool = False,
    highlight: Collection[str] = (),
    curves: Curves | None = None,
) -> Overview:
    path = Path(table.attrs["path"])
    remarks, shift = status_remarks(table, success_words), shift or default_shift(metric)
    curves, is_time = curves or Curves(), Measure.of(metric, table).is_time
    success, parts = successes(table, tol, success_words), {"": table}
    if curves.panel:
        parts = dict(list(completed(table, [curves.panel]).groupby(curves.panel)))
    profiles, summaries, gaps, count = [], [], list[str](), 0
    for value in sorted(parts, key=lambda value: rank(value, curves.order)):
        own, panel = parts[value], {curves.panel: value} if curves.panel else {}
        matrix, missing = costs(own, metric, success[own.index])
        summary = summarise(own, success[own.index], matrix, metric, shift)
        profiles.append(curves.of(own, matrix).assign(**panel))
        summaries.append(summary.assign(**panel)[[*panel, *summary]])
        gaps, count = gaps + missing, count + len(matrix)
    profile, summary = (pd.concat(own, ignore_index=True) for own in (profiles, summaries))
    if "certified" in summary:
        summary["certified"] = summary["certified"].fillna(0).astype(int)
    shown = TextTable.of(f"Summary by solver, over {count} instances.", summary)
    shown.notes += [
        f"Shift {shift:g}; a failure costs ten times the dearest success.",
        *remarks,
        *mixture_remarks(table, is_time),
        *dict.fromkeys(gaps),
    ]
    mixed = " and ".join(filter(None, (mixture.what for mixture in mixtures(table, is_time))))
    warning = f"The rows mix {mixed}." if mixed else ""
    chosen = set(variants(table)[is_among(table, highlight)]) if highlight else set()
    figure = plots.profile_plot(profile, curves.label(metric), warning, chosen, curves.panel)
    figures = {curves.name: figure}
    if profile_only:
        return Overview(profile, summary, shown, figures)
    if "n" in table and "time" in table:
        sizes, times = numbers(table, "n"), numbers(table, "time").where(success)
        if (times > 0).any() and sizes.nunique() > 1:
            figures["time_by_size"] = plots.size_plot(sizes, times, variants(table))
    if "key" in table and "source" not in table and path.with_name("history.csv").is_file():
        figures |= _convergence(table, path.with_name("history.csv"))
    return Overview(profile, summary, shown, figures)


def _convergence(table: pd.DataFrame, path: Path) -> dict[str, Figure]:
    """On the largest of the instances for which the most solvers have a history."""
    history = read_table(path, ["key", "iteration", "merit"])
    labels, rows = variants(table), table[table["key"].isin(history["key"])]
    if rows.empty:
        return {}
    groups = [group for _, group in rows.groupby(instances(rows))]
    chosen = max(groups, key=lambda group: (len(group), numbers(group, "n").max()))
    curves: dict[str, list[tuple[float, float]]] = {name: [] for name in sorted(set(labels))}
    for line, key in chosen["key"].items():
        own = history[history["key"] == key]
        curves[labels[line]] = list(
            zip(numbers(own, "iteration"), numbers(own, "merit"), strict=True)
        )
    title = short_names(table["instance"])[chosen["instance"].iloc[0]]
    return {"convergence": plots.history_plot(curves, "the method's own merit", title)}
