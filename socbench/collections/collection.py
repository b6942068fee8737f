"""A public collection as a problem generator."""

from typing import Any

import numpy as np

from socbench.collections.cache import retrieved
from socbench.collections.catalogue import Entry, Source, entries_of
from socbench.collections.choice import Names, chosen
from socbench.errors import InputError
from socbench.parameters import Count, Natural, NonNegative, Positive, declared_parameters
from socbench.plugins import GENERATORS, is_user_file
from socbench.problems import Problem
from socbench.problems.contact import Friction

CHOOSING = tuple(name for name in declared_parameters(chosen) if name != "seed")


class Collection:
    def __init__(self, source: Source, module: str) -> None:
        self.source, self.__module__ = source, module
        self.declared = declared_parameters(self.__call__)
        self.__doc__ = (
            f"From {source.repository} at {source.commit[:12]}.\ncredit: {source.credit}\n"
            f"licence: {source.licence}\n\n`socbench fetch --help` explains how to choose files."
        )

    def __call__(
        self,
        rng: np.random.Generator,
        names: Names = None,
        family: Names = None,
        min_n: Natural | None = None,
        max_n: Natural | None = None,
        max_mb: Positive | None = None,
        sample: Count | None = None,
        friction: Friction = "coulomb",
        mu: NonNegative | None = None,
        noise: NonNegative | None = None,
    ) -> Problem:
        from socbench.formats.file import generate  # spares other runs the import of h5py

        seed = rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        entry, *others = chosen(self.source, names, family, min_n, max_n, max_mb, sample, seed)
        if others:
            raise InputError(f"{self.source.name}: choose one problem, as in names={entry.name}")
        kind: Any = entry.kind if entry.path.endswith(".dat") else None
        problem = generate(rng, str(retrieved(entry)), friction, noise=noise, kind=kind, mu=mu)
        problem.facts |= reference_of(entry)
        return problem

    @property
    def entries(self) -> dict[str, Entry]:
        return entries_of(self.source)


def collection_named(problem: str) -> Collection | None:
    found = None if is_user_file(problem) else GENERATORS.load(problem)
    return found if isinstance(found, Collection) else None


def all_collections() -> dict[str, Collection]:
    names = (name for name, path in GENERATORS.files().items() if path.parent.name == "named")
    return {name: found for name in names if (found := collection_named(name))}


def reference_of(entry: Entry) -> dict[str, Any]:
    """The catalogue's part of a row."""
    columns = {"family": entry.family, "reference_outcome": entry.outcome}
    columns |= {"reference_source": entry.reference_source}
    return {k: v for k, v in columns.items() if v} | {"reference_value": entry.reference_value}


def contradicts(entry: Entry, status: str, objective: float, tol: float) -> bool:
    """Whether an answer differs from the reference. Some values are published to three digits."""
    if status != entry.outcome or entry.reference_value is None:
        return status != entry.outcome
    allowed = max(1e-3, 10.0 * tol) * (abs(entry.reference_value) + 1e-3)
    return not abs(objective - entry.reference_value) <= allowed
