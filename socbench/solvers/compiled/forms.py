"""A small problem as the arrays that the compiled loops take, and their findings as a Result."""

from typing import Any

import numpy as np

from socbench.jit import clock, cpu_clock
from socbench.linalg.matrices import Saddle, dense
from socbench.linalg.matrices.basic import compressed
from socbench.linalg.matrices.implicit import Implicit
from socbench.problems import SOCP, AffineSOCCP, ContactProblem, Problem
from socbench.solvers.compiled import loops
from socbench.solvers.compiled.friction import friction, packed
from socbench.solvers.own import settings
from socbench.solvers.result import CONVERGED, Result, StageResult, Status
from socbench.types import Array

_SHORTEST = 1e-5  # seconds, which even the smallest problem takes
_NONE = np.zeros(1)
_SOLVED = {"status": Status.SOLVED, "solver_status": CONVERGED, "message": Status.SOLVED.meaning}
_SOLVED |= {"route": "path_newton"}


class Form:
    """`data` holds the arrays that may be replaced, under the user's names for them."""

    loop: Any = staticmethod(loops.affine)
    is_judged = True  # whether the compiled check is of the user's own problem
    blocks: Any
    numbers: tuple[Any, ...]  # the loop's last argument, which begins with tol
    sign = 1.0  # of the objective
    ids: list[Any] | None = None
    unpaid = 0.0, 0.0  # the seconds and processor seconds of work that the first run counts

    def __init__(self, problem: Any, tol: float) -> None:
        self.data = {"M": dense(problem.M), "q": problem.q}
        self.blocks, self.numbers, self.n = problem.cone.arrays, (tol, 0, 0.0, 0.0), problem.n

    def arrays(self, data: dict[str, Array]) -> tuple[Array, Array, Array]:
        """M, q and mu, of one problem or of a stack."""
        return data["M"], data["q"], _NONE

    def run(self, start: Array) -> tuple[Result, bool]:
        """The loop's findings, and whether they are final. Otherwise only its effort counts."""
        arguments = *self.arrays(self.data), (z := start.copy()), self.blocks, self.numbers
        cpu_began, began = cpu_clock() - self.unpaid[1], clock() - self.unpaid[0]
        errors, merits, swept, evaluations = self.loop(*arguments)
        seconds, cpu, values = clock() - began, cpu_clock() - cpu_began, errors.tolist()
        result = self.result(z, values, merits.tolist(), swept, evaluations, seconds)
        vars(result)["cpu_time"], self.unpaid = cpu, Form.unpaid
        self.complete(result, self.data)
        return result, self.is_judged and self.is_final(*values[:3])

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        """Adds what follows from the point and this problem's data."""

    def can_resume(self, result: Result) -> bool:
        """Whether the driver goes on from this point, and skips the stages that led to it."""
        return False

    def is_final(self, kkt_error: Any, residual: Any, field_error: Any) -> Any:
        """For numbers, or for arrays of them."""
        return (kkt_error <= self.numbers[0]) & (residual <= self.numbers[0])

    def result(
        self, z: Array, errors: Any, merits: Any, swept: int, evaluations: int, seconds: float
    ) -> Result:
        count = len(merits) - 1
        name = ("newton", "sweeps", "sweeps_and_newton")[bool(swept) + (0 < swept < count)]
        result = object.__new__(Result)  # a frozen class's own constructor would take longer
        vars(result).update(
            _SOLVED,
            x=z if z.size == self.n else z[: self.n],
            y=z[self.n :] if isinstance(self, Program) else None,
            iterations=count,
            evaluations=evaluations,
            time=seconds,
            kkt_error=errors[0],
            residual=errors[1],
            field_error=errors[2],
            violation=errors[3],
            objective_error=errors[4],
            objective=self.sign * errors[5],
            history=merits,
            details={},
            stages=[StageResult(f"compiled_{name}", count, seconds, errors[0])],
            ids=self.ids,
        )
        return result


