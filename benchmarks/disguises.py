"""Disguised problems, judged in their plain units by code that shares nothing with the checker."""

import multiprocessing
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import socbench as sb
from benchmarks.measure import Line
from socbench.cones.cone import FREE
from socbench.plugins import SOLVERS
from socbench.problems.generators.disguised import DISGUISES, Disguised, disguise
from socbench.problems.generators.known import known

COUNT = 10_000
_OTHERS = 3  # solvers beside `auto` on each problem, drawn by lot; all would take an hour
WRONG = 1e-5  # an error in the plain units that makes `solved` at 1e-8 a false claim
_CASES = [
    *[("affine", "solved"), ("program", "solved")] * 2,
    *(("affine", "infeasible"), ("program", "infeasible"), ("program", "unbounded")),
]


def case(seed: int) -> Disguised:
    """Half have one disguise, and half several."""
    rng, names = np.random.default_rng([seed, 9]), list(DISGUISES)
    kind, outcome = _CASES[rng.integers(len(_CASES))]
    chosen = rng.choice(names, 1 if seed % 2 else rng.integers(2, len(names) + 1), replace=False)
    plain = known(rng, kind, outcome, int(rng.integers(3, 10)))
    return disguise(plain, rng, list(chosen), 10.0 ** rng.choice([4, 6, 8, 10, 12, 16, 20]))


def plain_error(model: Disguised, x: Any, y: Any) -> float:
    """The largest violation of a cone, or gap of a block, in the plain units.

    Where a datum is huge, the gap counts its plain value in its place.
    """
    plain, z = model.plain, model.undisguised(x, y)
    F, worst = plain.M @ z + model.q, 0.0
    F[np.abs(F) <= 1e-14 * np.abs(plain.M) @ np.abs(z)] = 0.0  # this judge's own rounding
    huge = np.maximum(np.abs(model.q - plain.q), 1.0)
    for start, size, kind in zip(
        plain.cone.offsets, plain.cone.lengths, plain.cone.kinds, strict=True
    ):
        u, v = z[start : start + size], F[start : start + size]
        if kind == FREE:
            worst = max(worst, abs(v[0]) / huge[start])
            continue
        gap = (
            abs(u @ v)
            / huge[start]
            / max(model.slack[start], 1.0)
            / max(np.abs(z[model.slack == 0]).max(), 1.0)
        )
        outside = (np.linalg.norm(w[1:]) - w[0] for w in (u, v))
        worst = max(worst, *outside, gap)
    if plain.kind == "program":
        is_x = ~plain.is_row
        worst = max(worst, abs(model.q[is_x] @ (z - plain.z)[is_x]) / np.abs(plain.q).sum())
    return worst / max(np.abs(plain.q[huge == 1.0]).max(), 1.0)


def verdict(model: Disguised, solver: str, **options: Any) -> str:
    """right, false, or unanswered."""
    result = sb.solve(model.problem(), solver, **options)
    if not result.status.is_answer:
        return "unanswered"
    if result.status != model.plain.outcome:
        return "false"
    is_wrong = result.status == "solved" and not plain_error(model, result.x, result.y) <= WRONG
    return "false" if is_wrong else "right"


def _verdicts(seed: int) -> list[tuple[str, str]]:
    """Every solver has a short run, since only what it claims matters; `auto` has its usual one."""
    model, limits = case(seed), {"scs": 2000, "descent": 200, "fb_lbfgs": 200}
    with threadpool_limits(1):
        names = [name for name in SOLVERS.files() if name not in ("auto", "siconos")]
        others = np.random.default_rng([seed, 10]).choice(names, _OTHERS, replace=False).tolist()
        short = [(n, verdict(model, n, max_iterations=limits.get(n, 50))) for n in others]
        return [("auto", verdict(model, "auto")), *short]


def disguised() -> Iterator[Line]:
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        verdicts = list(pool.map(_verdicts, range(COUNT), chunksize=50))
    counts = Counter(pair for pairs in verdicts for pair in pairs)
    right = counts["auto", "right"]
    yield Line(
        f"{COUNT:,} disguised problems, auto", f"{right:,} right", "99 %", right >= 0.99 * COUNT
    )
    false = [(n, seed) for seed, pairs in enumerate(verdicts) for n, w in pairs if w == "false"]
    answers = sum(count for (_, word), count in counts.items() if word != "unanswered")
    measured = f"{len(false)} false among {answers:,} claims {false or ''}"
    yield Line("... every solver", measured, "none false", not false)
    runs = Counter(name for name, _ in counts.elements())
    listed = ", ".join(f"{name} {counts[name, 'right']:,} of {n:,}" for name, n in runs.items())
    yield Line("... right answers", listed)
