"""From a solver of your own and a cvxpy model to a paper's table and a profile."""

import cvxpy as cp
import numpy as np
from my_solver import solve as projection

import socbench as sb


def portfolio(rng, assets: int = 10):
    """The best expected return at a bounded risk."""
    returns, factors = rng.random(assets), rng.standard_normal((assets, assets))
    x = cp.Variable(assets, nonneg=True)
    risk = cp.norm(factors @ x) <= np.linalg.norm(factors.mean(axis=1))
    return sb.from_cvxpy(cp.Problem(cp.Maximize(returns @ x), [cp.sum(x) == 1, risk]))


rows = sb.run(
    "problem.n=30,60",
    "problem.assets=10,20",
    problem=["planted", portfolio],
    solver={"projection": projection, "auto": "auto", "clarabel": "clarabel"},
    repeats=3,
    tol=1e-6,
    out="results/study",
)
print(sb.table(rows, rows="problem,n", show="iterations,time"))  # also table.tex and table.csv
sb.profile(rows, highlight="projection")  # profile.pdf
