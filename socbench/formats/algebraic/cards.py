"""The lines of an MPS file by section, and a fixed file rewritten as a free one."""

import re
from typing import NamedTuple

import numpy as np

from socbench.files import plain_text
from socbench.formats.algebraic.tokens import BLANK, LineError, Tokens
from socbench.types import Indices

REFUSED = {
    "SOS": "special ordered sets",
    "SETS": "special ordered sets",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise linear objectives",
    "SCENARIOS": "scenarios",
}
ROWS = ("ROWS", "LAZYCONS", "USERCUTS")
# How many words may follow each keyword on its line.
_ARGUMENTS = dict.fromkeys((*ROWS, "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *REFUSED), 0)
_ARGUMENTS |= {"QUADOBJ": 0, "QMATRIX": 0, "OBJSENSE": 1, "OBJSENS": 1, "LAZYCONS": 1}
_ARGUMENTS |= {"CSECTION": 3, "OBJNAME": 1, "QSECTION": 1, "QCMATRIX": 1}
_OF_ONE_NAME = ("OBJNAME", "CSECTION")
_FIXED = re.compile(rb" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {11}.{0,8} *")


class Section(NamedTuple):
    keyword: str
    header: Indices  # the tokens of its first line
    firsts: Indices  # the first token of each further line
    counts: Indices  # and how many it has

    def where(self, mask: np.ndarray) -> "Section":
        return self._replace(firsts=self.firsts[mask], counts=self.counts[mask])


def sections(tokens: Tokens) -> list[Section]:
    """What precedes all headers has the keyword NAME."""
    firsts = np.flatnonzero(np.diff(tokens.lines, prepend=0))
    counts, is_unindented = np.diff(firsts, append=tokens.lines.size), tokens.is_unindented(firsts)
    candidates, found = np.flatnonzero(is_unindented | (counts == 1)), [("NAME", -1)]
    for k, word in zip(candidates.tolist(), tokens.words(firsts[candidates]), strict=True):
        if _is_header(word.upper(), counts[k] - 1, is_unindented[k], found[-1][0]):
            found.append((word.upper(), k))
    ends = [*(k for _, k in found[1:]), firsts.size]
    parts = [
        Section(keyword, np.arange(counts[k] * (k >= 0)) + firsts[k], firsts[own], counts[own])
        for (keyword, k), end in zip(found, ends, strict=True)
        for own in [slice(k + 1, end)]
    ]
    return _without_comments(tokens, parts)


def _is_header(word: str, arguments: int, is_unindented: bool, within: str) -> bool:
    """A column may be called NAME or RHS, and in a free file its lines need no indent."""
    if word == "NAME":
        return within in ("NAME", "OBJSENSE", "ENDATA")
    if word not in _ARGUMENTS or (within in _OF_ONE_NAME and not is_unindented):
        return False
    is_naming = word in ("OBJNAME", "QSECTION", "QCMATRIX")  # a fixed file's name may hold blanks
    return arguments <= _ARGUMENTS[word] or (is_naming and within != "COLUMNS")


def _without_comments(tokens: Tokens, parts: list[Section]) -> list[Section]:
    """A later field that begins with $ or * begins a comment, unless it is a name."""
    marked = np.flatnonzero(np.isin(tokens.letters[tokens.starts], list(b"$*")))
    if not marked.size:
        return parts
    names = [part.firsts + (part.keyword in ROWS) for part in parts]
    names = [
        own for own, part in zip(names, parts, strict=True) if part.keyword in (*ROWS, "COLUMNS")
    ]
    known = tokens.numbered(np.intersect1d(np.concatenate([marked[:0], *names]), marked))[1]
    marked = np.r_[marked[tokens.found_among(known, marked) < 0], tokens.lines.size]
    cut = []
    for part in parts:
        earliest = np.minimum(part.firsts + 1 + (part.keyword == "BOUNDS"), marked[-1])
        ends = marked[np.searchsorted(marked, earliest)]
        cut.append(part._replace(counts=np.minimum(part.counts, ends - part.firsts)))
    return cut


def needs_fixed_columns(data: bytes, number: int) -> bool:
    """Whether that line has a blank name, a name with blanks, or a card's number."""
    line = data.split(b"\n", number)[number - 1]
    return _fixed_fields(line) not in (None, line.split())


def as_free(tokens: Tokens, parts: list[Section]) -> bytes:
    lines = tokens.data.split(b"\n")
    for part in parts:
        if part.keyword in ("OBJNAME", "QSECTION", "QCMATRIX") and part.header.size > 1:
            k = tokens.lines[part.header[0]] - 1
            keyword, name = lines[k].split(maxsplit=1)
            lines[k] = keyword + b" " + _joined(name)
        last = b""
        for k in (tokens.lines[part.firsts] - 1).tolist():
            if part.keyword in ("NAME", "OBJSENSE", "OBJSENS", "ENDATA", *_OF_ONE_NAME):
                lines[k] = b" " + _joined(lines[k])
            elif (fields := _fixed_fields(lines[k])) is None:
                text = plain_text(lines[k].strip()[:60])
                raise LineError(k + 1, f"{text!r} does not keep to the file's fixed columns")
            elif part.keyword == "COLUMNS" and fields:  # a blank name is that of the line before
                last = fields[0] or last
                lines[k] = b" ".join([b"", last, *fields[1:]])
            else:
                lines[k] = b" ".join([b"", *fields])
    return b"\n".join(lines)


def _fixed_fields(line: bytes) -> list[bytes] | None:
    """A blank first name stays, as an empty field."""
    for start in (14, 39):
        line = line[:start] if line[start : start + 1] == b"$" else line
    if not (match := _FIXED.fullmatch(line.ljust(72))):
        return None
    kind, name, *rest = map(_joined, match.groups())
    return [kind] * bool(kind) + [name, *filter(None, rest)]


def _joined(name: bytes) -> bytes:
    return name.strip().replace(b" ", BLANK)
