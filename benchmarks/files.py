"""Reading speed, and our solvers on the public files."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp

import socbench as sb
from benchmarks.measure import Line, fastest, geomean, seconds
from benchmarks.public import File, public_files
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
            costs.append((path.stat().st_size, time, _peak_memory(path)))
    size, time_growth, memory = np.divide(costs[1], costs[0])
    yield Line(
        f"reading a CBF file {size:.1f} times the size",
        f"{time_growth:.1f} times the time, {memory:.1f} times the memory",
        "linear, within a quarter",
        max(time_growth, memory) <= 1.25 * size,
    )
    rate = count / time / 1e6
    yield Line("CBF coordinates read per second", f"{rate:.2f} million", "1 million", rate >= 1.0)
    for suffix, per_column in product(("mps", "lp"), (3, 20)):
        small, (theirs, ours, memory) = (_read_model(suffix, per_column, k) for k in (1, 10))
        growth = np.divide((ours, memory), small[1:])
        yield Line(
            f"reading {suffix.upper()}, 400,000 entries, {per_column} in a column",
            f"{ours / theirs:.2f} times HiGHS's time; a tenth of it takes 1/{growth[0]:.0f} of "
            f"the time and 1/{growth[1]:.0f} of the memory",
            "2; linear within a half",
            ours <= 2.0 * theirs and growth.max() <= 15.0,
        )


def _read_model(suffix: str, per_column: int, scale: int) -> tuple[float, float, float]:
    """HiGHS's time, ours, and our memory, on a file that HiGHS wrote."""
    rng, n, lp = np.random.default_rng(0), 40_000 * scale // per_column, highspy.HighsLp()
    A = sp.random_array((n // 2, n), density=2 * per_column / n, rng=rng, format="csc")
    lp.num_row_, lp.num_col_ = A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = rng.random(n), np.zeros(n), np.full(n, 5.0)
    lp.row_lower_, lp.row_upper_ = rng.random(n // 2), np.full(n // 2, np.inf)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = A.indptr, A.indices, A.data
    (highs := highspy.Highs()).silent()
    highs.passModel(lp)
    with tempfile.TemporaryDirectory() as folder:
        highs.writeModel(path := f"{folder}/model.{suffix}")
        readers = partial(highs.readModel, path), partial(sb.read, path)
        theirs, ours = np.min([[seconds(read, 1) for read in readers] for _ in range(4)], axis=0)
        return theirs, ours, _peak_memory(path)


def _peak_memory(path: Path | str) -> int:
    tracemalloc.start()
    sb.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def conic() -> Iterator[Line]:
    problems = [file.read() for file in public_files("conic")]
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
    for file in public_files("conic"):
        problem = file.read()
        if problem.soccp.n >= 100:
            common = file.settings | {"tol": 1e-6}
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
    files = set(public_files("conic", "contact", "lcp"))
    own_margins = {"clarabel": 0.01, "ecos": 0.01, "moreau": 0.01, "qoco": 0.1, "cvxopt": 0.1}
    for peer, own in (own_margins | {"scs": 100.0}).items():
        # The default makes several calls, and so gets more time.
        left = files - _solved(files, {"solver": peer, "time_limit": 30.0})
        direct = {"solver": peer, "solver.form": "primal", "solver.normalise": False}
        calls = (direct | {"solver.margin": margin, "time_limit": 10.0} for margin in (own, 1.0))
        worse = sorted(file.name for file in _solved(left, *calls))
        measured = (
            f"its default solves {len(files) - len(left)} of {len(files)}, "
            f"and a direct call {len(worse)} of the rest {worse or ''}"
        )
        yield Line(f"public files at 1e-6, {peer}", measured, "none of the rest", not worse)


def _solved(files: set[File], *calls: Settings) -> set[File]:
    """By any of the calls, in a worker: some peers would take hours, and all the memory."""
    common = {"problem.friction": "convex", "tol": 1e-6, "memory_limit": "8GB"}
    settings = [common | call | file.settings for call in calls for file in files]
    rows = (record.row for record in execute([t for s in settings for t in trials_of(s)], 1))
    names = {f"{r['problem']}/{r['problem.names']}" for r in rows if r["status"] == "solved"}
    return {file for file in files if file.name in names}
