"""What Chen and Pan's two merit-function methods share: scaling, line search and stopping rule.

Runs take up to 50,000 cheap iterations, so `iterate` is written once for two uses: compiled into
each method for a sparse symmetric M, and as plain Python around any other F.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from socbench.errors import Stalled
from socbench.jit import inlined, kernel, plain
from socbench.linalg.matrices import is_symmetric
from socbench.linalg.matrices.products import Triplets
from socbench.problems import SOCCP, AffineSOCCP
from socbench.solvers.line_search import Reference
from socbench.solvers.result import Answer
from socbench.solvers.task import Iterate, Task
from socbench.types import Array

Merit = Callable[[Array, Array], float]
Direction = Callable[[Array, Array], Array]
_REFRESH = 200  # iterations between fresh evaluations of an F that is updated along lines
_CHECK_EVERY = 20  # iterations, where no threshold stops the run
_SHORTEST = 1e-16
# The arguments of a method's compiled `iterate`, after its own state.
SHARED = "(idx,idx,vec,int) vec vec (real,real,real,real,int,int) vec int vec"
Search = tuple[float, float, float, float, int, int]  # w, beta, sigma, threshold, memory, delay


@inlined
def iterate(
    merit: Callable[..., float],
    direction: Callable[..., Array],
    times: Callable[..., Array],
    along: Callable[..., tuple[Array, Array]],
    state: Any,
    model: Any,
    x: Array,
    y: Array,
    search: Search,
    recent: Array,
    done: int,
    merits: Array,
) -> tuple[Array, Array, float, int, int]:
    """Iterations from number `done`, until `merits` is full or the paper's rule stops them.

    Returns x, y = F(x) / w, the gap, and the numbers of iterations and of evaluations.
    """
    w, beta, sigma, threshold, memory, delay = search
    f, gap, evaluations = merit(state, x, y), 0.0, 0
    for k in range(merits.size):
        age = done + k
        recent[age % recent.size], ceiling = f, f
        for back in range(min(age - delay, memory)):  # (20)
            ceiling = max(ceiling, recent[(age - back - 1) % recent.size])
        d = direction(state, model, x, y, w)
        change, step = times(model, d), 1.0
        while True:
            new_x, new_y = along(model, x, y, d, change, step, w)
            trial, evaluations = merit(state, new_x, new_y), evaluations + 1
            if trial <= ceiling - sigma * step * step * f:  # (19); (15) without memory
                break
            step *= beta
            if step < _SHORTEST:
                return x, y, gap, k, evaluations
        x, y, f = new_x, new_y, trial
        merits[k], gap = f, dot(x, y)
        if max(f, abs(gap)) <= threshold:
            return x, y, gap, k + 1, evaluations
    return x, y, gap, merits.size, evaluations


@kernel("vec vec")
def dot(x: Array, y: Array) -> float:
    total = 0.0
    for i in range(x.size):
        total += x[i] * y[i]
    return total


@inlined
def along_line(
    model: Any, x: Array, y: Array, d: Array, change: Array, step: float, w: float
) -> tuple[Array, Array]:
    """For affine F one product, `change`, serves a whole line search."""
    return moved(x, step, d), moved(y, step / w, change)


@kernel("vec real vec")
def moved(x: Array, step: float, d: Array) -> Array:
    """Entries that die out become zero before their powers are subnormal, and so very slow."""
    out = np.empty(x.size)
    for i in range(x.size):
        value = x[i] + step * d[i]
        out[i] = 0.0 if abs(value) < 1e-70 else value
    return out


@dataclass(frozen=True)
class Method:
    """A merit function and a direction, each with the `state` that they keep."""

    state: Any
    merit: Callable[..., float]
    direction: Callable[..., Array]  # for plain Python, where the model is the problem
    compiled: Callable[..., tuple[Array, Array, float, int, int]] | None


def minimise(task: Task, method: Method, search: Search, max_iterations: int) -> Answer:
    """Minimises merit(x, F(x) / w), as in (22). A negative threshold is none."""
    w, threshold = search[0], search[3] if search[3] >= 0.0 else None
    iterates = _iterates(task, method, search, max_iterations)
    answer = task.run(iterates, max_iterations, threshold, _CHECK_EVERY)
    if answer.z is not None:
        answer.details["scaled_gap"] = abs(float(answer.z @ task.soccp.F(answer.z))) / w
    return answer


def _iterates(task: Task, method: Method, search: Search, max_iterations: int) -> Iterator[Iterate]:
    soccp, (w, _, _, threshold, memory, _) = task.soccp, search
    x = task.start_or(np.full(task.cone.n, 0.001))
    y, recent, done = task.F(x) / w, np.zeros(memory + 1), 0
    f = method.merit(method.state, x, y)
    yield Iterate(x, f, max(f, abs(dot(x, y))))
    run, burst = _plain_or_compiled(soccp, method), _REFRESH if threshold >= 0.0 else _CHECK_EVERY
    while True:
        merits = np.empty(min(1 if task.watcher else burst, max_iterations - done))
        x, y, gap, count, evaluations = run(x, y, search, recent, done, merits)
        task.count(evaluations)
        if count:
            f, done = float(merits[count - 1]), done + count
            yield Iterate(x, f, max(f, abs(gap)), merits[: count - 1].tolist())
        if count < merits.size:  # had the paper's rule been met, the run would have ended
            raise Stalled(f"the line search found no step longer than {_SHORTEST:g}")
        if done % _REFRESH == 0:
            y = soccp.F(x) / w


def _plain_or_compiled(soccp: SOCCP, method: Method) -> Callable[..., Any]:
    parts: tuple[Callable[..., Any], ...]
    if not isinstance(soccp, AffineSOCCP):
        parts = (lambda model, d: d), _along_curve
    elif method.compiled and isinstance(soccp.product, Triplets) and is_symmetric(soccp.M):
        return partial(method.compiled, method.state, tuple(soccp.product))
    else:
        parts = (lambda model, d: model.product(d)), plain(along_line)
    return partial(plain(iterate), method.merit, method.direction, *parts, method.state, soccp)


def _along_curve(
    soccp: SOCCP, x: Array, y: Array, d: Array, change: Array, step: float, w: float
) -> tuple[Array, Array]:
    point = moved(x, step, d)
    return point, soccp.F(point) / w


@dataclass(frozen=True)
class MeritDescent:
    """The same search for a merit function and a direction of your own, in plain Python."""

    task: Task
    w: float
    beta: float
    sigma: float
    reference: Reference

    def run(
        self,
        merit: Merit,
        direction: Direction,
        max_iterations: int,
        threshold: float | None,
    ) -> Answer:
        own = Method(None, lambda _, x, y: merit(x, y), lambda *given: direction(*given[2:4]), None)
        limits = threshold or -1.0, self.reference.memory, self.reference.delay
        return minimise(self.task, own, (self.w, self.beta, self.sigma, *limits), max_iterations)
