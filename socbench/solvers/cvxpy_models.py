"""cvxpy's models as our problems, and our solvers as one of cvxpy's."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import PSD, SOC, ExpCone, PowCone3D, PowConeND
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from socbench.errors import InputError, one_line
from socbench.problems import SOCP, AffineSOCCP, conic_program
from socbench.solvers.api import solve
from socbench.solvers.result import Result, Status
from socbench.types import Matrix

_REFUSED = {PSD: "semidefinite", ExpCone: "exponential", PowCone3D: "power", PowConeND: "power"}
_STATUSES = {
    Status.SOLVED: cp.OPTIMAL,
    Status.INFEASIBLE: cp.INFEASIBLE,
    Status.UNBOUNDED: cp.UNBOUNDED,
    Status.ITERATION_LIMIT: cp.USER_LIMIT,
    Status.TIME_LIMIT: cp.USER_LIMIT,
}


def from_cvxpy(model: cp.Problem) -> SOCP:
    """The model's cone program, with the model's objective value and its parameters' values now.

    The unknowns are cvxpy's: the model's variables stacked with those that it has to add.
    """
    if not isinstance(model, cp.Problem):
        raise InputError(f"from_cvxpy takes a cvxpy Problem, not {type(model).__name__}")
    if model.is_mixed_integer():
        raise InputError("the model has integer or boolean variables, which are not supported")
    if unset := [p.name() for p in model.parameters() if p.value is None]:
        raise InputError(f"the parameter {unset[0]} has no value")
    if not model.variables():
        raise InputError("the model has no variables")
    try:
        data, _, inverses = model.get_problem_data(_Solver({}))
    except (cp.SolverError, cp.DCPError) as error:
        raise InputError(one_line(error)) from None
    return _program(data, isinstance(model.objective, cp.Maximize), inverses[-1]["offset"])


def cvxpy_solver(solver: str | Callable[..., Any] = "auto", **options: Any) -> ConicSolver:
    """For `model.solve(solver=...)`. The options, here or there, are those of `socbench.solve`."""
    return _Solver({"solver": solver, **options})


class _Solver(ConicSolver):
    # The others are claimed only so that `apply` can refuse them by name.
    SUPPORTED_CONSTRAINTS: Any = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, *_REFUSED]  # noqa: RUF012

    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        self.options = options

    def name(self) -> str:
        return "SOCBENCH"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def supports_quad_obj(self) -> bool:
        """Our own solver takes it as it is. As a cone it would lose digits where it is large."""
        return self.options.get("solver") in ("auto", "path_newton")

    def cite(self, data: Any) -> str:
        return ""

    def apply(self, problem: Any) -> Any:
        for kind, name in _REFUSED.items():
            if any(isinstance(constraint, kind) for constraint in problem.constraints):
                raise cp.SolverError(
                    f"the model needs the {name} cone ({kind.__name__}); socbench takes only "
                    "linear and second-order cone constraints from cvxpy"
                )
        return super().apply(problem)

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> dict[str, Any]:
        options = {"verbose": verbose or None} | self.options | solver_opts
        options.pop("use_quad_obj", None)  # cvxpy's own
        program, equalities = _program(data), data["dims"].zero
        result = (
            _quadratic(data["P"], program, options) if "P" in data else solve(program, **options)
        )
        assert result.y is not None
        return {
            "status": _status(result, options.get("tol", 1e-8)),
            "value": result.objective,
            "primal": result.x,
            "eq_dual": result.y[:equalities],
            "ineq_dual": result.y[equalities:],
            "result": result,
        }

    def invert(self, solution: Any, inverse_data: Any) -> Any:
        inverted, result = super().invert(solution, inverse_data), solution["result"]
        inverted.attr = {
            cp.settings.SOLVE_TIME: result.time,
            cp.settings.NUM_ITERS: result.iterations,
            cp.settings.EXTRA_STATS: result,
        }
        return inverted


def _program(data: Any, maximize: bool = False, offset: float = 0.0) -> SOCP:
    """cvxpy always minimises, with b - Ax in the cone."""
    dims, c, sign = data["dims"], data["c"], -1.0 if maximize else 1.0
    rows = [("L=", dims.zero), ("L+", dims.nonneg), *(("Q", size) for size in dims.soc)]
    rows = [row for row in rows if row[1]]
    constant = sign * float(np.sum(offset))
    return conic_program(
        sign * c, -data["A"], -data["b"], [("F", c.size)], rows, maximize, constant
    )


def _quadratic(P: Matrix, program: SOCP, options: dict[str, Any]) -> Result:
    """The program with x.Px / 2 added to its objective, by its optimality conditions."""
    A, n = program.A, program.n
    M = sp.block_array([[0.5 * (P + P.T), -sp.csr_array(A).T], [sp.csr_array(A), None]])
    result = solve(AffineSOCCP(M, program.soccp.q, program.soccp.cone), **options)
    if result.status == Status.INFEASIBLE:  # the program or its dual is
        result = solve(program.feasibility(), **options)
        return replace(result, status=Status.UNBOUNDED) if result.status == "solved" else result
    x, y = result.x[:n], result.x[n:]
    return replace(result, x=x, y=y, objective=float(x @ (0.5 * P @ x + program.c)))


def _status(result: Result, tol: float) -> str:
    """`optimal_inaccurate` needs half the digits that were asked for."""
    if result.status.is_answer or (result.status in _STATUSES and np.isfinite(result.x).all()):
        return _STATUSES[result.status]
    return cp.OPTIMAL_INACCURATE if result.kkt_error <= math.sqrt(tol) else cp.SOLVER_ERROR
