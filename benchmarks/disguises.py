"""Disguised problems, with every claim judged in their plain units."""

import multiprocessing
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np
from pebble import ProcessPool
from threadpoolctl import threadpool_limits

import socbench as sb
from benchmarks.measure import LEFT_OUT, Line
from benchmarks.plain_judge import WRONG, own_parts, plain_error
from socbench.harness.pool import cores
from socbench.plugins import SOLVERS
from socbench.problems.generators.disguised import DISGUISES, Disguised, disguise
from socbench.problems.generators.known import known
from socbench.types import Array

COUNT = 10_000
_RUNAWAYS = 20  # points on each problem
_POWERS = (4, 6, 8, 10, 12, 16, 20)  # of ten, for the huge numbers
_HUNG = 120.0  # seconds on one problem
_CASES = [
    *[("affine", "solved"), ("program", "solved")] * 2,
    *(("affine", "infeasible"), ("program", "infeasible"), ("program", "unbounded")),
]


def case(seed: int) -> Disguised:
    rng = np.random.default_rng([seed, 9])
    kind, outcome = _CASES[rng.integers(len(_CASES))]
    names, plain = _disguises(rng, seed), known(rng, kind, outcome, int(rng.integers(3, 10)))
    return disguise(plain, rng, names, 10.0 ** rng.choice(_POWERS))


def homogeneous(seed: int) -> Disguised:
    """A program with b = 0, or every fourth with c = 0. Only its disguises give the data a size."""
    rng = np.random.default_rng([seed, 77])
    names, plain = _disguises(rng, seed), known(rng, "program", "solved", int(rng.integers(3, 10)))
    is_zero = plain.is_row if seed % 8 < 6 else ~plain.is_row
    plain = replace(plain, q=plain.q * ~is_zero, z=plain.z * is_zero)
    return disguise(plain, rng, names, 10.0 ** rng.choice(_POWERS))


def _disguises(rng: np.random.Generator, seed: int) -> list[str]:
    """Half have one, and half several."""
    count = 1 if seed % 2 else rng.integers(2, len(DISGUISES) + 1)
    return list(rng.choice(list(DISGUISES), count, replace=False))


def verdict(model: Disguised, solver: str, **options: Any) -> str:
    """right, false, or unanswered."""
    result = sb.solve(model.problem(), solver, **options)
    if not result.status.is_answer:
        return "unanswered"
    return "false" if _is_false(model, result.status, result.x, result.y) else "right"


def runaway(model: Disguised, rng: np.random.Generator) -> Array:
    """A point, in plain units, that is right but for one part, which may have run out to a bound.

    Few solvers end at such a point, and it is what the checker finds hardest.
    """
    plain, (is_own, part) = model.plain, own_parts(model)
    n, weights, huge = part.size, model.x_unit * model.F_unit, np.abs(model.q).max() + 1e4
    is_light = is_own & (weights < 2.0 * weights.min())
    moves = is_light if rng.random() < 0.5 else part == rng.choice(part[is_own])
    moves = moves & [plain.is_row, ~plain.is_row, True][rng.integers(3)]
    z, d = plain.z + model.slack, plain.cone.project(rng.standard_normal(n)) * moves
    if moves.any() and rng.random() < 0.4:  # so that its own rows hardly change
        d[moves] = np.linalg.svd(plain.M[np.ix_(is_own, moves)])[2][-1]
    is_nearing = (model.q != plain.q) & (plain.M @ d < 0.0)
    lengths = (plain.M @ (plain.z * is_own) + model.q)[is_nearing] / -(plain.M @ d)[is_nearing]
    is_stopped = lengths.size and rng.random() < 0.5
    z += d * (lengths.min() * (1.0 - 1e-13) if is_stopped else huge ** rng.uniform(-0.2, 1.0))
    least = min(1e-4 * weights.min() / weights.max(), 1e-12 / huge)
    noise = np.exp(rng.uniform(np.log(least), np.log(1e-6 / huge)))
    z += np.where(is_own, rng.choice([0.0, 1e-15, 1e-11]), noise) * rng.standard_normal(n)
    for j in np.flatnonzero(model.slack):  # its row comes just before it
        z[j] = max(z[j] + (plain.M @ z + model.q)[j - 1], 0.0)
    return z


