"""Reading speed, and our solvers on the public files."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import socbench as sb
from benchmarks.measure import Line, geomean, seconds, solvable_files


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


def peers() -> Iterator[Line]:
    """A direct call gives the peer the data as they are, with tol or with its own tolerance."""
    problems = [sb.read(p, "convex") for p in solvable_files("cbf", "sedumi", "fclib", "lcp")]
    own_margins = {"clarabel": 0.01, "ecos": 0.01, "moreau": 0.01, "qoco": 0.1, "cvxopt": 0.1}
    for peer, own in (own_margins | {"scs": 100.0}).items():
        default = direct = worse = 0
        for problem in problems:
            if peer == "cvxopt" and problem.soccp.n > 3000:  # it has no time limit, and takes hours
                continue
            run = partial(sb.solve, problem, peer, 1e-6, time_limit=10.0)
            calls = (run(form="primal", normalise=False, margin=m) for m in (own, 1.0))
            is_direct = any(result.status == "solved" for result in calls)
            is_default = run(time_limit=30.0).status == "solved"
            default, direct = default + is_default, direct + is_direct
            worse += is_direct and not is_default
        measured = f"{default} solved by default, {direct} by a direct call; worse on {worse}"
        yield Line(f"public files at 1e-6, {peer}", measured, "never worse", not worse)
