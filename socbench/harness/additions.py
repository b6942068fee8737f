"""A paper's table with a user's own columns, sizes or repeats."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from socbench.errors import InputError, unknown
from socbench.harness.combinations import is_scoped
from socbench.harness.config import Choices, with_presets
from socbench.harness.experiment import Experiment, built, is_of_solver
from socbench.harness.plan import Settings
from socbench.parameters import declared_parameters, literal
from socbench.plugins import SOLVERS, is_user_file, short_name

_OF_A_PUBLISHED_COLUMN = ("published_as", "optional", "differs", "marks")


@dataclass(frozen=True)
class Additions:
    solvers: list[str] = field(default_factory=list)
    parameters: Choices = field(default_factory=dict)  # solver.NAME.KEY or solver.KEY
    sizes: Choices = field(default_factory=dict)  # problem.KEY
    repeats: int | None = None
    time_limit: float | None = None  # of the added columns' trials
    engine: str | None = None

    @property
    def changes_a_table(self) -> bool:
        return bool(self.solvers or self.parameters or self.sizes or self.repeats)

    def check(self, experiments: list[Experiment]) -> None:
        """Each parameter must have a solver that takes it."""
        cells = [cell for experiment in experiments for cell in experiment.cells]
        if self.changes_a_table and not cells:
            raise InputError("add=, solver.*, problem.* and repeats= need a table that runs trials")
        tables = (_solver(e, c.row, c.column) for e in experiments for c in e.cells)
        solvers = list(dict.fromkeys([*tables, *self.solvers]))
        for key in self.parameters:
            if not any(key in self._keys_for(solver) for solver in solvers):
                names = list(map(short_name, solvers))
                if is_scoped(key):
                    raise unknown(f"solver in {key}:", _owner(key), [*names, "or add= it"])
                raise InputError(f"none of {', '.join(names)} has the parameter {key}")

    def applied(self, experiment: Experiment, readings: str) -> Experiment:
        if not experiment.cells or experiment.source is None:
            return experiment
        config, rows = dict(experiment.config), dict(self._rows(experiment))
        config["rows"] = config["rows"] | rows
        config["only_rows"], config["overrides"] = list(rows), self._overrides(experiment)
        config["columns"] = {name: self._unsized(own) for name, own in config["columns"].items()}
        if "settings" in config.get("quick", {}):
            config["quick"] = config["quick"] | {
                "settings": self._unsized(config["quick"]["settings"])
            }
        for label, column in self._columns(experiment):
            config["columns"][label + " (added)" * (label in config["columns"])] = column
        config["is_varied"] = list(rows) != _rows_of(experiment) or self._has_other_repeats(
            experiment
        )
        readings = "none" if config["is_varied"] else readings
        return built(experiment.source, experiment.name, config, experiment.quick, readings)

    def _overrides(self, experiment: Experiment) -> Settings:
        """Against the paper's single instances stand so many of ours."""
        count = "instances" if experiment.cells[0].is_pooled else "repeats"
        given = {count: self.repeats, "engine": self.engine}
        return {key: value for key, value in given.items() if value is not None}

    def _has_other_repeats(self, experiment: Experiment) -> bool:
        counts = {sum(not t.replicate for t in cell.trials) for cell in experiment.cells}
        return self.repeats is not None and counts != {self.repeats}

    def _unsized(self, settings: Settings) -> Settings:
        return {key: value for key, value in settings.items() if key not in self.sizes}

    def _rows(self, experiment: Experiment) -> Iterator[tuple[str, Settings]]:
        """A row that the paper has keeps its label, and so its published values."""
        common, rows = experiment.config.get("common", {}), experiment.config["rows"]
        for sizes, label in product(_points(self.sizes), _rows_of(experiment)):
            own = rows[label] | sizes
            same = (k for k in rows if _literals(common | rows[k]) == _literals(common | own))
            kept = [label] if sizes.keys().isdisjoint(rows[label]) else []
            new = ", ".join(kept + _named(sizes if kept else sizes | own))
            yield next(same, new) if sizes else label, own

    def _columns(self, experiment: Experiment) -> Iterator[tuple[str, Settings]]:
        row, columns = experiment.cells[0].row, experiment.config["columns"]
        solvers = {c.column: _solver(experiment, row, c.column) for c in experiment.cells}
        limit = {} if self.time_limit is None else {"time_limit": self.time_limit}
        seen = []
        for label, solver in solvers.items():
            for point in filter(None, self._points_for(solver)):
                own = self._copied(columns[label]) | point | limit | {"added": "variant"}
                start = label if point.keys().isdisjoint(columns[label]) else short_name(solver)
                seen.append(own)
                if seen.count(own) == 1:
                    yield ", ".join([start, *_named(point)]), own
        # One column, unless the table's own method meets other instances in its other columns.
        first = next(iter(solvers.values()))
        kinds = {
            repr(
                {k: v for k, v in columns[label].items() if k.startswith(("problem", "start"))}
            ): label
            for label in reversed(solvers)
            if solvers[label] == first
        }
        for solver, label in product(self.solvers, reversed(kinds.values())):
            shared = {k: v for k, v in self._copied(columns[label]).items() if not is_of_solver(k)}
            place = os.path.abspath(solver) if is_user_file(solver) else solver
            for point in self._points_for(solver):
                name = [self._label(solver), *[label] * (len(kinds) > 1), *_named(point)]
                yield ", ".join(name), shared | {"solver": place, "added": "solver"} | point | limit

    def _copied(self, column: Settings) -> Settings:
        return {k: v for k, v in self._unsized(column).items() if k not in _OF_A_PUBLISHED_COLUMN}

    def _label(self, solver: str) -> str:
        """As short as tells it from the others."""
        for name in (short_name, os.path.basename):
            if [name(other) for other in self.solvers].count(name(solver)) == 1:
                return name(solver)
        return solver

    def _keys_for(self, solver: str) -> list[str]:
        declared = declared_parameters(SOLVERS.load(with_presets({"solver": solver})["solver"]))
        return [
            key
            for key in self.parameters
            if (_owner(key) == short_name(solver) if is_scoped(key) else _name(key) in declared)
        ]

    def _points_for(self, solver: str) -> list[Settings]:
        return _points({f"solver.{_name(k)}": self.parameters[k] for k in self._keys_for(solver)})


def _rows_of(experiment: Experiment) -> list[str]:
    return list(dict.fromkeys(cell.row for cell in experiment.cells))


def _solver(experiment: Experiment, row: str, column: str) -> str:
    assert experiment.source is not None
    return experiment.source.located(experiment.settings(row, column))["solver"]


def _owner(key: str) -> str:
    return short_name(key.removeprefix("solver.").rpartition(".")[0])


def _name(key: str) -> str:
    return key.rpartition(".")[2]


def _points(choices: Choices) -> list[Settings]:
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def _named(settings: Settings) -> list[str]:
    return [f"{_name(key)}={value}" for key, value in settings.items()]


def _literals(settings: Settings) -> dict[str, Any]:
    return {key: literal(value) for key, value in settings.items()}
