"""One problem, solved again and again as its data change."""

import copy
from contextlib import suppress
from typing import Any

import numpy as np

from socbench.errors import InputError, unknown
from socbench.linalg.matrices import dense
from socbench.parameters import Positive, checked
from socbench.problems import SOCP, AffineSOCCP, ContactProblem, Problem, conic_program
from socbench.problems.arrays import as_matrix, as_vector
from socbench.problems.boxed import AffineMCP, NonlinearMCP
from socbench.problems.conic import RotatedSOCCP, general_form
from socbench.problems.contact import GlobalContactProblem
from socbench.problems.weighted import WeightedSOCCP
from socbench.solvers.api import checked_limit, run_judged
from socbench.solvers.compiled.choice import shortcut
from socbench.solvers.result import Result, Status
from socbench.solvers.starts import matched, start_of
from socbench.types import Array

_VECTORS = {"q", "b", "c", "f", "w"}  # a change of these alone leaves the matrix as it is
_DATA: dict[type, tuple[str, ...]] = {
    GlobalContactProblem: ("M", "H", "f", "w", "mu", "rolling", "ids"),
    ContactProblem: ("W", "q", "mu", "rolling", "ids"),
    SOCP: ("c", "A", "b", "P"),
    AffineSOCCP: ("M", "q"),
    AffineMCP: ("M", "q", "lower", "upper"),
    NonlinearMCP: ("lower", "upper"),
    WeightedSOCCP: ("M", "q"),
    RotatedSOCCP: ("M", "q"),
}


class Workspace:
    """Keeps its own copy of a problem, the scales and Newton system, and the last solution.

    It is not to be shared between threads.
    """

    def __init__(
        self, problem: Problem, tol: float = 1e-8, time_limit: float | None = None
    ) -> None:
        if not data_names(problem):
            kind = type(problem).__name__
            raise InputError(
                f"a workspace takes an affine problem, a program or contact, not {kind}"
            )
        self._tol, self._time_limit = checked("tol", tol, Positive), checked_limit(time_limit)
        self._last: tuple[Array, int, Any] | None = None  # (x, y), the size of x, and its ids
        self._hold(problem.snapshot())

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_problem": self._current(), "_form": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._hold(self._problem)
        self._z = state["_z"]

    @property
    def problem(self) -> Problem:
        """A copy, with the data as they are now."""
        return self._current().snapshot()

    def solve(
        self, *, x0: Any = None, y0: Any = None, warm_start: bool = True, **data: Any
    ) -> Result:
        """Replaces the named data for good, and starts from `x0` or else the last solution.

        Data that are refused leave the workspace as it was.
        """
        if data and not self._updated_form(data):
            self._hold(updated(self._current(), data))
        form, first = self._form, None
        is_plain = x0 is None and y0 is None and self._problem.start is None
        if is_plain and form is not None and self._z is not None:
            first, is_final = form.run(self._z if warm_start else self._zero, self._time_limit)
            if is_final:
                return self._keep(first)
        problem = self._current()
        if x0 is None and y0 is None and warm_start:
            start = self._last_solution(problem)
        else:
            start = start_of(problem, x0, y0)
        return self._keep(run_judged(problem, self._tol, start, self._time_limit, first=first))

    def _hold(self, problem: Problem) -> None:
        self._problem, self._pending = problem, dict[str, Any]()
        self._form = shortcut(problem, self._tol, self._time_limit, is_copy=True)
        self._zero = np.zeros(problem.n + getattr(problem, "m", 0))
        self._z = None if self._last else self._zero  # None until it is matched to the new problem

    def _keep(self, result: Result) -> Result:
        if result.status is Status.SOLVED:  # copied, since the user may write to the result
            self._z = result.x.copy() if result.y is None else np.concatenate([result.x, result.y])
            self._last = self._z, result.x.size, result.ids
        return result

    def _last_solution(self, problem: Problem) -> Array | None:
        """A problem of a new size starts cold, unless identifiers match its contacts."""
        if self._last is not None:
            z, n, ids = self._last
            with suppress(InputError):
                return start_of(
                    problem, matched(problem, z[:n], ids), z[n:] if z.size > n else None
                )
        return start_of(problem, None, None)

    def _current(self) -> Problem:
        if self._pending:
            self._problem, self._pending = updated(self._problem, self._pending), {}
        return self._problem

    def _updated_form(self, data: dict[str, Any]) -> bool:
        """The quick way, for data of the old sizes. Whatever it declines is checked in full."""
        if (form := self._form) is None:
            return False
        new = {}
        try:
            for name, given in data.items():
                shape = form.data[name].shape
                if len(shape) == 1:
                    new[name] = as_vector(name, given, shape[0], name not in ("lower", "upper"))
                else:
                    new[name] = dense(as_matrix(name, given, shape))
        except (KeyError, InputError):
            return False
        if not form.takes(new):
            return False
        for name, value in new.items():
            form.replace(name, value)
        self._pending.update(new)
        return True


def data_names(problem: Problem) -> tuple[str, ...]:
    names = next((names for kind, names in _DATA.items() if isinstance(problem, kind)), ())
    is_condensed = type(problem) is ContactProblem and problem.is_global
    return ("M", "H", "f", "w") * is_condensed + names


def updated(problem: Problem, data: dict[str, Any]) -> Problem:
    """A checked snapshot with these data. It keeps what was worked out from an unchanged matrix."""
    for name in data.keys() - data_names(problem):
        raise unknown(f"datum of this {type(problem).__name__}:", name, data_names(problem))
    other = copy.copy(problem)
    if isinstance(problem, SOCP) and problem.general_form is not None:
        turn = problem.reflection[: problem.n, : problem.n]
        given: dict[str, Any] = {"P": None if problem.P is None else turn @ problem.P @ turn}
        given |= general_form(problem)._asdict() | data
        other = conic_program(**given, maximize=problem.maximize, offset=problem.offset)
        other.noise, other.row_names = problem.noise, problem.row_names
        other.has_squares = problem.has_squares
    else:
        vars(other).update(data)
    other = other.snapshot()
    if data.keys() <= _VECTORS and getattr(problem, "general_form", None) is None:
        affine: list[Any] = [getattr(p.soccp, "convex", p.soccp) for p in (other, problem)]
        affine[0].adopt(affine[1])
    if isinstance(other, AffineMCP) and isinstance(problem, AffineMCP) and "M" not in data:
        other.unbounded.adopt(problem.unbounded)
    return other
