"""A solver that is written in MATLAB or Julia."""

import math
from time import perf_counter, process_time
from typing import Any

import numpy as np

from socbench.engines.calls import Call, calling, results
from socbench.engines.engine import Message, Overdue
from socbench.engines.script import Script
from socbench.engines.wire import Other, scalars
from socbench.errors import InputError
from socbench.limits import GRACE
from socbench.parameters import Natural, checked
from socbench.problems import SOCP, CircularSOCCP, ContactProblem, Equation
from socbench.problems.arrays import as_vector
from socbench.solvers.answers import likeliest, meanings, wrong_length
from socbench.solvers.result import CONVERGED, Answer, Status
from socbench.solvers.sedumi_form import sedumi_form
from socbench.solvers.task import Task
from socbench.types import Array


class ForeignSolver(Script):
    def __call__(self, task: Task, /, engine: str | None = None, **options: Any) -> Answer:
        with calling(self, engine) as call:
            run = _Run(task, call)
            try:
                answer = run.answer(run.converse(options))
            except Overdue:
                message = f"killed {GRACE:g} s after the time limit"
                late = (task.time_limit or 0.0) + GRACE
                answer = Answer(None, Status.TIME_LIMIT, 0, message, time=late, cpu_time=math.nan)
        answer.details["interpreter"] = call.engine.description
        return answer


class _Run:
    """The solver's time is the engine's own, and ours in what it asks us to work out."""

    def __init__(self, task: Task, call: Call) -> None:
        self.task, self.call, self.form = task, call, sedumi_form(task.problem)
        self.limit = math.inf if task.time_limit is None else task.time_limit
        self.engine_seconds = self.our_seconds = self.our_cpu = 0.0
        self.history: list[float] = []
        self.claim: str = CONVERGED  # a method that ends before p.stop says so has given up

    def converse(self, options: dict[str, Any]) -> Message:
        script, problem, form = self.call.script, self.task.problem, self.form
        slides = isinstance(problem, ContactProblem) and problem.law.is_coulomb
        request = {
            "action": "solve",
            "p": self._p(),
            "opts": options,
            "map": (form.affine or {}) | {"slides": slides},
            "free": problem.m if isinstance(problem, SOCP) else 0,
            "inputs": min(len(script.inputs), 2),
            "outputs": min(len(script.outputs), 2),
        }
        message = self.call.exchange(request)
        while message["action"] != "done":
            self.engine_seconds = message["seconds"].item()
            value = self._serve(message)
            if (left := self.limit + GRACE - self.seconds) < 0.0:
                raise Overdue
            message = self.call.exchange({"value": value}, left + script.language.compiles)
        self.engine_seconds = message["seconds"].item()
        return message

    @property
    def seconds(self) -> float:
        return self.engine_seconds + self.our_seconds

    def _p(self) -> dict[str, Any]:
        task, form, problem = self.task, self.form, self.task.problem
        x0 = np.zeros(form.size) if task.start is None else form.forward(task.start)
        p = form.data | {"n": form.size, "x0": x0, "has_start": task.start is not None}
        if isinstance(problem, ContactProblem):
            p["r0"] = np.zeros(problem.n) if task.x0 is None else task.x0
            if "W" in self.call.words:  # that of a global problem may be dear, or too large
                p["W"] = self._on_the_clock(lambda: problem.W)
        if isinstance(problem, Equation) and "data" in self.call.words:  # it may be Python's own
            p["data"] = problem.data
        return p | {"tol": task.tol, "time_limit": self.limit}

    def _serve(self, message: Message) -> Any:
        action, form = message["action"], self.form
        if action in ("F", "J"):
            function: Any = form.F if action == "F" else form.jacobian
            x = _vector(f"argument of p.{action}", message["x"], form.size)
            return self._on_the_clock(lambda: function(x))
        if action == "begin":
            return None
        self.history.append(_vector(f"merit for p.{action}", message["merit"], 1).item())
        k, task = len(self.history) - 1, self.task
        is_tested = action == "stop" and task.is_due(k)
        if is_tested or task.watcher is not None:
            z = self._z(_vector(f"argument of p.{action}", message["x"]))
            task.began = perf_counter() - self.seconds  # so that a watcher sees the solver's time
            task.report(k, z, self.history[-1])
        if is_tested and self._on_the_clock(lambda: task.error(z)) <= task.tol:
            self.claim = CONVERGED
        elif action == "stop":
            self.claim = Status.TIME_LIMIT if self.seconds >= self.limit else Status.ITERATION_LIMIT
        return self.claim != Status.ITERATION_LIMIT if action == "stop" else None

    def _on_the_clock(self, work: Any) -> Any:
        began, cpu_began = perf_counter(), process_time()
        value = work()
        self.our_seconds += perf_counter() - began
        self.our_cpu += process_time() - cpu_began
        return value

    def _z(self, x: Array) -> Array:
        """Reactions, and a point of circular cones, are understood too."""
        problem, size = self.task.problem, self.form.size
        found = [self.form.back(x)] if x.size == size else []
        is_scaled = isinstance(problem, ContactProblem | CircularSOCCP)
        found += meanings(problem, x)[-1:] if is_scaled and x.size == problem.n else []
        if (z := likeliest(found, self.task.kkt_error)) is None:
            raise wrong_length("x", x.size, size, *[problem.n] * is_scaled)
        return z

    def answer(self, reply: Message) -> Answer:
        x, info = [*results(reply), None][:2]
        if not isinstance(info := {} if info is None or not np.size(info) else info, dict):
            raise InputError("the solver's second result must be a struct, such as info.iterations")
        details, count = scalars(info), max(len(self.history) - 1, 0)
        for name in ("y", "ray", "history"):
            details.pop(name, None)
        iterations = checked("info.iterations", details.pop("iterations", count), Natural)
        evaluations = details.pop("evaluations", int(reply["evaluations"].item()))
        self.task.count(checked("info.evaluations", evaluations, Natural))
        claim = self.claim
        if isinstance(details.get("status"), str):
            claim = details.pop("status")
        history = _vector("info.history", info["history"]) if "history" in info else self.history
        return Answer(
            *(self._point(x, info.get("y")), claim, iterations),
            *(str(details.pop("message", "")), list(map(float, history))),
            ray=self._ray(info.get("ray"), claim),
            time=self.seconds,
            cpu_time=max(reply["cpu"].item(), 0.0) + self.our_cpu,
            details=details,
        )

    def _point(self, given: Any, y: Any) -> Array | None:
        if given is None or not (x := _vector("x", given)).size:
            return None
        problem = self.task.problem
        if isinstance(problem, SOCP) and x.size == self.form.size - problem.m:
            x = np.r_[x, np.zeros(problem.m) if y is None else _vector("info.y", y, problem.m)]
        return self._z(x)

    def _ray(self, given: Any, claim: str) -> Array | None:
        """Of a program it is a y that shows infeasibility, or an x that improves without end."""
        if given is None:
            return None
        ray, problem = _vector("info.ray", given), self.task.problem
        if isinstance(problem, SOCP) and ray.size < self.form.size:
            zeros = np.zeros(self.form.size - ray.size)
            ray = np.r_[zeros, ray] if claim == Status.INFEASIBLE else np.r_[ray, zeros]
        return self._z(ray)


def _vector(name: str, given: Any, size: int | None = None) -> Array:
    if isinstance(given, Other):
        raise InputError(f"the solver's {name} must hold real numbers, but is {given.description}")
    return as_vector(f"the solver's {name}", given, size, finite=False)