def is_fooled(seed: int) -> bool:
    """Whether the checker accepts a runaway point that is wrong."""
    model, rng = case(seed), np.random.default_rng([seed, 11])
    problem, order = model.problem(), np.argsort(model.plain.is_row, kind="stable")
    for _ in range(_RUNAWAYS):
        z = (model.x_unit * runaway(model, rng))[order]
        x, y = z[: problem.n], z[problem.n :] if model.plain.kind == "program" else None
        if sb.check(problem, x, y).kkt_error <= 1e-8 and _is_false(model, "solved", x, y):
            return True
    return False


def _is_false(model: Disguised, status: str, x: Array, y: Array | None) -> bool:
    if status != model.plain.outcome:
        return True
    return status == "solved" and not plain_error(model, x, y) <= WRONG


def _verdicts(seed: int, solvers: list[str]) -> list[str]:
    """Every solver has a short run, since only what it claims matters; `auto` has its usual one."""
    model, limits = case(seed), {"auto": 10_000, "scs": 2000, "descent": 200, "fb_lbfgs": 200}
    with threadpool_limits(1):
        return [verdict(model, name, max_iterations=limits.get(name, 50)) for name in solvers]


def _judged(pool: ProcessPool, jobs: list[tuple[int, list[str]]]) -> Iterator[tuple[str, int, str]]:
    """Solver, seed and verdict. Where native code crashes, the solvers run again one by one."""
    futures, again = [pool.schedule(_verdicts, job, timeout=_HUNG) for job in jobs], []
    for done, ((seed, solvers), future) in enumerate(zip(jobs, futures, strict=True), 1):
        if future.exception() is None:
            yield from zip(solvers, repeat(seed), future.result())
        elif len(solvers) == 1:
            yield solvers[0], seed, "crashed"
        else:
            again += [(seed, [name]) for name in solvers]
        if done % 500 == 0:  # the whole takes a quarter of an hour
            print(f"disguised: {done:,} of {COUNT:,}", file=sys.stderr)
    yield from _judged(pool, again) if again else ()


def _of_homogeneous(seed: int) -> str:
    with threadpool_limits(1):
        return verdict(homogeneous(seed), "auto")


def homogeneous_programs() -> Iterator[Line]:
    """On other seeds than those that shaped the checker."""
    seeds = range(100_000, 100_000 + COUNT)
    with ProcessPool(cores(), context=multiprocessing.get_context("spawn")) as pool:
        words = list(pool.map(_of_homogeneous, seeds, chunksize=50).result())
    false = [seed for seed, word in zip(seeds, words, strict=True) if word == "false"]
    measured = f"{words.count('right'):,} right, {len(false)} false {false or ''}"
    yield Line(f"{COUNT:,} disguised homogeneous programs, auto", measured, "none false", not false)


def disguised() -> Iterator[Line]:
    solvers = [name for name in SOLVERS.files() if name not in LEFT_OUT]
    with ProcessPool(cores(), context=multiprocessing.get_context("spawn")) as pool:
        verdicts = list(_judged(pool, [(seed, solvers) for seed in range(COUNT)]))
        fooled = np.flatnonzero(list(pool.map(is_fooled, range(COUNT), chunksize=50).result()))
    right = Counter(name for name, _, word in verdicts if word == "right")
    false, crashed = (
        [(name, seed) for name, seed, word in verdicts if word == kind]
        for kind in ("false", "crashed")
    )
    is_met = right["auto"] >= 0.99 * COUNT
    yield Line(f"{COUNT:,} disguised problems, auto", f"{right['auto']:,} right", "99 %", is_met)
    measured = f"{len(false)} false among {right.total() + len(false):,} claims {false or ''}"
    yield Line("... every solver", measured, "none false", not false)
    measured = f"the checker accepts a wrong one on {fooled.size} problems {fooled.tolist() or ''}"
    yield Line(f"... {_RUNAWAYS} runaway points each", measured, "none", not fooled.size)
    yield Line("... right answers", ", ".join(f"{name} {right[name]:,}" for name in solvers))
    yield Line("... crashes and hangs", f"{len(crashed)} {crashed or ''}")
