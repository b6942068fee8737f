"""What a table shows: a column or a ratio of two, and its statistic, as in time/iterations:max."""

from collections.abc import Container, Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd

from socbench.analysis.csv_input import numbers
from socbench.analysis.profiles.curves import without_zeros
from socbench.errors import unknown

Statistic = Literal["mean", "median", "geomean", "sum", "max", "min", "wins", "worst_ratio"]
AGAINST_RIVALS = ("wins", "worst_ratio")
SOLVED = "solved"  # a measure that is no column: the count of instances


class Measure(NamedTuple):
    column: str
    per: str = ""
    statistic: str = ""  # where it has its own

    @classmethod
    def of(cls, text: str, columns: Container[str] = ()) -> "Measure":
        """A column may have a colon or a slash in its own name."""
        if text in columns:
            return cls(text)
        quantity, _, statistic = text.rpartition(":") if ":" in text else (text, "", "")
        if statistic and statistic not in get_args(Statistic):
            raise unknown(f"statistic in {text}:", statistic, get_args(Statistic))
        column, _, per = (quantity, "", "") if quantity in columns else quantity.partition("/")
        return cls(column, per, statistic)

    @property
    def columns(self) -> list[str]:
        return [self.column, *filter(None, [self.per])]

    @property
    def is_time(self) -> bool:
        return any("time" in name for name in self.columns)

    def values(self, table: pd.DataFrame) -> pd.Series:
        values = numbers(table, self.column)
        return values / numbers(table, self.per).replace(0.0, np.nan) if self.per else values


def against_rivals(statistic: str, own: pd.Series, rivals: Sequence[pd.Series], size: int) -> float:
    """Each series holds the costs of the solved instances. A tie is a win for all."""
    costs = pd.concat([own, *rivals], axis=1).astype(float)
    if statistic == "wins":
        return float((costs.iloc[:, 0] == costs.min(axis=1)).sum() / size)
    costs[:] = without_zeros(costs.to_numpy())
    return float((costs.iloc[:, 0] / costs.min(axis=1)).max())
