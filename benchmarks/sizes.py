"""The two ends of size: the whole call on tiny problems, and three-dimensional grids."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import clarabel
import numpy as np
import scipy.sparse as sp
from threadpoolctl import threadpool_limits

import socbench as sb
from benchmarks.measure import Line, geomean, seconds
from benchmarks.reliability import megabytes
from benchmarks.speed import race
from socbench.types import Array

_GRID_PEERS = [
    {"solver": name, "solver.normalise": False} for name in ("scs", "clarabel", "moreau")
]


def _our_call(M: Array, q: Array) -> None:
    assert sb.solve(sb.AffineSOCCP(M, q, [3] * (q.size // 3))).status == "solved"


def _clarabel_call(M: Array, q: Array) -> None:
    settings, n = clarabel.DefaultSettings(), q.size
    settings.verbose = False
    P, A = sp.csc_matrix(np.triu(M)), -sp.identity(n, format="csc")
    cones = [clarabel.SecondOrderConeT(3)] * (n // 3)
    np.array(clarabel.DefaultSolver(P, q, A, np.zeros(n), cones, settings).solve().x)


def small() -> Iterator[Line]:
    ratios = {}
    for n in (6, 12, 24, 48):
        times = np.zeros(2)
        for seed in range(1000, 1010):
            p = sb.generate("planted", seed, n=n)
            assert isinstance(p, sb.AffineSOCCP)
            calls = partial(_our_call, p.M, p.q), partial(_clarabel_call, p.M, p.q)
            times += np.min([[seconds(call, 3) for call in calls] for _ in range(5)], axis=0)
        ratios[n] = times[1] / times[0]
    ratio, each = geomean(ratios.values()), ", ".join(f"{r:.2f}" for r in ratios.values())
    work = "the whole call at n = 6, 12, 24, 48, against Clarabel's"
    yield Line(work, f"{ratio:.2f} times as fast ({each})", "1 time", ratio >= 1.0)


def _alone(n: int) -> tuple[bool, float, float]:
    with threadpool_limits(1):
        result = sb.solve(sb.generate("grid", 1000, n=n), tol=1e-6)
    return result.status == "solved", result.time, megabytes("VmHWM")


def grid() -> Iterator[Line]:
    cases = [({"n": 12_000}, 3), ({"n": 100_000}, 3)]
    cases += [
        ({"n": 12_000, "contrast": 1e8, "drift": 3.0}, 1),
        ({"n": 12_000, "asymmetry": 1.0}, 1),
    ]
    for parameters, target in cases:
        # At 100,000 unknowns an interior-point method would take hours.
        peers = _GRID_PEERS[: 1 if parameters["n"] > 12_000 else None]
        ours, peer, name = race("grid", parameters, [peers], seed=1000, tol=1e-6, patience=20.0)
        listed = " ".join(f"{key}={value:g}" for key, value in parameters.items())
        measured = f"{peer / ours:.1f} times {name} ({ours:.2f} s, {peer:.2f} s)"
        measured = measured if peer < np.inf else f"{ours:.2f} s; no peer finishes in 30 s"
        yield Line(f"grid {listed}", measured, f"{target} times", peer / ours >= target)
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as fresh:
        runs = list(fresh.map(_alone, (10_000, 100_000, 1_000_000)))
    growth = max(runs[1][1] / runs[0][1], runs[2][1] / runs[1][1])
    yield Line(
        "grid, from 10,000 to a million unknowns",
        f"{runs[2][1]:.1f} s and {runs[2][2] / 1024:.1f} GB; {growth:.0f} times per tenfold",
        "8 GB, 30",
        all(run[0] for run in runs) and runs[2][2] < 8192 and growth <= 30.0,
    )
