"""The checker's error along each solver's run on one instance."""

import logging
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from socbench.analysis.csv_input import numbers
from socbench.analysis.display import plots
from socbench.analysis.display.names import short_names
from socbench.analysis.display.printing import Printing
from socbench.analysis.profiles.costs import instances, variants
from socbench.errors import InputError, unknown
from socbench.harness.csvfile import write_csv
from socbench.harness.replay import Against, Point, replay
from socbench.harness.store import Store


@dataclass(frozen=True)
class Convergence:
    instance: str
    frame: pd.DataFrame  # solver, iteration, time, kkt_error
    figure: Figure
    folder: Path | None = None  # where it was written

    def write(self, folder: Path, name: str, printing: Printing) -> None:
        write_csv(folder / f"{name}.csv", list(self.frame), self.frame.to_dict("records"))
        printing.save(self.figure, folder, name)


def convergence_of(
    table: pd.DataFrame, store: Store, instance: str | None, against: Against
) -> Convergence:
    short = short_names(table["instance"])
    rows = _chosen(table.assign(solver=variants(table)), instance, short)
    stored = {record.row["key"]: record.row for record in store.records()}
    curves = {solver: list[Point]() for solver in sorted(set(variants(table)))}
    for solver, key in rows.drop_duplicates("solver")[["solver", "key"]].to_numpy():
        if key not in stored:
            raise InputError(f"{store.folder} does not hold the trial of {solver}")
        if stored[key].get("iterations"):  # not one that crashed, or had to be killed
            curves[solver] = replay(stored[key])
    if not any(curves.values()):
        raise InputError("no solver shows its iterates on this instance; peers never do")
    if silent := sorted({name for name in rows["solver"] if not curves[name]}):
        logging.getLogger("socbench").warning("no iterates from: %s", ", ".join(silent))
    points = [(name, *point) for name, own in curves.items() for point in own]
    place, label = (0, "iteration") if against == "iterations" else (1, "time (s)")
    pairs = {name: [(p[place], p.kkt_error) for p in own] for name, own in curves.items()}
    name = rows["instance"].iloc[0]
    figure = plots.history_plot(pairs, "KKT error", short[name], label)
    return Convergence(name, pd.DataFrame(points, columns=["solver", *Point._fields]), figure)


def _chosen(table: pd.DataFrame, instance: str | None, short: dict[str, str]) -> pd.DataFrame:
    """The named instance, or else the first of the largest."""
    if instance is not None:
        is_named = (table["instance"] == instance) | (table["instance"].map(short) == instance)
        if not is_named.any():
            raise unknown("instance", instance, sorted(short.values())[:20])
        table = table[is_named]
    problems = instances(table)
    return table[problems == problems[numbers(table, "n").fillna(0).idxmax()]]
