"""The tables shown for an experiment: the paper's own, and the checker's view."""

import math
import re
from collections import Counter

from socbench.analysis.display.table import DAGGER, DASH, TextTable
from socbench.analysis.display.table import Cell as TextCell
from socbench.analysis.reproduction.comparison import Entry
from socbench.analysis.reproduction.measured import Row, Rows, succeeded
from socbench.analysis.reproduction.verdicts import Published
from socbench.harness.experiment import Cell, Experiment
from socbench.harness.plan import unique
from socbench.solvers.result import Status

_SIGNS = {"exact": " =", "consistent": " ~", "differs": " !", "erratum": " e", "not_comparable": ""}
_LEGEND = (
    "Each cell is published / measured, or published above measured. Verdicts: = exact, "
    "~ consistent, ! differs, r differs but a reading explains it, f differs but fits a reading "
    "that was chosen on it, e erratum, none not comparable."
)


def paper_table(experiment: Experiment, entries: list[Entry]) -> TextTable:
    groups = column_groups(entries)
    grid: dict[str, dict[str, str]] = {}
    for entry in entries:
        reading = " f" if entry.evidence == "fitted" else " r"
        ours = entry.display + (reading if entry.explained_by else _SIGNS[entry.verdict])
        both = f"{entry.published} / {ours}" if entry.published else ours
        grid.setdefault(entry.row, {})[entry.column] = TextCell(both, (entry.published, ours))
    rows = [[row, *(cells.get(column, "") for column in groups)] for row, cells in grid.items()]
    header = [str(experiment.config.get("row_heading", "")), *groups]
    notes = [_LEGEND, *notes_of(experiment, entries)]
    return TextTable(title_of(experiment), header, rows, notes, ["", *groups.values()])


def column_groups(entries: list[Entry]) -> dict[str, str]:
    """Each column's heading in the row above, where measures stand side by side."""
    return {entry.column: entry.group * (entry.group != entry.column) for entry in entries}


def notes_of(experiment: Experiment, entries: list[Entry]) -> list[str]:
    notes = list(experiment.remarks)
    if any(DAGGER in entry.display or entry.display == DASH for entry in entries):
        notes.append(f"{DAGGER}k: k of our trials failed and are left out. {DASH}: all failed.")
    if pooled := next((cell for cell in experiment.cells if cell.is_pooled), None):
        count = sum(not trial.replicate for trial in pooled.trials)
        notes.append(f"The paper gives single random problems; we give the median of {count}.")
    notes += map(str, experiment.config.get("notes", []))
    for name, reading in experiment.readings.items():
        scores = []
        for is_held_out, role in ((False, "it was chosen on"), (True, "held out to test it")):
            own = [e for e in entries if e.is_held_out.get(name) is is_held_out]
            fitting = sum(entry.fits[name] for entry in own)
            scores += [f"{fitting} of the {len(own)} cells {role}"] * bool(own)
        score = f" It fits {' and '.join(scores)}." * bool(scores)
        notes.append(f"Reading {name}: {reading.evidence}{score}{_width(entries, name)}")
    return notes


def _width(entries: list[Entry], reading: str) -> str:
    """Of an ensemble, beside the scatter of the printed values down a column."""
    ours = [e.widths[reading] for e in entries if reading in e.widths]
    columns: dict[str, list[float]] = {}
    for entry in (e for e in entries if reading in e.widths):
        columns.setdefault(entry.column, []).append(Published(entry.published).value)
    if not ours:
        return ""
    known = ([value for value in values if value > 0.0] for values in columns.values())
    theirs = max((max(values) / min(values) - 1 for values in known if values), default=0.0)
    return (
        f" Its runs of one cell differ by up to {100 * max(ours):.2g} %, and the printed values of "
        f"one column by up to {100 * theirs:.2g} %."
    )


def heading(name: str) -> str:
    kind = re.match(r"table|figure|example|", name)
    return f"{kind[0].title()} {name[kind.end() :]}".strip() if kind else name


def title_of(experiment: Experiment) -> str:
    title = f"{experiment.paper}, {heading(experiment.name)}{' (quick)' * experiment.quick}"
    title += " (with your sizes or repeats)" * experiment.is_varied
    return f"{title}: {experiment.config['title']}".removesuffix(": ")


def checker_summary(experiment: Experiment, rows: Rows) -> tuple[str, bool]:
    """The checker's table in a line, and whether every trial was solved."""
    runs = [
        rows[t.key]
        for t in unique(t for c in experiment.cells for t in c.trials if not t.replicate)
    ]
    solved = sum(run["status"] == Status.SOLVED for run in runs)
    tol = experiment.cells[0].trials[0].tol
    return f"The checker accepts {solved} of {len(runs)} trials at {tol:g}.", solved == len(runs)


def checker_table(experiment: Experiment, rows: Rows) -> TextTable:
    """Shows where "converged" was not solved."""
    header = [experiment.config.get("row_heading", ""), "method", "converged", "solved"]
    header += ["worst kkt_error", "worst residual", "Clarabel", "off Clarabel"]
    lines = [_checked(cell, rows) for cell in experiment.shown]
    header[0] = str(header[0])
    tol = experiment.cells[0].trials[0].tol
    note = (
        f"converged: by the method's own rule. solved: by the checker, at {tol:g}. The errors are "
        "over the converged trials. off Clarabel: the largest relative difference in the "
        "objective, or in q.x for a complementarity problem."
    )
    return TextTable("The checker and Clarabel on the same trials.", header, lines, [note])


def _checked(cell: Cell, rows: Rows) -> list[str]:
    runs = [rows[trial.key] for trial in cell.trials if not trial.replicate]
    peers = {rows[trial.key]["instance"]: rows[trial.key] for trial in cell.references}
    good = [run for run in runs if succeeded(run)]
    solved = sum(run["status"] == Status.SOLVED for run in runs)
    errors = [[run[name] for run in good] for name in ("kkt_error", "residual")]
    differences = [
        _difference(run, peers[run["instance"]]) for run in good if run["instance"] in peers
    ]
    statuses = Counter(peer["status"] for peer in peers.values())
    return [
        *(cell.row, cell.column, f"{len(good)}/{len(runs)}", f"{solved}/{len(runs)}"),
        *map(_worst, errors),
        ", ".join(f"{count} {status}" for status, count in statuses.items()),
        _worst(differences),
    ]


def _difference(run: Row, peer: Row) -> float:
    name = "q_dot_x" if "q_dot_x" in run else "objective"
    if peer["status"] != Status.SOLVED:
        return math.nan
    return abs(run[name] - peer[name]) / (abs(peer[name]) or 1.0)


def _worst(values: list[float]) -> str:
    known = [value for value in values if not math.isnan(value)]
    return f"{max(known):.1e}" if known else ""
