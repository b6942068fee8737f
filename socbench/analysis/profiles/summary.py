"""One line per solver: what it solved, what it only claimed, and what that cost."""

import numpy as np
import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.profiles.costs import variants
from socbench.analysis.profiles.curves import shifted_geometric_means
from socbench.solvers.result import CONVERGED, Status

TOLERANCES = ("1e-4", "1e-6", "1e-8")


def default_shift(metric: str) -> float:
    return 0.01 if "time" in metric else 10.0


def summarise(
    table: pd.DataFrame, success: pd.Series, costs: pd.DataFrame, metric: str, shift: float
) -> pd.DataFrame:
    """Columns whose source is missing from another tool's table are left out."""
    status = table["status"].str.casefold()
    certified = success & status.isin([Status.INFEASIBLE, Status.UNBOUNDED])
    counts = {"trials": pd.Series(True, table.index), "solved": success & ~certified}
    if certified.any():
        counts["certified"] = certified
    if "kkt_error" in table:
        errors = numbers(table, "kkt_error")
        counts |= {f"at {tol}": errors <= float(tol) for tol in TOLERANCES}
    if "solver_status" in table:
        claims = table["solver_status"].str.casefold() == CONVERGED
        counts["false converged"] = claims & ~success & ~_was_asked_for_less(table)
    for name in (Status.UNSUPPORTED, Status.TIME_LIMIT, Status.ERROR):
        counts[str(name)] = status == name
    summary = pd.DataFrame(counts).groupby(variants(table)).sum().astype(np.int64)
    summary[f"shifted geomean {metric}"] = shifted_geometric_means(costs, shift)
    return summary.rename_axis("solver").reset_index()


def _was_asked_for_less(table: pd.DataFrame) -> pd.Series:
    """It met its own `tol`, or was told to stop by a looser rule than the checker's."""
    less = table["status"].str.casefold() == Status.SOLVED
    if "tol" in table and "kkt_error" in table:
        less |= numbers(table, "kkt_error") <= numbers(table, "tol")
    if "format_version" in table and "solver.threshold" in table:
        less |= table["solver.threshold"] != ""
    if "format_version" in table and "solver.margin" in table:
        less |= pd.to_numeric(table["solver.margin"], errors="coerce") > 1.0
    return less
