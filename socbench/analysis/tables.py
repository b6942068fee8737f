"""The tables shown for an experiment: the paper's own, the checker's view, and its claims."""

import math
from collections import Counter
from typing import Any

import numpy as np

from socbench.analysis.comparison import DASH, Entry, Row, Rows, succeeded, value_of
from socbench.analysis.text import TextTable, shown
from socbench.harness.experiment import Cell, Experiment
from socbench.solvers.result import Status

_SIGNS = {"exact": " =", "consistent": " ~", "differs": " !", "erratum": " e", "not_comparable": ""}
_LEGEND = (
    "Each cell is published / measured, then the verdict: = exact, ~ consistent, ! differs, "
    "e erratum, no sign not comparable."
)
_FAILURES = f"*k: k trials failed and the mean is over the rest. {DASH}: every trial failed."


def paper_table(experiment: Experiment, entries: list[Entry]) -> TextTable:
    columns = list(dict.fromkeys(entry.column for entry in entries))
    grid: dict[str, dict[str, str]] = {}
    for entry in entries:
        both = f"{entry.published} / {entry.display}" if entry.published else entry.display
        grid.setdefault(entry.row, {})[entry.column] = both + _SIGNS[entry.verdict]
    config = experiment.config
    rows = [[row, *(cells.get(column, "") for column in columns)] for row, cells in grid.items()]
    notes = [*experiment.remarks, _LEGEND, _FAILURES, *config.get("notes", [])]
    return TextTable(title_of(experiment), [config.get("row_heading", ""), *columns], rows, notes)


def title_of(experiment: Experiment) -> str:
    kind = experiment.name.rstrip("0123456789.")
    number, quick = experiment.name.removeprefix(kind), " (quick)" * experiment.quick
    return f"{experiment.paper}, {kind.title()} {number}{quick}: {experiment.config['title']}"


def checker_table(experiment: Experiment, rows: Rows) -> TextTable:
    """Shows where "converged" was not solved."""
    header = [experiment.config.get("row_heading", ""), "method", "converged", "solved"]
    header += ["worst kkt_error", "worst residual", "Clarabel", "off Clarabel"]
    lines = [_checked(cell, rows) for cell in experiment.cells]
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
    differences = [_difference(run, peers[run["instance"]]) for run in good if peers]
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
        found: dict[tuple[str, int], list[float]] = {}
        for cell in (cell for cell in experiment.cells if cell.column == column):
            for run in (rows[trial.key] for trial in cell.trials):
                cost = value_of(run, claim["measure"]) if succeeded(run) else math.inf
                found.setdefault((cell.row, run["seed"]), []).append(cost)
        return list(found.values())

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
