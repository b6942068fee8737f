"""The iteration log, and the user's callback."""

import logging
from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

from socbench.errors import InputError
from socbench.solvers.result import Result
from socbench.solvers.task import Task
from socbench.types import Array

NO_ITERATES = "the solver showed no iterates to the callback"
Unpack = Callable[[Array], tuple[Array, Array | None]]  # from the task's z to the user's x and y


class Step(NamedTuple):
    """An iterate in the user's variables. Iteration 0 is the start point."""

    iteration: int
    x: Array
    y: Array | None  # the multipliers of a cone program
    merit: float  # the method's own
    time: float


class Watcher:
    """Shows each iteration once. A method may amend its last iterate, so that is held back."""

    def __init__(self, task: Task, unpack: Unpack, callback: Callable[[Step], Any] | None) -> None:
        self.task, self.unpack, self.callback, self.count = task, unpack, callback, 0
        self.held: tuple[int, Step] | None = None

    @classmethod
    def of(
        cls, task: Task, unpack: Unpack, verbose: Any = None, callback: Any = None
    ) -> "Watcher | None":
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be a function, not {callback!r}")
        if not verbose and callback is None:
            return None
        task.verbose, task.watcher = bool(verbose), (watcher := cls(task, unpack, callback))
        return watcher

    def __call__(self, iteration: int, z: Array, merit: float) -> None:
        if self.held is not None and self.held[0] != iteration:
            self._show(self.held[1])
        x, y = self.unpack(z.copy())
        self.held = iteration, Step(self.count, x, y, merit, perf_counter() - self.task.began)

    def finish(self, result: Result) -> None:
        if self.held is not None:
            self._show(self.held[1])
        elif self.callback is not None:
            logging.getLogger("socbench").warning(NO_ITERATES)
        if self.task.verbose:
            errors = f"kkt_error {result.kkt_error:.2e}, residual {result.residual:.2e}"
            print(f"{result.status} after {result.iterations} iterations: {errors}", flush=True)

    def _show(self, step: Step) -> None:
        if self.task.verbose:
            if not self.count:
                print(f"{'iteration':>9} {'merit':>10} {'seconds':>9}")
            print(f"{step.iteration:>9} {step.merit:>10.3e} {step.time:>9.4f}", flush=True)
        self.count += 1
        if self.callback is not None:
            self.callback(step)
