"""Many problems of one structure, in one call."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np

from socbench.check.compiled import ERRORS
from socbench.errors import InputError, unknown
from socbench.jit import Compiling, clock
from socbench.parameters import Positive, checked
from socbench.problems import SOCP, Problem
from socbench.solvers.api import checked_limit, run_own
from socbench.solvers.compiled.forms import Contact, Form, form_of
from socbench.solvers.compiled.loops import BATCHES
from socbench.solvers.result import Result, Status
from socbench.solvers.starts import start_of
from socbench.solvers.workspace import data_names, updated
from socbench.types import Array, Mask


class Batch(Sequence[Result]):
    """`x`, `y`, `status`, `iterations`, `objective` and the errors have a row for each problem.

    Indexing gives one problem's Result.
    """

    def __init__(self, problem: Problem, count: int) -> None:
        self._z = np.zeros((count, problem.n + getattr(problem, "m", 0)))
        self.x = self._z[:, : problem.n]
        self.y = self._z[:, problem.n :] if isinstance(problem, SOCP) else None
        self._errors, self.iterations = np.full((count, len(ERRORS)), np.nan), np.zeros(count, int)
        self.kkt_error, self.residual, self.field_error = self._errors.T[:3]
        self.violation, self.objective_error, self.objective = self._errors.T[3:]
        self._results: dict[int, Result] = {}
        self._compiled: Callable[[int], Result] = self._results.__getitem__

    @cached_property
    def status(self) -> Any:
        words = np.array([Status.SOLVED] * len(self), object)
        for k, result in self._results.items():
            words[k] = result.status
        return words

    def __len__(self) -> int:
        return len(self.x)

    @overload
    def __getitem__(self, k: int) -> Result: ...
    @overload
    def __getitem__(self, k: slice) -> list[Result]: ...
    def __getitem__(self, k: Any) -> Any:
        if isinstance(k := range(len(self))[k], range):
            return [self[own] for own in k]
        return self._results.get(k) or self._compiled(k)

    def __repr__(self) -> str:
        return f"<Batch of {len(self)}: {np.sum(self.status == Status.SOLVED)} solved>"

    def _put(self, k: int, result: Result) -> None:
        self._results[k], self.iterations[k] = result, result.iterations
        self._z[k] = result.x if result.y is None else np.concatenate([result.x, result.y])
        self._errors[k] = [getattr(result, name) for name in ERRORS]


def solve_batch(
    problem: Problem,
    tol: float = 1e-8,
    x0: Any = None,
    time_limit: float | None = None,
    *,
    y0: Any = None,
    **stacks: Any,
) -> Batch:
    """Solves `problem` with each row of the stacked data in place of its own, as in q=qs, M=Ms.

    `x0` has a row for each problem, or is an earlier Batch. `time_limit` is for each one. A problem
    with bad data gets the status `error`, and its message says why.
    """
    tol, time_limit = checked("tol", tol, Positive), checked_limit(time_limit)
    count, problem = _count(problem, stacks), problem.snapshot()
    Compiling.purpose = f"a batch of this {type(problem).__name__}"
    found, starts = Batch(problem, count), _starts(problem, count, x0, y0)
    is_final, form = np.zeros(count, bool), form_of(problem, tol, time_limit)
    if count and form is not None and form.is_judged:
        is_final = _run_compiled(found, form, stacks, starts)
    for k in np.flatnonzero(~is_final).tolist():
        try:
            own = updated(problem, {name: stack[k] for name, stack in stacks.items()})
            if own.n != problem.n or getattr(own, "m", 0) != getattr(problem, "m", 0):
                raise InputError("the problems of a batch must have one size")
            x, y = np.split(starts[k], [problem.n])
            start = start_of(own, x, y if y.size else None) if starts[k].any() else None
            found._put(k, run_own(own, tol, start, time_limit, form_of(own, tol, time_limit)))
        except InputError as reason:
            found._put(k, _refused(found, k, str(reason)))
    return found


def _count(problem: Problem, stacks: dict[str, Any]) -> int:
    if not (names := data_names(problem)):
        kind = type(problem).__name__
        raise InputError(f"a batch takes an affine problem, a program or contact, not {kind}")
    if not stacks:
        raise InputError(f"solve_batch needs stacked data: one or more of {', '.join(names)}")
    for name, stack in stacks.items():
        if name not in names:
            raise unknown(f"datum of this {type(problem).__name__}:", name, names)
        if not isinstance(stack, np.ndarray | list | tuple) or getattr(stack, "ndim", 1) == 0:
            raise InputError(f"{name} must be an array or a list, with one entry for each problem")
        given = getattr(getattr(problem, "general_form", None), name, getattr(problem, name))
        shape = getattr(given, "shape", None)
        is_numeric = isinstance(stack, np.ndarray) and stack.dtype.kind != "O"
        if shape and is_numeric and np.shape(stack)[1:] != shape:
            wanted = ", ".join(map(str, ("count", *shape)))
            raise InputError(f"{name} must have shape ({wanted}), but has shape {np.shape(stack)}")
    counts = {name: len(stack) for name, stack in stacks.items()}
    if len(set(counts.values())) > 1:
        raise InputError(f"the stacks must be equally long, but have {counts}")
    return max(counts.values())


def _starts(problem: Problem, count: int, x0: Any, y0: Any) -> Array:
    """A row that is not finite, as after a failure, starts cold."""
    if isinstance(x0, Batch):
        x0, y0 = x0.x, x0.y if y0 is None else y0
    starts = np.zeros((count, problem.n + getattr(problem, "m", 0)))
    x0 = problem.start if x0 is None else x0
    for name, given, place in zip(
        ("x0", "y0"), (x0, y0), np.hsplit(starts, [problem.n]), strict=True
    ):
        try:
            place[:] = 0.0 if given is None else given
        except (TypeError, ValueError):
            raise InputError(f"{name} must be numbers of shape {place.shape}") from None
    starts[~np.isfinite(starts).all(axis=1)] = 0.0
    return starts


class _Rows(NamedTuple):
    """What a compiled batch found. A Result costs as much as a solve, so it is made on demand."""

    form: Form
    data: dict[str, Array]
    stacked: list[str]
    z: Array
    errors: Array
    merits: Array
    counts: Array
    seconds: float

    def result(self, k: int) -> Result:
        count, swept, evaluations = self.counts[k].tolist()
        own = self.z[k].copy(), self.errors[k].tolist(), self.merits[k, :count].tolist()
        made = self.form.result(*own, swept, evaluations, self.seconds)
        self.form.complete(made, self.data | {name: self.data[name][k] for name in self.stacked})
        return made


def _run_compiled(found: Batch, form: Form, stacks: dict[str, Any], starts: Array) -> Mask:
    """Fills in `found`, and says which rows are final. Data that are not finite never are."""
    data = dict(form.data)
    for name, stack in stacks.items():
        try:
            array = np.asarray(stack)
            is_plain = array.dtype.kind in "biuf" and array.shape[1:] == form.data[name].shape
        except (KeyError, ValueError):
            is_plain = False
        if not is_plain:  # sparse matrices, or rows of several lengths
            return np.zeros(len(found), bool)
        data[name] = np.require(array, float, ["C", "W"])
    if isinstance(form, Contact):  # its results read the data later, when they may have changed
        data = {name: array.copy() if name in stacks else array for name, array in data.items()}
    M, q, mu = form.arrays(data)
    found._z[:], began = starts, clock()
    arrays = M.reshape(-1, *M.shape[-2:]), np.atleast_2d(q), np.atleast_2d(mu), found._z
    errors, merits, counts = BATCHES[form.loop](*arrays, form.blocks, form.numbers)
    seconds = (clock() - began) / len(found)
    found._compiled = _Rows(form, data, [*stacks], found._z, errors, merits, counts, seconds).result
    found._errors[:], found.iterations[:] = errors, counts[:, 0] - 1
    found.objective *= form.sign
    return form.is_final(*errors.T[:3])


def _refused(found: Batch, k: int, message: str) -> Result:
    x, y = (None if v is None else np.full(v.shape[1], np.nan) for v in (found.x, found.y))
    assert x is not None
    return Result(
        x, Status.ERROR, Status.ERROR, 0, 0, 0.0, np.inf, np.inf, np.nan, [], message, y=y
    )
