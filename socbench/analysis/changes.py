"""What changed between two runs, or from one solver to another."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.stats import t as student

from socbench.analysis.csv_input import numbers
from socbench.analysis.display import plots
from socbench.analysis.display.names import short_names
from socbench.analysis.display.printing import Printing
from socbench.analysis.display.table import TextTable, shown
from socbench.analysis.profiles.costs import instances, variants
from socbench.analysis.profiles.curves import without_zeros
from socbench.analysis.profiles.mixtures import differing_instances, machines, mixture_remarks
from socbench.errors import InputError
from socbench.files import write_atomically
from socbench.harness.csvfile import write_csv

_LARGEST = 5  # changes that are listed, beside all gains and losses
_MARKS = ("instance", "solver", "problem", "problem_file", "seed", "instance_fingerprint")


class Side(NamedTuple):
    rows: pd.DataFrame
    success: pd.Series


@dataclass(frozen=True)
class Comparison:
    summary: pd.DataFrame  # a row for each solver
    instances: pd.DataFrame  # a row for each solver and instance
    tables: list[TextTable]
    figure: Figure
    passed: bool  # always, without a threshold
    folder: Path | None = None  # where it was written

    def write(self, folder: Path, printing: Printing) -> None:
        for name, frame in (("compare", self.summary), ("compare_instances", self.instances)):
            write_csv(folder / f"{name}.csv", list(frame), frame.to_dict("records"))
        write_atomically(folder / "compare.md", str(self))
        printing.save(self.figure, folder, "compare")

    def __str__(self) -> str:
        return "\n".join(table.markdown() for table in self.tables)

    _repr_markdown_ = __str__


def comparison_of(before: Side, after: Side, metric: str, threshold: float | None) -> Comparison:
    pairs, notes = _paired(before, after, metric)
    solved = np.isfinite(pairs[["before", "after"]])
    words = [solved["after"] & ~solved["before"], solved["before"] & ~solved["after"]]
    pairs["change"] = np.select(words, ["gained", "lost"], "")
    old, new = without_zeros(pairs[["before", "after"]].to_numpy()).T
    pairs["ratio"] = pd.Series(new, pairs.index).where(solved.all(axis=1)) / old
    summary = pd.DataFrame([_summary(name, own, metric) for name, own in pairs.groupby("solver")])
    notes.insert(0, _LEGEND)
    is_worse = (summary["lost"] > 0) | (
        (summary["ratio"] > (threshold or np.inf)) & (summary["beyond noise"] != "no")
    )
    failing = ", ".join(summary["solver"][is_worse]) if threshold else ""
    if threshold:
        verdict = f"Failed: {failing}" if failing else "Passed: none"
        notes.append(f"{verdict} lost an instance or has a ratio over {threshold:g}.")
    if "time" in metric and (summary["beyond noise"] == "unknown").any():
        notes.append("To measure the timing noise, run with replicates=3.")
    pairs = pairs[["solver", "instance", "before", "after", "ratio", "change"]]
    tables = [TextTable.of(f"Changes in {metric}, by solver.", summary), *_largest(pairs)]
    tables[0].notes += notes
    ratios = {str(name): own.dropna() for name, own in pairs.groupby("solver")["ratio"]}
    return Comparison(summary, pairs, tables, plots.ratio_plot(ratios, metric), not failing)


_LEGEND = (
    "The ratio is after over before: the geometric mean over the instances that both solved, with "
    "its 95 % interval from low to high."
)


def _paired(before: Side, after: Side, metric: str) -> tuple[pd.DataFrame, list[str]]:
    """The instances that both ran with the same data. Two lone solvers pair, however named."""
    shared = [name for name in _MARKS if name in before.rows and name in after.rows]
    names = [sorted(set(variants(side.rows))) for side in (before, after)]
    is_duel = len(names[0]) == len(names[1]) == 1 and names[0] != names[1]
    duel = f"{names[0][0]} to {names[1][0]}" if is_duel else None
    old, new = (
        _costs(side, instances(side.rows[shared]), duel, metric) for side in (before, after)
    )
    pairs = old.add_suffix(" before").join(new.add_suffix(" after"), how="inner")
    notes = [*dict.fromkeys(mixture_remarks(before.rows) + mixture_remarks(after.rows))]
    both = pd.concat([side.rows.filter(["machine"]) for side in (before, after)]).fillna("")
    notes += [m.remark for m in machines(both) if "time" in metric and m.remark not in notes]
    for name, own in (("before", old), ("after", new)):
        if len(lone := own.index.difference(pairs.index)):
            first = f"{lone[0][0]} on {lone[0][1].partition(' | ')[0]!r}"
            notes.append(f"Run only {name}, and left out: {len(lone)}, the first {first}.")
    if other := differing_instances(
        pd.concat([before.rows[shared], after.rows[shared]], ignore_index=True)
    ):
        notes.append(f"Warning: instances with different data are left out: {len(other)}.")
    pairs = pairs.rename(columns={"cost before": "before", "cost after": "after"}).reset_index()
    if (pairs := pairs[~pairs["instance"].isin(other)]).empty:
        raise InputError(" ".join(["the two share no solver on the same instance.", *notes]))
    plain = pairs["instance"].str.partition(" | ")[0]
    is_clear = plain.nunique() == pairs["instance"].nunique()
    return pairs.assign(instance=plain if is_clear else pairs["instance"]), notes


def _costs(side: Side, problems: pd.Series, label: str | None, metric: str) -> pd.DataFrame:
    """The median cost, and of the logarithms of the timings their count and their variance."""
    values = numbers(side.rows, metric).where(side.success)
    solvers = variants(side.rows) if label is None else pd.Series(label, values.index)
    keys = [solvers.rename("solver"), problems.rename("instance")]
    logs = np.log(values.where(values > 0.0)).groupby(keys)
    cost = values.fillna(np.inf).groupby(keys).median()
    return pd.DataFrame({"cost": cost, "count": logs.count(), "variance": logs.var()})


def _summary(solver: Any, pairs: pd.DataFrame, metric: str) -> dict[str, Any]:
    both = pairs[pairs["ratio"].notna()]
    logs = np.log(both["ratio"])
    mean, reach = logs.mean(), student.ppf(0.975, len(both) - 1) * logs.sem()
    noise = _noise(both) if "time" in metric else 0.0
    return {
        "solver": solver,
        "instances": len(pairs),
        **{word: int((pairs["change"] == word).sum()) for word in ("gained", "lost")},
        **{"ratio": np.exp(mean), "low": np.exp(mean - reach), "high": np.exp(mean + reach)},
        "beyond noise": "unknown"
        if np.isnan(noise + mean)
        else "yes"
        if abs(mean) > noise
        else "no",
    }


def _noise(pairs: pd.DataFrame) -> float:
    """How far the scatter of repeated timings alone moves the mean log-ratio, in 95 % of runs."""
    counts, variances = (pairs.filter(like=name).to_numpy() for name in ("count", "variance"))
    if (freedom := (counts - 1).clip(0).sum()) == 0:
        return np.nan
    pooled = np.nansum((counts - 1) * variances) / freedom
    of_medians = np.pi / 2 * pooled / counts.clip(1)
    return student.ppf(0.975, freedom) * np.sqrt(of_medians.sum()) / len(pairs)


def _largest(pairs: pd.DataFrame) -> list[TextTable]:
    sizes = np.log(pairs["ratio"]).abs()
    largest = pairs.loc[sizes[sizes > 0.0].nlargest(_LARGEST).index]
    listed, short = (
        pd.concat([pairs[pairs["change"] != ""], largest]),
        short_names(pairs["instance"]),
    )
    costs = {n: listed[n].map(shown).replace("inf", "failed") for n in ("before", "after")}
    listed = listed.assign(instance=listed["instance"].map(short), **costs)
    return [TextTable.of("Gains, losses and the largest changes.", listed)] * bool(len(listed))
