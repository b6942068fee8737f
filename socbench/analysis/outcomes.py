"""The numbers in a table's cells: which instances count, their statistic, and their spread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from socbench.analysis.measures import AGAINST_RIVALS, Measure, Statistic, against_rivals
from socbench.analysis.profiles.curves import FAILURE_PENALTY
from socbench.analysis.profiles.summary import default_shift

Over = Literal["own", "common", "all"]
Spread = Literal["std", "quartiles", "range"]
_QUANTILES = {"quartiles": {"q1": 0.25, "q3": 0.75}, "range": {"min": 0.0, "max": 1.0}}


class Outcome(NamedTuple):
    """Of the instances in one cell."""

    values: dict[str, float]
    spreads: dict[str, dict[str, float]]
    size: int
    failures: int
    counted: int


class Runs(NamedTuple):
    """The timings of one instance count by their median, and it is solved if most of them are."""

    solved: pd.DataFrame  # instances by measures
    size: int

    @classmethod
    def of(cls, measured: pd.DataFrame, success: pd.Series, instance: pd.Series) -> "Runs":
        is_solved = success.groupby(instance).mean() > 0.5
        medians = measured[success].groupby(instance).median()
        return cls(medians.reindex(is_solved.index[is_solved]), is_solved.size)


@dataclass(frozen=True)
class Averaging:
    statistic: Statistic = "mean"
    over: Over = "own"
    spread: Spread | None = None
    shift: float | None = None

    def outcomes(
        self, rivals: Sequence[Runs], dearest: pd.Series, measures: Mapping[str, Measure]
    ) -> list[Outcome]:
        """Of the solvers on one set of instances. One that solved none does not empty the rest."""
        sets = [set(runs.solved.index) for runs in rivals if len(runs.solved)]
        common, found = set.intersection(*sets or [set()]), []
        for solved, size in rivals:
            failures, counted = size - len(solved), solved
            if self.over == "common":
                counted = solved = solved[solved.index.isin(common)]
            elif self.over == "all" and failures:
                counted = pd.concat([solved, pd.DataFrame([FAILURE_PENALTY * dearest] * failures)])
            values = {}
            for name, measure in measures.items():
                if (statistic := self.statistic_of(measure)) in AGAINST_RIVALS:
                    others = [runs.solved[name] for runs in rivals]
                    total = (len(common) or size) if self.over == "common" else size
                    values[name] = against_rivals(statistic, solved[name], others, total)
                else:
                    values[name] = self.value(measure, counted[name], counted.get(measure.per))
            spreads = {name: self._spread(counted[name]) for name in measures}
            found.append(Outcome(values, spreads, size, failures, len(counted)))
        return found

    def statistic_of(self, measure: Measure) -> str:
        return measure.statistic or self.statistic

    def shift_of(self, measure: Measure) -> float:
        """A rate has no usual size to shift it by."""
        usual = 0.0 if measure.per else default_shift(measure.column)
        return usual if self.shift is None else self.shift

    def value(self, measure: Measure, values: pd.Series, divisors: pd.Series | None) -> float:
        """The total of a ratio is the ratio of the totals."""
        statistic, known = self.statistic_of(measure), values.notna().to_numpy()
        if not known.any():
            return np.nan
        if statistic == "sum" and divisors is not None:
            return float(np.average(values[known], weights=divisors[known]))
        if statistic != "geomean":
            return float(values.agg(statistic))
        with np.errstate(all="ignore"):
            logs = np.log(values[known] + (shift := self.shift_of(measure)))
        return float(np.exp(logs.mean(skipna=False)) - shift)

    def _spread(self, values: pd.Series) -> dict[str, float]:
        if self.spread == "std":
            return {"std": float(values.std())}
        shares = _QUANTILES.get(self.spread or "", {})
        return {name: float(values.quantile(share)) for name, share in shares.items()}
