"""From flat settings, such as {"solver": "lm", "problem.n": 200}, to checked trials."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, Literal

from socbench.collections.catalogue import Entry, Source
from socbench.collections.choice import chosen
from socbench.collections.collection import CHOOSING, collection_named
from socbench.errors import InputError
from socbench.harness.store import FIRST_COLUMNS
from socbench.harness.trial import Trial, sequence_files
from socbench.parameters import Count, Natural, Positive, resolve, unquoted
from socbench.plugins import GENERATORS, SOLVERS
from socbench.problems.instances import check_start, is_sequence, problems_of

Settings = dict[str, Any]
_MEASURED = {*FIRST_COLUMNS, "key", "format_version", "message", "measure", "field_error", "labels"}
_MEGABYTES = {"K": 2**-10, "M": 1.0, "": 1.0, "G": 2**10, "T": 2**20}


def trials_of(settings: Mapping[str, Any]) -> list[Trial]:
    plain = {key: value for key, value in settings.items() if "." not in key}
    return _expand(settings, **resolve("run", _expand, unquoted(_expand, plain)))


def unique(trials: Iterable[Trial]) -> list[Trial]:
    return list({trial.key: trial for trial in trials}.values())


def _expand(
    settings: Mapping[str, Any],
    problem: str,
    solver: str,
    seed: Natural = 0,
    repeats: Count = 1,
    replicates: Count = 1,
    tol: Positive = 1e-8,
    start: Any = None,
    time_limit: Positive | None = None,
    memory_limit: Positive | str | None = None,
    threads: Count = 1,
    sequence: Literal["warm", "cold"] | None = None,
) -> list[Trial]:
    """`repeats` instances, with consecutive seeds, each timed `replicates` times."""
    check_start(start)
    complete = resolved_parameters(settings)
    instance, method = parameters_of("problem", complete), parameters_of("solver", complete)
    instances = [instance]
    if problem == "file" and not sequence:
        from socbench.formats.file import problem_files  # spares other runs the import of h5py

        instances = [instance | {"path": str(path)} for path in problem_files(instance["path"])]
    if collection := collection_named(problem):
        choice = {name: instance.pop(name) for name in CHOOSING}
        entries = _chosen(collection.source, json.dumps(choice | {"seed": seed}))
        instances = [{"names": entry.name} | instance for entry in entries]
    labels = parameters_of("label", settings)
    if taken := [name for name in labels if name.casefold() in _MEASURED]:
        raise InputError(f"+{taken[0]}= would be a label, but that column is taken")
    limits = time_limit, _megabytes(memory_limit), threads
    trials = [
        Trial(problem, parameters, number, solver, method, tol, start, *limits, replicate, labels)
        for parameters, number, replicate in product(
            instances, range(seed, seed + repeats), range(replicates)
        )
    ]
    if sequence and problem != "file" and not is_sequence(problem):
        raise InputError(f"sequence= needs a folder, or a generator that yields; {problem} returns")
    if sequence or is_sequence(problem):
        return [step for trial in trials for step in _steps(trial, sequence or "warm")]
    return trials


@cache
def _chosen(source: Source, choice: str) -> list[Entry]:
    """Once for all the solvers of a sweep, and so with one note."""
    return chosen(source, **json.loads(choice))


def _steps(trial: Trial, sequence: str) -> Iterator[Trial]:
    if trial.problem != "file":
        for k, _ in enumerate(problems_of(trial.problem, trial.seed, trial.problem_parameters)):
            yield replace(trial, step=k, sequence=sequence)
        return
    for k, path in enumerate(sequence_files(trial.path)):
        own = trial.problem_parameters | {"path": path}
        yield replace(trial, problem_parameters=own, step=k, sequence=sequence, folder=trial.path)


def resolved_parameters(settings: Mapping[str, Any]) -> Settings:
    """Every `problem.*` and `solver.*` key, checked, with defaults for those not given."""
    complete: Settings = {}
    for catalogue in (GENERATORS, SOLVERS):
        group, name = catalogue.kind, settings[catalogue.kind]
        function = catalogue.load(name)
        values = resolve(name, function, unquoted(function, parameters_of(group, settings)))
        complete |= {f"{group}.{key}": value for key, value in values.items()}
    return complete


def parameters_of(group: str, settings: Mapping[str, Any]) -> Settings:
    prefix = f"{group}."
    return {k.removeprefix(prefix): v for k, v in settings.items() if k.startswith(prefix)}


def _megabytes(limit: float | str | None) -> float | None:
    if not isinstance(limit, str):
        return limit
    match = re.fullmatch(r"(\d+\.?\d*) ?([KMGT]?)I?B?", limit.upper())
    if not match or not float(match[1]):
        raise InputError(f"memory_limit must be megabytes or a size such as 4GB, not {limit!r}")
    return float(match[1]) * _MEGABYTES[match[2]]