class Program(Form):
    loop = staticmethod(loops.program)

    def __init__(self, problem: SOCP, tol: float, is_judged: bool) -> None:
        self.data, self.n = {"A": dense(problem.A), "b": problem.b, "c": problem.c}, problem.n
        self.sign, self.M = -1.0 if problem.maximize else 1.0, dense(problem.soccp.M)
        self.blocks, self._A = problem.soccp.cone.arrays, self.data["A"]
        self.numbers = tol, problem.n, self.sign * problem.offset, problem.noise
        self.is_judged = is_judged and problem.general_form is None

    def arrays(self, data: dict[str, Array]) -> tuple[Array, Array, Array]:
        A, b, c, n, M = data["A"], data["b"], data["c"], self.n, self.M
        if A is not self._A:
            M = np.array(np.broadcast_to(M, A.shape[:-2] + M.shape), order="C")
            M[..., n:, :n], M[..., :n, n:] = A, -np.swapaxes(A, -1, -2)
        q = np.empty((*max(b.shape[:-1], c.shape[:-1]), len(self.M)))
        q[..., :n], q[..., n:] = self.sign * c, -b
        return M, q, _NONE

    def is_final(self, kkt_error: Any, residual: Any, field_error: Any) -> Any:
        return kkt_error <= self.numbers[0]  # as for an interior-point method's answer


class Contact(Form):
    """A small W is held dense, so that any other may replace it."""

    loop = staticmethod(friction)

    def __init__(self, problem: ContactProblem, tol: float) -> None:
        began, cpu_began = clock(), cpu_clock()
        if (local := problem.condensed()) is not problem:
            self.unpaid = clock() - began, cpu_clock() - cpu_began
        self.data = {"q": local.q, "mu": local.mu}
        if problem.n < settings.CONDENSED_BELOW:
            self.data["W"] = dense(local.W)
        self._W = self.data.get("W", local.W)
        *pattern, values = compressed(self._W)
        self.blocks, self.n, self.ids = packed(local.cone, *pattern), problem.n, problem.ids
        self.numbers, self._values = (tol, problem.friction == "coulomb"), values[None]
        self.is_judged, self._local = local is problem, local

    def complete(self, result: Result, data: dict[str, Array]) -> None:
        W = data.get("W", self._W)
        is_same = W is self._W and data["q"] is self._local.q
        vars(result)["velocities"] = W.dot(result.x) + data["q"]
        vars(result)["body_velocities"] = self._local.body_velocities(result.x) if is_same else None

    def arrays(self, data: dict[str, Array]) -> tuple[Array, Array, Array]:
        return data.get("W", self._values), data["q"], data["mu"]

    def can_resume(self, result: Result) -> bool:
        has_stepped = result.evaluations > 0 and result.kkt_error < np.inf
        return self.is_judged and self._local.law.is_coulomb and has_stepped

    def is_final(self, kkt_error: Any, residual: Any, field_error: Any) -> Any:
        return super().is_final(kkt_error, residual, 0.0) & (field_error <= self.numbers[0])


def form_of(problem: Problem, tol: float, time_limit: float | None) -> Form | None:
    """None if the problem is not one for the compiled loops, which cannot be stopped."""
    if time_limit is not None and time_limit < _SHORTEST:
        return None
    if type(problem) is AffineSOCCP:
        is_plain = not (problem.cone.semidefinite or isinstance(problem.M, Saddle | Implicit))
        return Form(problem, tol) if is_plain and 0 < problem.n <= settings.CHEAP else None
    if isinstance(problem, ContactProblem):
        is_small = problem.n < settings.CONDENSED_BELOW or (
            type(problem) is ContactProblem
            and problem.mu.size <= settings.CONTACTS
            and problem.W.size <= settings.CONTACT_ENTRIES
        )
        is_plain = 0 < problem.kept.size == problem.n and problem.rolling is None
        return Contact(problem, tol) if is_small and is_plain else None
    if (
        isinstance(problem, SOCP)
        and 0 < problem.n <= problem.n + problem.m < settings.INTERIOR_FROM
    ):
        is_plain = not (problem.has_squares or problem.soccp.cone.semidefinite)
        return Program(problem.denoised, tol, problem.denoised is problem) if is_plain else None
    return None
