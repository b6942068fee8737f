"""A table's own `claims`: two columns, instance by instance."""

import math
from typing import Any

import numpy as np

from socbench.analysis.display.table import TextTable, shown
from socbench.analysis.reproduction.claims.runs import Records
from socbench.analysis.reproduction.claims.statistics import cost, paired
from socbench.analysis.reproduction.measured import by_instance
from socbench.harness.experiment import Experiment
from socbench.types import Array


def claims_table(experiment: Experiment, records: Records) -> TextTable:
    """Each claim says that column A needs less of a measure than column B."""
    header = ["claim", "A", "B", "measure", "A wins", "B wins", "both fail"]
    header += ["A/B: median (quartiles)", "range of A", "range of B", "repeat noise"]
    columns = {cell.column for cell in experiment.cells}
    claims = [c for c in experiment.config["claims"] if {c["A"], c["B"]} <= columns]
    note = (
        "Trials are paired by instance. A failure loses; ratios and ranges are over successes. "
        "Repeat noise is the median spread among the timings of one instance."
    )
    lines = [_line(experiment, claim, records) for claim in claims]
    return TextTable("The paper's conclusions against these runs.", header, lines, [note])


def _line(experiment: Experiment, claim: dict[str, Any], records: Records) -> list[str]:
    first, second = (
        [
            by_instance(cell.trials, records)
            for cell in experiment.cells
            if cell.column == claim[side]
        ]
        for side in "AB"
    )
    pairs = (runs for row in paired(first, second) for runs in row)
    a, b = np.array([[cost(timings, claim["measure"]) for timings in runs] for runs in pairs]).T
    both = np.isfinite(a) & np.isfinite(b)
    quartiles = np.percentile(a[both] / b[both], [50, 25, 75]) if both.any() else None
    repeats = [[cost([r], claim["measure"]) for r in own] for row in first + second for own in row]
    spreads = [max(c) / min(c) - 1 for c in repeats if len(c) > 1 and max(c) < math.inf]
    return [
        *(claim["text"], claim["A"], claim["B"], claim["measure"]),
        *(str(count.sum()) for count in (a < b, b < a, np.isinf(a) & np.isinf(b))),
        "" if quartiles is None else "{} ({} to {})".format(*map(shown, quartiles)),
        *(_range(side[np.isfinite(side)]) for side in (a, b)),
        f"{np.median(spreads):.0%}" if spreads else "",
    ]


def _range(values: Array) -> str:
    return f"{shown(values.min())} to {shown(values.max())}" if values.size else ""
