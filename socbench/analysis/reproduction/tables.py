"""The tables shown for an experiment: the paper's own, the checker's view, and its claims."""

import math
import re
from collections import Counter
from typing import Any

import numpy as np

from socbench.analysis.display.table import Cell as TextCell
from socbench.analysis.display.table import TextTable, shown
from socbench.analysis.reproduction.comparison import (
    DAGGER,
    DASH,
    Entry,
    Row,
    Rows,
    succeeded,
    value_of,
)
from socbench.harness.experiment import Cell, Experiment
from socbench.harness.plan import unique
from socbench.solvers.result import Status

_SIGNS = {"exact": " =", "consistent": " ~", "differs": " !", "erratum": " e", "not_comparable": ""}
_LEGEND = (
    "Each cell is published / measured, or published above measured. Verdicts: = exact, "
    "~ consistent, ! differs, r differs but a reading explains it, e erratum, none not comparable."
)


def paper_table(experiment: Experiment, entries: list[Entry]) -> TextTable:
    groups = column_groups(entries)
    grid: dict[str, dict[str, str]] = {}
    for entry in entries:
        ours = entry.display + (" r" if entry.explained_by else _SIGNS[entry.verdict])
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
        notes.append(f"Reading {name}: {reading.evidence}{score}")
    return notes


def heading(name: str) -> str:
    kind = re.match(r"table|figure|example|", name)
    return f"{kind[0].title()} {name[kind.end() :]}".strip() if kind else name


def title_of(experiment: Experiment) -> str:
    title = f"{experiment.paper}, {heading(experiment.name)}{' (quick)' * experiment.quick}"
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
    lines = [_checked(cell, rows) for cell in experiment.cells]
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


def claims_table(experiment: Experiment, rows: Rows) -> TextTable:
    """Each claim says that column A needs less of a measure than column B."""
    header = ["claim", "A", "B", "measure", "A wins", "B wins", "both fail"]
    header += ["A/B: median (quartiles)", "range of A", "range of B", "repeat noise"]
    columns = {cell.column for cell in experiment.cells}
    claims = [c for c in experiment.config["claims"] if {c["A"], c["B"]} <= columns]
    note = (
        "Trials are paired by instance. A failure loses; ratios and ranges are over successes. "
        "Repeat noise is the median spread among the timings of one instance."
    )
    lines = [_claim(experiment, claim, rows) for claim in claims]
    return TextTable("The paper's conclusions against these runs.", header, lines, [note])


def _claim(experiment: Experiment, claim: dict[str, Any], rows: Rows) -> list[str]:
    def samples(column: str) -> list[list[float]]:
        found: dict[tuple[str, int], dict[str, float]] = {}
        for cell in (cell for cell in experiment.cells if cell.column == column):
            for run in (rows[trial.key] for trial in cell.trials):
                cost = value_of(run, claim["measure"]) if succeeded(run) else math.inf
                # Rows that pool the same instances give each of them once.
                place = run["instance"] if cell.is_pooled else cell.row
                found.setdefault((place, run["seed"]), {})[run["key"]] = cost
        return [list(costs.values()) for costs in found.values()]

    first, second = samples(claim["A"]), samples(claim["B"])
    a, b = (np.array([np.median(costs) for costs in side]) for side in (first, second))
    both = np.isfinite(a) & np.isfinite(b)
    quartiles = np.percentile(a[both] / b[both], [50, 25, 75]) if both.any() else None
    spreads = [max(c) / min(c) - 1 for c in first + second if len(c) > 1 and max(c) < math.inf]
    return [
        *(claim["text"], claim["A"], claim["B"], claim["measure"]),
        *(str(count.sum()) for count in (a < b, b < a, np.isinf(a) & np.isinf(b))),
        "" if quartiles is None else "{} ({} to {})".format(*map(shown, quartiles)),
        *(_range(side[np.isfinite(side)]) for side in (a, b)),
        f"{np.median(spreads):.0%}" if spreads else "",
    ]


def _range(values: Any) -> str:
    return f"{shown(values.min())} to {shown(values.max())}" if values.size else ""
