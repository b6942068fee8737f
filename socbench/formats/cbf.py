"""The Conic Benchmark Format: optimise c.x + c0 with x and Ax + b in products of cones."""

import gzip
import io
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.limits import check_dimension
from socbench.problems import SOCP, Problem, conic_program
from socbench.problems.conic import KINDS, Blocks, general_form
from socbench.types import Array, Indices

_SEMIDEFINITE = ("PSDVAR", "PSDCON", "OBJFCOORD", "FCOORD", "HCOORD", "DCOORD")
_UNSUPPORTED = {
    **dict.fromkeys(_SEMIDEFINITE, "semidefinite"),
    **dict.fromkeys(("POWCONES", "POW*CONES"), "power"),
}
# The sections whose sizes bound the indices of each list.
_LISTS = {"INT": ("VAR",), "OBJACOORD": ("VAR",), "BCOORD": ("CON",), "ACOORD": ("CON", "VAR")}


def load(data: bytes, relax_integers: bool) -> SOCP:
    lines, notes = _Lines(data), []
    found: dict[str, Any] = {}
    for words in lines:
        keyword = words[0]
        if not found and words != ["VER"]:
            raise lines.error("not a CBF, MPS, LP, MAT, FCLIB or .npz file (CBF starts with VER)")
        if keyword == "CHANGE":
            notes.append("only the first instance is read; CHANGE starts another")
            break
        if keyword in found:
            raise lines.error(f"a second {keyword} section")
        found[keyword] = _section(lines, words, found)
        if keyword == "INT" and found["INT"][1].size:
            if not relax_integers:
                raise lines.error("INT: integer variables need relax_integers=true")
            notes.append(f"{found['INT'][1].size} integer variables are relaxed")
    for keyword in ("VER", "OBJSENSE", "VAR"):
        if keyword not in found:
            raise lines.error(f"the file ends without a {keyword} section")
    problem = _assemble(found)
    if notes:
        problem.facts["note"] = "; ".join(notes)
    return problem


def _section(lines: "_Lines", words: list[str], found: dict[str, Any]) -> Any:
    keyword = " ".join(words)
    if keyword in _UNSUPPORTED:
        raise lines.error(f"{keyword}: {_UNSUPPORTED[keyword]} cones are not supported")
    if keyword == "VER":
        if (version := lines.values(keyword, int)[0]) not in range(1, 5):
            raise lines.error(f"VER: version {version} is not supported")
        return version
    if keyword == "OBJSENSE":
        if (sense := lines.values(keyword, str)[0].upper()) not in ("MIN", "MAX"):
            raise lines.error(f"OBJSENSE must be MIN or MAX, not {sense!r}")
        return sense
    if keyword == "OBJBCOORD":
        return lines.values(keyword, float)[0]
    if keyword in ("VAR", "CON"):
        return _cones(lines, keyword)
    if keyword in _LISTS:
        return lines.coordinates(keyword, [_total(found.get(name, [])) for name in _LISTS[keyword]])
    raise lines.error(f"expected a keyword, found {keyword[:40]!r}; is the count above too small?")


def _cones(lines: "_Lines", keyword: str) -> Blocks:
    total, count = lines.values(keyword, int, int)
    check_dimension(f"line {lines.number()}: {keyword}", total)
    lines.require_room(keyword, count)
    blocks = []
    for _ in range(count):
        kind, size = lines.values(keyword, str, int)
        if kind not in KINDS:
            raise lines.error(f"the cone {kind[:40]} is not supported, only {', '.join(KINDS)}")
        if size < (2 if kind == "QR" else 1):
            raise lines.error(f"a cone {kind} cannot have size {size}")
        blocks.append((kind, size))
    if _total(blocks) != total:
        raise lines.error(f"{keyword}: the cone sizes add up to {_total(blocks)}, not {total}")
    return blocks


def _is_allowed(keyword: str, values: Any) -> bool:
    """An infinite constant term is a missing bound."""
    return bool(np.all(~np.isnan(values) if keyword == "BCOORD" else np.isfinite(values)))


def _total(blocks: Blocks) -> int:
    return sum(size for _, size in blocks)


def _assemble(found: dict[str, Any]) -> SOCP:
    variables, rows = found["VAR"], found.get("CON", [])
    c, b = np.zeros(_total(variables)), np.zeros(_total(rows))
    for vector, keyword in ((c, "OBJACOORD"), (b, "BCOORD")):
        if keyword in found:
            vector[found[keyword][0]] = found[keyword][1]
    A = sp.csr_array((b.size, c.size))
    if "ACOORD" in found:
        A = sp.csr_array((found["ACOORD"][1], found["ACOORD"][0]), shape=A.shape)
    maximize, offset = found["OBJSENSE"] == "MAX", found.get("OBJBCOORD", 0.0)
    return conic_program(c, A, -b, variables, rows, maximize, offset)


