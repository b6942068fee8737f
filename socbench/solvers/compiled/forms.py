"""A small problem as the compiled loops take it, and their findings as a Result."""

from time import perf_counter, process_time
from typing import Any

import numpy as np

from socbench.check.errors import checker_of
from socbench.linalg.matrices import Saddle, dense, entries
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCP, AffineSOCCP, ContactProblem, Problem
from socbench.problems.contact import GlobalContactProblem
from socbench.solvers.compiled.friction import ContactLoop
from socbench.solvers.compiled.loops import Loop
from socbench.solvers.own import settings
from socbench.solvers.result import CONVERGED, Result, StageResult, Status
from socbench.types import Array

_SHORTEST = 1e-5  # seconds, which even the smallest problem takes
_SOLVED: dict[str, Any] = {"status": Status.SOLVED, "message": Status.SOLVED.meaning}
_SOLVED |= {"solver_status": CONVERGED, "route": "path_newton", "y": None}
Found = tuple[float, float, float, float, float, float]  # in the order of `Loop.each`


class Form:
    """With `is_copy`, `data` holds copies that `replace` may overwrite, under the user's names."""

    loop: Loop
    data: dict[str, Array]
    sign = 1.0  # of the objective
    ids: list[Any] | None = None
    has_new_matrix = has_new_vector = False

    def __init__(self, problem: Any, tol: float, is_copy: bool) -> None:
        if is_copy:
            problem = AffineSOCCP.trusted(dense(problem.M).copy(), problem.q.copy(), problem.cone)
        self.data, self.n = {"M": problem.M, "q": problem.q}, problem.n
        self.loop = Loop(checker_of(problem), settings.RESTARTS[0], tol, 0.0, 0.0)

    def __getstate__(self) -> dict[str, Any]:
        """Enough to make a batch's results."""
        return vars(self) | {"loop": None}

    def replace(self, name: str, value: Array) -> None:
        self.data[name][...] = value
        self.has_new_matrix |= value.ndim == 2 or name == "mu"
        self.has_new_vector = True

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        """For `Loop.each`: the vector, and then what makes the matrix."""
        return [(self.data[name], given.get(name)) for name in ("q", "M")]

    def start(self, problem: Problem, z: Array | None) -> Array:
        """The loop's start point, from the task's."""
        return np.zeros(problem.soccp.n) if z is None else z

    def run(self, start: Array) -> tuple[Result, bool]:
        """The loop's findings, and whether they are final. Otherwise only its effort counts."""
        loop, z, cpu_began, began = self.loop, start.copy(), process_time(), perf_counter()
        loop.solve(z, self.has_new_matrix, self.has_new_vector)
        seconds, cpu, at = perf_counter() - began, process_time() - cpu_began, loop.checker
        self.has_new_matrix = self.has_new_vector = False
        errors = at.kkt_error, at.residual, at.field_error, at.violation
        found = *errors, at.objective_error, at.objective
        result = self.result(z, found, loop.history(), loop.swept, loop.evaluations, seconds)
        vars(result)["cpu_time"] = cpu
        self.complete(result, self.data)
        return result, loop.is_final

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        """Adds what follows from the point and this problem's data."""

    def result(
        self, z: Array, found: Found, merits: Any, swept: int, evaluations: int, seconds: float
    ) -> Result:
        kkt_error, residual, field_error, violation, objective_error, objective = found
        count = len(merits) - 1
        name = ("newton", "sweeps", "sweeps_and_newton")[bool(swept) + (0 < swept < count)]
        result = object.__new__(Result)  # a frozen class's own constructor would take longer
        vars(result).update(
            _SOLVED,
            x=z,
            iterations=count,
            evaluations=evaluations,
            time=seconds,
            kkt_error=kkt_error,
            residual=residual,
            field_error=field_error,
            violation=violation,
            objective_error=objective_error,
            objective=self.sign * objective,
            history=merits,
            details={},
            stages=[StageResult(f"compiled_{name}", count, seconds, kkt_error)],
            ids=self.ids,
        )
        return result


