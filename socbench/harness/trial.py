"""A trial: one solver on one instance. It knows its identity, and whether a stored row fits it."""

import json
import os
import re
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from socbench.collections.catalogue import Entry
from socbench.collections.collection import collection_named, reference_of
from socbench.harness.fingerprint import digest, fingerprint, installation_of, solver_fingerprint
from socbench.parameters import declared_parameters
from socbench.plugins import GENERATORS, is_user_file, short_name

FORMAT_VERSION = 1
# Parameters that came after rows were first stored. Unless set, they leave a trial's key as it was.
_ADDED: dict[str, dict[str, Any]] = {
    "file": {"noise": None, "kind": None, "mu": None},
    "dense_socp": {"entries": "uniform"},
    "siconos": {"variant": "default"},
    "sparse_affine": {"N_scale": 1.0, "q_scale": 1.0},
    "descent": {"psi0": "square"},
    "lm": {"rule_3_4": True, "eps_derivative": "exact"}
    | {"norm": "euclidean", "first_step": "full", "start_y": "zero"},
    "smoothing_newton": {"z_bar": "corrected"},
    "block_sor": {"anyway": False},
    "penalty": {"by_difference": False, "perturbation": 0},
}
_OPTIONAL = ("labels", "step", "sequence", "folder")


@dataclass(frozen=True)
class Trial:
    """The parameter dicts are complete: defaults are filled in."""

    problem: str
    problem_parameters: dict[str, Any]
    seed: int
    solver: str
    solver_parameters: dict[str, Any]
    tol: float
    start: Any
    time_limit: float | None
    memory_limit: float | None
    threads: int
    replicate: int
    labels: dict[str, Any] = field(default_factory=dict)  # the user's own columns
    step: int | None = None  # in a sequence of related problems
    sequence: str | None = None  # `warm` if it starts from the answer to the step before
    folder: str | None = None  # of a sequence of files

    @cached_property
    def key(self) -> str:
        """The same for the same settings, from whichever folder the files are named."""
        settings = {
            k: v for k, v in asdict(self).items() if k not in _OPTIONAL or v not in (None, {})
        }
        if self.folder:
            settings["folder"] = os.path.realpath(self.folder)
        for name in ("problem", "solver"):
            for added, default in _ADDED.get(settings[name], {}).items():
                if settings[f"{name}_parameters"].get(added, ...) == default:
                    del settings[f"{name}_parameters"][added]
            if is_user_file(settings[name]):
                settings[name] = os.path.realpath(settings[name])
        if self.problem == "file":
            settings["problem_parameters"]["path"] = os.path.realpath(self.path)
        return digest(json.dumps(settings, sort_keys=True, default=repr).encode())

    @property
    def path(self) -> str:
        return self.problem_parameters["path"]

    @property
    def entry(self) -> Entry | None:
        """The catalogue's, if the problem is one of a collection."""
        collection = collection_named(self.problem)
        return collection.entries[self.problem_parameters["names"]] if collection else None

    @property
    def is_of_file(self) -> bool:
        return bool(self._naming)

    @property
    def _naming(self) -> str | None:
        """The parameter that names the problem's file."""
        return "path" if self.problem == "file" else "names" if self.entry else None

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the code that the trial runs and with the content of its input files."""
        inputs = [*self.problem_parameters.values(), *self.solver_parameters.values()]
        inputs += sequence_files(self.folder)[: self.step] if self.folder else []
        files = [Path(name) for name in inputs if isinstance(name, str) and os.path.isfile(name)]
        files += installation_of(self.solver)
        return fingerprint(files, map(Path, filter(is_user_file, (self.problem, self.solver))))

    @cached_property
    def solver_fingerprint(self) -> str:
        return solver_fingerprint(self.solver)

    @classmethod
    def of(cls, row: dict[str, Any]) -> "Trial":
        """The trial of a stored row. Its key tells whether its files are where they were."""
        values: dict[str, Any] = {f.name: row.get(f.name) for f in fields(cls)}
        for name in ("problem", "solver"):
            own = {k.partition(".")[2]: v for k, v in row.items() if k.startswith(f"{name}.")}
            values |= {name: row.get(f"{name}_file", row[name]), f"{name}_parameters": own}
        values["labels"] = {name: row[name] for name in row.get("labels", "").split()}
        is_step = values["problem"] == "file" and row.get("sequence")
        values["folder"] = os.path.dirname(row["problem.path"]) if is_step else None
        return cls(**values)

    @property
    def instance(self) -> str:
        """A readable name, the same for every solver."""
        declared = declared_parameters(GENERATORS.load(self.problem))
        changed = {k: v for k, v in self.problem_parameters.items() if v != declared[k][0]}
        name = changed.pop(self._naming) if self._naming else short_name(self.problem)
        settings = [f"{key}={value}" for key, value in changed.items()]
        seed = [] if self._naming else [f"seed={self.seed}"]
        step = [] if self.step is None or self.folder else [f"step={self.step}"]
        return " ".join([name, *settings, *seed, *step])

    def columns(self) -> dict[str, Any]:
        """The part of a row that is known before the trial runs."""
        row = {"problem": short_name(self.problem), "instance": self.instance, "seed": self.seed}
        row |= {"solver": short_name(self.solver), "solver_fingerprint": self.solver_fingerprint}
        for name in ("tol", "start", "time_limit", "memory_limit", "threads", "replicate"):
            row[name] = getattr(self, name)
        for name in ("problem", "solver"):
            row |= {f"{name}.{k}": v for k, v in getattr(self, f"{name}_parameters").items()}
            if is_user_file(getattr(self, name)):
                row[f"{name}_file"] = getattr(self, name)
        if self.entry:
            row |= reference_of(self.entry)
        if self.step is not None:
            row |= {"step": self.step, "sequence": self.sequence}
        if self.labels:
            row |= self.labels | {"labels": " ".join(self.labels)}
        return row | {"key": self.key, "format_version": FORMAT_VERSION}


def sequence_files(folder: str) -> list[str]:
    """In the order of their numbers, so that step2 comes before step10."""
    from socbench.formats.file import problem_files  # spares other runs the import of h5py

    def order(path: str) -> list[Any]:
        return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", path))]

    return sorted(map(str, problem_files(folder)), key=order)
