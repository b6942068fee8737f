"""Runs a table of stages. It owns the best point, the budget and the trace."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from time import perf_counter
from typing import NamedTuple

from socbench.errors import Stalled, Unsupported
from socbench.problems import SOCCP, SOCP
from socbench.solvers.own.best import Best
from socbench.solvers.own.divergence import RayWatch, cheap_costs
from socbench.solvers.own.newton.follow import Progress
from socbench.solvers.own.newton.scaling import Scaled, rescale
from socbench.solvers.result import CONVERGED, Answer, StageResult, Status
from socbench.solvers.task import Task
from socbench.types import Array

_NO_PROOF = "every stage stalled, with neither a solution nor a proof that there is none"
NEWTON = ("path_newton",)


class Attempt(NamedTuple):
    soccp: SOCCP | None  # None if its iterates cannot yield a ray
    unit: Array  # the task's z is unit * x
    steps: Iterator[Progress]


class Stage(NamedTuple):
    name: str
    run: Callable[["Search"], Iterator[Attempt | Answer]]  # yields nothing if it does not apply
    route: str = "path_newton"  # its word in the result's `route`
    restart: int = 0
    budget: int | None = None  # iterations


Plan = tuple[Stage, ...]
Planner = Callable[["Search"], Iterable[Stage]]


@dataclass
class Trace:
    """What a solve has spent, on its problem and on those that stages derive from it."""

    history: list[float] = field(default_factory=list)
    stages: list[StageResult] = field(default_factory=list)
    of_clarabel: int = 0

    @property
    def iterations(self) -> int:
        return max(len(self.history) - 1, 0) + self.of_clarabel


def drive(task: Task, planner: Planner, limit: int, restarts: int = 5) -> Answer:
    search = Search(task, planner, trace := Trace(), limit)
    answer = search.run(restarts - (task.start is not None))
    answer.iterations, answer.history, answer.stages = trace.iterations, trace.history, trace.stages
    answer.route = "+".join(route for route, _ in groupby(search.routes))
    return answer


class Search:
    def __init__(self, task: Task, planner: Planner, trace: Trace, limit: int) -> None:
        self.task, self.soccp, self.planner, self.trace = task, task.soccp, planner, trace
        self.best, self.limit, self.routes, self.name = Best(task), limit, list[str](), ""
        self.answer: Answer | None = None
        self.has_point = False  # whether a stage has left one
        self.is_resumed = False  # whether that is where the compiled loop gave up

    @cached_property
    def plain(self) -> Scaled:
        return rescale(self.soccp, self.task.start)

    def run(self, restarts: int, routes: tuple[str, ...] | None = None) -> Answer:
        for stage in self.planner(self):
            if stage.restart > restarts or (routes and stage.route not in routes):
                continue
            # Only Newton's method goes on from an accepted point, for its natural residual.
            if stage.route not in NEWTON and self.best.is_accepted:
                break
            self._run_stage(stage)
            if self.answer or self.best.is_final or self._reached_limit():
                break
        if self.answer or self.best.is_accepted:
            return self.answer or Answer(self.best.point, CONVERGED)
        if self.best.flat is not None:
            return Answer(self.best.flat, CONVERGED)
        if not (self._reached_limit() or self.trace.iterations or self.trace.history):
            return Answer(self.best.point, Status.ERROR, message="F is not finite")
        claim = self._reached_limit() or Status.STALLED
        return Answer(self.best.point, claim, message=_NO_PROOF * (claim == Status.STALLED))

    def solve(self, task: Task, restarts: int = 1, routes: tuple[str, ...] = NEWTON) -> Answer:
        """A derived problem, within the running stage's budget."""
        inner = Search(task, self.planner, self.trace, self.limit)
        inner.name = f"{self.name}/"
        return inner.run(restarts, routes)

    def _reached_limit(self) -> Status | None:
        if self.task.time_left() <= 0.0:
            return Status.TIME_LIMIT
        return Status.ITERATION_LIMIT if self.trace.iterations >= self.limit else None

    def _run_stage(self, stage: Stage) -> None:
        trace, outer, has_run = self.trace, (self.name, self.limit), False
        began, first, spent = perf_counter(), len(trace.stages), trace.iterations
        self.name += stage.name
        self.limit = min(self.limit, spent + (stage.budget or self.limit))
        self.best.of_stage = math.inf
        with suppress(Unsupported, Stalled):
            for made in stage.run(self):
                has_run = True
                self._follow(made) if isinstance(made, Attempt) else self._take(made)
                if self.answer or self.best.is_final or self._reached_limit():
                    break
        if has_run:
            inner = trace.stages[first:]
            iterations = trace.iterations - spent - sum(s.iterations for s in inner)
            seconds = perf_counter() - began - sum(s.time for s in inner)
            trace.stages.insert(
                first, StageResult(self.name, iterations, seconds, self.best.of_stage)
            )
            self.routes.append(stage.route)
        self.name, self.limit = outer

    def _take(self, answer: Answer) -> None:
        if answer.ray is not None and self.task.accepts(answer):
            self.answer = replace(answer, time=None)
        elif answer.ray is None and answer.z is not None:
            self.best.take(answer.z)
            self.has_point = True

    def _follow(self, attempt: Attempt) -> None:
        task, best, history, ray = self.task, self.best, self.trace.history, None
        rays = RayWatch(task, attempt.soccp, attempt.unit)
        best.begin_attempt()
        with suppress(Stalled):
            for x, residual, is_correction in attempt.steps:
                if not math.isfinite(residual):
                    break
                history[len(history) - is_correction :] = [residual]
                best.offer(z := attempt.unit * x, residual)
                task.report(len(history) - 1, z, residual)
                if (
                    best.is_final
                    or (ray := rays.certificate(x)) is not None
                    or self._reached_limit()
                ):
                    break
        best.end_attempt()
        self.has_point = True
        if ray is not None and not best.is_solution:
            self.answer = self.certified(ray)

    def certified(self, ray: Array) -> Answer | None:
        """An improving ray shows unboundedness only together with a feasible point."""
        problem = self.task.problem
        if not isinstance(problem, SOCP) or ray[problem.n :].any():
            return Answer(None, Status.INFEASIBLE, ray=ray)
        if "/" in self.name:  # whoever derived the problem wants the ray alone
            return Answer(None, Status.UNBOUNDED, ray=ray)
        routes = *NEWTON, "clarabel", "polish", "sifting", "slacks"
        for program in cheap_costs(problem):
            found = self.solve(self.task.on(program), 5, routes)
            if self.task.accepts(found := found.as_unbounded(ray)) and found.ray is not None:
                return found
        return None
