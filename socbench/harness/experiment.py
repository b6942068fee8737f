"""A paper's table or figure, as its config describes it: a grid of cells, each a set of trials."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from socbench.errors import InputError, unknown
from socbench.harness.config import composed
from socbench.harness.plan import Settings, trials_of, unique
from socbench.harness.trial import Trial
from socbench.plugins import SOLVERS, data_folder, experiment_names

# What a config may say of a cell, beside the settings of its trials.
_OPTIONS = ("show", "fixed", "substitute", "differs", "marks", "published_as", "optional")


@dataclass(frozen=True)
class Cell:
    row: str
    column: str
    trials: list[Trial]
    references: list[Trial]  # Clarabel on the same instances
    options: dict[str, Any]


@dataclass
class Experiment:
    paper: str
    name: str  # table5.1, figure3, ...
    config: dict[str, Any]
    quick: bool
    cells: list[Cell] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def trials(self) -> list[Trial]:
        return unique(trial for cell in self.cells for trial in (*cell.trials, *cell.references))

    @property
    def published_file(self) -> Path:
        return data_folder("experiments") / self.paper / f"{self.name}.csv"

    @property
    def is_resized(self) -> bool:
        """Whether a quick run has changed the problems, and not only left rows out."""
        return self.quick and "settings" in self.config.get("quick", {})


def select(paper: str, table: str) -> list[tuple[str, str]]:
    """`table` is a number, a full name such as figure1, or `all`."""
    papers = experiment_names()
    if paper != "all" and paper not in papers:
        raise unknown("paper", paper, [*papers, "all"])
    offered = [(p, name) for p in papers if paper in (p, "all") for name in papers[p]]
    chosen = [
        (p, name) for p, name in offered if table in ("all", name, name.removeprefix("table"))
    ]
    if not chosen:
        names = dict.fromkeys(name.removeprefix("table") for _, name in offered)
        raise unknown(f"table of {paper}:", table, [*names, "all"])
    return chosen


def load(paper: str, name: str, quick: bool) -> Experiment:
    config = composed(f"experiment/{paper}/{name}")
    experiment = Experiment(paper, name, config, quick)
    shortcut = config.get("quick", {}) if quick else {}
    if quick:
        experiment.remarks.append("QUICK RUN: small sizes only; no verdict on any other size.")
    rows = {str(label): settings for label, settings in config.get("rows", {}).items()}
    columns = {
        str(label): settings
        for label, settings in config.get("columns", {}).items()
        if _is_available(experiment, str(label), settings)
    }
    for row in map(str, shortcut.get("rows", rows)):
        for column in columns:
            layers = (
                config.get("common", {}),
                rows[row],
                columns[column],
                shortcut.get("settings", {}),
            )
            settings = {key: value for layer in layers for key, value in layer.items()}
            experiment.cells.append(_cell(row, column, settings, config.get("reference", True)))
    return experiment


def _is_available(experiment: Experiment, column: str, settings: Settings) -> bool:
    try:
        if settings.get("optional"):
            SOLVERS.load(settings["solver"])
    except InputError as reason:
        experiment.remarks.append(f"The column {column} is left out: {reason}.")
        return False
    return True


def _cell(row: str, column: str, settings: Settings, reference: bool) -> Cell:
    options = {name: settings.pop(name) for name in _OPTIONS if name in settings}
    same = ("problem", "seed", "repeats", "tol")
    peer = {key: value for key, value in settings.items() if key.partition(".")[0] in same}
    references = trials_of(peer | {"solver": "clarabel"}) if reference else []
    return Cell(row, column, trials_of(settings), references, options)
