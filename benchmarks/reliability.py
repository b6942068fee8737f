"""Hard random problems, warm starts, and very large problems."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import socbench as sb
from benchmarks.measure import Line, fastest
from socbench.problems import AffineSOCCP


def _hard_parameters(rng: np.random.Generator) -> dict[str, Any]:
    return {
        "n": int(rng.choice([10, 30, 60, 120])),
        "cone_size": int(rng.choice([1, 2, 3, 5, 10, 120])),
        "condition": 10.0 ** rng.uniform(0, 8),
        "rank": rng.choice([1.0, 0.8, 0.5, 0.2]),
        "asymmetry": rng.choice([0.0, 0.1, 1.0, 10.0]),
        "scale": 10.0 ** rng.uniform(-8, 8),
        "x_scale": 10.0 ** rng.uniform(-8, 8),
        "degenerate": rng.choice([0.0, 0.2, 0.5, 0.9]),
    }


def _is_false(problem: AffineSOCCP, x: Any) -> bool:
    """Judged apart from the checker, in the units of the planted solution."""
    assert problem.solution is not None
    x_unit, F_unit = np.linalg.norm(problem.solution), np.linalg.norm(problem.q)
    blocks = problem.cone.starts[1:]
    pair = x / (x_unit or 1.0), (problem.M @ x + problem.q) / (F_unit or 1.0)
    outside = (np.linalg.norm(b[1:]) - b[0] for v in pair for b in np.split(v, blocks))
    return bool(max(*outside, abs(pair[0] @ pair[1])) > 1e-6)


def planted() -> Iterator[Line]:
    solved = false = 0
    for seed in range(1000):
        problem = sb.generate("planted", seed, **_hard_parameters(np.random.default_rng([seed, 2])))
        assert isinstance(problem, AffineSOCCP)
        result = sb.solve(problem, "path_newton")
        solved += result.status == "solved"
        false += result.status.is_answer and (
            result.status != "solved" or _is_false(problem, result.x)
        )
    measured = f"{solved} solved at 1e-8, {false} false"
    yield Line("1,000 hard planted problems", measured, "995, 0", solved >= 995 and not false)


def warm_start() -> Iterator[Line]:
    families: list[tuple[str, dict[str, Any]]] = [
        ("planted", {"n": 300}),
        ("planted", {"n": 300, "condition": 1e4, "asymmetry": 1.0}),
        ("householder", {"n": 300, "cone_size": 3}),
        ("sparse_affine", {"n": 1000, "density": 0.1, "cones": 100}),
    ]
    for name, parameters in families:
        cold = warm = failed = 0
        times = np.zeros(2)
        for seed in range(10):
            old = sb.generate(name, seed, **parameters)
            assert isinstance(old, AffineSOCCP)
            noise = np.random.default_rng([seed, 3]).standard_normal(old.n)
            q = old.q + 1e-3 * np.linalg.norm(old.q) * noise / np.linalg.norm(noise)
            new, x0 = AffineSOCCP(old.M, q, old.cone), sb.solve(old, "path_newton").x
            runs = sb.solve(new, "path_newton"), sb.solve(new, "path_newton", x0=x0)
            cold, warm = cold + runs[0].iterations, warm + runs[1].iterations
            times += [run.time for run in runs]
            failed += any(run.status != "solved" for run in runs)
        yield Line(
            f"q changed by 0.1 %, {name} {' '.join(f'{k}={v:g}' for k, v in parameters.items())}",
            f"{warm / cold:.2f} of the cold iterations ({warm / 10:.1f}, {cold / 10:.1f}), "
            f"{times[1] / times[0]:.2f} of the time",
            "a third",
            3 * warm <= cold and not failed,
        )


def megabytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def _banded(n: int, cone_size: int) -> tuple[bool, float, float, float]:
    """Solved, seconds, and the peak memory in MB: above the idle process, and in all."""
    with threadpool_limits(1):
        sb.solve(sb.generate("planted", n=300, bandwidth=5), "path_newton")
        idle = megabytes("VmRSS")
        result = fastest(
            sb.generate("planted", n=n, bandwidth=5, cone_size=cone_size), "path_newton"
        )
    peak = megabytes("VmHWM")
    return result.status == "solved", result.time, peak - idle, peak


def growth() -> Iterator[Line]:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as fresh:
        small, large, single = fresh.map(_banded, (30_000, 300_000, 100_000), (3, 3, 100_000))
    time, memory = large[1] / small[1], large[2] / small[2]
    yield Line(
        "banded M, from 30,000 to 300,000 unknowns",
        f"{time:.1f} times the time ({large[1]:.2f} s), {memory:.1f} times the memory "
        f"({large[3]:.0f} MB)",
        "15, 15, 2 GB",
        small[0] and large[0] and max(time, memory) <= 15.0 and large[3] < 2048,
    )
    measured = f"{single[1]:.2f} s, {single[3]:.0f} MB"
    yield Line("banded M, one cone of 100,000", measured, "2 GB", single[0] and single[3] < 2048)
