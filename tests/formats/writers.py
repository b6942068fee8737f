"""Seeded models, written by real tools: gurobipy, cplex, mosek, pulp, pyomo and glpsol.

usage: python tests/formats/writers.py FOLDER COUNT

Gurobi's value of each model goes to values.json. The folder `written` holds one such run.
"""

import json
import subprocess
import sys
from pathlib import Path

import cplex
import gurobipy as gp
import mosek
import numpy as np
import pulp
import pyomo.environ as pyo

NAMES = ["x[0,1]", "gen", "name", "a-b", "2f", "flow[-1]", "e1", "RHS", "bin", "B\u00e4r", "y_9"]
N, INF = 6, np.inf


class Draw:
    """Bounded by two-sided rows around a feasible point. The last two variables head cones."""

    def __init__(self, seed, kind):
        rng = np.random.default_rng(seed)
        self.kind, self.names = kind, list(rng.choice(NAMES, N, replace=False))
        self.point = point = np.r_[rng.uniform(-1, 1, N - 2), 3, 3].round(2)
        self.lower = np.r_[rng.choice([-INF, -2.0], N - 2), 0, 0]
        self.upper = rng.choice([INF, 5.0], N)
        self.A = np.r_[(rng.normal(size=(3, N)) * (rng.random((3, N)) < 0.7)).round(3), np.eye(N)]
        self.A[:3, 0] += 0.5
        middle = self.A @ point
        self.low = middle - np.r_[0, INF, 1, [2] * N]
        self.high = middle + np.r_[0, 1, INF, [2] * N]
        self.c, self.offset = rng.normal(size=N).round(3), float(rng.integers(1, 9))
        self.sign, R = int(rng.choice([1, -1])), rng.normal(size=(2, 3)).round(1)
        self.Q = R.T @ R  # singular

    def objective(self, x):
        linear = sum(float(c) * v for c, v in zip(self.c, x, strict=True)) + self.offset
        return linear + self.sign * self.form(x) if self.kind != "lp" else linear

    def form(self, x):
        return sum(float(q) * x[i] * x[j] for (i, j), q in np.ndenumerate(self.Q))

    def rows(self, x):
        for a, low, high in zip(self.A, self.low, self.high, strict=True):
            yield sum(float(a[j]) * x[j] for j in np.flatnonzero(a)), float(low), float(high)

    def quadratic_rows(self, x):
        if self.kind == "qcp":
            yield self.form(x) + x[3] <= float(self.form(self.point) + self.point[3] + 1)
            yield x[0] * x[0] + 2 * x[1] * x[1] <= x[4] * x[4]
            yield 3 * x[4] * x[5] >= x[2] * x[2] + x[3] * x[3]


def by_gurobi(draw, stem):
    model = gp.Model(env=gp.Env(params={"OutputFlag": 0, "BarQCPConvTol": 1e-9}))
    x = [
        model.addVar(a, b, name=n)
        for a, b, n in zip(draw.lower, draw.upper, draw.names, strict=True)
    ]
    model.setObjective(draw.objective(x), draw.sign)
    for k, (row, low, high) in enumerate(draw.rows(x)):
        if high - low < INF:
            model.addRange(row, low, high, f"{k}th")
        else:
            model.addConstr(row >= low if low > -INF else row <= high, f"cap[{k}]")
    for row in draw.quadratic_rows(x):
        model.addConstr(row)
    model.optimize()
    value = model.ObjVal
    model.write(f"{stem}_gurobi.lp")
    model.write(f"{stem}_gurobi.mps")
    return value


def by_cplex(draw, stem):
    """Its MPS file always minimises."""
    model = cplex.Cplex()
    for mute in (model.set_log_stream, model.set_results_stream, model.set_warning_stream):
        mute(None)
    model.read(f"{stem}_gurobi.mps")
    model.objective.set_sense(draw.sign)  # it passes over Gurobi's OBJSENSE MAX
    model.write(f"{stem}_cplex.lp")
    if draw.sign > 0:
        model.write(f"{stem}_cplex.mps")


def by_mosek(stem):
    task = mosek.Task()
    task.readdata(f"{stem}_pyomo.mps")
    task.writedata(f"{stem}_mosek.mps")


def by_pyomo(draw, stem):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(N), bounds=lambda _, j: (draw.lower[j], draw.upper[j]))
    x, model.rows = [model.x[j] for j in range(N)], pyo.ConstraintList()
    model.cost = pyo.Objective(expr=draw.objective(x), sense=draw.sign)
    for row, low, high in draw.rows(x):
        model.rows.add((low, row, high))
    for row in draw.quadratic_rows(x):
        model.rows.add(row)
    for suffix in ("lp", "mps"):
        model.write(f"{stem}_pyomo.{suffix}", io_options={"symbolic_solver_labels": True})


def by_pulp(draw, stem):
    """It writes no constant, so a fixed variable carries that."""
    model = pulp.LpProblem("p", draw.sign)
    ends = ([None if np.isinf(v) else v for v in own] for own in (draw.lower, draw.upper))
    x = [pulp.LpVariable(f"x_{j}", a, b) for j, (a, b) in enumerate(zip(*ends, strict=True))]
    model += draw.objective(x) - draw.offset + draw.offset * pulp.LpVariable("one", 1, 1)
    for row, low, high in draw.rows(x):
        if low > -INF:
            model += row >= low
        if high < INF:
            model += row <= high
    model.writeLP(f"{stem}_pulp.lp")
    model.writeMPS(f"{stem}_pulp.mps")


def by_glpk(draw, stem):
    """Its MPS files have no sense."""
    outputs = ["--wlp", f"{stem}_glpk.lp"]
    outputs += ["--wmps", f"{stem}_glpk_fixed.mps", "--wfreemps", f"{stem}_glpk.mps"] * (
        draw.sign > 0
    )
    subprocess.run(
        ["glpsol", "--check", "--lp", f"{stem}_pulp.lp", *outputs], capture_output=True, check=True
    )


if __name__ == "__main__":
    (folder := Path(sys.argv[1])).mkdir(exist_ok=True)
    values = {}
    for seed in range(int(sys.argv[2])):
        draw = Draw(seed, ("lp", "qcp", "lp", "qcp", "qp")[seed % 5])
        values[str(seed)] = by_gurobi(draw, stem := folder / str(seed))
        by_cplex(draw, stem), by_pyomo(draw, stem), by_mosek(stem)
        if draw.kind == "lp":
            by_pulp(draw, stem), by_glpk(draw, stem)
    (folder / "values.json").write_text(json.dumps(values, indent=1))
