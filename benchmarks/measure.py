"""What the benchmarks share."""

from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

import socbench as sb
from socbench.problems import Problem

MARGINS = (100.0, 10.0, 1.0, 0.1, 0.01, 0.001)  # a peer's own tolerance over the checker's
# Siconos takes no second-order cones. The other two may be missing, and run in an interpreter.
LEFT_OUT = ("siconos", "sdpt3", "sedumi")


class Line(NamedTuple):
    work: str
    measured: str
    target: str = ""
    is_met: bool | None = None

    def cells(self) -> list[str]:
        word = "" if self.is_met is None else "met" if self.is_met else "MISSED"
        return [self.work, self.measured, self.target, word]


def fastest(problem: Problem, solver: str, runs: int = 3, **options: Any) -> sb.Result:
    """The machine only ever adds time, so the shortest run is the truest."""
    return min((sb.solve(problem, solver, **options) for _ in range(runs)), key=lambda r: r.time)


def in_turns(*solvers: Callable[[], sb.Result], runs: int = 5) -> list[sb.Result]:
    """Each one's shortest of equally many runs, taken in turns so that a slow spell hits all."""
    rounds = [[solver() for solver in solvers] for _ in range(runs)]
    return [min(own, key=lambda r: r.time) for own in zip(*rounds, strict=True)]


def loosest_margin(problem: Problem, peer: str, **options: Any) -> float:
    """The first of MARGINS with which the checker accepts the peer's answer; else the last."""
    works = (m for m in MARGINS if sb.solve(problem, peer, margin=m, **options).status.is_answer)
    return next(works, MARGINS[-1])


def seconds(work: Callable[[], Any], runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        began = perf_counter()
        work()
        times.append(perf_counter() - began)
    return min(times)


def geomean(values: Iterable[float]) -> float:
    return float(np.exp(np.mean(np.log(list(values)))))
