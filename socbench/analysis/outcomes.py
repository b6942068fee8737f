"""The numbers in a table's cells: which instances count, their statistic, and their spread."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from socbench.analysis.profiles.curves import FAILURE_PENALTY
from socbench.analysis.profiles.summary import default_shift

Statistic = Literal["mean", "median", "geomean"]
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

    def outcomes(self, rivals: Sequence[Runs], dearest: pd.Series) -> list[Outcome]:
        """Of the solvers on one set of instances. One that solved none does not empty the rest."""
        sets = [set(runs.solved.index) for runs in rivals if len(runs.solved)]
        common, found = set.intersection(*sets or [set()]), []
        for solved, size in rivals:
            failures, counted = size - len(solved), solved
            if self.over == "common":
                counted = solved[solved.index.isin(common)]
            elif self.over == "all" and failures:
                counted = pd.concat([solved, pd.DataFrame([FAILURE_PENALTY * dearest] * failures)])
            values = {name: self._value(name, counted[name].dropna()) for name in counted}
            spreads = {name: self._spread(counted[name]) for name in counted}
            found.append(Outcome(values, spreads, size, failures, len(counted)))
        return found

    def shift_of(self, measure: str) -> float:
        return default_shift(measure) if self.shift is None else self.shift

    def _value(self, measure: str, values: pd.Series) -> float:
        if self.statistic != "geomean":
            return float(values.agg(self.statistic))
        with np.errstate(all="ignore"):
            logs = np.log(values + (shift := self.shift_of(measure)))
        return float(np.exp(logs.mean(skipna=False)) - shift)

    def _spread(self, values: pd.Series) -> dict[str, float]:
        if self.spread == "std":
            return {"std": float(values.std())}
        shares = _QUANTILES.get(self.spread or "", {})
        return {name: float(values.quantile(share)) for name, share in shares.items()}