class _Lines:
    """The words of each line that is neither blank nor a comment."""

    def __init__(self, data: bytes) -> None:
        self.data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data
        self.stream = io.BytesIO(self.data)

    def __iter__(self) -> Iterator[list[str]]:
        return self

    def __next__(self) -> list[str]:
        for line in self.stream:
            if words := line.partition(b"#")[0].decode("latin-1").split():
                return words
        raise StopIteration

    def number(self) -> int:
        return self.data.count(b"\n", 0, max(self.stream.tell() - 1, 0)) + 1

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number()}: {cause}")

    def require_room(self, keyword: str, count: int) -> None:
        if not 0 <= 2 * count <= len(self.data) - self.stream.tell() + 1:
            raise self.error(f"{keyword} claims {count} entries, which the file cannot hold")

    def values(self, keyword: str, *types: type) -> list[Any]:
        words = next(self, None)
        if words is None:
            raise self.error(f"the file ends inside {keyword}; is it truncated?")
        try:
            values = [convert(word) for convert, word in zip(types, words, strict=True)]
            if "_" in "".join(words):  # Python would read 1_0 as 10
                raise ValueError
        except ValueError:
            wanted, text = " ".join(kind.__name__ for kind in types), " ".join(words)[:40]
            raise self.error(
                f"{keyword} expects `{wanted}`, found {text!r}; check its count"
            ) from None
        if not all(_is_allowed(keyword, v) for v in values if isinstance(v, float)):
            raise self.error(f"{keyword} holds NaN or infinity")
        return values

    def coordinates(self, keyword: str, bounds: list[int]) -> tuple[tuple[Indices, ...], Array]:
        """A count, then that many lines of indices and, but for INT, a value."""
        (count,) = self.values(keyword, int)
        self.require_room(keyword, count)
        types, start = [int] * len(bounds) + [float] * (keyword != "INT"), self.stream.tell()
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):  # of blank lines
                warnings.simplefilter("error", DeprecationWarning)  # old NumPy takes 1.7 for 1
                dtype = [(str(k), kind) for k, kind in enumerate(types)]
                table = np.loadtxt(self.stream, dtype, max_rows=count, ndmin=1, encoding="latin-1")
            index, values = tuple(table[str(k)] for k in range(len(bounds))), table[dtype[-1][0]]
            flat = np.sort(np.ravel_multi_index(index, bounds)) if count else np.zeros(0)
            if table.size == count and _is_allowed(keyword, values) and np.diff(flat).all():
                return index, values
        except (ValueError, DeprecationWarning):
            pass
        self.stream.seek(start)
        raise self._first_fault(keyword, count, types, bounds)

    def _first_fault(
        self, keyword: str, count: int, types: Sequence[type], bounds: list[int]
    ) -> InputError:
        """Reads a bad list again, line by line, to name the place."""
        seen = set()
        for _ in range(count):
            index = tuple(self.values(keyword, *types)[: len(bounds)])
            for i, bound in zip(index, bounds, strict=True):
                if not 0 <= i < bound:
                    return self.error(f"{keyword}: index {i} is out of range for size {bound}")
            if index in seen:
                return self.error(f"{keyword}: the coordinate {list(index)} is repeated")
            seen.add(index)
        return self.error(f"{keyword} holds a malformed number")


def dump(problem: Problem, packed: bool = False) -> bytes:
    if not isinstance(problem, SOCP):
        raise InputError("CBF holds only cone programs; save a complementarity problem as .npz")
    if problem.P is not None:
        raise InputError("CBF has no quadratic objective; save this program as .npz")
    c, A, b, variables, rows = general_form(problem)
    A, (c_at,), (b_at,) = sp.coo_array(A), np.nonzero(c), np.nonzero(b)

    def cones(blocks: Blocks) -> list[str]:
        return [f"{_total(blocks)} {len(blocks)}", *(f"{kind} {size}" for kind, size in blocks)]

    def listed(*columns: Any) -> list[str]:
        entries = zip(*(column.tolist() for column in columns), strict=True)
        return [str(len(columns[0])), *(" ".join(map(repr, entry)) for entry in entries)]

    sections = {
        "VER": ["1"],
        "OBJSENSE": ["MAX" if problem.maximize else "MIN"],
        "VAR": cones(variables),
        "CON": cones(rows),
        "OBJACOORD": listed(c_at, c[c_at]),
        "OBJBCOORD": [repr(problem.offset)],
        "ACOORD": listed(A.row, A.col, A.data),
        "BCOORD": listed(b_at, -b[b_at]),
    }
    kept = ([name, *body, ""] for name, body in sections.items() if body[0] not in ("0", "0 0"))
    text = "\n".join(line for section in kept for line in section).encode()
    return gzip.compress(text, mtime=0) if packed else text
