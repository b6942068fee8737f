"""A problem as the compiled loops take it, and their findings as a Result."""

from time import perf_counter, process_time
from typing import Any

import numpy as np
import scipy.sparse as sp

from socbench.check.errors import checker_of
from socbench.cones.blocks import Blocks
from socbench.linalg.matrices import Saddle, dense, entries, scale_rows_and_columns
from socbench.linalg.matrices.rows import Entries
from socbench.linalg.systems.choice import bandwidth, factorisable
from socbench.linalg.systems.diagonal import ActiveSystem, BandSystem, DiagonalSystem
from socbench.problems import SOCP, AffineMCP, AffineSOCCP, ContactProblem, Problem
from socbench.solvers.compiled.boxes import BoxLoop, PolyhedralLoop
from socbench.solvers.compiled.friction import ContactLoop
from socbench.solvers.compiled.loops import Loop
from socbench.solvers.own import settings
from socbench.solvers.result import CONVERGED, Result, StageResult, Status
from socbench.types import Array, Matrix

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
            problem = AffineSOCCP.trusted(_own_matrix(problem.M), problem.q.copy(), problem.cone)
        self.data, self.n, self.M = _replaceable(problem.M, problem.q), problem.n, problem.M
        self.loop = _loop_for(problem, tol, 0.0, 0.0)

    def __getstate__(self) -> dict[str, Any]:
        """Enough to make a batch's results."""
        return vars(self) | {"loop": None}

    def takes(self, new: dict[str, Array]) -> bool:
        """Whether these data, or stacks of them, leave the cones as they are."""
        return True

    def replace(self, name: str, value: Array) -> None:
        self.data[name][...] = value
        self.has_new_matrix |= value.ndim == 2 or name == "mu"
        self.has_new_vector = True

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        """For `Loop.each`: the vector, and then what makes the matrix."""
        return [(self.data["q"], given.get("q")), (entries(self.M), given.get("M"))]

    def start(self, problem: Problem, z: Array | None) -> Array:
        """The loop's start point, in the user's variables, from the task's."""
        return np.zeros(self.n) if z is None else problem.unpack(z)[0]

    def shown(self, problem: Problem, point: Array) -> Array:
        """The task's z, from what the loop shows to a watcher."""
        return point

    def run(self, start: Array, time_limit: float | None = None) -> tuple[Result, bool]:
        """The loop's findings, and whether they are final. Otherwise only its effort counts."""
        # A small run has one thread and never waits, and two system calls would add a fifth to it.
        clock = process_time if self.n > settings.CHEAP else perf_counter
        loop, z, cpu_began, began = self.loop, start.copy(), clock(), perf_counter()
        if time_limit is not None:
            loop.deadline = began + time_limit
        loop.solve(z, self.has_new_matrix, self.has_new_vector)
        seconds, cpu, at = perf_counter() - began, clock() - cpu_began, loop.checker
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
        self.loop = _loop_for(soccp, *numbers)
        self.signs = np.asarray(self.loop.signs)
        if problem.general_form is not None:
            self.signs[:] = problem.reflection.diagonal()
        self._factors = {"c": self.sign * self.signs[: self.n], "b": -self.signs[self.n :]}

    def replace(self, name: str, value: Array) -> None:
        if name == "A":
            return super().replace(name, self._reflected(value))
        self._write(self.q, name, value)
        self.has_new_vector = True

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        q = np.tile(self.q, (len(next(iter(given.values()))), 1))
        for name in given.keys() - {"A"}:
            self._write(q, name, given[name])
        return [
            (self.q, q),
            (self.data["A"], self._reflected(given["A"]) if "A" in given else None),
        ]

    def _write(self, q: Array, name: str, value: Array) -> None:
        np.multiply(
            value, self._factors[name], q[..., : self.n] if name == "c" else q[..., self.n :]
        )

    def _reflected(self, A: Array) -> Array:
        return A * np.outer(self.signs[self.n :], self.signs[: self.n])

    def start(self, problem: Problem, z: Array | None) -> Array:
        return np.zeros(self.signs.size) if z is None else self.signs * z

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        vars(result).update(x=result.x[: self.n], y=result.x[self.n :])


