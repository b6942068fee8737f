"""Writes the catalogues of the public collections from clones of their repositories.

usage: python -m benchmarks.catalogue FOLDER [NAME ...]

FOLDER/OWNER/REPOSITORY is a clone, for each collection and for the two repositories with published
values. Git LFS content is not needed. A file that a partial clone lacks gets Git's own checksum.
"""

import csv
import hashlib
import io
import logging
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import linprog

import socbench as sb
from socbench.collections.catalogue import FOLDER, Entry, Source
from socbench.collections.collection import all_collections
from socbench.files import write_atomically
from socbench.problems.conic import general_form
from socbench.problems.sizes import sizes_of

CBLIB_VALUES = "HFriberg/cblib-base", "e9c08e93d30f4c98e96e2dacc3faf9b045383963"
QP_VALUES = "YimingYAN/QP-Test-Problems", "871cc300154cfb438acc20f52b2c585db3f11e31"
_HIGHS_SECONDS = 30.0
_SICONOS_KINDS = {  # the longer layout first, since a file may begin as the shorter does
    "FrictionContact": ("global_friction", "friction"),
    "RollingFrictionContact": ("global_rolling", "rolling"),
    "LCP": ("lcp",),
    "MLCP": ("mlcp",),
    "Relay": ("relay",),
    "SOCP": ("soclcp", "friction"),
}


@dataclass(frozen=True)
class Clones:
    folder: Path

    def git(self, repository: str, *words: str) -> bytes | None:
        command = ["git", "-C", str(self.folder / repository), *words]
        run = subprocess.run(
            command, capture_output=True, env=os.environ | {"GIT_NO_LAZY_FETCH": "1"}
        )
        return None if run.returncode else run.stdout

    def text(self, repository: str, commit: str, *words: str, path: str = "") -> str:
        found = self.git(repository, *(words or ["show"]), commit + f":{path}" * bool(path))
        if found is None:
            sys.exit(f"{self.folder / repository} is no clone that holds {commit} {path}")
        return found.decode(errors="replace")

    def files(self, source: Source, pattern: str) -> Iterator[tuple[Entry, bytes | None]]:
        """Those whose path matches; the pattern's groups are the family and the name."""
        for line in self.text(source.repository, source.commit, "ls-tree", "-r").splitlines():
            blob, path = line.split(maxsplit=3)[2:]
            if match := re.fullmatch(pattern, path):
                family, name = match.groups()
                entry = Entry(source, name, family or "", path, f"git:{blob}")
                if (data := self.git(source.repository, "cat-file", "blob", blob)) is not None:
                    checksum = f"sha256:{hashlib.sha256(data).hexdigest()}"
                    entry = replace(entry, checksum=checksum, bytes=len(data))
                yield entry, data


def described(entry: Entry, data: bytes | None, **options: Any) -> tuple[Entry, Any]:
    """With its sizes, or with the reason why it cannot be read; and the problem."""
    if data is None:
        return entry, None
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "p")).write_bytes(data)
        try:
            problem = sb.read(path, **options)
        except sb.InputError as error:
            return replace(entry, refusal=str(error).removeprefix(f"{path}: ")), None
    return replace(entry, n=problem.n, **sizes_of(problem)), problem


def with_value(entry: Entry, value: float | None, source: str) -> Entry:
    if value is None or entry.refusal:
        return entry
    return replace(entry, outcome="solved", reference_value=value, reference_source=source)


def fclib(clones: Clones, source: Source) -> Iterator[Entry]:
    """The pointers give checksum and size; most names give the number of contacts."""
    kinds = {"Local": "friction", "Global": "global_friction", "RollingGlobal": "global_rolling"}
    for entry, pointer in clones.files(source, r"(.*)/(.*)\.hdf5"):
        facts = dict(line.split(" ", 1) for line in (pointer or b"").decode().splitlines())
        kind = kinds[entry.family.partition("/")[0]]
        entry = replace(entry, checksum=facts["oid"], bytes=int(facts["size"]), kind=kind)
        if match := re.search(r"-(?:nc|i\d+)-(\d+)-\d+$", entry.name):
            count, size = int(match[1]), 5 if kind == "global_rolling" else 3
            entry = replace(entry, n=size * count, contacts=count, cones=count)
        yield entry


def siconos(clones: Clones, source: Source) -> Iterator[Entry]:
    folders = "|".join(_SICONOS_KINDS)
    pattern = rf"numerics/(?:src/({folders})/test|python/tests)/data/(.*?)(?:\.hdf5|\.dat)+"
    found = sorted(clones.files(source, pattern), key=lambda pair: not pair[0].family)
    seen, names = set(), set()
    for entry, data in found:
        if entry.checksum in seen or not (entry.family or entry.path.endswith(".hdf5")):
            continue
        entry = replace(entry, family=entry.family or "FrictionContact")
        if entry.name in names:
            entry = replace(entry, name=f"{entry.family}-{entry.name}")
        seen.add(entry.checksum), names.add(entry.name)
        tries = []
        for kind in _SICONOS_KINDS[entry.family]:
            own, problem = described(entry, data, kind=kind)
            tries.append(replace(own, kind=_contact_kind(problem) or (kind if problem else "")))
        yield next((own for own in tries if not own.refusal), tries[0])


