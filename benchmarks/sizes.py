"""Large sparse problems: three-dimensional grids."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

import socbench as sb
from benchmarks.measure import Line
from benchmarks.reliability import megabytes
from benchmarks.speed import race

_GRID_PEERS = [
    {"solver": name, "solver.normalise": False} for name in ("scs", "clarabel", "moreau")
]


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
