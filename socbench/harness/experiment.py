"""A paper's table or figure, as its config describes it: a grid of cells, each a set of trials."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from socbench.collections.collection import all_collections
from socbench.errors import InputError, unknown
from socbench.harness.config import with_engine, with_presets
from socbench.harness.papers import Paper, papers_named
from socbench.harness.plan import Settings, trials_of, unique
from socbench.harness.trial import Trial
from socbench.parameters import Count, checked, literal
from socbench.plugins import SOLVERS

# What a config may say of a cell, beside the settings of its trials.
_LITERALS = ("fixed", "optional", "instances", "slack", "rounding", "pool")
_OPTIONS = ("show", "substitute", "differs", "marks", "published_as", "added", *_LITERALS)
INSTANCES = 10  # against which a value from one random instance is judged


@dataclass(frozen=True)
class Cell:
    row: str
    column: str
    trials: list[Trial]
    references: list[Trial]  # Clarabel on the same instances
    options: dict[str, Any]
    is_pooled: bool  # the paper ran one random instance, and `trials` are all of ours
    readings: dict[str, list[Trial]]
    varied: Callable[[str, Settings], list[Trial]] = field(compare=False)  # under a reading, or ""


@dataclass(frozen=True)
class Reading:
    """A guess at what the authors really ran."""

    settings: Settings
    evidence: str
    columns: list[str] | None = None  # those to which it applies, if not all
    chosen_on: list[str] | str | None = None  # rows, or `all`; the others test it
    extra: bool = False  # run only on request
    measures: dict[str, str] = field(default_factory=dict)  # what was printed in place of each
    ensemble: dict[str, int] = field(default_factory=dict)  # a key that takes 1, 2, ..., so many

    def is_held_out(self, row: str) -> bool:
        return self.chosen_on != "all" and row not in map(str, self.chosen_on or ())


@dataclass
class Experiment:
    paper: str
    name: str  # table5.1, figure3, ...
    config: dict[str, Any]
    quick: bool
    cells: list[Cell] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    readings: dict[str, Reading] = field(default_factory=dict)
    source: Paper | None = None
    added: list[Cell] = field(default_factory=list)  # a user's columns, which get no verdict
    left_out: dict[str, str] = field(default_factory=dict)  # why each optional column is missing

    @property
    def shown(self) -> list[Cell]:
        """Row by row."""
        rows = [cell.row for cell in self.cells]
        return sorted(self.cells + self.added, key=lambda cell: rows.index(cell.row))

    @property
    def is_varied(self) -> bool:
        """Whether a user has changed its sizes or repeats."""
        return self.config.get("is_varied", False)

    @property
    def trials(self) -> list[Trial]:
        groups = (g for c in self.shown for g in (c.trials, c.references, *c.readings.values()))
        return unique(trial for group in groups for trial in group)

    @property
    def published_file(self) -> Path:
        return (self.source or Paper.named(self.paper)).published / f"{self.name}.csv"

    @property
    def is_resized(self) -> bool:
        """Whether a quick run has changed the problems, and not only left rows out."""
        return self.quick and "settings" in self.config.get("quick", {})

    def settings(self, row: str, column: str) -> Settings:
        config, shortcut = self.config, self.config.get("quick", {}) if self.quick else {}
        own, last = config["columns"][column], shortcut.get("settings", {})
        settings = config.get("common", {}) | config["rows"][row] | own | last
        if own.get("added") == "solver":  # the parameters of the paper's method are not its own
            settings = {key: value for key, value in settings.items() if not is_of_solver(key)}
        chosen = {k: v for k, v in own.items() if "added" in own and is_of_solver(k)}
        return settings | chosen | config.get("overrides", {})

    def places(self, row: str, column: str) -> dict[tuple[str, str], str]:
        """Where a cell's measures stand in the table: side by side, or one under another."""
        settings, down = self.settings(row, column), self.config.get("measures_in_rows", False)
        if not isinstance(shown := settings.get("show"), dict) or not shown:
            raise InputError(f"{self.name}.yaml needs `show`, as in show: {{iter: iterations}}")
        return {
            (f"{row} {label}", column) if down else (row, f"{column} {label}".strip()): measure
            for label, measure in shown.items()
        }


def is_of_solver(key: str) -> bool:
    return key.partition(".")[0] == "solver"


def select(paper: str, table: str) -> list[tuple[str, str]]:
    """`paper` is a name, a folder or `all`; `table` a number, a name such as figure1, or `all`."""
    offered = [(p, name) for p in papers_named(paper) for name in Paper.named(p).experiments()]
    chosen = [
        (p, name) for p, name in offered if table in ("all", name, name.removeprefix("table"))
    ]
    if not chosen:
        names = dict.fromkeys(name.removeprefix("table") for _, name in offered)
        raise unknown(f"table of {paper}:", table, [*names, "all"])
    return chosen