def _contact_kind(problem: Any) -> str:
    if not isinstance(problem, sb.ContactProblem):
        return ""
    return "global_" * problem.is_global + ("friction" if problem.rolling is None else "rolling")


def _cblib_values(clones: Clones) -> dict[str, float]:
    text = clones.text(*CBLIB_VALUES, path="cblib/instances/stat.set-cblib2014.csv")
    rows = csv.reader(io.StringIO(text), delimiter=";")
    return {row[1].replace("-", "_"): float(row[5]) for row in rows if row[3] == "FEASIBILITY"}


def cblib(clones: Clones, source: Source) -> Iterator[Entry]:
    values, others = _cblib_values(clones), {"exp": "exponential", "pow": "power"}
    pattern = r"src/problem_sets/cblib/targets/(\w+)/(?:large/)?(.*)\.cbf\.gz"
    for entry, data in clones.files(source, pattern):
        if entry.family in others:
            yield replace(entry, kind=entry.family, refusal=f"it has {others[entry.family]} cones")
            continue
        family = re.match("[a-z]+", entry.name)[0]
        entry, _ = described(replace(entry, kind="socp", family=family), data)
        yield with_value(entry, values.get(entry.name), "CBLIB 2014")


def dimacs(clones: Clones, source: Source) -> Iterator[Entry]:
    """CBLIB holds most of them too, and gives more digits."""
    table = clones.text(source.repository, source.commit, path="README.md")
    rows = [[cell.strip() for cell in line.split("|")] for line in table.splitlines()]
    own = {r[1]: float(r[6]) for r in rows if len(r) == 8 and re.fullmatch(r"-?\d[\d.]*", r[6])}
    values = _cblib_values(clones)
    for entry, data in clones.files(source, r"data/(\w+)/(.*)\.mat\.gz"):
        entry, problem = described(replace(entry, family=entry.family.lower()), data)
        if problem is None:  # the two that a partial clone may lack are semidefinite too
            yield replace(entry, kind="sdp", refusal="it has semidefinite blocks")
            continue
        entry = with_value(replace(entry, kind="socp"), own.get(entry.name), "DIMACS's table")
        yield with_value(entry, values.get(entry.name), "CBLIB 2014")


def maros_meszaros(clones: Clones, source: Source) -> Iterator[Entry]:
    table = clones.text(*QP_VALUES, path="QPS_Files/00README.QP")
    values = dict(re.findall(r"(?m)^(\S+)(?: +\d+){5} +(\S+e\S+)", table))
    for entry, data in clones.files(source, r"data/()(.*)\.mat"):
        family = re.match("Q(?!PTEST)|[A-Z]+", entry.name)[0]
        entry, _ = described(replace(entry, kind="qp", family=family), data)
        value = float(values[entry.name.lower().replace("_", "")])
        yield with_value(entry, value, "Maros and Meszaros 1999")


def netlib(clones: Clones, source: Source) -> Iterator[Entry]:
    """Netlib's own values are those of the MPS files, some of which differ from these."""
    pattern = r"src/problem_sets/netlib/(\w+)LP/(?:large/)?(.*)\.mat"
    for entry, data in clones.files(source, pattern):
        entry, problem = described(replace(entry, kind="lp"), data)
        if entry.family == "infeasible":
            yield replace(entry, outcome="infeasible", reference_source="Netlib")
        else:
            entry = replace(entry, outcome="solved", reference_source="Netlib")
            yield with_value(entry, problem and _by_highs(problem), "HiGHS")


def _by_highs(problem: sb.SOCP) -> float | None:
    c, A, b, variables, rows = general_form(problem)
    signs, kinds = (np.repeat([k for k, _ in v], [n for _, n in v]) for v in (variables, rows))
    A, flip = sp.csr_array(A), np.where(kinds == "L+", -1.0, 1.0)
    A, b, is_equation = sp.diags_array(flip) @ A, flip * b, kinds == "L="
    bounds = [(0.0 if sign == "L+" else None, None) for sign in signs]
    data = A[~is_equation], b[~is_equation], A[is_equation], b[is_equation], bounds
    result = linprog(c, *data, method="highs-ipm", options={"time_limit": _HIGHS_SECONDS})
    return float(f"{result.fun + problem.offset:.10g}") if result.status == 0 else None


def main(folder: str, *names: str) -> None:
    logging.disable(logging.WARNING)
    columns = [field.name for field in fields(Entry)][1:]
    writers = {w.__name__: w for w in (fclib, siconos, cblib, dimacs, maros_meszaros, netlib)}
    for name in names or writers:
        entries = list(writers[name](Clones(Path(folder)), all_collections()[name].source))
        places = {(entry.family, PurePosixPath(entry.path).name) for entry in entries}
        assert len({entry.name.casefold() for entry in entries}) == len(places) == len(entries)
        writer = csv.DictWriter(text := io.StringIO(), columns, "", "ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(map(asdict, entries))
        write_atomically(FOLDER / f"{name}.csv", text.getvalue())
        print(f"{name}: {len(entries)} files")


if __name__ == "__main__":
    main(*sys.argv[1:] or sys.exit(__doc__))