class Box(Form):
    def __init__(self, problem: AffineMCP, tol: float, is_copy: bool) -> None:
        self.n, self.signs, self.rows = problem.n, problem.signs, problem.rows
        self.M = M = _own_matrix(problem.M) if is_copy else factorisable(problem.M)
        if self.signs.min() < 0.0:
            self.M = M = scale_rows_and_columns(M, self.signs, self.signs)
        self.data = _replaceable(M, problem.q) | {"lower": problem.lower, "upper": problem.upper}
        self.q, self.pattern = self._constants(self.data), _pattern(problem.lower, problem.upper)
        (lifted := Saddle(problem.bounds_matrix, M)).is_program = False
        checker = checker_of(AffineSOCCP.trusted(lifted, self.q, problem.lifted_cone))
        self.loop = BoxLoop(
            checker, settings.ON_A_BOX, tol, (Entries(M), Blocks(problem.unbounded.cone))
        )
        self.loop.use(_system_for(M))
        np.asarray(self.loop.signs)[: self.n] = self.signs

    def _constants(self, data: dict[str, Array]) -> Array:
        """The cone problem's q, or a stack of them."""
        q, lower, upper = np.broadcast_arrays(data["q"], data["lower"], data["upper"])
        return np.concatenate(
            [self.signs * q, -lower[..., self.rows[0]], upper[..., self.rows[1]]], -1
        )

    def takes(self, new: dict[str, Array]) -> bool:
        if "lower" not in new and "upper" not in new:
            return True
        data = self.data | new
        return bool((_pattern(data["lower"], data["upper"]) == self.pattern).all())

    def replace(self, name: str, value: Array) -> None:
        if name == "M":
            return super().replace(name, value * np.outer(self.signs, self.signs))
        self.data[name], self.has_new_vector = value, True
        if name == "q":
            np.multiply(value, self.signs, self.q[: self.n])
        else:
            self.q[:] = self._constants(self.data)

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        q = (
            np.ascontiguousarray(self._constants(self.data | given))
            if given.keys() - {"M"}
            else None
        )
        M = given["M"] * np.outer(self.signs, self.signs) if "M" in given else None
        return [(self.q, q), (entries(self.M), M)]

    def shown(self, problem: Problem, point: Array) -> Array:
        return problem.pack(self.signs * point)


def _pattern(lower: Array, upper: Array) -> Array:
    """Bounds with the same numbers here have the same cone problem."""
    kinds = (
        np.isfinite(v) + 2 * (v == 0.0) + 4 * (v == far)
        for v, far in ((lower, -np.inf), (upper, np.inf))
    )
    return next(kinds) + 8 * next(kinds) + 64 * (lower < upper) + 128 * (lower == upper)


class Contact(Form):
    """A copy of a small W is dense, so that any other may replace it."""

    def __init__(self, problem: ContactProblem, tol: float, is_copy: bool) -> None:
        self._local = local = problem.condensed()
        W, q, law, convex, p = local.W, local.q, local.law, local.convex, local.mu.size
        radii, M = law.radii, convex.M
        if is_copy:
            W = (dense(W) if local.n < settings.CONDENSED_BELOW else W).copy()
            q, radii, M = q.copy(), radii.copy(), M if law.split else law.scaled(W)
            convex = AffineSOCCP.trusted(M, convex.q.copy(), local.cone, law.split)
            convex.is_uniform = True
        self._own = {"q": q, "mu": radii.ravel(), "W": W}
        names = ("q",) if law.split else ("q", "mu") if sp.issparse(W) else ("q", "mu", "W")
        self.data, self.n, self.ids = (
            {name: self._own[name] for name in names},
            local.n,
            problem.ids,
        )
        fill = min(max(p**3 // settings.TILE_COST, settings.CHEAP_FILL), settings.MOST_FILL)
        strategy = settings.WARM if law.is_coulomb else settings.CONVEX_CONTACT
        sweeper = law.sweeper(law.scaled(W) if law.split else M, q) if law.is_coulomb else None
        data = W, q, radii, law.source, law.shares
        self.loop = ContactLoop(checker_of(convex), strategy, tol, data, sweeper, fill)
        self._is_as_given = local.is_global  # so that its bodies' velocities are known

    def takes(self, new: dict[str, Array]) -> bool:
        return "mu" not in new or new["mu"].ndim > 1 or new["mu"].min() > 0.0

    def shown(self, problem: Problem, point: Array) -> Array:
        return problem.pack(problem.unpack(point)[0])

    def replace(self, name: str, value: Array) -> None:
        super().replace(name, value)
        self._is_as_given &= name == "mu"

    def stacks(self, given: dict[str, Array]) -> list[tuple[Array, Array | None]]:
        self._is_as_given &= given.keys() == {"mu"}
        own = self._own | {"W": entries(self._own["W"])}
        return [(own[name], given.get(name)) for name in ("q", "W", "mu")]

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        vars(result)["velocities"] = data.get("W", self._own["W"]).dot(result.x) + data["q"]
        if self._is_as_given:
            vars(result)["body_velocities"] = self._local.body_velocities(result.x)


def _own_matrix(M: Matrix) -> Matrix:
    return factorisable(M).copy()


def _replaceable(M: Matrix, q: Array) -> dict[str, Array]:
    return {"M": M, "q": q} if isinstance(M, np.ndarray) else {"q": q}


def _loop_for(problem: AffineSOCCP, *numbers: float) -> Loop:
    if not is_polyhedral(problem):
        return Loop(checker_of(problem), settings.RESTARTS[0], *numbers)
    strategy = settings.ON_ROWS if isinstance(problem.M, Saddle) else settings.ON_A_BOX
    (loop := PolyhedralLoop(checker_of(problem), strategy, *numbers)).use(_system_for(problem.M))
    return loop


def _system_for(M: Matrix) -> DiagonalSystem:
    if isinstance(M, Saddle):
        return ActiveSystem(np.zeros((M.split,) * 2) if M.P is None else dense(M.P), dense(M.A))
    if isinstance(M := factorisable(M), np.ndarray):
        return ActiveSystem(M, np.zeros((0, len(M))))
    return BandSystem(M, bandwidth(M))


def is_polyhedral(problem: AffineSOCCP) -> bool:
    return problem.cone.sizes.size == problem.n
