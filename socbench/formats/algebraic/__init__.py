"""The files of modelling tools: MPS, QPS and LP. Every line is understood, or refused."""

import re

from socbench.formats.algebraic import lp, mps
from socbench.formats.algebraic.lp_sections import START
from socbench.problems import SOCP

_ROWS, _COLUMNS = (re.compile(rb"(?i)\n[ \t]*%b\b" % word) for word in (b"ROWS", b"COLUMNS"))


def kind_of(data: bytes) -> str | None:
    if START.match(data):
        return "lp"
    rows = _ROWS.search(b"\n" + data)
    return "mps" if rows and _COLUMNS.search(data, rows.start()) else None


def load(data: bytes, kind: str, relax_integers: bool) -> SOCP:
    return (lp if kind == "lp" else mps).parse(data).program(relax_integers)