class Program(Form):
    def __init__(self, problem: SOCP, tol: float, is_copy: bool) -> None:
        soccp, self.n = (problem if is_copy else problem.denoised).soccp, problem.n
        if is_copy:
            M = Saddle(dense(problem.A).copy(), soccp.M.P)
            soccp = AffineSOCCP.trusted(M, soccp.q.copy(), soccp.cone, self.n)
        self.data = {"A": soccp.M.A, "b": problem.b, "c": problem.c}
        self.sign, self.q = -1.0 if problem.maximize else 1.0, soccp.q
        numbers = tol, self.sign * problem.offset, problem.noise * is_copy
        self.loop = Loop(checker_of(soccp), settings.RESTARTS[0], *numbers)

    def replace(self, name: str, value: Array) -> None:
        if name == "A":
            return super().replace(name, value)
        self._write(self.q, name, value)
        self.has_new_vector = True

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        q = np.tile(self.q, (len(next(iter(given.values()))), 1))
        for name in given.keys() - {"A"}:
            self._write(q, name, given[name])
        return [(self.q, q), (self.data["A"], given.get("A"))]

    def _write(self, q: Array, name: str, value: Array) -> None:
        if name == "c":
            np.multiply(value, self.sign, q[..., : self.n])
        else:
            np.negative(value, q[..., self.n :])

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        vars(result).update(x=result.x[: self.n], y=result.x[self.n :])


class Contact(Form):
    """A copy of a small W is dense, so that any other may replace it."""

    def __init__(self, problem: ContactProblem, tol: float, is_copy: bool) -> None:
        self._local = local = problem.condensed()
        W, q, mu, convex, p = local.W, local.q, local.mu, local.convex, local.mu.size
        if is_copy:
            W = (dense(W) if local.n < settings.CONDENSED_BELOW else W).copy()
            q, mu = q.copy(), mu.copy()
            convex = AffineSOCCP.trusted(local.law.scaled(W), convex.q.copy(), local.cone)
            convex.is_uniform = True
        self.data = {"q": q, "mu": mu} | ({"W": W} if isinstance(W, np.ndarray) else {})
        self._W, self.n, self.ids, is_coulomb = W, local.n, problem.ids, local.law.is_coulomb
        fill = min(max(p**3 // settings.TILE_COST, settings.CHEAP_FILL), settings.MOST_FILL)
        strategy = settings.WARM if is_coulomb else settings.CONVEX_CONTACT
        self.loop = ContactLoop(checker_of(convex), strategy, tol, (W, q, mu), is_coulomb, fill)
        self._is_as_given = local.is_global  # so that its bodies' velocities are known

    def start(self, problem: Problem, z: Array | None) -> Array:
        return np.zeros(self.n) if z is None else problem.unpack(z)[0]

    def replace(self, name: str, value: Array) -> None:
        super().replace(name, value)
        self._is_as_given &= name == "mu"

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        self._is_as_given &= given.keys() == {"mu"}
        own = self.data | {"W": entries(self._W)}
        return [(own[name], given.get(name)) for name in ("q", "W", "mu")]

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        vars(result)["velocities"] = data.get("W", self._W).dot(result.x) + data["q"]
        if self._is_as_given:
            vars(result)["body_velocities"] = self._local.body_velocities(result.x)


def form_of(
    problem: Problem, tol: float, time_limit: float | None, is_copy: bool = False
) -> Form | None:
    """None if the problem is not one for the compiled loops, which cannot be stopped."""
    if time_limit is not None and time_limit < _SHORTEST:
        return None
    if type(problem) is AffineSOCCP:
        is_plain = not (problem.cone.semidefinite or isinstance(problem.M, Saddle | Implicit))
        return Form(problem, tol, is_copy) if is_plain and 0 < problem.n <= settings.CHEAP else None
    if isinstance(problem, ContactProblem):
        is_small = problem.n < settings.CONDENSED_BELOW or (
            type(problem) is ContactProblem
            and problem.mu.size <= settings.CONTACTS
            and problem.W.size <= settings.CONTACT_ENTRIES
        )
        is_plain = 0 < problem.kept.size == problem.n and problem.rolling is None
        return Contact(problem, tol, is_copy) if is_small and is_plain else None
    if isinstance(problem, SOCP) and 0 < problem.n < settings.INTERIOR_FROM - problem.m:
        is_plain = not (problem.has_squares or problem.soccp.cone.semidefinite)
        return Program(problem, tol, is_copy) if is_plain else None
    return None


def shortcut(
    problem: Problem, tol: float, time_limit: float | None, is_copy: bool = False
) -> Form | None:
    """The form, if its checker has the user's own data: a final run then needs no driver."""
    is_derived = isinstance(problem, GlobalContactProblem) or (
        isinstance(problem, SOCP)
        and not (problem.general_form is None and (is_copy or problem.denoised is problem))
    )
    return None if is_derived else form_of(problem, tol, time_limit, is_copy)
