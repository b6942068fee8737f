"""The public files of the benchmarks: chosen from the catalogue, and downloaded if need be."""

from functools import cache
from typing import Any, NamedTuple

import socbench as sb
from socbench.collections import cache as copies
from socbench.collections.catalogue import Entry
from socbench.collections.choice import chosen
from socbench.collections.collection import all_collections
from socbench.harness.plan import Settings

CHOICES: dict[str, dict[str, dict[str, Any]]] = {
    "conic": {"cblib": {"max_mb": 1, "max_n": 50_000}, "dimacs": {"max_mb": 0.1}},
    "contact": {"siconos": {"family": "FrictionContact", "max_n": 5000}},
    "rolling": {"siconos": {"family": "RollingFrictionContact", "max_mb": 1}},
    "lcp": {"siconos": {"family": "LCP"}},
    "programs": {
        "maros_meszaros": {"max_n": 3000, "max_mb": 0.2, "sample": 60},
        "netlib": {"max_n": 3000, "max_mb": 0.5, "sample": 40},
    },
}


class NoInstances(Exception):
    pass


class File(NamedTuple):
    entry: Entry

    @property
    def name(self) -> str:
        return f"{self.entry.source.name}/{self.entry.name}"

    @property
    def settings(self) -> Settings:
        return {"problem": self.entry.source.name, "problem.names": self.entry.name}

    def read(self, **options: Any) -> Any:
        return sb.generate(self.entry.source.name, names=self.entry.name, **options)


@cache
def public_files(*kinds: str) -> list[File]:
    """All of them or none, so that a figure means the same for every reader."""
    entries = [
        entry
        for kind in kinds
        for name, choice in CHOICES[kind].items()
        for entry in chosen(all_collections()[name].source, **choice)
    ]
    missing = [entry for entry in entries if not copies.is_intact(entry)]
    if faults := copies.download_all(missing, lambda done, total: None):
        raise NoInstances(faults[0])
    return list(map(File, entries))
