"""Reading speed, and our solvers on the public files."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import socbench as sb
from benchmarks.measure import Line, fastest, geomean, seconds, solvable_files
from socbench.harness.plan import Settings, trials_of
from socbench.harness.pool import execute


def reading() -> Iterator[Line]:
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (200_000, 2_000_000):
            n, path = count // 20, Path(folder) / "program.cbf"
            A = sp.random_array((n // 2, n), density=40 / n, rng=np.random.default_rng(0))
            sb.write(sb.SOCP(np.ones(n), A, np.ones(n // 2), [5] * (n // 5)), path)
            time = seconds(partial(sb.read, path))
            tracemalloc.start()
            sb.read(path)
            costs.append((path.stat().st_size, time, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
    size, time_growth, memory = np.divide(costs[1], costs[0])
    yield Line(
        f"reading a CBF file {size:.1f} times the size",
        f"{time_growth:.1f} times the time, {memory:.1f} times the memory",
        "linear, within a quarter",
        max(time_growth, memory) <= 1.25 * size,
    )
    rate = count / time / 1e6
    yield Line("CBF coordinates read per second", f"{rate:.2f} million", "1 million", rate >= 1.0)


def conic() -> Iterator[Line]:
    problems = [sb.read(path) for path in solvable_files("cbf", "sedumi")]
    for solver in ("auto", "path_newton", "clarabel"):
        results = [sb.solve(problem, solver, tol=1e-6, time_limit=60.0) for problem in problems]
        count = sum(result.status == "solved" for result in results)
        yield Line(
            f"CBF and SeDuMi files at 1e-6, {solver}",
            f"{count} of {len(problems)}; geometric mean {geomean(r.time for r in results):.2f} s",
            *(("all", count == len(problems)) if solver == "auto" else ()),
        )


def conic_speed() -> Iterator[Line]:
    """At 1e-6, against the interior-point peers, of which any that is far behind is cut short."""
    ratios = []
    for path in solvable_files("cbf", "sedumi"):
        problem = sb.read(path)
        if problem.soccp.n >= 100:
            common = {"problem": "file", "problem.path": str(path), "tol": 1e-6}
            ours = fastest(problem, "auto", 2, tol=1e-6).time
            common |= {"memory_limit": "8GB", "time_limit": 3.0 * ours}
            peers = ("clarabel", "qoco", "ecos", "moreau")
            trials = [t for peer in peers for t in trials_of(common | {"solver": peer})]
            rows = (record.row for record in execute(trials, 1))
            ratios += [
                max((ours / r["time"] for r in rows if r["status"] == "solved"), default=0.0)
            ]
    ratio = float(np.median(ratios))
    measured = f"median {ratio:.2f}; a peer is faster on {sum(r > 1 for r in ratios)}"
    work = f"{len(ratios)} large sparse conic files, our time over the best peer's"
    yield Line(work, measured, "at most 1.2", ratio <= 1.2)


def peers() -> Iterator[Line]:
    """A direct call gives the peer the data as they are, with tol or with its own tolerance."""
    paths = set(map(str, solvable_files("cbf", "sedumi", "fclib", "lcp")))
    own_margins = {"clarabel": 0.01, "ecos": 0.01, "moreau": 0.01, "qoco": 0.1, "cvxopt": 0.1}
    for peer, own in (own_margins | {"scs": 100.0}).items():
        # The default makes several calls, and so gets more time.
        left = paths - _solved(paths, {"solver": peer, "time_limit": 30.0})
        direct = {"solver": peer, "solver.form": "primal", "solver.normalise": False}
        calls = (direct | {"solver.margin": margin, "time_limit": 10.0} for margin in (own, 1.0))
        worse = sorted(Path(path).name for path in _solved(left, *calls))
        measured = (
            f"its default solves {len(paths) - len(left)} of {len(paths)}, "
            f"and a direct call {len(worse)} of the rest {worse or ''}"
        )
        yield Line(f"public files at 1e-6, {peer}", measured, "none of the rest", not worse)


def _solved(paths: set[str], *calls: Settings) -> set[str]:
    """By any of the calls, in a worker: some peers would take hours, and all the memory."""
    common = {"problem": "file", "problem.friction": "convex", "tol": 1e-6, "memory_limit": "8GB"}
    settings = [common | call | {"problem.path": path} for call in calls for path in sorted(paths)]
    rows = (record.row for record in execute([t for s in settings for t in trials_of(s)], 1))
    return {row["problem.path"] for row in rows if row["status"] == "solved"}
