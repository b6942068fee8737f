"""Many problems of one structure, in one call."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property, partial
from time import perf_counter
from typing import Any, NamedTuple, overload

import numpy as np

from socbench.errors import InputError, unknown
from socbench.parameters import Count, Positive, checked
from socbench.problems import SOCP, Problem
from socbench.solvers.api import checked_limit, run_judged
from socbench.solvers.compiled.choice import shortcut
from socbench.solvers.compiled.forms import Contact, Form
from socbench.solvers.compiled.loops import MOST_ITERATIONS
from socbench.solvers.own.settings import CHEAP
from socbench.solvers.result import Result, Status
from socbench.solvers.starts import start_of
from socbench.solvers.workspace import data_names, updated
from socbench.types import Array, Indices, Mask

ERRORS = ("kkt_error", "residual", "field_error", "violation", "objective_error", "objective")
_AT_ONCE = 20_000  # unknowns of the problems in one call, after which Ctrl-C is answered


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
    threads: int = 1,
    **stacks: Any,
) -> Batch:
    """Solves `problem` with each row of the stacked data in place of its own, as in q=qs, M=Ms.

    `x0` has a row for each problem, or is an earlier Batch. `time_limit` is for each one. A problem
    with bad data gets the status `error`, and its message says why. `threads` share the problems
    that a compiled loop takes.
    """
    tol, time_limit = checked("tol", tol, Positive), checked_limit(time_limit)
    count, problem = _count(problem, stacks), problem.snapshot()
    found, starts = Batch(problem, count), _starts(problem, count, x0, y0)
    is_final, threads = np.zeros(count, bool), min(checked("threads", threads, Count), count)
    make = partial(shortcut, problem, tol, time_limit, is_copy=True)
    if count and (time_limit is None or problem.n <= CHEAP):
        is_final = _run_compiled(found, make, threads, stacks, starts)
    for k in np.flatnonzero(~is_final).tolist():
        try:
            own = updated(problem, {name: stack[k] for name, stack in stacks.items()})
            if own.n != problem.n or getattr(own, "m", 0) != getattr(problem, "m", 0):
                raise InputError("the problems of a batch must have one size")
            x, y = np.split(starts[k], [problem.n])
            start = start_of(own, x, y if y.size else None) if starts[k].any() else None
            found._put(k, run_judged(own, tol, start, time_limit))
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
    stacks: dict[str, Array]
    z: Array
    errors: Array
    merits: Array
    counts: Indices
    seconds: float

    def result(self, k: int) -> Result:
        _, count, swept, evaluations = self.counts[k].tolist()
        own = self.z[k].copy(), self.errors[k].tolist(), self.merits[k, : count + 1].tolist()
        made = self.form.result(*own, swept, evaluations, self.seconds)
        self.form.complete(
            made, self.form.data | {name: rows[k] for name, rows in self.stacks.items()}
        )
        return made


def _run_compiled(
    found: Batch, make: Callable[[], Any], threads: int, stacks: dict[str, Any], starts: Array
) -> Mask:
    """Fills in `found`, and says which rows are final. Data that are not finite never are."""
    data, count = {}, len(found)
    if (form := make()) is None:
        return np.zeros(count, bool)
    for name, stack in stacks.items():
        try:
            array = np.asarray(stack)
            is_plain = array.dtype.kind in "biuf" and array.shape[1:] == form.data[name].shape
        except (KeyError, ValueError):
            is_plain = False
        if not is_plain:  # sparse matrices, or rows of several lengths
            return np.zeros(len(found), bool)
        data[name] = np.require(array, float, ["C", "W"])
    if not form.takes(data):
        return np.zeros(count, bool)
    if isinstance(form, Contact):  # its results read the data later, when they may have changed
        data = {name: array.copy() for name, array in data.items()}
    found._z[:], errors, began = starts, np.empty((count, len(ERRORS))), perf_counter()
    merits, counts = np.empty((count, MOST_ITERATIONS + 1)), np.empty((count, 4), np.int64)
    shares = 1 if threads == 1 else 8 * threads  # so that the threads end together
    step = min(1 + _AT_ONCE // starts.shape[1], -(-count // shares))
    parts = [slice(first, first + step) for first in range(0, count, step)]

    def work(own: Form) -> None:
        for part in _taken(parts):
            pairs = own.stacks({name: stack[part] for name, stack in data.items()})
            rows = [
                (datum.ravel(), _flattened(stack)) for datum, stack in (*pairs, (np.zeros(0), None))
            ]
            own.loop.each(rows, found._z[part], errors[part], merits[part], counts[part])

    with ThreadPoolExecutor(threads) as pool:
        others = [pool.submit(lambda: work(make())) for _ in range(threads - 1)]
        try:
            work(form)
        finally:
            parts.clear()  # after Ctrl-C the others end too
    for other in others:
        other.result()
    seconds = (perf_counter() - began) / count
    found._compiled = _Rows(form, data, found._z, errors, merits, counts, seconds).result
    found._errors[:], found.iterations[:] = errors, counts[:, 1]
    found.objective *= form.sign
    return counts[:, 0] > 0


def _taken(parts: list[slice]) -> Iterator[slice]:
    """Each goes to one thread."""
    with suppress(IndexError):
        while True:
            yield parts.pop()


def _flattened(stack: Array | None) -> Array:
    return np.zeros((0, 0)) if stack is None else stack.reshape(len(stack), -1)


def _refused(found: Batch, k: int, message: str) -> Result:
    x, y = (None if v is None else np.full(v.shape[1], np.nan) for v in (found.x, found.y))
    assert x is not None
    return Result(
        x, Status.ERROR, Status.ERROR, 0, 0, 0.0, np.inf, np.inf, np.nan, [], message, y=y
    )