def load(paper: str, name: str, quick: bool, readings: str = "best") -> Experiment:
    """`readings` is `best`, `all` or `none`."""
    source = Paper.named(paper)
    return built(source, name, source.config(name), quick, readings)


def built(
    source: Paper, name: str, config: dict[str, Any], quick: bool, readings: str
) -> Experiment:
    experiment = Experiment(source.name, name, config, quick, source=source)
    if quick:
        experiment.remarks.append("QUICK RUN: small sizes only; no verdict on any other size.")
    for label, given in config.get("readings", {}).items() if readings != "none" else ():
        reading = _reading(f"{name}.yaml: the reading {label}", given, config)
        if readings == "all" or not (reading.extra or (quick and reading.ensemble)):
            experiment.readings[label] = reading
    rows = config.get("rows", {})
    columns = [
        c for c, own in config.get("columns", {}).items() if _is_available(experiment, c, own)
    ]
    usual = config.get("quick", {}).get("rows", rows) if quick else rows
    for row in map(str, config.get("only_rows", usual)):
        if row not in rows:
            raise unknown(f"quick row of {name}.yaml:", row, rows)
        for cell in (_cell(experiment, source, row, column) for column in columns):
            (experiment.added if "added" in cell.options else experiment.cells).append(cell)
    return experiment


def _reading(place: str, given: Any, config: dict[str, Any]) -> Reading:
    try:
        reading = Reading(**given)
    except TypeError:
        keys = "needs settings and evidence, and may have "
        keys += "columns, chosen_on, extra, measures and ensemble"
        raise InputError(f"{place} {keys}") from None
    rows = [] if reading.chosen_on == "all" else reading.chosen_on
    for kind, names in (("columns", reading.columns), ("rows", rows)):
        for name in map(str, checked(f"{place}: its {kind}", names or [], list)):
            if name not in config[kind]:
                raise unknown(f"entry in the {kind} of {place}:", name, config[kind])
    return reading


def _is_available(experiment: Experiment, column: str, settings: Settings) -> bool:
    try:
        if settings.get("optional"):
            SOLVERS.load(settings["solver"])
    except InputError as reason:
        experiment.left_out[column] = str(reason)
        experiment.remarks.append(f"The column {column} is left out: {reason}.")
        return False
    return True


def _cell(experiment: Experiment, source: Paper, row: str, column: str) -> Cell:
    settings = experiment.settings(row, column)
    options = {name: settings.pop(name) for name in _OPTIONS if name in settings}
    options |= {name: literal(options[name]) for name in _LITERALS if name in options}
    is_compared = not (options.get("substitute") or "figure" in experiment.config)
    is_pooled = (
        is_compared and not options.get("fixed") and literal(settings.get("repeats", 1)) == 1
    )
    is_of_files = settings.get("problem") in ("file", *all_collections())
    is_pooled &= not is_of_files and options.get("pool", True)
    count = checked("instances", options.get("instances", INSTANCES), Count)
    pool = {"seed": 0, "repeats": count} if is_pooled else {}

    def trials(*changes: Settings) -> list[Trial]:
        merged = {key: value for change in changes for key, value in change.items()}
        return trials_of(with_engine(with_presets(source.located(merged))))

    same = ("problem", "seed", "repeats", "tol", "engine")
    peer = {key: value for key, value in settings.items() if key.partition(".")[0] in same}
    own = trials(settings, pool)
    references = (
        trials(peer, {"solver": "clarabel"}) if experiment.config.get("reference", True) else []
    )
    applying = {
        name: reading
        for name, reading in experiment.readings.items()
        if is_compared and "added" not in options
        if reading.columns is None or column in map(str, reading.columns)
    }

    def varied(name: str, more: Settings) -> list[Trial]:
        reading = applying.get(name, Reading({}, ""))
        changes = _for_trial(reading.settings, own[0]), pool, _for_trial(more, own[0])
        return [t for member in _members(reading) for t in trials(settings, *changes, member)]

    readings = {name: varied(name, {}) for name in applying}
    return Cell(row, column, own, references, options, is_pooled, readings, varied)


def _members(reading: Reading) -> list[Settings]:
    counts = {
        key: checked(f"ensemble: {key}", literal(n), Count) for key, n in reading.ensemble.items()
    }
    return [{key: k + 1} for key, count in counts.items() for k in range(count)] or [{}]


def _for_trial(settings: Settings, trial: Trial) -> Settings:
    """What stands under a solver's or a problem's name, as in `lm: {...}`, is its alone."""
    shared = {key: value for key, value in settings.items() if not isinstance(value, dict)}
    of_problem, of_solver = (settings.get(Path(n).stem, {}) for n in (trial.problem, trial.solver))
    return shared | of_problem | of_solver
