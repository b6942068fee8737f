"""MPS, QPS and CPLEX's LP format, through the reader of HiGHS."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.errors import InputError
from socbench.formats.bounded import program
from socbench.formats.limits import check_dimension
from socbench.problems import SOCP

_MPS = re.compile(r"^ROWS\b.*^COLUMNS\b", re.MULTILINE | re.DOTALL | re.IGNORECASE)
_LP = re.compile(r"(?:\s*+\\.*+)*+\s*+(min|max)(imi[sz]e|imum)?\s", re.IGNORECASE)
_VALUED = re.compile(r"^(?:RHS|RANGES)[ \t]*\n((?:[ \t].*\n)*+)", re.MULTILINE)
_NO_VALUE = re.compile(r"(?im)^[^$\n]*[ \t](?![-+]?([\d.]+([ed][-+]?\d+)?|inf\w*) *$)[^$\s]+ *$")
_ENDS = {"mps": "ENDATA", "lp": "END"}
_PULP_MAXIMISES = "*SENSE:Maximize"  # PuLP says so only in a comment
_SMALLEST = 1e-12  # HiGHS drops coefficients up to a limit, and this is the lowest that it allows


def kind_of(text: str) -> str | None:
    return "lp" if _LP.match(text) else "mps" if _MPS.search(text) else None


def load(text: str, kind: str, relax_integers: bool, keep_noise: bool) -> SOCP:
    if not re.search(rf"^\s*{_ENDS[kind]}\b", text, re.MULTILINE | re.IGNORECASE):
        raise InputError(f"the line {_ENDS[kind]} is missing; is the file truncated?")
    for section in _VALUED.findall(text) if kind == "mps" else ():  # HiGHS would take it for 0
        if line := _NO_VALUE.search(section):
            raise InputError(f"the line {line[0].strip()[:60]!r} does not end in a number")
    model, notes = _read(text, kind, keep_noise)
    lp = model.lp_
    m, n = check_dimension("rows", lp.num_row_), check_dimension("columns", lp.num_col_)
    types = {kind.name for kind in lp.integrality_} - {"kContinuous"}
    if types - {"kInteger"}:
        raise InputError("semi-continuous variables are not supported")
    if types and not relax_integers:
        raise InputError("integer variables need relax_integers=true")
    notes += ["the integer variables are relaxed"] * bool(types)
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    if kind == "mps" and (odd := np.flatnonzero((lower == 0.0) & (upper < 0.0))).size:
        raise InputError(
            f"{lp.col_names_[odd[0]]} has a negative UP bound and no lower one, which some readers "
            "take as 0 and others as minus infinity; add an MI or LO line"
        )
    P = None
    if model.hessian_.dim_:
        P = _by_columns(model.hessian_, (n, n))
        P = P + sp.tril(P, -1).T
    problem = program(
        np.array(lp.col_cost_),
        _by_columns(lp.a_matrix_, (m, n)),
        (np.array(lp.row_lower_), np.array(lp.row_upper_)),
        (lower, upper),
        [*lp.row_names_, *(f"a bound on {name}" for name in lp.col_names_)],
        maximize=lp.sense_.name == "kMaximize" or text.startswith(_PULP_MAXIMISES),
        offset=lp.offset_,
        P=P,
    )
    if notes:
        problem.facts["note"] = "; ".join(notes)
    return problem


def _read(text: str, kind: str, keep_noise: bool) -> tuple[Any, list[str]]:
    """The model, and HiGHS's warnings. To pass over a part of the file is an error."""
    import highspy

    highs, log = highspy.Highs(), list[str]()
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("small_matrix_value", _SMALLEST)
    highs.setOptionValue("large_matrix_value", np.inf)
    highs.setOptionValue("infinite_cost", np.inf)
    highs.cbLogging.subscribe(lambda event: log.append(" ".join(event.message.split())))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"problem.{kind}"
        path.write_text(text, encoding="utf-8")
        is_read = highs.readModel(str(path)) != highspy.HighsStatus.kError
    said = [line.partition(": ") for line in log if line.startswith(("ERROR", "WARNING"))]
    notes = [
        re.sub(r"--> \S+:(\d+):\d+.*", r"(line \1)", line).replace(f" {path}", "")
        for _, _, line in said
    ]
    for note in notes:
        is_noise = "|value" in note and not keep_noise
        if not is_read or (re.search("ignored|same name", note) and not is_noise):
            raise InputError(f"{kind.upper()} format: {note}")
    if not is_read:
        raise InputError(f"{kind.upper()} format: HiGHS cannot read it")
    return highs.getModel(), notes


def _by_columns(matrix: Any, shape: tuple[int, int]) -> sp.csc_array:
    return sp.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=shape)
