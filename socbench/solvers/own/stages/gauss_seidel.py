"""Gauss-Seidel sweeps over the contacts of a Coulomb problem: cheap, and often all it takes.

Each contact in turn takes the normal force that closes its gap, and then the tangential force
that stops it, cut back to the friction disc. Scaling a contact changes nothing.
"""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from socbench.jit import kernel, shared, span
from socbench.linalg.matrices import entries
from socbench.problems import AffineSOCCP
from socbench.problems.coulomb import CoulombSOCCP
from socbench.solvers.own import settings
from socbench.solvers.own.driver import Attempt, Search
from socbench.solvers.own.newton.follow import Progress
from socbench.types import Array, Indices


def stage(search: Search) -> Iterator[Attempt]:
    coulomb, start = search.soccp, search.task.start
    assert isinstance(coulomb, CoulombSOCCP)
    if coulomb.convex.split is None:  # the global form has no sweeps
        z = search.best.latest.x if search.routes or start is None else start
        budget = affordable(entries(coulomb.convex.M).size)
        steps = sweeps(coulomb.convex, z, 0.1 * search.task.tol, budget)
        yield Attempt(coulomb, np.ones(coulomb.n), steps)


@shared
def affordable(entries: int) -> int:
    return max(settings.SWEEPS, int(settings.SWEEP_ENTRIES / (entries + 20)))


def sweeps(convex: AffineSOCCP, x: Array, goal: float, budget: int) -> Iterator[Progress]:
    """Goes on while the rate promises the goal within `budget` sweeps in all.

    The residual is the last sweep's largest change of a contact's velocity, relative to its terms.
    """
    data, x = _arrays(convex), x.copy()
    yield Progress(x.copy(), 1.0)
    while budget > 0:
        count, change, is_hopeful = sweep(*data, x, goal, budget)
        yield Progress(x.copy(), change)
        if not is_hopeful or change < 1e-15:
            return
        budget, goal = budget - count, 0.03 * change


def swept(convex: AffineSOCCP, x: Array, count: int) -> Array:
    """The point after that many sweeps, however little they gain."""
    data, x = _arrays(convex), x.copy()
    while count > 0:
        made, _, is_exact = sweep(*data, x, 0.0, count)
        count = 0 if is_exact else count - made
    return x


def _arrays(convex: AffineSOCCP) -> tuple[Array | Indices, ...]:
    M, cone = convex.M, convex.cone
    if sp.issparse(M):
        matrix = M.indptr.astype(np.int64), M.indices.astype(np.int64), M.data
    else:  # no indices means full rows
        matrix = np.arange(0, M.size + 1, cone.n), np.empty(0, np.int64), M.ravel()
    return *matrix, convex.q, cone.starts, cone.sizes


@kernel("idx idx vec vec idx idx vec real int")
def sweep(
    pointers: Indices,
    columns: Indices,
    values: Array,
    q: Array,
    starts: Indices,
    sizes: Indices,
    x: Array,
    goal: float,
    budget: int,
) -> tuple[int, float, bool]:
    """Updates x. Returns the sweeps made, the last change, and whether the goal was reached."""
    blocks, y, change, earlier = np.zeros((x.size, 3)), np.zeros(3), np.inf, np.inf
    for k in range(starts.size):
        for i in range(starts[k], starts[k] + sizes[k]):
            for at in range(pointers[i], pointers[i + 1]):
                j = (columns[at] if columns.size else at - pointers[i]) - starts[k]
                if 0 <= j < sizes[k]:
                    blocks[i, j] = values[at]
    for count in range(1, budget + 1):
        largest = scale = 0.0
        for k in range(starts.size):
            a, size = starts[k], sizes[k]
            for i in range(size):
                total, (first, last) = q[a + i], span(pointers, a + i)
                if columns.size:
                    for at in range(first, last):
                        total += values[at] * x[np.uint64(columns[at])]
                else:
                    for j in range(np.uint64(x.size)):
                        total += values[first + j] * x[j]
                y[i] = total
            old, stiffness = x[a], blocks[a, 0]
            if not stiffness > 0.0 or (old == 0.0 and y[0] >= 0.0):
                continue
            x[a] = max(old - y[0] / stiffness, 0.0)
            moved, radius, norm = abs(x[a] - old) * stiffness, x[a], 0.0
            scale = max(scale, radius * stiffness)
            # A bound on the tangential block's largest eigenvalue, so that no step overshoots.
            bound = max(blocks[a + 1, 1], blocks[a + size - 1, size - 1]) if size > 1 else 0.0
            bound += abs(blocks[a + 1, 2]) if size > 2 else 0.0
            for i in range(1, size if bound > 0.0 else 1):
                y[i] = x[a + i] - (y[i] + blocks[a + i, 0] * (radius - old)) / bound
                norm += y[i] * y[i]
            shrink = radius / np.sqrt(norm) if norm > radius * radius else 1.0
            for i in range(1, size if bound > 0.0 else 1):
                moved, x[a + i] = max(moved, abs(shrink * y[i] - x[a + i]) * bound), shrink * y[i]
            largest = max(largest, moved)
        change = largest / scale if largest != 0.0 else 0.0
        if change <= goal:
            return count, change, True
        if count % settings.SWEEP_ROUND == 0:
            rounds_left = (budget - count) / settings.SWEEP_ROUND
            if not change * min(change / earlier, 1.0) ** (2.0 * rounds_left) <= goal:
                return count, change, False
            earlier = change
    return budget, change, False
