"""The line search and stopping rule of Chen and Pan (2007), by their numbers."""

from typing import Any

import numpy as np
from cython import cclass, cfunc, declare, double, exceptval, nogil
from cython.cimports.libc.math import fabs

from socbench.linalg.matrices.triplets import Triplets
from socbench.types import Index, Vec, Void
from socbench.vectors import copy_into, dot, exported, reals

SHORTEST = 1e-16


@cclass
class Method:
    """A merit function of x and y = F(x) / w, and a direction. Here they are Python's."""

    functions: Any

    def __init__(self, merit: Any, direction: Any) -> None:
        self.functions = merit, direction

    @cfunc
    @exceptval(-1.0, check=True)
    def merit(self, x: Vec, y: Vec) -> float:
        return self.functions[0](exported(x), exported(y))

    @cfunc
    @exceptval(-1, check=False)
    def direction(self, x: Vec, y: Vec, d: Vec) -> Index:
        """At the point of the last merit."""
        np.asarray(d)[:] = self.functions[1](exported(x), exported(y))
        return 0


@cclass
class MeritSearch:
    merit = declare(double, visibility="readonly")
    gap = declare(double, visibility="readonly")
    evaluations = declare(Index, visibility="public")
    done = declare(Index, visibility="readonly")
    method: Method
    F: Any
    product: Any  # for an affine F, of which one serves a whole line search
    w: float
    beta: float
    sigma: float
    threshold: float
    delay: Index
    recent: Vec
    x: Vec
    y: Vec
    _x: Vec
    _y: Vec
    _d: Vec
    _change: Vec

    def __init__(self, method: Method, F: Any, product: Any, search: Any, x: Any) -> None:
        self.w, self.beta, self.sigma, self.threshold, memory, self.delay = search
        self.method, self.F, self.product, n = method, F, product, len(x)
        self.recent, self.x, self.y = reals(memory + 1), np.array(x, float), reals(n)
        self._x, self._y, self._d, self._change = reals(n), reals(n), reals(n), reals(n)
        self.refresh()

    def point(self) -> Any:
        return exported(self.x)

    def refresh(self) -> None:
        self.y = self.F(exported(self.x)) / self.w
        self.merit, self.gap = self.method.merit(self.x, self.y), dot(self.x, self.y)

    def iterate(self, count: Index) -> list[float]:
        """The merits of so many iterations, or of fewer if the rule or the search ends them."""
        merits: list[float] = []
        while len(merits) < count and self._step():
            merits.append(self.merit)
            if max(self.merit, fabs(self.gap)) <= self.threshold:
                break
        return merits

    @cfunc
    @exceptval(-1, check=False)
    def _step(self) -> Index:
        f, size, step, shortest = self.merit, len(self.recent), 1.0, float(SHORTEST)
        self.recent[self.done % size], ceiling = f, f
        for back in range(min(self.done - self.delay, size - 1)):  # (20)
            ceiling = max(ceiling, self.recent[(self.done - back - 1) % size])
        self.method.direction(self.x, self.y, self._d)
        if self.product is not None:
            multiply(self.product, self._d, self._change)
        while step >= shortest:
            moved(self.x, step, self._d, self._x)
            if self.product is None:
                self._y = self.F(exported(self._x)) / self.w
            else:
                moved(self.y, step / self.w, self._change, self._y)
            trial, self.evaluations = self.method.merit(self._x, self._y), self.evaluations + 1
            if trial <= ceiling - self.sigma * step * step * f:  # (19); (15) without memory
                copy_into(self._x, self.x)
                copy_into(self._y, self.y)
                self.merit, self.gap, self.done = trial, dot(self.x, self.y), self.done + 1
                return 1
            step *= self.beta
        return 0


@cfunc
@exceptval(-1, check=False)
def multiply(product: Any, v: Vec, out: Vec) -> Index:
    """out = product(v), without Python if the product is compiled."""
    if isinstance(product, Triplets):
        compiled: Triplets = product
        compiled.into(v, out)
    else:
        copy_into(product(exported(v)), out)
    return 0


@cfunc
@nogil
def moved(x: Vec, step: float, d: Vec, out: Vec) -> Void:
    """Entries that die out become zero before their powers are subnormal, and so very slow."""
    for i in range(len(x)):
        value = x[i] + step * d[i]
        out[i] = 0.0 if fabs(value) < 1e-70 else value
