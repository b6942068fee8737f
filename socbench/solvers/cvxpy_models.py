"""cvxpy's models as our problems, and our solvers as one of cvxpy's."""

import math
from collections.abc import Callable, Collection
from typing import Any

import cvxpy as cp
import numpy as np
from cvxpy.constraints import PSD, SOC, ExpCone, PowCone3D, PowConeND
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from socbench.cones import Cone
from socbench.errors import InputError, one_line
from socbench.problems import SOCP, conic_program
from socbench.problems.noise import NOISE
from socbench.solvers.api import solve
from socbench.solvers.result import Result, Status

_REFUSED = {PSD: "semidefinite", ExpCone: "exponential", PowCone3D: "power", PowConeND: "power"}
_STATUSES = {
    Status.SOLVED: cp.OPTIMAL,
    Status.INFEASIBLE: cp.INFEASIBLE,
    Status.UNBOUNDED: cp.UNBOUNDED,
    Status.ITERATION_LIMIT: cp.USER_LIMIT,
    Status.TIME_LIMIT: cp.USER_LIMIT,
}


def from_cvxpy(model: cp.Problem, noise: float = NOISE) -> SOCP:
    """The model's cone program, with the model's objective value and its parameters' values now.

    The unknowns are cvxpy's: the model's variables stacked with those that it has to add.
    A quadratic objective stands in c, A and b as cones, and is solved and judged as what it is.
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
        data = model.get_problem_data(_Solver({}))[0]
    except (cp.SolverError, cp.DCPError) as error:
        raise InputError(one_line(error)) from None
    program = _program(data, noise, isinstance(model.objective, cp.Maximize))
    program.has_squares = True
    return program


def cvxpy_solver(solver: str | Callable[..., Any] = "auto", **options: Any) -> ConicSolver:
    """For `model.solve(solver=...)`. The options, here or there, are `solve`'s, and `noise`."""
    return _Solver({"solver": solver, **options})


class _Solver(ConicSolver):
    # Two are claimed only so that `apply` can refuse them by name. With a claim to power cones,
    # cvxpy would advise them.
    SUPPORTED_CONSTRAINTS: Any = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, PSD, ExpCone]  # noqa: RUF012

    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        self.options = options

    def name(self) -> str:
        return "SOCBENCH"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def __eq__(self, other: object) -> bool:
        """cvxpy keeps a model's compilation, and its last answer, while the solver is the same."""
        return isinstance(other, _Solver) and other._key() == self._key()

    def __hash__(self) -> int:
        return hash(self.name())

    def _key(self) -> dict[str, Any]:
        return {
            k: v if isinstance(v, str | float | int) else id(v) for k, v in self.options.items()
        }

    def supports_quad_obj(self) -> bool:
        """As a cone it would lose digits. `solve` writes one for a solver that needs it."""
        return bool(self.options)

    def cite(self, data: Any) -> str:
        return ""

    def can_solve(self, problem_form: Any) -> bool:
        _refuse(problem_form.cones())
        return super().can_solve(problem_form)

    def apply(self, problem: Any) -> Any:
        _refuse(set(map(type, problem.constraints)))
        data, inverse = super().apply(problem)
        data["offset"] = float(np.sum(inverse["offset"]))
        constraints = [*inverse[self.EQ_CONSTR], *inverse[self.NEQ_CONSTR]]
        data["row_names"] = [(f"cvxpy's constraint with id {c.id}", c.size) for c in constraints]
        return data, inverse

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> tuple[str, Result]:
        options = {"verbose": verbose or None} | self.options | solver_opts
        options.pop("use_quad_obj", None)  # cvxpy's own
        program, cache = (
            _program(data, options.pop("noise", NOISE)),
            {} if solver_cache is None else solver_cache,
        )
        last = cache.pop(self.name(), None)
        if warm_start and last is not None and last.y.size == program.m and "y0" not in options:
            options.setdefault("x0", last)
        result = solve(program, **options)
        if result.status == Status.SOLVED:
            cache[self.name()] = result
        if (status := _status(result, options.get("tol", 1e-8))) is None:
            raise cp.SolverError(
                f"Solver '{self.name()}' failed: {result.status}; {result.message}"
            )
        return status, result

    def invert(self, solution: Any, inverse_data: Any) -> Any:
        status, result = solution
        y = result.certificate if result.status == Status.INFEASIBLE else result.y
        equalities = inverse_data[self.DIMS].zero
        duals = {"eq_dual": y[:equalities], "ineq_dual": y[equalities:]}
        value = result.objective - inverse_data["offset"]
        # At a limit there may be no point, and cvxpy cannot compile a model that holds NaN.
        x = result.x if np.isfinite(result.x).all() else np.zeros(result.x.size)
        inverted = super().invert(
            {"status": cp.OPTIMAL, "value": value, "primal": x, **duals}, inverse_data
        )
        inverted.status = status
        if status not in cp.settings.SOLUTION_PRESENT:
            inverted.primal_vars = {}
            inverted.dual_vars = inverted.dual_vars if status == cp.INFEASIBLE else {}
        inverted.attr = {
            cp.settings.SOLVE_TIME: result.time,
            cp.settings.NUM_ITERS: result.iterations,
            cp.settings.EXTRA_STATS: result,
        }
        return inverted


def _refuse(cones: Collection[type]) -> None:
    for kind, name in _REFUSED.items():
        if kind in cones:
            raise cp.SolverError(
                f"the model needs the {name} cone ({kind.__name__}); socbench takes only "
                "linear and second-order cone constraints from cvxpy"
            )


def _program(data: Any, noise: float, maximize: bool = False) -> SOCP:
    """cvxpy always minimises, with b - Ax in the cone."""
    dims, sign = data["dims"], -1.0 if maximize else 1.0
    c, A, b = sign * data["c"], -data["A"], -data["b"]
    objective = maximize, sign * data["offset"], data.get("P"), noise
    if np.isfinite(b).all():  # this is the quicker to build
        program = SOCP(
            c, A, b, Cone(free=c.size), Cone([1] * dims.nonneg + dims.soc, dims.zero), *objective
        )
    else:
        rows = [("L=", dims.zero), ("L+", dims.nonneg), *(("Q", size) for size in dims.soc)]
        program = conic_program(
            c, A, b, [("F", c.size)], [row for row in rows if row[1]], *objective
        )
    program.row_names = data["row_names"]
    return program


def _status(result: Result, tol: float) -> str | None:
    """`optimal_inaccurate` needs half the digits that were asked for, also in the user's units."""
    if result.status in _STATUSES:
        return _STATUSES[result.status]
    relative = result.objective_error / max(1.0, abs(result.objective))
    is_near = max(result.kkt_error, result.violation, relative) <= math.sqrt(tol)
    return cp.OPTIMAL_INACCURATE if is_near and result.kkt_error < math.inf else None
