"""What is known of each file of a collection. `python -m benchmarks.catalogue` writes it."""

import csv
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

FOLDER = Path(__file__).with_name("named")
SIZES = ("bytes", "n", "contacts", "cones", "nonzeros")
_PLAIN, _LFS = "https://raw.githubusercontent.com", "https://media.githubusercontent.com/media"


@dataclass(frozen=True)
class Source:
    name: str
    repository: str  # on GitHub
    commit: str
    licence: str
    credit: str
    is_in_lfs: bool = False


@dataclass(frozen=True)
class Entry:
    """What is not known is empty, or None."""

    source: Source
    name: str
    family: str
    path: str  # in the repository
    checksum: str  # sha256:HEX, or git:HEX for Git's name of the file's content
    bytes: int | None = None
    kind: str = ""
    n: int | None = None
    contacts: int | None = None
    cones: int | None = None
    nonzeros: int | None = None
    outcome: str = ""  # solved, infeasible or unbounded
    reference_value: float | None = None
    reference_source: str = ""
    refusal: str = ""  # why socbench cannot read it

    @property
    def address(self) -> str:
        source = self.source
        host = os.environ.get("SOCBENCH_MIRROR") or (_LFS if source.is_in_lfs else _PLAIN)
        return f"{host.rstrip('/')}/{source.repository}/{source.commit}/{quote(self.path)}"


@cache
def entries_of(source: Source) -> dict[str, Entry]:
    kinds: dict[str, Any] = dict.fromkeys(SIZES, int) | {"reference_value": float}
    with (FOLDER / f"{source.name}.csv").open(encoding="utf-8", newline="") as stream:
        return {
            row["name"]: Entry(source, **{k: kinds.get(k, str)(v) for k, v in row.items() if v})
            for row in csv.DictReader(stream)
        }
