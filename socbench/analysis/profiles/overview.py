"""Everything that `socbench profile` and the report show of one table of runs."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from socbench.analysis.csv_input import numbers, read_table
from socbench.analysis.display import plots
from socbench.analysis.display.latex import Typesetting
from socbench.analysis.display.names import short_names
from socbench.analysis.display.printing import Printing
from socbench.analysis.display.table import TextTable
from socbench.analysis.foreign import with_failures
from socbench.analysis.profiles.costs import (
    costs,
    instances,
    status_remarks,
    successes,
    variants,
)
from socbench.analysis.profiles.curves import performance_profile
from socbench.analysis.profiles.mixtures import mixtures, time_remarks
from socbench.analysis.profiles.summary import default_shift, summarise
from socbench.analysis.selection import is_among
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv


@dataclass(frozen=True)
class Overview:
    profile: pd.DataFrame
    summary: pd.DataFrame
    summary_table: TextTable
    figures: dict[str, Figure]
    folder: Path | None = None  # where it was written

    def write(
        self, folder: Path, typesetting: Typesetting | None = None, printing: Printing | None = None
    ) -> None:
        for name, frame in (("profile", self.profile), ("summary", self.summary)):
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
    return overview_of(with_failures(table, [metric]), metric, tol, shift, success_words)


def overview_of(
    table: pd.DataFrame,
    metric: str = "time",
    tol: float | None = None,
    shift: float | None = None,
    success_words: Collection[str] = (),
    profile_only: bool = False,
    highlight: Collection[str] = (),
) -> Overview:
    path = Path(table.attrs["path"])
    remarks, shift = status_remarks(table, success_words), shift or default_shift(metric)
    success, mixed = successes(table, tol, success_words), mixtures(table)
    matrix, gaps = costs(table, metric, success)
    profile, summary = performance_profile(matrix), summarise(table, success, matrix, metric, shift)
    shown = TextTable.of(f"Summary by solver, over {len(matrix)} instances.", summary)
    shown.notes += [
        f"Shift {shift:g}; a failure costs ten times the dearest success.",
        *remarks,
        *time_remarks(table) * (metric == "time"),
        *(mixture.remark for mixture in mixed),
        *gaps,
    ]
    warning = f"The rows mix {' and '.join(mixture.what for mixture in mixed)}." if mixed else ""
    chosen = set(variants(table)[is_among(table, highlight)]) if highlight else set()
    figures = {"profile": plots.profile_plot(profile, metric, warning, chosen)}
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
