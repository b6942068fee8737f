"""Performance profiles (Dolan and More, Math. Program. 91 (2002) 201-213), and data profiles."""

import numpy as np
import pandas as pd

from socbench.types import Array

FAILURE_PENALTY = 10.0  # a failure costs this many times the dearest success
_LARGEST_RATIO = 1e300


def performance_profile(costs: pd.DataFrame) -> pd.DataFrame:
    """Rows (solver, tau, fraction): the share of all problems solved within tau times the best.

    `costs` has a row per problem and a column per solver, infinite where it failed. Each curve
    is given at tau = 1, at each of its steps, and at the largest finite ratio of any solver.
    """
    values = without_zeros(costs.to_numpy(float))
    best = values.min(axis=1, keepdims=True)
    with np.errstate(over="ignore"):  # a success stays one, however far behind
        ratios = np.minimum(values / np.where(np.isfinite(best), best, 1.0), _LARGEST_RATIO)
    ratios[np.isinf(values)] = np.inf
    return _shares(costs.columns, ratios, "tau", 1.0)


def data_profile(costs: pd.DataFrame, units: pd.Series) -> pd.DataFrame:
    """Rows (solver, budget, fraction): the share of all problems solved within so many units.

    More and Wild, SIAM J. Optim. 20 (2009) 172-191, whose unit is n + 1 evaluations.
    """
    budgets = without_zeros(costs.div(units[costs.index], axis=0).fillna(np.inf).to_numpy(float))
    least = budgets[np.isfinite(budgets)].min(initial=np.inf)
    return _shares(costs.columns, budgets, "budget", least if least < np.inf else 1.0)


def _shares(solvers: pd.Index, values: Array, name: str, first: float) -> pd.DataFrame:
    last, curves = values[np.isfinite(values)].max(initial=first), []
    for solver, own in zip(solvers, np.sort(values, axis=0).T, strict=True):
        steps = np.unique(np.r_[first, own[np.isfinite(own)], last])
        fractions = np.searchsorted(own, steps, side="right") / own.size
        curves.append(pd.DataFrame({"solver": solver, name: steps, "fraction": fractions}))
    return pd.concat(curves, ignore_index=True)


def without_zeros(costs: Array) -> Array:
    """A ratio to zero is undefined, so zero stands for half the smallest positive cost."""
    positive = costs[(costs > 0.0) & np.isfinite(costs)]
    return np.maximum(costs, 0.5 * positive.min() if positive.size else 1.0)


def shifted_geometric_means(costs: pd.DataFrame, shift: float) -> pd.Series:
    """A failure costs ten times the dearest success of any solver on any problem."""
    values = costs.to_numpy(float)
    solved = np.isfinite(values)
    dearest = min(values[solved].max(), 1e306) if solved.any() else np.nan
    values = np.where(solved, values, FAILURE_PENALTY * dearest)
    return pd.Series(np.exp(np.log(values + shift).mean(axis=0)) - shift, costs.columns)


def abscissa(profile: pd.DataFrame) -> str:
    return "tau" if "tau" in profile else "budget"


def ranking(profile: pd.DataFrame) -> list[str]:
    """The solvers by the share that they solve, and then by their mean log ratio."""

    def score(solver: str) -> tuple[float, float]:
        curve = profile[profile["solver"] == solver]
        steps = np.diff(curve["fraction"], prepend=0.0)
        return -curve["fraction"].iloc[-1], float(steps @ np.log(curve[abscissa(profile)]))

    return sorted(profile["solver"].unique(), key=score)
